"""Random times and the timers that hold them, in compiled code."""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from relmodels.models.plant.simulator import world as kinds
from relmodels.models.plant.simulator.world import World

F = TypeVar("F", bound=Callable[..., Any])
# Nothing is allocated in the loop, so reference counts would only cost time, and wrappers for
# Python only cost compiling.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
}
_GOLDEN, _FIRST, _SECOND = map(
    np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)
)


def compiled(function: F) -> F:
    return cast(F, numba.njit(**_OPTIONS)(function))


def inlined(function: F) -> F:
    """For the common events: a call would copy the whole `World`."""
    return cast(F, numba.njit(forceinline=True, **_OPTIONS)(function))


@compiled
def mix(bits: Any) -> Any:
    """The output function of Steele, Lea and Flood's SplitMix64."""
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return bits ^ (bits >> np.uint64(31))


@compiled
def advanced(stream: Any) -> Any:
    return stream + _GOLDEN


@compiled
def uniform(stream: Any) -> float:
    """Strictly between 0 and 1. Every item has its own stream, so scenarios share their luck."""
    return float(np.int64(mix(stream) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def time_at(laws: Any, numbers: Any, index: int, level: float) -> float:
    """The time at which the law's cumulative hazard reaches `level`."""
    law = laws[index]
    time: float = law.scale
    if law.form == kinds.POWER:
        time *= level if law.power == 1 else math.exp(law.power * math.log(level))
    elif law.form == kinds.TABLE:
        place = (math.log(level) - kinds.TABLE_LOW) * (1 / kinds.TABLE_STEP)
        cell = int(min(max(place, 0.0), law.size - 2.0))
        low = numbers[law.start + cell]
        time = math.exp(low + (place - cell) * (numbers[law.start + cell + 1] - low))
    elif law.form == kinds.STEPS:
        time = numbers[law.start + law.size + _cell(numbers, law.start, law.size, level)]
    return time


@compiled
def _cell(numbers: Any, start: int, size: int, value: float) -> int:
    """The last of `size` rising numbers that is at most `value`, or else the first."""
    low, high = 0, size + 0
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if numbers[start + middle] <= value else (low, middle)
    return low


@compiled
def level_at(laws: Any, numbers: Any, index: int, time: float) -> float:
    """The cumulative hazard of a life at `time`."""
    law = laws[index]
    if time <= 0:
        return 0.0
    if law.form == kinds.POWER:
        return math.exp(math.log(time / law.scale) / law.power)
    cell = _cell(numbers, law.start, law.size - 1, math.log(time))
    low, high = numbers[law.start + cell], numbers[law.start + cell + 1]
    share = (math.log(time) - low) / max(high - low, 1e-300)
    return math.exp(kinds.TABLE_LOW + (cell + share) * kinds.TABLE_STEP)


@inlined
def set_timer(times: Any, timers: Any, timer: int, time: float) -> None:
    """Of timers that are due together, the one with the lowest number goes first."""
    place, winner = np.uint64(times.size // 2 + timer), np.int64(timer)
    one = np.uint64(1)
    times[place] = time
    while place > one:
        rival, other = times[place ^ one], np.int64(timers[place ^ one])
        beaten = (rival < time) | ((rival == time) & (other < winner))
        time, winner = min(rival, time), other if beaten else winner
        place >>= one
        times[place], timers[place] = time, winner


@inlined
def start_timer(w: World, timer: int, delay: float) -> None:
    set_timer(w.times, w.timers, timer, w.run[0].now + delay)
