"""scenarios.csv and upgrades.csv."""

from collections import defaultdict
from collections.abc import Sequence

from relmodels.errors import ModelError
from relmodels.inputs.names import Names
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.structure import item_names
from relmodels.models.decisions.upgrades import Upgrade
from relmodels.models.standby.block import MAX_SPARES
from relmodels.models.structure.builder import check_structure
from relmodels.models.structure.nodes import Node
from relmodels.models.structure.scenarios import (
    EVERY_COMPONENT,
    WHOLE_SYSTEM,
    Change,
    apply_changes,
)

BASELINE = "baseline"
MAX_SCENARIOS = 100


def _target(row: Row, names: Names) -> tuple[str, ...]:
    text = row["target"]
    if name := names.find(text):
        row.values["target"] = name
        return (name,)
    if text.casefold() in ("*", "system"):
        row.values["target"] = text.casefold()
        return EVERY_COMPONENT if text == "*" else WHOLE_SYSTEM
    path = []
    for step in text.split("/"):
        path.append(names.find(step.strip()) or "")
        if not path[-1]:
            names.refuse(row, "target", step.strip())
    row.values["target"] = "/".join(path) if row.sound else text
    return tuple(path)


def _change(row: Row, names: Names) -> Change | None:
    if not row.sound:
        return None
    kind, value, target = row["change"], row["value"], _target(row, names)
    most = MAX_SPARES if kind == "cold_reserve" else 10**9
    if kind == "rate_factor" and not (value and 1e-12 <= value <= 1e12):
        remedy = "Write the factor on the hazard, from 1e-12 to 1e12; 0.5 halves it."
        row.error("value", "a rate factor needs a value in range", remedy)
    elif kind == "load_sharing" and value is not None:
        row.error("value", "load sharing takes no value", "Empty the cell.")
    elif kind.endswith("reserve") and value is not None and (value % 1 or value > most):
        row.error(
            "value", "this is not a number of spares", f"Write a whole number, 1 to {most:,}."
        )
    return Change(kind, target, value or 1.0) if row.sound else None


def _fault(tops: Sequence[Node], changes: Sequence[Change]) -> str | None:
    try:
        check_structure(apply_changes(tops, changes))
    except ModelError as error:
        return str(error)
    return None


def _check_applicable(tops: Sequence[Node] | None, changes: dict[Row, Change]) -> None:
    """Tries the changes together, and only if that fails one by one to find the row."""
    if tops is None or not (together := _fault(tops, list(changes.values()))):
        return
    faults = {row: fault for row, change in changes.items() if (fault := _fault(tops, [change]))}
    for row, fault in (faults or {list(changes)[-1]: together}).items():
        row.error("target", fault, "Choose another target or change.")


def read_scenarios(tables: Tables, tops: Sequence[Node] | None) -> dict[str, list[Change]]:
    table, names = tables["scenarios"], item_names(tables)
    if len(Names("scenario", (table, "scenario")).all()) > MAX_SCENARIOS:
        table.report("error", f"there are over {MAX_SCENARIOS} scenarios", "Split the study.")
        return {}
    scenarios: dict[str, dict[Row, Change]] = defaultdict(dict)
    for row in table:
        if row.sound and row["scenario"].casefold() == BASELINE:
            row.error("scenario", "this name is kept for the unchanged system", "Choose another.")
        if change := _change(row, names):
            scenarios[row["scenario"]][row] = change
    table.refuse_duplicates()
    for changes in scenarios.values():
        _check_applicable(tops, changes)
    return {name: list(changes.values()) for name, changes in scenarios.items()}


def read_upgrades(tables: Tables, tops: Sequence[Node] | None) -> list[Upgrade]:
    table, names = tables.require("upgrades", "Add its rows, or remove it."), item_names(tables)
    table.refuse_duplicates()
    changes = {row: change for row in table if (change := _change(row, names))}
    for row in changes:
        if ";" in row["upgrade"]:
            row.error("upgrade", "a semicolon parts the upgrades of a plan", "Leave it out.")
    rounds: dict[int, dict[Row, Change]] = defaultdict(dict)
    earlier: dict[tuple[str, ...], int] = defaultdict(int)
    for row, change in changes.items():  # Options for one target are never bought together.
        earlier[change.target] += 1
        rounds[earlier[change.target]][row] = change
    for together in rounds.values():
        _check_applicable(tops, together)
    return [Upgrade(row["upgrade"], change, row["cost"]) for row, change in changes.items()]
