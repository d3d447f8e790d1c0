"""The system's life under the operation process as it really switches, by simulation."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from relmodels.errors import ModelError
from relmodels.models.lifetimes.composite import Composite
from relmodels.models.lifetimes.laws import Fixed
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array
from relmodels.models.operation.paths import Walker
from relmodels.models.operation.process import Process, Transition
from relmodels.models.plant.clocks import HazardClock
from relmodels.models.plant.wear import Wear
from relmodels.models.structure.system import System

GROUPS = 16  # Independent groups of lives; their spread gives the intervals.
GROUP_SIZE = 512
MEAN_PRECISION = 0.018
FAST_CYCLES = 200
_MAX_ROUNDS = 40
# Work is counted, not timed, so that results repeat. A unit is roughly a nanosecond.
_WORK_FOR_RISK_TIME, _WORK_FOR_MEAN, _MAX_WORK = 4e9, 15e9, 40e9
_WINDOW_CELLS = 3_000_000


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Lives:
    """Simulated lives, one row for each independent group."""

    times: Array
    fast_limit: bool

    def _estimate(self, by_group: Array) -> tuple[Array, Array]:
        groups = len(by_group)
        error = by_group.std(axis=0, ddof=1) / np.sqrt(groups)
        return by_group.mean(axis=0), special.stdtrit(groups - 1, 0.975) * error

    def mean(self) -> Estimate:
        mean, half = self._estimate(self.times.mean(axis=1))
        return Estimate(float(mean), float(mean - half), float(mean + half))

    def risk(self, times: Array) -> tuple[Array, Array, Array]:
        shares = [np.searchsorted(np.sort(row), times, "right") / row.size for row in self.times]
        risk, half = self._estimate(np.array(shares))
        # Stratified groups can agree exactly, yet a share is only known to within one life.
        half = np.maximum(half, np.where(times > 0, 0.25 / GROUP_SIZE / np.sqrt(len(shares)), 0))
        return risk, np.maximum(risk - half, 0), np.minimum(risk + half, 1)

    def risk_time(self, permitted_risk: float) -> Estimate | None:
        """None if too few lives end before it (or after it) to tell."""
        if self.times.size * min(permitted_risk, 1 - permitted_risk) < 25:
            return None
        time = float(np.quantile(self.times, permitted_risk))
        risk, low, high = (float(value[0]) for value in self.risk(np.array([time])))
        shares = np.clip(permitted_risk + np.array([low - risk, high - risk]), 0, 1)
        return Estimate(time, *map(float, np.quantile(self.times, shares)))


def _cumulative(unit: Lifetime, readings: Array, thresholds: Array) -> Array:
    rows = np.vstack([readings, thresholds]) if len(thresholds) else readings
    return unit._values(rows)[unit] if isinstance(unit, Composite) else unit._cumulative(rows)


class _Window:
    """The next stretch of sojourns on every path that still has a life going."""

    def __init__(self, wear: Wear, now: Array, readings: Array, states: Array, durations: Array):
        self.wear, self.states, self.durations = wear, states, durations
        self.edges = np.cumsum(np.vstack([now, durations]), axis=0)
        clocks = zip(wear.clocks, readings, strict=True)
        self.readings = np.array([clock.along(start, states, durations) for clock, start in clocks])

    def failure_times(self, unit: Lifetime, paths: Array, draws: Array, shared: Array) -> Array:
        """When the unit's hazard reaches `draws`, for lives in which it does so in this window."""
        low, high = np.zeros(paths.size, int), np.full(paths.size, len(self.states))
        while (high - low > 1).any():
            middle = (low + high) // 2
            failed = _cumulative(unit, self.readings[:, middle, paths], shared) >= draws
            low, high = np.where(failed, low, middle), np.where(failed, middle, high)
        start, states = self.readings[:, low, paths], self.states[low, paths]
        before, longest = self.edges[low, paths], self.durations[low, paths]
        # Within the sojourn the search is in logarithms, since it may far outlast the unit.
        right = np.log(longest)
        left = np.minimum(np.maximum(np.log(before) - 9, right - 80), right)
        while (right - left).max() > 0.02:
            middle = (left + right) / 2
            failed = self._within(unit, start, states, middle, shared) >= draws
            left, right = np.where(failed, left, middle), np.where(failed, middle, right)
            if (np.exp(right) - np.exp(left) < 2e-4 * before).all():
                break
        early, late = (self._within(unit, start, states, x, shared) for x in (left, right))
        share = np.log(draws / early) / np.log(late / early)
        share = np.where((early > 0) & (late < np.inf) & (late > early), np.clip(share, 0, 1), 0.5)
        return np.asarray(before + np.exp(left + share * (right - left)) * (1 - 1e-9))

    def _within(
        self, unit: Lifetime, start: Array, states: Array, x: Array, shared: Array
    ) -> Array:
        elapsed, clocks = np.exp(x), zip(self.wear.clocks, start, strict=True)
        return _cumulative(
            unit, np.array([c.advance(r, states, elapsed) for c, r in clocks]), shared
        )

    def first_need(self, down: Array, paths: Array, states: set[int]) -> Array:
        """The first moment from `down` on at which the process is in one of `states`."""
        steps = len(self.states)
        needed = np.where(np.isin(self.states, list(states)), np.arange(steps)[:, None], steps)
        upcoming = np.minimum.accumulate(needed[::-1], axis=0)[::-1]
        low, high = np.zeros(paths.size, int), np.full(paths.size, steps)
        while (high - low > 1).any():
            middle = (low + high) // 2
            passed = self.edges[middle, paths] > down
            low, high = np.where(passed, low, middle), np.where(passed, middle, high)
        step = upcoming[low, paths]
        return np.where(step < steps, np.maximum(down, self.edges[step, paths]), np.inf)


class _Simulation:
    def __init__(self, wear: Wear, walker: Walker, steps: float, seed: int) -> None:
        self.wear, self.walker, self.steps = wear, walker, max(steps, 1.0)
        self.random, self.work = np.random.default_rng(seed), 0.0

    def _step_cost(self, paths: int) -> float:
        stepped = sum(isinstance(clock, HazardClock) for clock in self.wear.clocks)
        return 4e3 + paths * (60 + 12 * len(self.wear.clocks)) + stepped * (6e4 + 300 * paths)

    def round(self, paths_in_group: int) -> Array:
        """Several lives share a path. Their draws are stratified within each group."""
        wear, size, count = self.wear, GROUPS * GROUP_SIZE, GROUPS * paths_in_group
        strata = np.tile(np.arange(GROUP_SIZE), (len(wear.units) + wear.thresholds, GROUPS, 1))
        uniform = (
            self.random.permuted(strata, axis=2) + self.random.random(strata.shape)
        ) / GROUP_SIZE
        draws, shared = np.split(-np.log1p(-uniform).reshape(-1, size), [len(wear.units)])
        lives, failures = np.full(size, np.inf), np.full(draws.shape, np.inf)
        going, paths = np.arange(size), np.arange(size) * count // size
        now, readings, following = np.zeros(count), np.zeros((len(wear.clocks), count)), None
        wanted = int(self.steps) + 2
        while going.size:
            steps = max(1, min(wanted, _WINDOW_CELLS * 4 // (now.size * (len(wear.clocks) + 6))))
            wanted += wanted // 4 + 1
            self.work += steps * self._step_cost(now.size)
            if self.work > _MAX_WORK:
                raise ModelError(
                    "the process switches too often to follow, yet some state is too rare or too "
                    "long for the limit of fast switching"
                )
            states, durations, following = self.walker.walk(now.size, following, steps, self.random)
            window = _Window(wear, now, readings, states, durations)
            for index, unit in enumerate(wear.units):
                reached = _cumulative(unit, window.readings[:, -1, paths], shared[:, going])
                new = (reached >= draws[index, going]) & np.isinf(failures[index, going])
                if new.any():
                    who = going[new]
                    found = window.failure_times(
                        unit, paths[new], draws[index, who], shared[:, who]
                    )
                    failures[index, who] = found
                    self.work += (
                        20
                        * (who.size + 500)
                        * (30 * getattr(unit, "_width", 1) + self._step_cost(1) / 1000)
                    )
            lives[going] = self._ends(window, failures[:, going], paths)
            left = np.isinf(lives[going])
            going = going[left]
            kept, paths = np.unique(paths[left], return_inverse=True)
            now, readings = window.edges[-1, kept], window.readings[:, -1, kept]
            following = following[kept]
        return lives.reshape(GROUPS, GROUP_SIZE)

    def _ends(self, window: _Window, failures: Array, paths: Array) -> Array:
        fatal = self.wear.fatal_unit
        ends = np.full(paths.size, np.inf) if fatal is None else failures[fatal].copy()
        for top in self.wear.tops:
            if any(top.units.values()):
                down = top.down_time(failures)
                fallen = np.isfinite(down)
                if self.wear.shares is None and fallen.any():
                    down[fallen] = window.first_need(down[fallen], paths[fallen], top.states)
                ends = np.minimum(ends, down)
        return ends


def _reachable(process: Process, initial: Array | None) -> Array:
    if initial is None:
        return np.array(process.recurrent)
    reached = initial > 0
    while not reached[process.targets[reached[process.sources]]].all():
        reached[process.targets[reached[process.sources]]] = True
    return np.flatnonzero(reached)


def simulate(system: System, level: int, permitted_risk: float, walker: Walker, seed: int) -> Lives:
    """Raises ModelError, with the reason, for a system that cannot be simulated."""
    process = walker.process
    used = _reachable(process, walker.initial)
    mixture = system.unconditional(dict(zip(process.states, process.limits, strict=True)), level)
    conditionals = [system.conditional(process.states[state], level) for state in used]
    earliest = min(life.risk_time(permitted_risk) for life in dict.fromkeys(conditionals))
    cycle = walker.mean_step / process.embedded[process.recurrent].min()
    longest = max(way.sojourn.mean() + 3 * way.sojourn.sd() for way in process.transitions)
    steps = mixture.risk_time(0.5) / walker.mean_step
    fast = steps > 10_000 and max(cycle, longest) * FAST_CYCLES < earliest
    with np.errstate(all="ignore"):
        if fast:
            wear = Wear(system, level, process.states, np.array(process.recurrent), process.limits)
            merged = Process(["all"], [Transition(0, 0, 1.0, Fixed(mean=mixture.mean()))])
            simulation = _Simulation(wear, Walker(merged, np.ones(1)), 4, seed)
        else:
            simulation = _Simulation(
                Wear(system, level, process.states, used, None), walker, steps, seed
            )
        paths = 1 if fast else int(2 ** np.clip(np.floor(np.log2(8_000 / (steps + 1))), 1, 9))
        rounds: list[Array] = []
        while len(rounds) < _MAX_ROUNDS and simulation.work < _WORK_FOR_MEAN:
            rounds.append(simulation.round(paths))
            lives = Lives(np.vstack(rounds), fast)
            mean, time = lives.mean(), lives.risk_time(permitted_risk)
            sharp = time is not None and time.high - time.low < 0.1 * time.value
            sharp |= simulation.work > _WORK_FOR_RISK_TIME
            if mean.high - mean.value < MEAN_PRECISION * mean.value and sharp:
                break
    return lives
