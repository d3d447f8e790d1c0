"""A system that is renovated to new after each failure."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import special

from relmodels.models.formulas.renewal_equation import Lattice, convolved, masses, refinements
from relmodels.models.lifetimes.distributions import Fixed
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.uptime import RunningUptime
from relmodels.models.numerics import Array
from relmodels.models.outcomes.outcome import CURVE_STEPS, NoFormulaError, Outcome
from relmodels.models.outcomes.statistics import TOTALS
from relmodels.models.plant.description import Plant

_TOLERANCE = 2e-5
_MAX_CELLS = 2**20
_FINE_STEPS = 100 * CURVE_STEPS
_QUADRATURE_ERROR = 1e-3


def _is_small(change: Array, values: Array, tolerance: float) -> Array:
    """At each time."""
    return np.asarray((np.abs(change) <= tolerance * np.maximum(values, 1)).all(axis=0))


@dataclass(frozen=True)
class Renewal:
    """`life` is that of the new system. `aged_life` is its first one, if it does not start new."""

    life: Lifetime
    repair: Lifetime
    aged_life: Lifetime | None = None

    @property
    def first_life(self) -> Lifetime:
        return self.aged_life or self.life

    @cached_property
    def _head_start(self) -> float:
        """By how much the ages at the start bring every failure forward, on average."""
        return float(self.life.mean() - self.first_life.mean())

    @cached_property
    def cycle_mean(self) -> float:
        return float(self.life.mean() + self.repair.mean())

    @cached_property
    def cycle_variance(self) -> float:
        return float(self.life.sd() ** 2 + self.repair.sd() ** 2)

    @property
    def count_variance_rate(self) -> float:
        return self.cycle_variance / self.cycle_mean**3

    @property
    def availability(self) -> float:
        return float(self.life.mean() / self.cycle_mean)

    def interval_availability(self, length: float) -> float:
        return self.life.uptime(length, np.inf) / self.cycle_mean

    def event_time(self, number: int, failure: bool) -> tuple[float, float]:
        """Mean and variance of the time of a failure or renovation (the rope paper's ii, iv)."""
        repairs = number - 1 if failure else number
        mean = number * self.life.mean() + repairs * self.repair.mean() - self._head_start
        of_lives = self.first_life.sd() ** 2 + (number - 1) * self.life.sd() ** 2
        return mean, of_lives + repairs * self.repair.sd() ** 2

    def event_count(self, time: float, failure: bool) -> tuple[float, float]:
        """Asymptotic mean and variance of the number of events by `time` (vi, viii)."""
        shifted = time + (self.repair.mean() if failure else 0.0) + self._head_start
        shifted = max(shifted, 1e-9 * time)  # Items with early failures last longer once aged.
        return shifted / self.cycle_mean, shifted * self.count_variance_rate

    def count_probability(self, time: float, failure: bool, low: Array, high: Array) -> Array:
        """Asymptotic P(low <= count <= high) (v, vii). A count of 0 takes the lower tail."""
        mean, variance = self.event_count(time, failure)
        below = np.where(low > 0, special.ndtr((low - mean) / np.sqrt(variance)), 0)
        return np.asarray(special.ndtr((high + 1 - mean) / np.sqrt(variance)) - below)

    @cached_property
    def _uptimes(self) -> tuple[RunningUptime, RunningUptime]:
        return RunningUptime(self.life), RunningUptime(self.repair)

    @cached_property
    def _first_uptime(self) -> RunningUptime:
        return RunningUptime(self.first_life)

    def _read(self, times: Array, lattice: Lattice) -> Array:
        """The expected failures and the availability."""
        (step, life, repair, failures), middles = lattice, lattice.middles
        first = life
        if self.aged_life:
            first = masses(self._first_uptime, step, life.size)
            failures = first + convolved(convolved(first, repair), failures)
        delay = self.repair.mean()
        exact_delay = isinstance(self.repair, Fixed) and delay > 8 * step
        # The first failures carry the kinks, so they are kept apart from the smoother rest.
        rest, sums, term = failures - first, [first], first
        for _ in range(3 if exact_delay else 0):
            term = convolved(convolved(term, life), repair)
            rest = rest - term
            sums.append(convolved(sums[-1], life))

        def count(at: Array) -> Array:
            total = self.first_life.risk(np.where(at > 1e-12 * delay, at, 0))
            for number, mass in enumerate(sums[1:], 1):
                total = total + np.interp(at - number * delay, middles, np.cumsum(mass), left=0)
            return np.asarray(total + np.interp(at, middles, np.cumsum(rest), left=0))

        if exact_delay:
            return np.array([count(times), 1 - count(times) + count(times - delay)])
        down = np.cumsum(failures - convolved(failures, repair))
        return np.array([count(times), 1 - np.interp(times, middles, down)])

    def _refined(self, times: Array, step: float) -> Array:
        """Halves the step until nothing moves. What still does at the finest step is NaN."""
        cells = range(int(max(times[-1] / step, 2048)), _MAX_CELLS)
        values, before, agreed = (
            np.nan * times,
            np.zeros(times.shape, bool),
            np.zeros(times.shape, bool),
        )
        for values, change in refinements(
            *self._uptimes, times[-1], cells, partial(self._read, times)
        ):
            before, agreed = agreed, _is_small(change, values, _TOLERANCE)
            if agreed.all():
                return values
        return np.where(before & agreed, values, np.nan)

    def _limit(self, times: Array) -> Array:
        """The asymptote with its constant term, which the paper's formula leaves out."""
        offset = self.cycle_variance / (2 * self.cycle_mean**2) - 0.5
        count = (times + self.repair.mean() + self._head_start) / self.cycle_mean + offset
        return np.array([count, np.full(times.shape, self.availability)])

    def over_time(self, times: Array) -> tuple[Array, Array]:
        """Expected failures and point availability at rising `times`, from the start.

        Both are NaN at times for which 1e-4 could not be reached.
        """
        step = min(self.life.mean(), self.life.sd()) / 8
        result = np.full((2, times.size), np.nan)
        for cells in (2**13, 2**16, 2**18):
            reach = cells * step
            if times[-1] <= reach:
                break
            # Far out the solution is its asymptote, once that has been seen to hold.
            probes = reach * np.linspace(0.75, 1, 61)
            limit = self._limit(probes)
            if _is_small(limit - self._refined(probes, step), limit, 2 * _TOLERANCE).all():
                result = self._limit(times)
                break
        result[:, times == 0] = [[0], [1]]
        if (early := (times > 0) & (times <= reach)).any():
            result[:, early] = self._refined(times[early], step)
        return np.maximum(result[0], 0), np.clip(result[1], 0, 1)


def renewed_outcome(plant: Plant, renewal: Renewal) -> Outcome:
    """Over the plant's horizon. The downtime is what the failures so far have had of their
    renovations."""
    times = np.linspace(0, plant.horizon or 0.0, _FINE_STEPS + 1)
    failures, _ = renewal.over_time(times)
    if np.isnan(failures).any():
        raise NoFormulaError
    in_renovation = np.diff(RunningUptime(renewal.repair)(times))
    down = np.append(0, convolved(in_renovation, (failures[:-1] + failures[1:]) / 2))
    stop_time = failures * renewal.repair.mean()
    sums = {"down": down, "stops": failures, "unplanned": failures, "stop_time": stop_time}
    totals = np.column_stack([sums.get(name, 0 * times) for name in TOTALS])
    kept = slice(None, None, _FINE_STEPS // CURVE_STEPS)
    return Outcome(
        plant, "mixture", times[kept], totals[None, kept], relative_error=_QUADRATURE_ERROR
    )
