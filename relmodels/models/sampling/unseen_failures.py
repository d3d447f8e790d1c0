"""What a simulation could have missed. Its intervals are widened by that, on the bad side.

Student's interval knows only the events that were seen. An event that was never seen may still
be expected three times (the rule of three, at 95 %), and a rare long stop is what matters most.
"""

from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.outcomes.outcome import Missed, Period
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Mode
from relmodels.models.plant.time_scales import hardest_lives, memory_of

_UNSEEN_EVENTS = 3


class _Failure(NamedTuple):
    """One failure of a mode: how long it could stop the plant, and what its repair costs."""

    life: Lifetime
    outage: float
    price: float


class UnseenFailures:
    def __init__(self, plant: Plant, period: Period) -> None:
        self.plant, self.period = plant, period

    def _outage(self, mode: Mode) -> float | None:
        """With every wait at its longest. None if the mode plays no part in the long run."""
        plant, maintenance = self.plant, mode.maintenance
        replaced_within = plant.interval_of(mode, "replace")
        if maintenance.repair is not None:
            outage = memory_of(maintenance.repair) + (plant.interval_of(mode, "test") or 0)
        elif plant.renovation is not None:
            outage = max(memory_of(plant.renovation), replaced_within or 0)
        elif replaced_within:
            outage = replaced_within
        else:
            return plant.horizon if self.period == "horizon" else None
        if maintenance.spare:
            outage += plant.spares[maintenance.spare].lead_time
        if maintenance.crew:
            crew = plant.crews[maintenance.crew]
            outage += crew.call_out
            if crew.shifts and not crew.off_hours_size:
                work = maintenance.repair.mean() if maintenance.repair else 0.0
                outage += crew.shifts.longest_break + work * (1 / crew.shifts.share_on_duty - 1)
        return min(outage, plant.horizon or outage) if self.period == "horizon" else outage

    @cached_property
    def _failures(self) -> dict[str, _Failure]:
        failures = {}
        for key, life in hardest_lives(self.plant).items():
            mode = self.plant.modes[key]
            maintenance, outage = mode.maintenance, self._outage(mode)
            spare_price = self.plant.spares[maintenance.spare].price if maintenance.spare else 0.0
            if outage is not None:
                failures[key] = _Failure(life, outage, maintenance.repair_cost + spare_price)
        return failures

    @cached_property
    def _greatest_demand(self) -> float:
        plant = self.plant
        factor = float(plant.demand_profile.factors.max(initial=1)) if plant.demand_profile else 1.0
        return factor * max(map(plant.demand_in, plant.used_states)) if plant.has_output else 0.0

    def _failure_rate(self, key: str, length: float) -> float:
        """Of all its items, if early failures count in full and wear-out as in the long run."""
        life = self._failures[key].life
        rate = max(1 / life.mean(), life.risk(length) / length)
        return float(self.plant.item_counts[self.plant.modes[key].component] * rate)

    def _harm(self, key: str, rate: float) -> Missed:
        """If each failure, at this rate, stopped the plant."""
        failure, money = self._failures[key], self.plant.money
        down = rate * failure.outage
        lost = down * self._greatest_demand
        cost = rate * failure.price + down * money.downtime_cost + lost * money.lost_output_cost
        if not self.plant.can_break_down:
            return Missed(lost=lost, cost=cost)
        return Missed(down, rate, lost, cost)

    def unseen(self, length: float, replications: int) -> Missed:
        """Three more of the worst failure, or as many as its mode has at all."""
        most = _UNSEEN_EVENTS / (length * replications)
        harms = [self._harm(n, min(self._failure_rate(n, length), most)) for n in self._failures]
        return Missed(*map(max, zip(Missed(), *harms, strict=True))) if harms else Missed()

    def all_failures_of(self, keys: Collection[str], length: float) -> Missed:
        """The most that these modes can do."""
        harms = [self._harm(key, self._failure_rate(key, length)) for key in keys]
        return Missed(*map(sum, zip(Missed(), *harms, strict=True)))
