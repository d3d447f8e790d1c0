"""The age of planned renewal with the least long-run cost."""

from typing import NamedTuple

import numpy as np

from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.uptime import RunningUptime
from relmodels.models.numerics import Array


class Overhaul(NamedTuple):
    age: float | None
    cost_rate: float
    run_to_failure_cost_rate: float


class OverhaulCost:
    """(planned_cost R(a) + failure_cost F(a)) / integral of R up to the age a."""

    def __init__(self, life: Lifetime, planned_cost: float, failure_cost: float) -> None:
        self.life, self.planned, self.failure = life, planned_cost, failure_cost
        self.uptime = RunningUptime(life)

    def _per_cycle(self, ages: Array) -> Array:
        return np.asarray(self.planned + (self.failure - self.planned) * self.life.risk(ages))

    def __call__(self, ages: Array) -> Array:
        return np.asarray(self._per_cycle(ages) / self.uptime(ages))

    def best(self) -> Overhaul:
        """Searches all ages, because a mixture's cost can have several minima."""
        unplanned = self.failure / self.life.mean()
        ages = self.uptime.knots[1:]
        costs = self(ages)
        index = int(np.argmin(costs))
        if costs[index] > unplanned * (1 - 1e-6):
            return Overhaul(None, unplanned, unplanned)
        low, high = ages[max(index - 1, 0)], ages[min(index + 1, ages.size - 1)]
        for _ in range(7):
            # The cost falls while the marginal cost is below it; that crossing is sharp.
            ages = np.linspace(low, high, 33)
            rising = (self.failure - self.planned) * self.life.hazard(ages) > self(ages)
            index = int(np.clip(np.count_nonzero(~rising), 1, 32))
            low, high = ages[index - 1], ages[index]
        age = float(low + high) / 2
        cost = float(self._per_cycle(np.array(age))) / self.life.uptime(0, age)
        return Overhaul(age, cost, unplanned)
