"""scenarios.csv and upgrades.csv."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from relmodels.errors import ModelError
from relmodels.inputs.cases import places
from relmodels.inputs.cases.edits import Edit
from relmodels.inputs.cases.new_values import read_rate_factor
from relmodels.inputs.names import Names
from relmodels.inputs.reading.cells import is_placeholder
from relmodels.inputs.reading.columns import Column
from relmodels.inputs.reading.headers import named_column
from relmodels.inputs.reading.problems import Unreadable, keyword, suggestion
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.reading.spelling import name_key
from relmodels.inputs.schema.cases import CHANGES_OF_STRUCTURE
from relmodels.inputs.schema.settings import SETTINGS
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.system.register import LIFE_COLUMNS, Register, mode_in, register_of
from relmodels.inputs.tables.system.structure import item_names
from relmodels.models.standby.block import MAX_SPARES
from relmodels.models.structure.alterations import (
    EVERY_COMPONENT,
    WHOLE_SYSTEM,
    Alteration,
    apply_alterations,
    is_held,
)
from relmodels.models.structure.builder import check_structure
from relmodels.models.structure.nodes import Node

BASELINE = "baseline"
MAX_SCENARIOS = 100
_SPARES = Column("value", "number", "Spares for each copy", above=True)
_OF_THE_LIFE = {*LIFE_COLUMNS, "type"} - {"error_factor"}


# What one row does. A type gives an alteration for each of its tags.
Step: TypeAlias = list[Alteration] | Edit


class Case(NamedTuple):
    """What the rows of a scenario or an upgrade ask for. `plants.py` makes a variation of it."""

    edits: tuple[Edit, ...] = ()
    alterations: tuple[Alteration, ...] = ()

    @property
    def renews(self) -> bool:
        return any(one.renews for one in self.edits) or any(one.renews for one in self.alterations)


class UpgradeRow(NamedTuple):
    """Upgrades with the same `place` exclude each other."""

    name: str
    case: Case
    cost: float
    place: tuple[str, ...]
    changes_a_life: bool
    life: float | None


def _paths(
    row: Row, names: Names, register: Register, blocks: Collection[str]
) -> list[tuple[str, ...]]:
    text = row["target"]
    if text.casefold() in ("*", "system") and not names.find(text):
        row.values["target"] = text.casefold()
        return [EVERY_COMPONENT if text == "*" else WHOLE_SYSTEM]
    path = []
    for step in [text] if names.find(text) else text.split("/"):
        path.append(names.find(step.strip()) or "")
        if not path[-1]:
            names.refuse(row, "target", step.strip())
    row.values["target"] = "/".join(path) if row.sound else text
    ends = [path[-1]] if path[-1] in blocks else register.stands_for(path[-1])
    return [(*path[:-1], end) for end in ends]


def _fault(tops: Sequence[Node], changes: Sequence[Alteration]) -> str | None:
    try:
        check_structure(apply_alterations(tops, changes))
    except ModelError as error:
        return str(error)
    return None


def _check_value(row: Row) -> None:
    kind, value = row["change"], row["value"]
    most = MAX_SPARES if kind == "cold_reserve" else 10**9
    if kind == "rate_factor" and not (value and 1e-12 <= value <= 1e12):
        remedy = "Write the factor on the hazard, from 1e-12 to 1e12; 0.5 halves it."
        row.error("value", "a rate factor needs a value in range", remedy)
    elif kind == "load_sharing" and value is not None:
        row.error("value", "load sharing takes no value", "Empty the cell.")
    elif kind.endswith("reserve") and value is not None and (value % 1 or value > most):
        cause = "this is not a number of spares"
        row.error("value", cause, f"Write a whole number, 1 to {most:,}.")


def _value_of(row: Row, kind: str) -> float | None:
    if kind != "rate_factor":
        return None if row["value"] is None else row.parse("value", row["value"], _SPARES)
    try:
        return read_rate_factor(row)
    except Unreadable as fault:
        row.error("value", fault.cause, fault.remedy)
        return None


def _change_of_structure(tables: Tables, row: Row, tops: Sequence[Node] | None) -> Step | None:
    register, kind = register_of(tables), keyword(row["change"])
    value = _value_of(row, kind)
    row.values |= {"change": kind, "value": value}
    if row["target"] is None:
        row.error("target", "the cell is empty", "Name a component, a block, * or system.")
    if not row.sound:
        return None
    _check_value(row)
    blocks = {block["block"] for block in tables["structure"]}
    paths = _paths(row, item_names(tables), register, blocks)
    owners = register.owners if paths == [EVERY_COMPONENT] else [path[-1] for path in paths if path]
    if not row.sound:
        return None
    if kind == "rate_factor" and mode_in(row) and any(map(register.named_modes, owners)):
        return Edit(kind, row["target"], mode_in(row), row["value"], row)
    changes = [Alteration(kind, path, row["value"] or 1.0) for path in paths]
    if len(changes) > 1 and tops:  # Not each component of a type need lie on the path.
        changes = [change for change in changes if is_held(tops, change.target)] or changes
    return changes


def _step(tables: Tables, row: Row, tops: Sequence[Node] | None) -> Step | None:
    if not row.sound:
        return None
    text = row["change"]
    if keyword(text) in CHANGES_OF_STRUCTURE:
        return _change_of_structure(tables, row, tops)
    if places.columns_named(text):
        target = "" if is_placeholder(row["target"]) else row["target"]
        return Edit(text, target, mode_in(row), row["value"], row)
    if named_column(text, SETTINGS.values()):
        cause = f"{text} says how the plant is studied, so no case can change it"
        row.error("change", cause, "Make a second study for that.")
    else:
        hint = suggestion(keyword(text), [*CHANGES_OF_STRUCTURE, *places.known_changes()])
        row.error("change", "there is no such change", hint)
    return None


def _case(steps: Collection[Step]) -> Case:
    edits = (step for step in steps if isinstance(step, Edit))
    alterations = (one for step in steps if isinstance(step, list) for one in step)
    return Case(tuple(edits), tuple(alterations))


def _check_applicable(tops: Sequence[Node] | None, steps: Mapping[Row, Step]) -> None:
    """Tries the changes together, and only if that fails one by one to find the row."""
    changes = {row: step for row, step in steps.items() if isinstance(step, list)}
    if (
        not changes
        or tops is None
        or any(isinstance(s, Edit) and s.change == "part" for s in steps.values())
    ):
        return
    if not (together := _fault(tops, _case(changes.values()).alterations)):
        return
    faults = {row: fault for row, step in changes.items() if (fault := _fault(tops, step))}
    for row, fault in (faults or {list(changes)[-1]: together}).items():
        row.error("target", fault, "Choose another target or change.")


def read_scenarios(tables: Tables, tops: Sequence[Node] | None) -> dict[str, Case]:
    table = tables["scenarios"]
    if len(Names("scenario", (table, "scenario")).all()) > MAX_SCENARIOS:
        table.report("error", f"there are over {MAX_SCENARIOS} scenarios", "Split the study.")
        return {}
    scenarios: dict[str, dict[Row, Step]] = defaultdict(dict)
    for row in table:
        if row.sound and row["scenario"].casefold() == BASELINE:
            row.error("scenario", "this name is kept for the unchanged system", "Choose another.")
        if step := _step(tables, row, tops):
            scenarios[row["scenario"]][row] = step
    table.refuse_duplicates()
    for steps in scenarios.values():
        _check_applicable(tops, steps)
    return {name: _case(steps.values()) for name, steps in scenarios.items()}


def _changes_a_life(row: Row) -> bool:
    column, _ = places.columns_named(row["change"]).get("components", (None, None))
    return row["change"] == "rate_factor" or (column is not None and column.name in _OF_THE_LIFE)


def _place(row: Row, step: Step) -> tuple[str, ...]:
    """Two other lives for one target exclude each other, however each is spelt."""
    if _changes_a_life(row):
        mode = step.mode if isinstance(step, Edit) else ""
        return "life", (row["target"] or "").casefold(), name_key(mode)
    return step.place if isinstance(step, Edit) else (row["target"],)


def _as_bought(tables: Tables, row: Row, step: Step) -> Step:
    """Another life for a named component or type comes with a new item, unless the row says no."""
    names = register_of(tables).names
    target = row["target"] or ""
    names_an_item = any(map(names.find, (target, target.rpartition("/")[2])))
    is_of_items = names_an_item or target == places.EVERY_ROW
    renews = row["renews"]
    if renews is None:
        renews = names_an_item and _changes_a_life(row)
    if isinstance(step, Edit) and is_of_items:
        return replace(step, renews=renews)
    if isinstance(step, list) and row["change"] == "rate_factor":
        return [replace(alteration, renews=renews) for alteration in step]
    if renews:
        cause = "this upgrade changes no component, so it makes none new"
        row.report("warning", "renews", cause, "Empty the cell. What it adds is new in any case.")
    return step


def read_upgrades(tables: Tables, tops: Sequence[Node] | None) -> list[UpgradeRow]:
    table = tables.require("upgrades", "Add its rows, or remove it.")
    table.refuse_duplicates()
    upgrades, earlier = [], Counter[tuple[str, ...]]()
    rounds: dict[int, dict[Row, Step]] = defaultdict(dict)
    for row in table:
        if not (step := _step(tables, row, tops)):
            continue
        if ";" in row["upgrade"]:
            row.error("upgrade", "a semicolon parts the upgrades of a plan", "Leave it out.")
        place = _place(row, step)
        life = tables.duration(row, "life")
        case = _case([_as_bought(tables, row, step)])
        upgrades.append(
            UpgradeRow(row["upgrade"], case, row["cost"], place, _changes_a_life(row), life)
        )
        earlier[place] += 1  # Options for one place are never bought together.
        rounds[earlier[place]][row] = step
    for together in rounds.values():
        _check_applicable(tops, together)
    return upgrades
