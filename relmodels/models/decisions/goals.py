"""What advice aims at, the targets that it must keep, and what counts as a gain."""

from collections.abc import Mapping
from typing import Literal, TypeAlias

import numpy as np

from relmodels.models.figures.interface import FIRST_STOP, Figures
from relmodels.models.outcomes.estimates import Estimate
from relmodels.models.outcomes.outcome import SHARES
from relmodels.models.plant.description import Plant

Verdict: TypeAlias = Literal["met", "not_met", "too_close", "unknown"]
Targets: TypeAlias = Mapping[str, float]  # The least acceptable value of each quantity.
# The quantity that each value of the setting `objective` means.
QUANTITIES = {
    "risk_time": "risk_time",
    "availability": "availability",
    "production": "production_availability",
    "cost": "cost_rate",
}
TARGETS = {f"min_{name}": name for name in ("risk_time", "availability", "production_availability")}
WORTHWHILE = 0.01  # A smaller gain is within the uncertainty of any expert's figures.
_MATERIAL = 0.1
PAYBACK_YEARS = 10  # Without a horizon, a purchase must pay within so many.


def objective_of(today: Figures, stated: str | None) -> str:
    """The quantity that advice aims at: the `stated` objective, if these figures have it."""
    if not today.follows_maintenance and (stated == "production" or not today.plant.renovation):
        stated = None
    if stated:
        return QUANTITIES[stated]
    if not today.is_repaired:
        return "risk_time"
    return "cost_rate" if today.plant.has_prices else "availability"


def differs(quantity: str, value: float, other: float) -> bool:
    """Whether by enough to matter. A share is compared by what it lacks."""
    return abs(other - value) > _MATERIAL * (1 - value if quantity in SHARES else value)


def verdict(figure: Estimate | None, required: float, unswitched: float = np.nan) -> Verdict:
    """A figure meets a target only if its whole interval does. An approximate one decides nothing.

    `unswitched` is the figure if the operation states never changed, where that is possible. It
    must meet the target too.
    """
    if unswitched < required:
        return "not_met"
    if figure is None or np.isnan(figure.value) or figure.is_approximate:
        return "unknown"
    low, high = figure.bounds
    if low >= required:
        return "met"
    return "not_met" if high < required else "too_close"


def _gain_of_one(quantity: str, base: float) -> float:
    """The change of the figure `base` that would be a gain of 1."""
    if quantity == "cost_rate":
        return -base
    return base if quantity in FIRST_STOP else 1 - base


def gain_between(quantity: str, before: float | None, after: float | None) -> float | None:
    """The `gain` from one bare value to another. It is None where there is nothing to gain."""
    if before is None or after is None or not (size := _gain_of_one(quantity, before)):
        return None
    return (after - before) / size


def gain(
    quantity: str, before: Estimate | None, after: Estimate | None, today: Estimate | None = None
) -> Estimate | None:
    """The share by which a time grows, or by which downtime, lost output or cost falls.

    It is a share of the figure `today`, or else of that `before`.
    """
    if before is None or after is None:
        return None
    size = _gain_of_one(quantity, (today or before).value)
    change = after.minus(before)
    if not size:
        return Estimate(0.0, change.method)
    low, high = sorted([change.low / size, change.high / size])
    gained = Estimate(change.value / size, change.method, low, high)
    if today is None and quantity not in FIRST_STOP:
        return gained.within(-np.inf, 1)  # No more than all of it can go.
    return gained


def is_measurable(gained: Estimate | None) -> bool:
    """Whether it is above 0, by more than chance."""
    if gained is None or gained.is_approximate:
        return False
    return (gained.low if gained.is_sampled else gained.value) > 1e-9


def is_worthwhile(gained: Estimate | None) -> bool:
    if gained is None or gained.is_approximate:
        return False
    return gained.value >= WORTHWHILE and gained.bounds[0] > 0


def annuity(plant: Plant) -> float | None:
    """What a cost of 1 per unit of time is worth today: (1 - exp(-rate * period)) / rate.

    The period is the horizon, or else ten years. None if the study has neither.
    """
    period, rate = plant.horizon, plant.money.discount
    if not period and plant.year:
        period = PAYBACK_YEARS * plant.year
    if period and rate:
        return float(-np.expm1(-rate * period) / rate)
    return period
