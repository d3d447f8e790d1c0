"""How a plant is kept going: its failure modes with their repairs, crews, spares and tasks."""

from typing import Literal, NamedTuple

import numpy as np

from relmodels.models.lifetimes.distributions import Distribution
from relmodels.models.numerics import Array
from relmodels.models.plant.calendar import Shifts
from relmodels.models.structure.failure_modes import FailureMode, mode_key, spoken_key
from relmodels.models.structure.start import ModeStart


class Maintenance(NamedTuple):
    """Of a component, or of one of its failure modes."""

    repair: Distribution | None = None  # None if it is not repaired.
    crew: str | None = None
    priority: int = 1  # In the crew's queue; 1 is first.
    spare: str | None = None
    repair_cost: float = 0.0
    # Output per unit of time in the reliability states from 1 up; empty if it limits nothing.
    capacities: tuple[float, ...] = ()
    repair_capacity_loss: float | None = None  # While the repair lasts; None for as before it.
    repair_source: str = ""  # The mode or type that states the repair time, if another does.


class Mode(NamedTuple):
    """One failure mode of one component. A component's only mode has the component's `key`."""

    key: str
    component: str
    failure: FailureMode
    maintenance: Maintenance

    @property
    def loss_in_repair(self) -> float:
        stated = self.maintenance.repair_capacity_loss
        return self.failure.capacity_loss if stated is None else stated

    @property
    def can_stop(self) -> bool:
        """Whether its failure, or else its repair, takes the item down."""
        return self.failure.stops or (
            self.maintenance.repair is not None and self.loss_in_repair >= 1
        )


class Crew(NamedTuple):
    size: int
    call_out: float = 0.0
    cost: float = 0.0  # For each member, per unit of time on duty.
    max_size: int | None = None
    shifts: Shifts | None = None  # None if it works round the clock.
    off_hours_size: int = 0

    @property
    def mean_size(self) -> float:
        share = self.shifts.share_on_duty if self.shifts else 1.0
        return share * self.size + (1 - share) * self.off_hours_size

    def member_time(self, until: Array) -> Array:
        """For which members have been on duty, from time 0."""
        on_duty = self.shifts.time_on_duty(until) if self.shifts else until
        return np.asarray(on_duty * self.size + (until - on_duty) * self.off_hours_size)

    def resized(self, size: int) -> "Crew":
        return self._replace(size=size, off_hours_size=min(self.off_hours_size, size))


class Spare(NamedTuple):
    stock: int
    lead_time: float = 0.0
    price: float = 0.0
    holding_cost: float = 0.0
    max_stock: int | None = None


class Inspection(NamedTuple):
    pf_interval: float  # It can find a mode that would fail within so much further ageing.
    detection: float = 1.0  # The chance that it does.
    finding_duration: float = 0.0  # How long the planned job that follows takes the item down.
    finding_cost: float = 0.0


class Task(NamedTuple):
    """Planned work on each item of a component."""

    component: str
    kind: Literal["replace", "test", "inspect"]
    interval: float
    by_age: bool = False  # Else by the calendar.
    first: float | None = None  # The first date; None for one `interval`.
    duration: float = 0.0  # How long the item is down for it.
    cost: float = 0.0  # For each item, each time.
    search_range: tuple[float, float] | None = None  # Of the interval.
    mode: str = ""  # The failure mode that it is for; empty for all.
    inspection: Inspection | None = None
    written_for: str = ""  # The type that its row names, if not the component.
    shutdown: str = ""  # It is done as this begins, and its `interval` follows from that.
    every: int = 1  # It is done once in so many of them.

    @property
    def name(self) -> str:
        """The components of a type share it, and with it the interval that a search finds."""
        return f"{self.kind} {spoken_key(mode_key(self.written_for or self.component, self.mode))}"

    def covers(self, mode: Mode) -> bool:
        return self.component == mode.component and self.mode in ("", mode.failure.name)

    @property
    def start(self) -> float:
        return self.interval if self.first is None else self.first

    def next_due(self, item: ModeStart) -> float:
        """Without a first date, a replacement goes on from when the records last saw it new."""
        if self.kind == "replace" and self.first is None and item.is_dated:
            return max(self.interval - item.since_new, 0.0)
        return self.start
