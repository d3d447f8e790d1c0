"""components.csv and lifetimes.csv: stated laws, and the records for those to be fitted."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from relmodels.inputs.laws import given_parameters, note_assumed_laws, read_law
from relmodels.inputs.problems import listed
from relmodels.inputs.table import Row
from relmodels.inputs.tables import Names, Tables
from relmodels.models.fitting import LifeData, shortage
from relmodels.models.laws import Law
from relmodels.models.system import LawKey


@dataclass
class Components:
    rows: dict[LawKey, Row] = field(default_factory=dict)
    stated: dict[LawKey, Law] = field(default_factory=dict)
    to_fit: dict[LawKey, str] = field(default_factory=dict)
    levels: int = 1


def _key(row: Row) -> LawKey:
    return row["component"], row["reliability_state"] or 1, row["operation_state"] or ""


def _need_level(row: Row, levels: int) -> None:
    if row.sound and levels > 1 and row["reliability_state"] is None:
        row.error("reliability_state", "the cell is empty", f"Write a state from 1 to {levels}.")


def read_components(tables: Tables, states: Names) -> Components:
    table = tables.require("components", "List each kind of component and its law there.")
    Names("component", (table, "component"))
    found = Components(levels=max((row["reliability_state"] or 1 for row in table), default=1))
    for row in table:
        states.resolve(row, "operation_state")
        _need_level(row, found.levels)
        key = _key(row)
        if not row.sound:
            continue
        if found.rows.setdefault(key, row) is not row:
            cause = f"this is a duplicate of row {found.rows[key].number}"
            row.error("component", cause, "Remove one of the two.")
        elif row["distribution"] and not given_parameters(row):
            found.to_fit[key] = row["distribution"]
            if row["distribution"] == "normal":
                row.error("distribution", "a normal law is not fitted", "Give its mean and sd.")
            elif "lifetimes" not in tables:
                remedy = "Give them, or add lifetimes.csv to have them fitted."
                row.error("distribution", "the law has no parameters", remedy)
        elif row["distribution"] == "best":
            row.error("distribution", "'best' asks for a fit, yet has parameters", "Remove them.")
        elif law := read_law(tables, row):
            found.stated[key] = law
    note_assumed_laws(list(found.rows.values()), "the life of", [key[0] for key in found.rows])
    _check_levels(found, {row["component"] for row in table if not row.sound}, table.complete)
    for key, cause in outlasting_states(found.stated):
        found.rows[key].report("warning", "reliability_state", cause, "Check both rows.")
    return found


def _check_levels(found: Components, faulty: set[str], complete: bool) -> None:
    groups = {(name, state): row for (name, _, state), row in reversed(found.rows.items())}
    for (name, state), row in reversed(groups.items()):
        missing = [
            str(level)
            for level in range(1, found.levels + 1)
            if (name, level, state) not in found.rows and (name, level, "") not in found.rows
        ]
        if missing and complete and name not in faulty:
            where = f" in '{state}'" if state else ""
            cause = f"'{name}' has no row for reliability state {listed(missing)}{where}"
            row.error("component", cause, f"Every component needs the states 1 to {found.levels}.")


def outlasting_states(laws: Mapping[LawKey, Law]) -> Iterator[tuple[LawKey, str]]:
    """The time in a state or better cannot exceed the time in a lower state or better."""
    for (name, level, state), law in laws.items():
        lower = laws.get((name, level - 1, state)) or laws.get((name, level - 1, ""))
        if lower and law.mean() > lower.mean() * (1 + 1e-9):
            where = f" in '{state}'" if state else ""
            cause = f"'{name}' outlasts reliability state {level - 1} in the higher state {level}"
            yield (name, level, state), f"{cause}{where}, which cannot be: its figures are suspect"


def read_life_data(tables: Tables, found: Components, states: Names) -> dict[LawKey, LifeData]:
    """A record goes to its operation state's row, or else to the general one."""
    names = Names("component", (tables["components"], "component"))
    records: dict[LawKey, list[tuple[float, bool, int, float]]] = defaultdict(list)
    unused: dict[str, Row] = {}
    table = tables["lifetimes"]
    for row in table:
        names.resolve(row, "component")
        states.resolve(row, "operation_state")
        _need_level(row, found.levels)
        time, entry = tables.duration(row, "time"), tables.duration(row, "entry") or 0.0
        if row.sound and entry >= time:
            row.error("entry", "observation begins at or after its end", "Make entry below time.")
        if row.sound and row.values.get("failed") is None and "failed" in table.header:
            row.error("failed", "the cell is empty", "Write yes, or no if the unit still worked.")
        if row.sound:
            key = _key(row) if _key(row) in found.rows else (*_key(row)[:2], "")
            if key in found.to_fit:
                records[key].append((time, row["failed"], row["count"], entry))
            else:
                unused.setdefault(key[0], row)
    for name, row in unused.items() if not tables["components"].errors else ():
        cause = (
            f"some life records of '{name}' are not used, as no law is left to be fitted to them"
        )
        row.report("warning", "component", cause, "Empty the parameters in components.csv.")
    data = {}
    for key, family in found.to_fit.items() if table.complete and not table.errors else ():
        if key not in records:
            if "lifetimes" in tables:
                cause = "lifetimes.csv holds no record for this row"
                found.rows[key].error("distribution", cause, "Add records, or give parameters.")
            continue
        data[key] = LifeData(*map(np.array, zip(*records[key], strict=True)))
        if lack := shortage(data[key], "exponential" if family == "best" else family):
            remedy = "Add records, give parameters, or with one failure or more use exponential."
            found.rows[key].error("distribution", lack, remedy)
    return data
