"""Which block is the system in each operation state, and whether all it needs is there."""

from collections import defaultdict
from collections.abc import Mapping

from relmodels.errors import ModelError
from relmodels.inputs.reading.problems import listed, suggestion
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.system.components import Components
from relmodels.inputs.tables.system.distributions import read_distribution
from relmodels.inputs.tables.system.operation import ONLY_STATE
from relmodels.inputs.tables.system.register import register_of
from relmodels.inputs.tables.system.structure import item_names
from relmodels.models.structure.builder import check_structure
from relmodels.models.structure.failure_modes import spoken_key
from relmodels.models.structure.nodes import (
    Block,
    Node,
    Shared,
    buffer_names,
    component_names,
    walk,
)


def _only_top(tables: Tables, nodes: Mapping[str, Node]) -> Node | None:
    structure = tables["structure"]
    parts = {row["part"] for row in structure}
    tops = list(dict.fromkeys(row["block"] for row in structure if row["block"] not in parts))
    tops = tops or register_of(tables).tags
    if len(tops) == 1:
        return nodes[tops[0]]
    if tables["failure_modes"].errors:
        return None
    if not structure.rows:
        tables.require("structure", "Say there how the components make up the system.")
    else:
        cause = (
            f"there are several top blocks ({listed(tops)}), and nothing says which is the system"
        )
        structure.report("error", cause, "Join them in one, or name it in operation_states.csv.")
    return None


def _warn_of_twins(tables: Tables, tops: Mapping[str, Node]) -> None:
    """Blocks of the same parts that never serve together are likely one set of machines."""
    users: dict[Node, set[Node]] = defaultdict(set)
    for top in dict.fromkeys(tops.values()):
        for node in walk(top):
            users[node].add(top)
    alike: dict[object, list[Block]] = defaultdict(list)
    for node in users:
        if isinstance(node, Block) and not any(
            isinstance(part.node, Shared) for part in node.parts
        ):
            alike[frozenset((part.node.name, part.copies) for part in node.parts)].append(node)
    for one, *others in alike.values():
        for other in others[:1]:
            below = [block for block in (one, other) if block not in users[block]]
            if below and users[one].isdisjoint(users[other]):
                row = next(row for row in tables["structure"] if row["block"] == other.name)
                cause = (
                    f"'{one.name}' and '{other.name}' hold the same parts in different operation "
                    "states, and are taken as separate machines, each resting while the other works"
                )
                row.report(
                    "warning", "block", cause, "If they are the same, mark the parts shared."
                )


def _refuse_unknown_owners(tables: Tables) -> None:
    """Modes of something that no other table names would be lost."""
    register = register_of(tables)
    named = {row["part"] for row in tables["structure"]} | {
        r["system"] for r in tables["operation_states"]
    }
    listed_owners = [name for name in register.names.all() if name not in register.unlisted]
    for name, row in register.unlisted.items() if listed_owners or named - {None} else ():
        if name not in named and register.names.complete:
            hint = suggestion(name, listed_owners or filter(None, named))
            row.error("component", f"there is no component or type called '{name}'", hint)


def read_tops(tables: Tables, nodes: Mapping[str, Node] | None) -> dict[str, Node] | None:
    table, names = tables["operation_states"], item_names(tables)
    for row in table:
        names.resolve(row, "system")
        if row.sound and nodes and row["system"] and row["system"] not in nodes:
            row.error("system", "this is a type", "Name a block that holds its components.")
    _refuse_unknown_owners(tables)
    if nodes is None or not table.complete or not all(row.sound for row in table):
        return None
    wanted = {row["operation_state"]: row["system"] for row in table} or {ONLY_STATE: None}
    only = None if all(wanted.values()) else _only_top(tables, nodes)
    by_state = {state: nodes[name] if name else only for state, name in wanted.items()}
    tops = {state: top for state, top in by_state.items() if top}
    if len(tops) < len(by_state):
        return None
    used = {node.name for node in walk(*tops.values())} | register_of(tables).members.keys()
    used |= buffer_names(*tops.values())
    first_rows: dict[str, Row] = {}
    named = {"components": "component", "structure": "block", "buffers": "buffer"}
    for source, column in named.items():
        for row in tables[source]:
            if (
                row[column]
                and first_rows.setdefault(row[column], row) is row
                and row[column] not in used
            ):
                cause = f"the {column} '{row[column]}' is not part of the system"
                row.report("warning", column, cause, "Use it in a block, or remove it.")
    _warn_of_twins(tables, tops)
    try:
        check_structure(tops.values())
    except ModelError as error:
        number = first_rows[error.block].number if error.block in first_rows else None
        tables["structure"].report("error", str(error), row=number, column="block")
        return None
    return tops


def check_distributions_cover(
    tables: Tables, tops: Mapping[str, Node], components: Components
) -> None:
    register = register_of(tables)
    if register.has_errors:
        return
    first = {key[0]: row for key, row in reversed(components.rows.items())}
    general = {name for name, _, state in components.rows if not state}
    for name in component_names(*tops.values()):
        for mode in register.modes_of(name):
            if (name, mode) not in components.lives:  # It is a type, and a part too.
                read_distribution(tables, register.rows_of(name, mode)[0])
                return
    for state, top in tops.items() if first.keys() - general else ():
        lives = (components.lives[n, m] for n in component_names(top) for m in register.modes_of(n))
        for life in lives:
            if life not in general and (life, 1, state) not in components.rows:
                cause = f"'{spoken_key(life)}' is used in '{state}' with no distribution"
                remedy = "Add its rows, or rows with an empty operation_state."
                first[life].error("component", cause, remedy)
