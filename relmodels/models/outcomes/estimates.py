"""A figure together with how it was found, and how far it may be off."""

import math
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from relmodels.models.numerics import Array

# The error of an `approximate` figure is neither bounded nor sampled, so it decides nothing.
Method: TypeAlias = Literal["exact", "numerical", "simulated", "mixture", "approximate"]
BATCHES = 32  # Replications are dealt out to so many batches, whose spread gives every interval.
MOST_EVENTS = 6e7  # For the figures of one scenario.

# For a 95 % interval. Sampling stops when the spread looks small, so 0.975 would cover too seldom.
_QUANTILE = 0.98

# Given a run's key and a function that makes the run, a store gives that run.
Store: TypeAlias = Callable[[str, Callable[[], dict[str, Array]]], Mapping[str, Array]]


def keeping_nothing(_key: str, simulate: Callable[[], dict[str, Array]]) -> Mapping[str, Array]:
    return simulate()


class Effort(NamedTuple):
    """A simulation goes on until it is within `precision`, or has spent `events`.

    Work is counted, not timed, so that results repeat.
    """

    seed: int = 0
    precision: float = 0.01
    events: float = MOST_EVENTS
    detailed: bool = False
    keeps_precision: bool = False  # A run `like` another is made longer if it is far less precise.
    store: Store = keeping_nothing
    has_curve: bool = False  # The totals are taken along the horizon, as they are with the details.


class Estimate(NamedTuple):
    """`low` and `high` are a simulated value's 95 % interval, or a formula's bounds on its error.

    `batches` are a simulated value's replicates.
    """

    value: float
    method: Method
    low: float = np.nan
    high: float = np.nan
    batches: Array | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        return (self.value, self.value) if np.isnan(self.low) else (self.low, self.high)

    @property
    def margin(self) -> float:
        """The distance to the further bound."""
        low, high = self.bounds
        return max(self.value - low, high - self.value)

    @property
    def is_sampled(self) -> bool:
        """Then it is noisy, and was slow to get."""
        return self.method == "simulated"

    @property
    def is_approximate(self) -> bool:
        return self.method == "approximate"

    @property
    def differs_from_zero(self) -> bool:
        """By more than its error."""
        low, high = self.bounds
        return not self.is_approximate and (low > 0 or high < 0)

    def widened(self, below: float, above: float) -> "Estimate":
        if not below and not above:
            return self
        low, high = self.bounds
        return self._replace(low=low - below, high=high + above)

    def within(self, least: float, most: float) -> "Estimate":
        value, low, high = np.clip([self.value, self.low, self.high], least, most).tolist()
        return self._replace(value=value, low=low, high=high)

    def times(self, factor: float) -> "Estimate":
        low, high = sorted([factor * self.low, factor * self.high])
        batches = None if self.batches is None else factor * self.batches
        return Estimate(factor * self.value, self.method, low, high, batches)

    def shifted(self, by: float) -> "Estimate":
        batches = None if self.batches is None else self.batches + by
        return Estimate(self.value + by, self.method, self.low + by, self.high + by, batches)

    def minus(self, other: "Estimate") -> "Estimate":
        """Batch by batch, so that the random numbers that the two share cancels."""
        if self.is_approximate or other.is_approximate:
            return Estimate(self.value - other.value, "approximate")
        if self.batches is None and other.batches is None:
            method = other.method if other.is_sampled else self.method
            difference = Estimate(self.value - other.value, method)
        else:
            difference = mean_of(np.subtract(*paired(self, other)), "simulated")
        unpaired = math.hypot(*(e.margin for e in (self, other) if e.batches is None))
        return difference.widened(unpaired, unpaired)


def batches_for(events: float, events_each: float, least: int) -> int:
    """Where the work allows fewer replications than `BATCHES`, each is a batch of its own."""
    return int(np.clip(2 ** np.floor(np.log2(max(events / events_each, 1))), least, BATCHES))


def paired(one: Estimate, other: Estimate) -> list[Array]:
    """Their batches, so merged that those at one place hold the same replications."""
    sampled = [estimate.batches for estimate in (one, other) if estimate.batches is not None]
    count = min(batches.size for batches in sampled)
    return [
        np.full(count, e.value) if e.batches is None else e.batches.reshape(-1, count).mean(axis=0)
        for e in (one, other)
    ]


def mean_of(batches: Array, method: Method) -> Estimate:
    """The mean of the batches, with Student's interval if there are several."""
    value = float(batches.mean())
    if batches.size == 1:
        return Estimate(value, method)
    half = float(
        special.stdtrit(batches.size - 1, _QUANTILE) * batches.std(ddof=1) / np.sqrt(batches.size)
    )
    return Estimate(value, method, value - half, value + half, batches)
