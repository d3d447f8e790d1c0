"""The time from new to the first unplanned stop, by simulation."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from relmodels.errors import ConvergenceError
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.tabulated import Interpolated
from relmodels.models.numerics import Z_95, Array
from relmodels.models.operation.process import Process
from relmodels.models.plant.description import Plant
from relmodels.models.plant.outcome import LANES, Effort, Estimate, estimate
from relmodels.models.structure.nodes import Block
from relmodels.models.structure.system import System

BLOCK_LIVES = 2**17  # Gives a standby block's mean to about 0.3 %.
MIN_EARLY_LIVES = 25  # Fewer lives on either side of the risk time do not place it.
_FIRST_LIVES = 256
_NEVER = 1e300
_TAIL_LIVES = 40  # The curve is drawn down to so many lives, and goes on as a power law.
_KNOT_STEP = 0.3  # In log H.


class FirstStop(NamedTuple):
    """What is missing has its `reason`. `lives` are those that were simulated to their end."""

    life: Lifetime | None
    mean: Estimate | None
    risk_time: Estimate | None
    lives: int = 0
    histories: int = 0
    reason: str = ""


def smooth_life(lives: Array) -> Interpolated:
    """Through the sample's quantiles, each a mean over its neighbours, and with its mean."""
    logs, tail = np.log(np.sort(lives).clip(1e-300)), min(_TAIL_LIVES, lives.size / 16) / lives.size
    levels = np.log(-np.log1p(-(np.arange(lives.size) + 0.5) / lives.size))
    low, high = np.log(tail), np.log(-np.log(tail / 4))
    edges = np.searchsorted(
        levels,
        np.append(np.arange(low - _KNOT_STEP, 0, _KNOT_STEP), np.arange(0, high, _KNOT_STEP / 2)),
    )
    starts = np.unique(edges[edges < lives.size - 1])
    sizes = np.diff(starts, append=lives.size)
    knots, heights = (np.add.reduceat(own, starts) / sizes for own in (logs, levels))
    # Lives can tie at a switch.
    knots = np.maximum.accumulate(knots) + 1e-7 * np.arange(knots.size)
    return Interpolated(knots + np.log(lives.mean() / Interpolated(knots, heights).mean()), heights)


def _by_lane(values: Array) -> Array:
    return np.asarray(values.reshape(-1, LANES).mean(axis=0))


def _risk_time(lives: Array, risk: float) -> Estimate | None:
    """Each lane's share of early lives, read back as a time."""
    if lives.size * min(risk, 1 - risk) < MIN_EARLY_LIVES:
        return None
    half = Z_95 * np.sqrt(risk * (1 - risk) / lives.size)
    low, time, high = np.quantile(lives, [risk - half, risk, risk + half])
    shares = _by_lane(lives <= time)
    lanes = time + (shares.mean() - shares) * (high - low) / (2 * half)
    return Estimate(float(time), "simulated", float(low), float(high), lanes)


class _Lives:
    def __init__(self, plant: Plant, process: Process | None, effort: Effort) -> None:
        from relmodels.models.plant.simulator.runner import Simulator

        self.simulator, self.effort = Simulator(plant, process), effort
        self.times, self.events = np.zeros(0), 0.0

    def extend(self, wanted: float, until: float = _NEVER) -> bool:
        """Up to `wanted` lives in all, none followed beyond `until`. True if any were added."""
        count = LANES * int(np.ceil(wanted / LANES)) - self.times.size
        if count > 0:
            most, marks = max(self.effort.events / LANES, 1e5), np.array([until])
            pieces = list(
                self.simulator.run(
                    self.effort.seed, self.times.size, count, marks, most, until_stop=True
                )
            )
            self.times = np.concatenate([self.times, *(piece.ends for piece in pieces)])
            self.events += sum(piece.events for piece in pieces)
        return count > 0

    def growth(self, found: Estimate | None, events: float) -> float:
        """How much the sample should grow to make `found` precise, with `events` spent in all."""
        excess = (
            (found.high - found.low) / (2 * found.value) / self.effort.precision if found else 4
        )
        return min(1.1 * excess**2, 16, events / self.events) if excess > 1 else 1.0


def simulated_first_stop(
    plant: Plant,
    process: Process | None,
    risk: float,
    effort: Effort,
    like: FirstStop | None = None,
) -> FirstStop:
    """Whole lives give the mean. Many more, followed only past the risk time, then sharpen that.

    With `like`, the same histories are run as for that one, so that both meet the same luck.
    """
    lives, fixed = _Lives(plant, process, effort), like if like and like.lives else None
    try:
        lives.extend(LANES)
        affordable = LANES * effort.events / lives.events
        lives.extend(min(fixed.lives, 4 * affordable) if fixed else min(_FIRST_LIVES, affordable))
        while not fixed:
            mean = estimate(_by_lane(lives.times), "simulated")
            if not lives.extend(lives.times.size * lives.growth(mean, effort.events / 4)):
                break
    except ConvergenceError:
        return FirstStop(None, None, None, reason="a stop is too rare to be simulated")
    whole = lives.times
    if whole.max() >= _NEVER:
        return FirstStop(None, None, None, reason="the plant may never stop")
    until = float(
        np.quantile(whole, min(risk + 6 * np.sqrt(risk / whole.size) + 2 / whole.size, 1))
    )
    lives.extend(fixed.histories * whole.size / fixed.lives if fixed else 0, until)
    while not fixed and lives.times.size < 4e6:
        if not lives.extend(
            lives.times.size * lives.growth(_risk_time(lives.times, risk), effort.events), until
        ):
            break
    time = _risk_time(lives.times, risk)
    time = time if time and time.high < until else _risk_time(whole, risk)
    reason = "" if time else "too few lives could be simulated for so small a permitted risk"
    mean = estimate(_by_lane(whole), "simulated")
    return FirstStop(smooth_life(whole), mean, time, whole.size, lives.times.size, reason)


@lru_cache(maxsize=256)
def simulated_block(block: Block, laws: tuple[tuple[str, Lifetime], ...]) -> Lifetime:
    """The same random numbers serve every call, so the life moves smoothly with the laws."""
    plant = Plant(System({"": block}, {(name, 1, ""): law for name, law in laws}), 1, {"": 1.0})
    lives = _Lives(plant, None, Effort())
    lives.extend(BLOCK_LIVES)
    return smooth_life(lives.times)
