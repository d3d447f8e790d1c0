"""shutdowns.csv and demand_profile.csv."""

import math
from collections.abc import Collection

import numpy as np

from relmodels.inputs.reading.rows import Row
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.plant.clock import Clock
from relmodels.inputs.tables.plant.tasks import search_range
from relmodels.inputs.tables.system.register import register_of
from relmodels.inputs.tables.system.structure import item_names
from relmodels.models.plant.calendar import DemandProfile, Shutdown

_WHOLE_PLANT = ("system", "plant", "*")


def _targets(tables: Tables, row: Row, parts: Collection[str] | None) -> tuple[str, ...]:
    names = item_names(tables)
    if not row["target"] or (
        row["target"].casefold() in _WHOLE_PLANT and not names.find(row["target"])
    ):
        return ()
    names.resolve(row, "target")
    if not row.sound or not row["target"] or parts is None:
        return ()
    targets = tuple(name for name in register_of(tables).stands_for(row["target"]) if name in parts)
    if not targets:
        row.error("target", "this is not part of the system", "Name a block or component that is.")
    return targets


def _first_from_now(row: Row, first: float, interval: float) -> float | None:
    """A date that has passed moves on by whole intervals."""
    if first >= 0:
        return first
    if interval < math.inf:
        return first % interval
    cause = f"the shutdown '{row['shutdown']}' begins before time 0, so it plays no part"
    row.report("warning", "first", cause, "Remove it, or mend its date.")
    return None


def read_shutdowns(
    tables: Tables, clock: Clock, parts: Collection[str] | None
) -> dict[str, Shutdown]:
    """`parts` are the system's blocks and components, unless the structure has mistakes."""
    table, shutdowns = tables["shutdowns"], {}
    table.refuse_duplicates()
    for row, first in zip(table, clock.times(table.rows, "first"), strict=True):
        targets = _targets(tables, row, parts) if row.sound else ()
        if not row.sound:
            continue
        interval, duration = (
            tables.duration(row, "interval") or math.inf,
            tables.duration(row, "duration"),
        )
        limits = search_range(tables, row)
        if row["first"] is None and interval == math.inf:
            remedy = "Give first, an interval, or both."
            row.error("first", "nothing says when the shutdown takes place", remedy)
        elif duration >= (limits[0] if limits else interval):
            cause = "the shutdown takes as long as its interval, or longer"
            row.error("duration", cause, "Check the units.")
        elif first is None or (first := _first_from_now(row, first, interval)) is not None:
            shutdowns[row["shutdown"]] = Shutdown(
                targets, first, interval, duration, row["cost"], limits
            )
    return shutdowns


def read_demand_profile(tables: Tables, clock: Clock) -> DemandProfile | None:
    """None if it never moves the demand. Its rows may come in any order."""
    table, steps = tables["demand_profile"], dict[float, Row]()
    for row, start in zip(table, clock.times(table.rows, "start"), strict=True):
        if start is None or not row.sound:
            continue
        if steps.setdefault(start, row)["factor"] != row["factor"]:
            cause = f"{steps[start].place_from(row)} gives another factor for the same time"
            row.error("factor", cause, "Keep one of the two.")
    if table.rows and not tables.setting("horizon"):
        table.report("error", "a demand profile needs a horizon", "Set horizon in settings.csv.")
    starts = np.array(sorted(steps))
    factors = np.array([steps[start]["factor"] for start in starts.tolist()])
    first = max(int(np.searchsorted(starts, 0, side="right")) - 1, 0)
    starts, factors = starts[first:].clip(0), factors[first:]
    moves = np.diff(factors, prepend=1) != 0
    return DemandProfile(starts[moves], factors[moves]) if moves.any() else None
