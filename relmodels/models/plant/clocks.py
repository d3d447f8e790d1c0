"""How an item's wear adds up while the operation state changes.

An item keeps its cumulative hazard across a switch. Where its laws differ only in time scale,
that is the same as an age that runs at a different speed in each state.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from relmodels.models.lifetimes.gates import Gate, Parts
from relmodels.models.lifetimes.laws import Exponential, Law, Weibull
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array, Real


@dataclass(frozen=True)
class AgeClock:
    speeds: tuple[float, ...]

    def advance(self, reading: Array, states: Array, durations: Array) -> Array:
        return np.asarray(reading + np.array(self.speeds)[states] * durations)

    def along(self, reading: Array, states: Array, durations: Array) -> Array:
        return np.cumsum(np.vstack([reading, np.array(self.speeds)[states] * durations]), axis=0)


@dataclass(frozen=True)
class HazardClock:
    """Reads the cumulative hazard itself. A state without a law is one of rest."""

    laws: tuple[Law | None, ...]

    def advance(self, reading: Array, states: Array, durations: Array) -> Array:
        result = reading.copy()
        for state in np.unique(states):
            if law := self.laws[state]:
                here = states == state
                result[here] = law._cumulative(law._time_at(reading[here]) + durations[here])
        return result

    def along(self, reading: Array, states: Array, durations: Array) -> Array:
        readings = [reading]
        for step in zip(states, durations, strict=True):
            readings.append(self.advance(readings[-1], *step))
        return np.array(readings)


Clock = AgeClock | HazardClock


class _Derived(Lifetime):
    """Evaluated on clock readings only, never searched or differentiated."""

    _typical: Real = 1.0

    def _hazard(self, times: Array) -> Array:
        raise NotImplementedError


class _Averaged(_Derived):
    """Wear under very fast switching: dH/dt is the time-weighted mean of the hazards at that H."""

    def __init__(self, laws: Mapping[int, Law], shares: Array) -> None:
        self.levels = np.linspace(-60, 6, 6601)
        levels = np.exp(self.levels)
        rate = sum(shares[state] * law._hazard(law._time_at(levels)) for state, law in laws.items())
        pace = levels / rate
        growth = np.diff(np.log(pace)) + 1e-30
        steps = pace[:-1] * np.expm1(growth) / growth * 0.01
        first = pace[0] * 0.01 / max(growth[0], 1e-4)
        self.log_times = np.log(np.cumsum(np.append(first, steps)))

    def _cumulative(self, times: Array) -> Array:
        return np.exp(np.interp(np.log(times), self.log_times, self.levels, left=-np.inf))


def clock_for(laws: Mapping[int, Law], size: int, shares: Array | None) -> tuple[Clock, Lifetime]:
    """The clock of an item with these laws by state, and its law on that clock.

    With `shares`, the states are merged into one: the limit of fast switching.
    """
    first = next(iter(laws.values()))
    kind = Weibull if isinstance(first, Weibull) else type(first)
    if all(
        isinstance(law, kind) and np.isclose(law._form, first._form, 1e-12, 0)
        for law in laws.values()
    ):
        speeds = [first._scale / laws[s]._scale if s in laws else 0.0 for s in range(size)]
        merged = speeds if shares is None else [shares @ speeds]
        return AgeClock(tuple(float(f"{speed:.11e}") for speed in merged)), first
    if shares is not None:
        return AgeClock((1.0,)), _Averaged(laws, shares)
    return HazardClock(tuple(laws.get(state) for state in range(size))), Exponential(rate=1.0)


class OnRow(_Derived):
    """A lifetime whose time is one row of the readings."""

    def __init__(self, life: Lifetime, row: int) -> None:
        self.life, self.row = life, row

    def _cumulative(self, times: Array) -> Array:
        return self.life._cumulative(times[self.row])


class Drawn(Gate):
    """A shared part is sampled: it has failed once its hazard passes the drawn threshold."""

    def combine(self, parts: Parts) -> Array:
        return np.where(parts[0] >= parts[1], np.inf, 0.0)

    def differentiate(self, parts: Parts) -> tuple[Array, list[Array]]:
        raise NotImplementedError
