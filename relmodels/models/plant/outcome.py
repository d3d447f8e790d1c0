"""What a plant does over a period, however that was found, and the figures that follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from relmodels.models.numerics import Array
from relmodels.models.plant.description import Plant
from relmodels.models.plant.simulator.world import TOTALS

Method: TypeAlias = Literal["exact", "numerical", "simulated", "mixture"]
Period: TypeAlias = Literal["long_run", "horizon"]
LANES = 32  # Histories are dealt out to so many lanes, whose spread gives every interval.
CURVE_STEPS = 40
SHARES = ("availability", "production_availability", "shortfall_share")


class NoFormulaError(Exception):
    """The plant must be simulated."""


class Effort(NamedTuple):
    """A simulation goes on until it is within `precision`, or has spent `events`.

    Work is counted, not timed, so that results repeat.
    """

    seed: int = 0
    precision: float = 0.01
    events: float = 6e7
    detailed: bool = False


class Estimate(NamedTuple):
    """`low` and `high` are the 95 % interval of a simulated value, and `lanes` its replicates."""

    value: float
    method: Method
    low: float = np.nan
    high: float = np.nan
    lanes: Array | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        return (self.value, self.value) if np.isnan(self.low) else (self.low, self.high)

    def minus(self, other: "Estimate") -> "Estimate":
        """Lane by lane, so that the luck that the two share cancels."""
        if self.lanes is None and other.lanes is None:
            return Estimate(self.value - other.value, self.method)
        own, others = (np.array([e.value]) if e.lanes is None else e.lanes for e in (self, other))
        return estimate(own - others, "simulated", -np.inf)


def estimate(lanes: Array, method: Method, least: float = 0, most: float = np.inf) -> Estimate:
    """The mean of the lanes, with Student's interval."""
    value = float(np.clip(lanes.mean(), least, most))
    if lanes.size == 1:
        return Estimate(value, method)
    half = float(special.stdtrit(lanes.size - 1, 0.975) * lanes.std(ddof=1) / np.sqrt(lanes.size))
    return Estimate(value, method, max(value - half, least), min(value + half, most), lanes)


def _ratio(above: Array, below: Array) -> Array:
    """Replicates of the ratio of the means, to first order."""
    ratio = above.mean() / below.mean()
    return np.asarray(ratio + (above - ratio * below) / below.mean())


class ComponentUse(NamedTuple):
    """Per unit of time, for all copies: failures, items down, and the plant's downtime and loss."""

    failure_rate: float
    down: float
    downtime: float
    loss: float


class CrewUse(NamedTuple):
    utilisation: float
    mean_wait: float


class StockUse(NamedTuple):
    fill_rate: float
    mean_on_hand: float
    mean_wait: float


@dataclass
class Details:
    """`capacity` is the rising capacities, and the chance of at least each."""

    causes: Mapping[str, float]
    components: Mapping[str, ComponentUse]
    crews: Mapping[str, CrewUse]
    spares: Mapping[str, StockUse]
    capacity: tuple[Array, Array] | None = None

    def scaled(self, downtime: float, loss: float) -> "Details":
        """With so many times the plant's downtime and lost output."""
        capacity = self.capacity
        if capacity:
            down = sum(self.causes.values())
            running = np.minimum(capacity[1] * (1 - down * downtime) / max(1 - down, 1e-300), 1)
            capacity = capacity[0], np.where(capacity[0] > 0, running, capacity[1])
        return replace(
            self,
            causes={cause: share * downtime for cause, share in self.causes.items()},
            components={
                name: use._replace(downtime=use.downtime * downtime, loss=use.loss * loss)
                for name, use in self.components.items()
            },
            capacity=capacity,
        )


@dataclass
class Outcome:
    """`totals` are running sums of `TOTALS` at the `marks`, for each lane; one lane if exact.

    `years` holds availabilities of single years. `unseen` is a share of downtime that a simulation
    could have missed altogether.
    """

    plant: Plant
    method: Method
    marks: Array
    totals: Array
    details: Details | None = None
    years: Array = field(default_factory=lambda: np.zeros(0))
    histories: int = 0
    events: float = 0.0
    unseen: float = 0.0
    caution: str = ""

    def _total(self, name: str) -> Array:
        return np.asarray(self.totals[:, :, TOTALS.index(name)])

    def rate(self, name: str) -> Array:
        total = self._total(name)
        return np.asarray((total[:, -1] - total[:, 0]) / (self.marks[-1] - self.marks[0]))

    def curve(self, name: str) -> tuple[Array, Array]:
        """The ends of even steps, and the mean rate within each."""
        ends = np.linspace(self.marks[0], self.marks[-1], CURVE_STEPS + 1)
        reached = np.interp(ends, self.marks, self._total(name).mean(axis=0))
        return ends[1:], (np.diff(reached) / np.diff(ends)).clip(0)

    def _spending(self) -> dict[str, Array]:
        plant, elapsed = self.plant, np.broadcast_to(self.marks, self.totals.shape[:2])
        return {
            "repairs": self._total("repairs"),
            "parts": self._total("parts"),
            "planned": self._total("planned"),
            "crews": elapsed * sum(crew.size * crew.cost for crew in plant.crews.values()),
            "holding": elapsed * sum(s.stock * s.holding_cost for s in plant.spares.values()),
            "downtime": self._total("down") * plant.money.downtime_cost,
            "lost_output": self._total("lost") * plant.money.lost_output_cost,
        }

    def cost_rates(self) -> dict[str, Array]:
        length = self.marks[-1] - self.marks[0]
        return {kind: (own[:, -1] - own[:, 0]) / length for kind, own in self._spending().items()}

    def present_values(self) -> dict[str, Array]:
        """The integral of exp(-discount * t) times each cost rate, taken as even between marks."""
        rate, steps = self.plant.money.discount, np.diff(self.marks)
        weights = np.exp(-rate * self.marks[:-1]) * special.exprel(-rate * steps)
        return {kind: np.diff(own, axis=1) @ weights for kind, own in self._spending().items()}

    def figure(self, quantity: str) -> Estimate | None:
        """None where the plant has no such figure."""
        down, stops, demand = self.rate("down"), self.rate("stops"), self.rate("demand")
        lanes, method = None, self.method
        if quantity == "availability":
            lanes = 1 - down
        elif quantity == "stop_rate":
            lanes = stops
        elif quantity == "mean_stop" and stops.any():
            lanes = _ratio(down, stops)
        elif quantity == "production_availability" and demand.any():
            lanes = 1 - _ratio(self.rate("lost"), demand)
        elif quantity == "shortfall_share" and demand.any():
            lanes = self.rate("short")
        elif quantity == "lost_output" and demand.any():
            lanes = self.rate("lost")
        elif quantity == "cost_rate" and self.plant.has_prices:
            lanes = sum(self.cost_rates().values(), 0 * down)
        if lanes is None:
            return None
        found = estimate(lanes, method, most=1 if quantity in SHARES else np.inf)
        if self.unseen and quantity.endswith("availability"):
            return found._replace(low=max(found.low - self.unseen, 0))
        return found
