"""What advice aims at, the targets that it must keep, and what counts as a gain."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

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
_YEARS_WITHOUT_HORIZON = 10
_UNPRICED_FALL = 0.001  # In points of availability, which is all that a saving may cost unpriced.
OverhaulPrices: TypeAlias = tuple[float, float]  # Of an overhaul, and of a failure.


class Brief(NamedTuple):
    """What a plan is to gain, and what it must keep to.

    `allowed_falls` say by how much a figure may fall below today's. There is no `period` where the
    study has no horizon and does not count in time.
    """

    objective: str
    targets: Targets
    budget: float
    period: float | None
    closes_at_horizon: bool
    overhaul_prices: OverhaulPrices | None
    stops_have_a_price: bool
    may_cut: bool
    allowed_falls: Mapping[str, float]

    def with_targets_given_up(self) -> "Brief":
        """For a plant that cannot meet them. Their figures may still not get worse."""
        falls = {**self.allowed_falls, **dict.fromkeys(self.targets, 0.0)}
        return self._replace(targets={}, allowed_falls=falls)


def brief_for(
    plant: Plant,
    objective: str,
    targets: Targets,
    budget: float | None,
    closes_at_horizon: bool,
    overhaul_prices: OverhaulPrices | None,
) -> Brief:
    """Where stops have no price, nothing is cut to save money, unless a target says how far."""
    is_priced = bool(plant.money.downtime_cost or plant.money.lost_output_cost)
    shares = ("availability", "production_availability")
    may_cut = is_priced or any(quantity in targets for quantity in shares)
    is_guarded = objective == "cost_rate" and not may_cut and plant.is_maintained
    return Brief(
        objective,
        targets,
        np.inf if budget is None else budget,
        plant.horizon or (plant.year and _YEARS_WITHOUT_HORIZON * plant.year),
        closes_at_horizon,
        overhaul_prices,
        is_priced or bool(overhaul_prices),
        may_cut,
        dict.fromkeys(shares, _UNPRICED_FALL) if is_guarded else {},
    )


def objective_of(today: Figures, stated: str | None) -> str:
    """The figure that is aimed at: the `stated` objective, if these figures have it."""
    plant = today.plant
    if not today.follows_maintenance and (stated == "production" or not plant.renovation):
        stated = None
    # The price of a failure that ends in a renewal is no part of the plant's own running cost.
    if stated and (stated != "cost" or plant.has_prices):
        return QUANTITIES[stated]
    follows = today.follows_maintenance
    if not today.is_repaired and not plant.renovation:
        return "risk_time"
    failures = follows and any(mode.maintenance.repair_cost for mode in plant.modes.values())
    if plant.money.downtime_cost or (follows and plant.money.lost_output_cost) or failures:
        return "cost_rate"
    if follows and plant.has_output:
        return "production_availability"
    return "availability" if today.is_repaired else "risk_time"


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


def is_worthwhile(gained: Estimate | None) -> bool:
    if gained is None or gained.is_approximate:
        return False
    return gained.value >= WORTHWHILE and gained.bounds[0] > 0
