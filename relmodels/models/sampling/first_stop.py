"""The time from new to the first unplanned stop, by simulation."""

from functools import lru_cache, partial

import numpy as np

from relmodels.errors import ConvergenceError
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.tabulated import Interpolated
from relmodels.models.numerics import Z_95, Array
from relmodels.models.operation.process import Process
from relmodels.models.outcomes.estimates import BATCHES, Effort, Estimate, mean_of
from relmodels.models.outcomes.first_stop import FirstStop
from relmodels.models.plant.description import Plant
from relmodels.models.plant.time_scales import event_rate
from relmodels.models.simulator.request import Request
from relmodels.models.structure.nodes import Block
from relmodels.models.structure.system import System

BLOCK_LIVES = 2**17  # Gives a standby block's mean to about 0.3 %.
MIN_EARLY_LIVES = 25  # Fewer lives on either side of the risk time do not place it.
MIN_WHOLE_LIVES = 128  # The mean of fewer is too skewed for an interval.
_FIRST_LIVES = 256
_MAX_LIVES = 4e6
_NEVER = 1e300
_TAIL_LIVES = 40  # The curve is drawn down to so many lives, and goes on as a power law.
_KNOT_STEP = 0.3  # In log H.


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
    knots, heights = (np.add.reduceat(values, starts) / sizes for values in (logs, levels))
    # Lives can tie at a switch.
    knots = np.maximum.accumulate(knots) + 1e-7 * np.arange(knots.size)
    return Interpolated(knots + np.log(lives.mean() / Interpolated(knots, heights).mean()), heights)


def _by_batch(values: Array) -> Array:
    return np.asarray(values.reshape(-1, BATCHES).mean(axis=0))


def _risk_time(lives: Array, risk: float) -> Estimate | None:
    """Each batch's share of early lives, read back as a time."""
    if lives.size * min(risk, 1 - risk) < MIN_EARLY_LIVES:
        return None
    half = Z_95 * np.sqrt(risk * (1 - risk) / lives.size)
    low, time, high = np.quantile(lives, [risk - half, risk, risk + half])
    shares = _by_batch(lives <= time)
    batches = time + (shares.mean() - shares) * (high - low) / (2 * half)
    return Estimate(float(time), "simulated", float(low), float(high), batches)


class _Lives:
    def __init__(self, plant: Plant, process: Process | None, effort: Effort) -> None:
        from relmodels.models.simulator.runner import Simulator

        self.simulator, self.effort = Simulator(plant, process), effort
        self.times, self.events = np.zeros(0), 0.0
        self.event_rate = event_rate(plant, process)

    def extend(self, wanted: float, until: float = _NEVER, most_events: float = 0) -> bool:
        """Up to `wanted` lives in all, none followed beyond `until`. True if any were added."""
        count = BATCHES * int(np.ceil(wanted / BATCHES)) - self.times.size
        if count > 0:
            most = max(most_events or self.effort.events, 1e5)
            request = Request(self.effort.seed, np.array([until]), most, until_stop=True)
            numbers = range(self.times.size, self.times.size + count)
            key = self.simulator.key_of(request, numbers)
            run = self.effort.store(key, partial(self._simulate, request, numbers))
            self.times = np.concatenate([self.times, run["ends"]])
            self.events += float(run["events"])
        return count > 0

    def _simulate(self, request: Request, numbers: range) -> dict[str, Array]:
        pieces = list(self.simulator.run(request, numbers))
        ends = np.concatenate([piece.ends for piece in pieces])
        return {"ends": ends, "events": np.array(sum(piece.events for piece in pieces))}

    def growth(self, estimate: Estimate | None, events: float) -> float:
        """How much the sample should grow to make `estimate` precise, with `events` spent in
        all."""
        excess = (
            (estimate.high - estimate.low) / (2 * estimate.value) / self.effort.precision
            if estimate and estimate.value
            else 4
        )
        return min(1.1 * excess**2, 16, events / self.events) if excess > 1 else 1.0


def _sample_whole_lives(lives: _Lives, like: FirstStop | None) -> bool:
    """False, and with no lives kept, if a stop is too rare for that."""
    events = lives.effort.events
    try:
        lives.extend(BATCHES, most_events=events / BATCHES)
        if not lives.times.any():
            return True
        affordable = BATCHES * events / lives.events
        if like:
            lives.extend(min(like.lives, 4 * affordable))
        else:
            lives.extend(min(_FIRST_LIVES, affordable))
            while lives.extend(lives.times.size * lives.growth(_mean(lives.times), events / 4)):
                pass
        if lives.times.max() < _NEVER:
            return True
    except ConvergenceError:
        pass
    lives.times, lives.events = np.zeros(0), 0.0
    return False


def _mean(lives: Array) -> Estimate:
    return mean_of(_by_batch(lives), "simulated")


def _past_risk_time(lives: Array, risk: float) -> float:
    """A time that is sure to lie beyond the risk time."""
    share = risk + 6 * np.sqrt(risk / lives.size) + 2 / lives.size
    return float(np.quantile(lives, min(share, 1)))


def _sharpen(lives: _Lives, risk: float, until: float) -> None:
    """Adds lives that are followed no further than `until`."""
    while lives.times.size < _MAX_LIVES:
        growth = lives.growth(_risk_time(lives.times, risk), lives.effort.events)
        if not lives.extend(lives.times.size * growth, until):
            return


def _risk_time_alone(lives: _Lives, risk: float) -> FirstStop:
    """Where whole lives take too long. Early failures can bring the risk time within reach."""
    count, time = 2 * MIN_EARLY_LIVES / min(risk, 1 - risk), None
    until = lives.effort.events / 2 / count / lives.event_rate
    if count < _MAX_LIVES:
        lives.extend(count, until)
        if np.mean(lives.times < until) > risk:
            until = min(until, _past_risk_time(lives.times, risk))
            _sharpen(lives, risk, until)
            time = _risk_time(lives.times, risk)
    if time and time.high < until:
        reason = "the first stop is too rare for its mean time to be simulated"
        return FirstStop(None, None, time, 0, lives.times.size, reason)
    return FirstStop(None, None, None, reason="a stop is too rare to be simulated")


def simulated_first_stop(
    plant: Plant,
    process: Process | None,
    risk: float,
    effort: Effort,
    like: FirstStop | None = None,
) -> FirstStop:
    """Whole lives give the mean. Many more, followed only past the risk time, then sharpen that.

    With `like`, the same replications are run as for that one, so that both meet the same random
    numbers.
    """
    lives, like = _Lives(plant, process, effort), like if like and like.lives else None
    if not _sample_whole_lives(lives, like):
        return _risk_time_alone(lives, risk)
    if not lives.times.any():
        return FirstStop(
            None, None, None, reason="the plant is down already, by an open work order"
        )
    whole, until = lives.times, _past_risk_time(lives.times, risk)
    if like:
        lives.extend(like.replications * whole.size / like.lives, until)
    else:
        _sharpen(lives, risk, until)
    time = _risk_time(lives.times, risk)
    if not time or time.high >= until:
        time = _risk_time(whole, risk)
    mean, reason = _mean(whole).within(0, np.inf), ""
    if whole.size < MIN_WHOLE_LIVES:
        mean = Estimate(mean.value, "approximate")
        reason = f"a stop is so rare that only {whole.size} lives could be simulated"
    elif not time:
        reason = "too few lives could be simulated for so small a permitted risk"
    return FirstStop(smooth_life(whole), mean, time, whole.size, lives.times.size, reason)


@lru_cache(maxsize=256)
def simulated_block(block: Block, distributions: tuple[tuple[str, Lifetime], ...]) -> Lifetime:
    """The same random numbers serve every call, so the life moves smoothly with the
    distributions."""
    plant = Plant(
        System({"": block}, {(name, 1, ""): distribution for name, distribution in distributions}),
        1,
        {"": 1.0},
    )
    lives = _Lives(plant, None, Effort())
    lives.extend(BLOCK_LIVES)
    return smooth_life(lives.times)
