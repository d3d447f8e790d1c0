"""common_causes.csv."""

from collections.abc import Mapping

from relmodels.inputs.names import Names
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.system.components import Components
from relmodels.inputs.tables.system.modes import read_modes
from relmodels.inputs.tables.system.register import Register, register_of
from relmodels.models.structure.common_causes import CommonCause
from relmodels.models.structure.failure_modes import FailureMode
from relmodels.models.structure.nodes import Node, component_names, item_counts, walk


def _check_alike(row: Row, register: Register, components: Components, tags: list[str]) -> None:
    """One cause has one rate, so its items must have the same lives."""

    def age(name: str, mode: str) -> object:
        return register.values(name, mode).get("age", register.values(name, "").get("age", 0))

    def lives(name: str) -> list[tuple[object, ...]]:
        return [
            (
                mode.life,
                mode.stretch,
                mode.hazard_factor,
                None if register.is_repaired(name, mode.name) else age(name, mode.name),
            )
            for mode in modes.get(name, [FailureMode("", name)])
        ]

    modes = read_modes(register, components, tags)
    if unlike := next((name for name in tags if lives(name) != lives(tags[0])), None):
        cause = f"'{tags[0]}' and '{unlike}' differ in their lives, so no cause is common to them"
        row.error("component", cause, "Let both take their lives from the type.")


def read_common_causes(
    tables: Tables, tops: Mapping[str, Node] | None, components: Components
) -> list[CommonCause]:
    """All components of a type form one group."""
    table, register, causes = tables["common_causes"], register_of(tables), []
    blocks = Names("block", (tables["structure"], "block"))
    for row in table:
        register.names.resolve(row, "component")
        blocks.resolve(row, "within")
    table.refuse_duplicates()
    if not tops or register.has_errors:
        return []
    used, grouped = set(component_names(*tops.values())), dict[str, Row]()
    for row in (row for row in table if row.sound):
        name, within = row["component"], row["within"]
        members = [member for member in register.stands_for(name) if member in used]
        for member in members:
            if grouped.setdefault(member, row) is not row:
                cause = (
                    f"'{member}' has a common cause in {grouped[member].place_from(row)} already"
                )
                row.error("component", cause, "Keep one of the two rows.")
        _check_alike(row, register, components, members)
        users = [top for top in tops.values() if {*members} & {*component_names(top)}]
        groups = [node for node in walk(*users) if node.name == within] if within else users
        size = max((sum(item_counts(group)[m] for m in members) for group in groups), default=0)
        if within and not size:
            cause = f"the system's '{within}' holds no '{name}'"
            row.error("within", cause, "Name a block that does.")
        elif size == 1 and "scenarios" not in tables.files.feeds:
            cause = f"each group of '{name}' is a single item, so its common cause changes nothing"
            row.report("warning", "component", cause, "Name a wider block, or leave within empty.")
        whole = all(top.name == within for top in users)
        tags = () if members == [name] else tuple(members)
        causes.append(CommonCause(name, row["beta"], None if whole else within, tags))
    return causes
