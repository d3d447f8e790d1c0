"""What a plant does over a period, however that was found, and the figures that follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from relmodels.models.numerics import Array
from relmodels.models.outcomes.estimates import Estimate, Method, mean_of
from relmodels.models.outcomes.statistics import TOTALS
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Crew

Period: TypeAlias = Literal["long_run", "horizon"]
CURVE_STEPS = 40
MIN_STOPS = 100  # Fewer simulated stops do not give their mean length.
# Figures that run from 0 to 1. The first three are better the higher they are.
AVAILABILITIES = ("availability", "availability_excluding_planned", "production_availability")
SHARES = (*AVAILABILITIES, "shortfall_share")


class NoFormulaError(Exception):
    """The plant must be simulated."""


class Missed(NamedTuple):
    """What rare events could add per unit of time, though a simulation saw none of them."""

    down: float = 0.0
    stops: float = 0.0
    lost: float = 0.0
    cost: float = 0.0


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


class ModeUse(NamedTuple):
    """As `ComponentUse`, but `failed` counts the items in which the mode has failed."""

    failure_rate: float
    failed: float
    downtime: float
    loss: float
    finding_rate: float = 0.0
    planned_downtime: float = 0.0  # The part of `downtime` that is planned work or a shutdown.
    planned_loss: float = 0.0


class Charge(NamedTuple):
    """Per unit of time: the output lost while it limits the flow, and the capacity it takes."""

    loss: float
    lack: float


class BlockUse(NamedTuple):
    """The share of time for which one copy is down; the plant's downtime and loss through all."""

    down: float
    downtime: float
    loss: float
    planned_downtime: float = 0.0
    planned_loss: float = 0.0


class BufferUse(NamedTuple):
    """`level_shares` are the shares of time in even steps from empty to full, without those two."""

    mean_level: float
    share_empty: float
    share_full: float
    level_shares: Array


class ProductionYear(NamedTuple):
    """Amounts of output. A typical year of the long run has no number."""

    year: int | None
    demand: float
    output: float
    output_p10: float
    output_p50: float
    output_p90: float
    availability: float
    length: float  # As a share of a whole year.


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
    capacity: tuple[Array, Array] | None
    modes: Mapping[str, Mapping[str, ModeUse]]  # By component, and then by mode.
    blocks: Mapping[str, BlockUse]
    loss_causes: Mapping[str, float]  # Lost output per unit of time.
    # The loss that no failure explains, by the parts that limit; () for the supply.
    bottlenecks: Mapping[tuple[str, ...], float]
    buffers: Mapping[str, BufferUse] = field(default_factory=dict)
    # By the name of each replacement: the age or the interval at which it is really done.
    real_intervals: Mapping[str, float] = field(default_factory=dict)
    # Of a simulation, by component, mode and cause.
    charges: Mapping[tuple[str, str, str], Charge] = field(default_factory=dict)


@dataclass
class Outcome:
    """`totals` are running sums of `TOTALS` at the `checkpoints`, for each batch; one batch if
    exact.

    `years` holds availabilities of single years. `relative_error` bounds what a formula neglects,
    as a share of each rate. `stop_time_errors` do so for the stops' whole length, below and above.
    """

    plant: Plant
    method: Method
    checkpoints: Array
    totals: Array
    details: Details | None = None
    years: Array = field(default_factory=lambda: np.zeros(0))
    replications: int = 0
    events: float = 0.0
    missed: Missed = field(default_factory=Missed)
    relative_error: float = 0.0
    year_outputs: Array = field(default_factory=lambda: np.zeros(0))
    production_years: Sequence[ProductionYear] = ()
    stop_time_errors: tuple[float, float] = (0.0, 0.0)

    def _total(self, name: str) -> Array:
        return np.asarray(self.totals[:, :, TOTALS.index(name)])

    def rate(self, name: str) -> Array:
        total = self._total(name)
        return np.asarray(
            (total[:, -1] - total[:, 0]) / (self.checkpoints[-1] - self.checkpoints[0])
        )

    def curve(self, name: str) -> tuple[Array, Array]:
        """The ends of even steps, and the mean rate within each."""
        ends = np.linspace(self.checkpoints[0], self.checkpoints[-1], CURVE_STEPS + 1)
        reached = np.interp(ends, self.checkpoints, self._total(name).mean(axis=0))
        return ends[1:], (np.diff(reached) / np.diff(ends)).clip(0)

    def _member_time(self, crew: Crew) -> Array:
        """The long run is observed at every phase of the week alike."""
        if self.checkpoints[0] == 0 and self.checkpoints[-1] == self.plant.horizon:
            return crew.member_time(self.checkpoints)
        return np.asarray(crew.mean_size * self.checkpoints)

    def _spending(self) -> dict[str, Array]:
        plant, elapsed = self.plant, np.broadcast_to(self.checkpoints, self.totals.shape[:2])
        holding = sum(spare.stock * spare.holding_cost for spare in plant.spares.values())
        holding += sum(buffer.size * buffer.holding_cost for buffer in plant.buffers.values())
        return {
            "repairs": self._total("repairs"),
            "parts": self._total("parts"),
            "planned": self._total("planned"),
            "crews": sum(
                (c.cost * self._member_time(c) for c in plant.crews.values()), 0 * elapsed
            ),
            "holding": elapsed * holding,
            "downtime": self._total("down") * plant.money.downtime_cost,
            "lost_output": self._total("lost") * plant.money.lost_output_cost,
        }

    def cost_rates(self) -> dict[str, Array]:
        length = self.checkpoints[-1] - self.checkpoints[0]
        return {
            kind: (spent[:, -1] - spent[:, 0]) / length for kind, spent in self._spending().items()
        }

    def present_values(self) -> dict[str, Array]:
        """The integral of exp(-discount * t) times each cost rate, taken as even between
        checkpoints."""
        rate, steps = self.plant.money.discount, np.diff(self.checkpoints)
        weights = np.exp(-rate * self.checkpoints[:-1]) * special.exprel(-rate * steps)
        return {kind: np.diff(spent, axis=1) @ weights for kind, spent in self._spending().items()}

    def spent(self, price_of_a_stop: float = 0.0) -> Array:
        """The running sum of all costs at the checkpoints, for each batch.

        The price is a further one, for each unplanned stop.
        """
        stops = price_of_a_stop * self._total("unplanned")
        return np.asarray(sum(self._spending().values()) + stops)

    def sampled(self, batches: Array) -> Estimate:
        """With the error of sampling alone, which is all that parts two like outcomes by chance."""
        if self.method == "approximate":
            return Estimate(float(batches.mean()), self.method)
        mean = mean_of(batches, self.method)
        error = self.relative_error * abs(mean.value) if mean.is_sampled else 0.0
        return mean.widened(error, error)

    def unplanned_stop_rate(self) -> Estimate:
        return self.sampled(self.rate("unplanned"))

    def total_cost_rate(self) -> Array:
        return np.asarray(sum(self.cost_rates().values()))

    @property
    def stops_seen(self) -> float:
        """In all simulated replications together."""
        return float(
            np.round(self.rate("stops").mean() * np.ptp(self.checkpoints) * self.replications)
        )

    @property
    def has_few_stops(self) -> bool:
        """Whether the simulation was too short for the stops that the plant can have."""
        return self.missed.stops > 0 and self.stops_seen < MIN_STOPS

    @property
    def has_endless_stops(self) -> bool:
        """Whether a stop that begins in the period may never end, or was not seen to."""
        return bool(np.isinf(self._total("stop_time")[:, -1]).any())

    def _mean_stop(self) -> Estimate:
        """Give the mean whole length of the stops that begin in the period."""
        stops = self.rate("stops")
        mean = self._harm(_ratio(self.rate("stop_time"), stops), self.missed.down / stops.mean())
        below, above = self.stop_time_errors
        return mean.widened(below * mean.value, above * mean.value)

    def _harm(self, batches: Array, missed: float) -> Estimate:
        """Of a rate that failures raise, such as the downtime."""
        rate = mean_of(batches, self.method)
        if self.method == "approximate":
            return Estimate(rate.value, self.method)
        error = self.relative_error * rate.value
        return rate.widened(error, error + missed).within(0, np.inf)

    def _remainder(self, whole: Array | float, harm: Array, missed: float) -> Estimate:
        """What a rate that failures raise leaves of the whole."""
        rest = mean_of(whole - harm, self.method)
        if self.method == "approximate":
            return Estimate(rest.value, self.method)
        error = self.relative_error * float(harm.mean())
        return rest.widened(error + missed, error).within(0, np.inf)

    def figure(self, quantity: str) -> Estimate | None:
        """None where the plant has no such figure."""
        down, stops, missed = self.rate("down"), self.rate("stops"), self.missed
        demand, lost = self.rate("demand"), self.rate("lost")
        match quantity:
            case "availability":
                return self._remainder(1, down, missed.down).within(0, 1)
            case "availability_excluding_planned":
                unplanned = down - self.rate("planned_down")
                return self._remainder(1, unplanned, missed.down).within(0, 1)
            case "stop_rate":
                return self._harm(stops, missed.stops)
            case "mean_stop" if stops.any() and not (self.has_few_stops or self.has_endless_stops):
                return self._mean_stop()
            case "production_availability" if demand.any():
                share = _ratio(lost, demand)
                return self._remainder(1, share, missed.lost / demand.mean()).within(0, 1)
            case "output_rate" if demand.any():
                return self._remainder(demand, lost, missed.lost)
            case "shortfall_share" if demand.any():
                return self._harm(self.rate("short"), missed.down).within(0, 1)
            case "lost_output" if demand.any():
                return self._harm(lost, missed.lost)
            case "cost_rate" if self.plant.has_prices:
                return self._harm(self.total_cost_rate(), missed.cost)
            case _:
                return None
