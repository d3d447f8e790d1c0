"""The age of planned renewal with the least long-run cost."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relmodels.errors import ConvergenceError
from relmodels.models.decisions.goals import WORTHWHILE
from relmodels.models.figures.interface import Figures
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.uptime import RunningUptime
from relmodels.models.numerics import Array
from relmodels.models.outcomes.estimates import Method
from relmodels.models.outcomes.outcome import Outcome
from relmodels.models.plant.time_scales import settling_time

_FIRST_DUE_STEPS = 4000


class Overhaul(NamedTuple):
    age: float | None
    cost_rate: float
    run_to_failure_cost_rate: float

    @property
    def gain(self) -> float:
        return 1 - self.cost_rate / self.run_to_failure_cost_rate


class OverhaulPlan(NamedTuple):
    """With the cost curve, and the cost of an overhaul that keeps within the permitted risk.

    All but `first_due` are of a plant that an overhaul has made new.
    """

    best: Overhaul
    advised: bool
    method: Method
    ages: Array
    cost_rates: Array
    risk_time: float
    at_risk_time: float
    first_due: float | None  # From the start.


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


class _CostCurve(NamedTuple):
    best: Overhaul
    ages: Array
    cost_rates: Array
    at_risk_time: float


def until(figures: Figures, time: float) -> Outcome | None:
    """The plant from its start up to this time, with curves."""
    plant = replace(figures.plant, horizon=time)
    effort = figures.effort._replace(detailed=True)
    return type(figures)(plant, figures.risk, effort).outcome("horizon")


def _with_repair(
    figures: Figures, planned: float, failure: float, risk_time: float
) -> _CostCurve | None:
    """A repair renews one item, so the cost is (planned + failure * stops by the age a) / a.

    A plant that only gets worse has no long run. It is run to failure over its horizon.
    """
    stop_rate = figures.failure_rate()
    longest = settling_time(figures.plant)
    if stop_rate is None and figures.plant.horizon and (whole := figures.outcome("horizon")):
        stop_rate = whole.unplanned_stop_rate()
        longest = figures.plant.horizon
    if stop_rate is None:
        return None
    for _ in range(2):  # The second looks closer at the first one's best age.
        if (outcome := until(figures, longest)) is None:
            return None
        ages, rates = outcome.curve("unplanned")
        costs = (planned + failure * np.cumsum(rates) * ages[0]) / ages
        cheapest = int(np.argmin(costs))
        longest = min(longest, 2 * ages[cheapest])
    unplanned = failure * stop_rate.value
    best = Overhaul(None, unplanned, unplanned)
    if costs[cheapest] < unplanned:
        best = Overhaul(ages[cheapest], costs[cheapest], unplanned)
    return _CostCurve(best, ages, costs, float(np.interp(risk_time, ages, costs, left=np.nan)))


def _without_repair(
    life: Lifetime, planned: float, failure: float, risk_time: float
) -> _CostCurve | None:
    try:
        cost = OverhaulCost(life, planned, failure)
    except ConvergenceError:
        return None
    best, last = cost.best(), life.risk_time(0.99)
    ages = np.geomspace((best.age or last / 10) / 5, max(last, 1.5 * (best.age or 0)), 150)
    at_risk_time = np.nan if np.isnan(risk_time) else float(cost(np.array([risk_time]))[0])
    return _CostCurve(best, ages, cost(ages), at_risk_time)


def _first_due(figures: Figures, planned: float, failure: float, best: Overhaul) -> float | None:
    """When the first overhaul pays best, for a plant that does not start new.

    Each unit of time by which it is put off saves the long-run cost rate, and risks failures.
    """
    if best.age is None or figures.as_new is figures:
        return best.age
    if figures.is_maintained:
        if (outcome := until(figures, 2 * best.age)) is None:
            return None
        times, rates = outcome.curve("unplanned")
        excess = failure * np.cumsum(rates) * times[0] - best.cost_rate * times
    elif life := figures.first_stop.life:
        times = np.linspace(0, 2 * best.age, _FIRST_DUE_STEPS + 1)[1:]
        excess = (failure - planned) * life.risk(times) - best.cost_rate * RunningUptime(life)(
            times
        )
    else:
        return None
    return float(times[np.argmin(excess)]) if excess.min() < 0 else 0.0


def plan_overhaul(today: Figures, planned: float, failure: float) -> OverhaulPlan | None:
    """The age at which to renew the whole plant, given the costs of doing so and of a failure.

    None if the plant's life could not be found.
    """
    figures = today.as_new
    stop = figures.first_stop
    if stop.life is None or stop.mean is None or stop.mean.is_approximate:
        return None
    risk_time = stop.risk_time.value if stop.risk_time else np.nan
    if figures.is_maintained:
        curve = _with_repair(figures, planned, failure, risk_time)
    else:
        curve = _without_repair(stop.life, planned, failure, risk_time)
    if curve is None:
        return None
    best, noise = curve.best, 2 * (stop.mean.bounds[1] / stop.mean.value - 1)
    advised = bool(best.age) and best.gain >= max(WORTHWHILE, noise)
    if noise and not advised:
        best = best._replace(age=None, cost_rate=best.run_to_failure_cost_rate)
    return OverhaulPlan(
        best,
        advised,
        stop.mean.method,
        curve.ages,
        curve.cost_rates,
        risk_time,
        curve.at_risk_time,
        _first_due(today, planned, failure, best),
    )
