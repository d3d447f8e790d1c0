"""The outcome of any plant, by simulation."""

from typing import TYPE_CHECKING

import numpy as np

from relmodels.models.numerics import Array, significant
from relmodels.models.plant import time_scales
from relmodels.models.plant.controls import without_luck
from relmodels.models.plant.description import Plant
from relmodels.models.plant.outcome import (
    CURVE_STEPS,
    LANES,
    ComponentUse,
    CrewUse,
    Details,
    Effort,
    Outcome,
    Period,
    StockUse,
    estimate,
)
from relmodels.models.plant.simulator.world import CAPACITY_BINS, CAUSES, DOWN, LOST, LUCK, STOPS
from relmodels.models.structure.nodes import works

if TYPE_CHECKING:
    from relmodels.models.plant.simulator.runner import Piece

MAX_HISTORY_EVENTS = 3e7
MIN_STOPS = 300  # With fewer, the lanes are too skewed for Student's interval.
_FIRST_EVENTS = 200_000
_LONG_RUN_EVENTS = 400_000  # Of one history, most of them after it has settled.
_WATCHED_SETTLINGS = 6
_MAX_YEARS, _YEAR_SAMPLES = 60, 20_000
_DISCOUNT_STEPS = 10


def _cannot_be_lost(plant: Plant) -> bool:
    """Whether parts that are not repaired, once failed, stay failed for good."""
    tops = {plant.system.tops[state] for state in plant.used_states}
    kept = (works(top, lambda leaf: bool(plant.upkeep_of(leaf.name).repair)) for top in tops)
    return plant.renovation is None or all(kept)


class _Simulation:
    """One plant over one period. `marks` fixes the times, so that variations can share them."""

    def __init__(self, plant: Plant, period: Period, detailed: bool, marks: Array | None) -> None:
        from relmodels.models.plant.simulator.runner import Simulator

        self.plant, self.period, self.detailed, self.caution = plant, period, detailed, ""
        self.process = time_scales.followed_with_repair(plant)
        self.simulator = Simulator(plant, self.process)
        self.rate = time_scales.event_rate(plant, self.process)
        self.marks = self._marks() if marks is None else marks
        year = plant.year if detailed else None
        count = (
            min(int((self.marks[-1] - self.marks[0]) / year * (1 + 1e-9)), _MAX_YEARS)
            if year
            else 0
        )
        self.year_ends = np.minimum(
            self.marks[0] + (year or 0) * np.arange(count + 1), self.marks[-1]
        )
        self.marks = np.union1d(self.marks, self.year_ends)

    def _marks(self) -> Array:
        plant = self.plant
        if self.period == "horizon":
            steps = CURVE_STEPS if self.detailed else _DISCOUNT_STEPS if plant.money.discount else 1
            return np.linspace(0, plant.horizon or 0, steps + 1)
        settled, affordable = time_scales.settling_time(plant), _LONG_RUN_EVENTS / self.rate
        if settled > affordable:
            self.caution = "some parts wear too slowly for the long run to be simulated in full"
        start = min(settled, affordable)
        length = max(min(_WATCHED_SETTLINGS * start, affordable), min(200 / self.rate, affordable))
        if self.detailed and plant.year:
            length = max(length, min(plant.year, affordable))
        if intervals := [task.interval for task in plant.tasks if not task.by_age]:
            # Whole intervals of the rarest task, and many, since the others need not divide it.
            whole = max(np.ceil(length / max(intervals)), 1 if len({*intervals}) == 1 else 12)
            length = whole * max(intervals)
        return np.array([start, start + length])

    def _details(self, ledger: Array, capacities: Array, time: float) -> Details:
        plant, names = self.plant, self.simulator.components
        ends = np.cumsum([len(CAUSES), 4 * len(names), 3 * len(plant.crews)])
        causes, components, crews, spares = np.split(ledger / time, ends)
        used = capacities[0] > 0
        carried = np.where(
            np.arange(CAPACITY_BINS + 1) < CAPACITY_BINS,
            capacities[1] / np.where(used, capacities[0], 1),
            np.inf,
        )
        at_least = np.cumsum(capacities[0, used][::-1])[::-1] / time
        return Details(
            dict(zip(CAUSES, causes, strict=True)),
            {
                n: ComponentUse(*own)
                for n, own in zip(names, components.reshape(-1, 4), strict=True)
            },
            {
                name: CrewUse(busy / crew.size, waited / jobs if jobs else np.nan)
                for (name, crew), (busy, waited, jobs) in zip(
                    plant.crews.items(), crews.reshape(-1, 3), strict=True
                )
            },
            {
                name: StockUse(filled / asked, held, waited / asked)
                if asked
                else StockUse(np.nan, held, np.nan)
                for name, (asked, filled, waited, held) in zip(
                    plant.spares, spares.reshape(-1, 4), strict=True
                )
            },
            (np.array([significant(c, 9) for c in carried[used]]), at_least.clip(0, 1))
            if plant.has_output
            else None,
        )

    def _widest(self, outcome: Outcome) -> float:
        """The half-width of the unavailability, or of what stands for it, as a share of that."""
        widths = []
        lanes = [outcome.rate("down"), outcome.rate("lost")]
        for own in lanes + [sum(outcome.cost_rates().values(), 0 * lanes[0])]:
            found = estimate(own, "simulated", -np.inf)
            widths += [(found.high - found.value) / found.value] if found.value > 0 else []
        stops = (
            outcome.totals[:, -1, STOPS] - outcome.totals[:, 0, STOPS]
        ).mean() * outcome.histories
        lost_for_good = outcome.rate("down").min() > 0.5
        return max(widths, default=0.0) if stops >= MIN_STOPS or lost_for_good else np.inf

    def outcome(self, effort: Effort, histories: int) -> Outcome:
        sums, years = np.zeros((LANES, self.marks.size, LUCK.stop)), list[Array]()
        ledger, capacities = np.zeros(()), np.zeros(())
        modes = {
            "detailed": self.detailed,
            "start_dead": self.period == "long_run" and _cannot_be_lost(self.plant),
        }
        done, events, places = 0, 0.0, np.searchsorted(self.marks, self.year_ends)
        each = self.rate * self.marks[-1] + self.marks.size + len(self.simulator.world.items)
        wanted = histories or min(_FIRST_EVENTS, effort.events) / each
        while (count := LANES * int(np.ceil(wanted / LANES)) - done) > 0:
            piece: Piece
            for piece in self.simulator.run(
                effort.seed, done, count, self.marks, MAX_HISTORY_EVENTS, **modes
            ):
                for lane in range(min(LANES, piece.ends.size)):
                    sums[(done + lane) % LANES] += piece.totals[lane::LANES].sum(axis=0)
                if sum(map(len, years)) < _YEAR_SAMPLES and places.size > 1:
                    years.append(
                        1 - np.diff(piece.totals[:, places, DOWN]).ravel() / (self.plant.year or 1)
                    )
                done, events = done + piece.ends.size, events + piece.events
                ledger, capacities = ledger + piece.ledger, capacities + piece.capacities
            plain, luck = np.split(sums / (done / LANES), [LUCK.start], axis=2)
            stops = np.ptp(sums[:, :, STOPS], axis=1).sum()
            found = Outcome(
                self.plant,
                "simulated",
                self.marks,
                without_luck(plain, luck) if stops >= MIN_STOPS else plain,
                histories=done,
                events=events,
            )
            excess = self._widest(found) / effort.precision
            if excess > 1 and not histories:
                # A little beyond what should do, since the spread is itself an estimate.
                wanted = done * min(1.1 * excess**2, 16, max(effort.events / events, 1))
        time = done * (self.marks[-1] - self.marks[0])
        if found.rate("stops").mean() * time < MIN_STOPS / 10 and found.rate("down").mean() < 0.5:
            # Three stops could have gone unseen, each as long as the longest wait.
            found.unseen = 3 * time_scales.longest_stop(self.plant) / time
        if self.detailed:
            seen, found.details = (
                np.ptp(plain, axis=1).sum(axis=0),
                self._details(ledger, capacities, time),
            )
            ratios = (found.totals[:, -1] - found.totals[:, 0]).sum(axis=0) / np.where(
                seen, seen, 1
            )
            found.details = found.details.scaled(ratios[DOWN], ratios[LOST])
        found.years, found.caution = np.concatenate([found.years, *years]).clip(0, 1), self.caution
        return found


def simulated_outcome(
    plant: Plant, period: Period, effort: Effort, like: Outcome | None = None
) -> Outcome:
    """With `like`, the same histories are run as for that outcome, for the same luck."""
    histories = like.histories if like else 0
    marks = like.marks if like and histories else None
    return _Simulation(plant, period, effort.detailed, marks).outcome(effort, histories)
