"""What advice aims at, the limits that it must keep, and how candidates are compared."""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from relmodels.models.figures import AS_IT_IS, FIRST_STOP, Figures, Model
from relmodels.models.plant.description import Plant, Variation
from relmodels.models.plant.outcome import Estimate

Verdict: TypeAlias = Literal["met", "not_met", "too_close", "unknown"]
QUANTITIES = {
    "risk_time": "risk_time",
    "availability": "availability",
    "production": "production_availability",
    "cost": "cost_rate",
}
LIMITS = {f"min_{name}": name for name in ("risk_time", "availability", "production_availability")}
WORTHWHILE = 0.02  # A smaller gain is within the doubt of any expert's figures.
PAYBACK_YEARS = 10  # Without a horizon, a purchase must pay within so many.
SEARCH_EVENTS = 2.4e7  # For all the candidates of one search.
_LEAST_EVENTS, _MOST_EVENTS = 2e5, 3e6  # For one of them.
CONFIRMING_EVENTS = 4e6


def default_objective(model: Model) -> str:
    if model.method == "mixture" or not model.plant.is_repaired:
        return "risk_time"
    return "cost" if model.plant.has_prices else "availability"


def verdict(found: Estimate | None, required: float) -> Verdict:
    """A simulated figure meets a limit only if its whole interval does."""
    if found is None or np.isnan(found.value):
        return "unknown"
    low, high = found.bounds
    return "met" if low >= required else "not_met" if high < required else "too_close"


def shortfall(figures: Figures, limits: Mapping[str, float], surely: bool = True) -> float:
    """By what share the limits are missed, added up; 0 if all are met."""
    total = 0.0
    for quantity, required in limits.items():
        found = figures.get(quantity)
        value = 0.0 if found is None else found.bounds[0] if surely else found.value
        total += max(required - value, 0) / (
            required if quantity in FIRST_STOP else max(1 - required, 1e-12)
        )
    return total


def gain(quantity: str, before: Estimate | None, after: Estimate | None) -> Estimate | None:
    """The share by which a time grows, or by which downtime, lost output or cost falls."""
    if before is None or after is None:
        return None
    size = {"cost_rate": -before.value}.get(
        quantity, before.value if quantity in FIRST_STOP else 1 - before.value
    )
    change = after.minus(before)
    if not size:
        return Estimate(0.0, change.method)
    low, high = sorted([change.low / size, change.high / size])
    return Estimate(change.value / size, change.method, low, high)


def is_worthwhile(found: Estimate | None) -> bool:
    return found is not None and found.value >= WORTHWHILE and found.bounds[0] > 0


def annuity(plant: Plant) -> float | None:
    """What a cost of 1 per unit of time is worth today, over the horizon."""
    rate, period = (
        plant.money.discount,
        plant.horizon or (plant.year and PAYBACK_YEARS * plant.year),
    )
    return period and (float(-np.expm1(-rate * period) / rate) if rate else period)


class Trials:
    """Evaluates variations of a plant on the same random numbers, so that they can be compared.

    Each `round` has numbers of its own. A winner picked in one is confirmed in the next.
    """

    def __init__(self, model: Model, quantity: str, events: float, round: int = 1) -> None:
        self.model, self.quantity = model, quantity
        self.effort = model.effort._replace(seed=model.effort.seed + round, events=events)
        self.today = model.figures(AS_IT_IS, self.effort)
        self._known = {AS_IT_IS: self.today}

    @classmethod
    def among(cls, model: Model, quantity: str, candidates: int) -> "Trials":
        return cls(
            model,
            quantity,
            float(np.clip(SEARCH_EVENTS / max(candidates, 1), _LEAST_EVENTS, _MOST_EVENTS)),
        )

    @cached_property
    def is_simulated(self) -> bool:
        found = self.today.get(self.quantity)
        return found is None or found.method == "simulated"

    def figures(self, variation: Variation) -> Figures:
        if variation not in self._known:
            self._known[variation] = self.model.figures(variation, self.effort, like=self.today)
        return self._known[variation]

    def value(self, variation: Variation) -> Estimate | None:
        return self.figures(variation).get(self.quantity)

    def score(self, variation: Variation) -> float:
        """Higher is better."""
        found = self.value(variation)
        return (
            -np.inf
            if found is None
            else -found.value
            if self.quantity == "cost_rate"
            else found.value
        )

    def gain(self, variation: Variation) -> Estimate | None:
        return gain(self.quantity, self.value(AS_IT_IS), self.value(variation))
