"""Simulated replications of one plant over one stretch of time, summed into an `Outcome`."""

from functools import partial

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.outcomes.estimates import BATCHES, Effort, mean_of
from relmodels.models.outcomes.outcome import Outcome, Period
from relmodels.models.outcomes.statistics import TOTALS
from relmodels.models.plant import followed_process, time_scales
from relmodels.models.plant.description import Plant
from relmodels.models.plant.features import can_be_lost
from relmodels.models.sampling.simulated_details import DetailSums
from relmodels.models.sampling.single_years import SingleYears
from relmodels.models.sampling.unseen_failures import UnseenFailures
from relmodels.models.simulator.request import Request

MAX_REPLICATION_EVENTS = 3e7
_PAST_END = 1 / 500  # Of the effort: what may be spent on seeing one stop or wait to its end.
_FAR_LESS_PRECISE = 1.5  # It would take so many times the replications.
_MAX_GROWTH = 16  # In one step, since a small sample says little of the size that is needed.


class Sample:
    """Call `observe` to set the times at which totals are taken, then `extend` or `refine`.

    With `paced_as`, the operation states follow each other as in that plant.
    """

    def __init__(
        self, plant: Plant, period: Period, effort: Effort, paced_as: Plant | None = None
    ) -> None:
        from relmodels.models.simulator.runner import Simulator

        self.plant, self.period, self.effort = plant, period, effort
        self.counts_lack = False
        process = followed_process.for_means(paced_as or plant)
        self.simulator, self.unseen_failures = (
            Simulator(plant, process),
            UnseenFailures(plant, period),
        )
        self.event_rate = time_scales.event_rate(plant, process)

    def _new_years(self) -> SingleYears:
        return SingleYears(self.plant, self.period, self.checkpoints[0], self.checkpoints[-1])

    def observe(self, checkpoints: Array, batches: int = BATCHES) -> None:
        """Forgets all replications so far."""
        self.checkpoints, self.batches = checkpoints, batches
        self._years = self._new_years()
        if self.effort.detailed:
            self.checkpoints = np.union1d(checkpoints, self._years.checkpoints)
        self.replications, self.events = 0, 0.0
        self._sums = np.zeros((batches, self.checkpoints.size, len(TOTALS)))
        self._details = DetailSums(self.simulator.layout)

    def _request(self) -> Request:
        effort = self.effort
        request = Request(effort.seed, self.checkpoints, MAX_REPLICATION_EVENTS, effort.detailed)
        request = request._replace(
            counts_lack=self.counts_lack, events_past_end=_PAST_END * effort.events
        )
        if self.period == "horizon":
            return request
        renovated = self.plant.renovation is not None and can_be_lost(self.plant)
        # The spread of the window favours no phase of any cycle.
        return request._replace(
            starts_worn_out=not renovated, staggers=True, window_spread=self.checkpoints[0]
        )

    def _simulate(self, numbers: range) -> dict[str, Array]:
        """The sums of these replications, as arrays that can be stored."""
        sums, events, first = np.zeros_like(self._sums), 0.0, numbers.start
        details, years = DetailSums(self.simulator.layout), self._new_years()
        for piece in self.simulator.run(self._request(), numbers):
            for batch in range(min(self.batches, piece.ends.size)):
                dealt = piece.totals[batch :: self.batches]
                sums[(first + batch) % self.batches] += dealt.sum(axis=0)
            if self.effort.detailed:
                details.add(piece.tables)
                years.add(years.within(self.checkpoints, piece.totals))
            first += piece.ends.size
            events += piece.events
        return {"sums": sums, "events": np.array(events), **details.sums, **years.samples}

    def extend(self, replications: float) -> bool:
        """To at least so many in all. True if any were added."""
        numbers = range(self.replications, self.batches * int(np.ceil(replications / self.batches)))
        if not numbers:
            return False
        terms = numbers, self.batches, self.plant.year, self.plant.years
        key = self.simulator.key_of(self._request(), *terms)
        run = self.effort.store(key, partial(self._simulate, numbers))
        self._sums += run["sums"]
        self._details.add(run)
        self._years.add(run)
        self.replications += len(numbers)
        self.events += float(run["events"])
        return True

    def extend_like(self, replications: float) -> None:
        """With another outcome's random numbers, so that the difference between the two is
        precise."""
        self.extend(replications)
        if self.effort.keeps_precision and self.needed_growth() > _FAR_LESS_PRECISE:
            self.refine()

    def needed_growth(self) -> float:
        """By what factor the sample must grow to be precise, as far as the effort allows."""
        outcome, widths = self.totals(), [0.0]
        for batches, missed in (
            (outcome.rate("down"), outcome.missed.down),
            (outcome.rate("lost"), outcome.missed.lost),
            (outcome.total_cost_rate(), outcome.missed.cost),
        ):
            rate = mean_of(batches, "simulated")
            if rate.value > 0:
                widths.append((rate.margin + missed) / rate.value)
            elif missed:
                widths.append(np.inf)
        excess = max(widths) / self.effort.precision
        if excess <= 1:
            return 1.0
        # A little beyond what should do, since the spread is itself an estimate.
        return max(min(1.1 * excess**2, _MAX_GROWTH, self.effort.events / self.events), 1.0)

    def refine(self) -> None:
        """Adds replications until the figures are precise, or the effort is spent."""
        while self.extend(self.replications * self.needed_growth()):
            pass

    def totals(self) -> Outcome:
        """The outcome without its details."""
        return Outcome(
            self.plant,
            "simulated",
            self.checkpoints,
            self._sums / (self.replications / self.batches),
            replications=self.replications,
            events=self.events,
            missed=self.unseen_failures.unseen(float(np.ptp(self.checkpoints)), self.replications),
        )

    def outcome(self) -> Outcome:
        outcome = self.totals()
        if self.effort.detailed:
            outcome.details = self._details.means(
                self.replications * float(np.ptp(self.checkpoints))
            )
            outcome.years = self._years.availabilities()
            outcome.year_outputs = self._years.outputs()
            outcome.production_years = self._years.production()
        return outcome
