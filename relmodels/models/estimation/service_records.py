"""The observed service of like assets, and the lives and repair times that it shows."""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from relmodels.models.estimation.life_data import LifeData, LifeRecord
from relmodels.models.estimation.stops import Stop

RULES = (
    "rows",
    "merged",
    "same_age",
    "outside",
    "still_down",
    "forgotten",
    "no_end",
    "no_failure",
    "zero_life",
    "zero_repair",
    "unknown_age",
)
# An order that has been open so many times the longest of so many repairs was never closed.
_FORGOTTEN, _LEAST_REPAIRS = 10, 5
_JUST_BEFORE = 1 - 1e-12  # A failure at the age of the last one still needs a life to end.
Bound = Literal["installed", "last_seen", "setting", "export", "age_0", "retired", "silence"]


def longest_repair(finished: Sequence[float]) -> float:
    """0 if there are too few to tell how long a repair can take."""
    return max(finished) if len(finished) >= _LEAST_REPAIRS else 0.0


def is_forgotten(open_for: float, longest: float) -> bool:
    """Whether an order has been open for so long that it was never closed."""
    return 0 < _FORGOTTEN * longest < open_for


class ObservationWindow(NamedTuple):
    """`copies` assets were observed from `start` to `end`, and were new at `start` if `new`."""

    start: float
    end: float
    new: bool
    copies: int = 1
    opened_by: Bound = "export"
    closed_by: Bound = "export"


class Pauses:
    """The times for which other failure modes kept an asset down, so that this one did not age."""

    def __init__(self, spans: Iterable[tuple[float, float]] = ()) -> None:
        """The spans are in their order, and do not overlap."""
        self._times = [time for span in spans for time in span]
        self._paused_by = [0.0] if self._times else []
        for place in range(1, len(self._times)):
            length = self._times[place] - self._times[place - 1] if place % 2 else 0.0
            self._paused_by.append(self._paused_by[-1] + length)

    def _paused(self, time: float) -> float:
        passed = bisect_right(self._times, time)
        if not passed:
            return 0.0
        return self._paused_by[passed - 1] + (time - self._times[passed - 1] if passed % 2 else 0.0)

    def working_time(self, start: float, end: float) -> float:
        return end - start - (self._paused(end) - self._paused(start))


NO_PAUSES = Pauses()


class Observation(NamedTuple):
    """The stops that begin in the window, in their order. `asset` is a component and a machine."""

    window: ObservationWindow
    stops: list[Stop]
    pauses: Pauses = NO_PAUSES
    asset: tuple[str, str] = ("", "")


@dataclass
class ServiceRecord:
    """One failure mode of all assets of a component or a type.

    Call `add` for each window, and then `finish`.
    `timed` says whether any failure has an end; if none has, repairs count as instant.
    `touched` and `time` give the orders that each rule touched, and the time that they cover.
    """

    timed: bool
    age_removed: float = 1.0
    assets: Counter[str] = field(default_factory=Counter)  # Their number, by how they are known.
    observations: list[Observation] = field(default_factory=list)
    touched: Counter[str] = field(default_factory=Counter)
    time: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    # By the place of the observation: since when its asset's last order has been open, if that
    # was before the window opened.
    _open_before: dict[int, float] = field(default_factory=dict)

    def add(self, observation: Observation) -> None:
        """An asset that is down when the window opens is observed from the end of that stop."""
        window, stops = observation.window, observation.stops
        for stop in stops:
            if stop.start < window.start and stop.end is not None and stop.end > window.start:
                is_renewed = not stop.failed or self.age_removed == 1
                window = window._replace(start=min(stop.end, window.end), new=is_renewed)
        for stop in stops[-1:]:
            if stop.start < window.start and stop.has_open_order and stop.end is None:
                self._open_before[len(self.observations)] = stop.start
        inside = [stop for stop in stops if window.start <= stop.start <= window.end]
        self.observations.append(observation._replace(window=window, stops=inside))

    def finish(self) -> None:
        """Settles the orders that have no end, and counts what each rule touched."""
        longest = longest_repair([repair.time for repair in self._repairs() if repair.failed])
        for place, since in self._open_before.items():
            observation = self.observations[place]
            if longest and not is_forgotten(observation.window.end - since, longest):
                window = observation.window._replace(start=observation.window.end)
                self.observations[place] = observation._replace(window=window)
        for window, stops, *_ in self.observations if self.timed else ():
            self._settle_open_orders(window, stops, longest)
        self.time["rows"] = self.observed_time
        self.touched["zero_repair"] = self.finished_repairs.count(0)
        self.touched["zero_life"] = self.failures - sum(life.failed for life in self.lives)
        for life in self.lives:
            if life.unknown_age:
                self.touched["unknown_age"] += int(life.units)
                self.time["unknown_age"] += life.units * life.time

    def _settle_open_orders(
        self, window: ObservationWindow, stops: list[Stop], longest: float
    ) -> None:
        """An order without an end is still open if it is recent, or if it is the asset's last.

        `longest` is the longest finished repair; 0 if there are too few to tell.
        """
        silence = math.inf if window.closed_by == "silence" else 0.0  # It stayed open through that.
        for place, stop in enumerate(stops):
            open_for = window.end - stop.start
            is_last = stop.end is None and stop is stops[-1]
            if stop.failed and stop.has_open_order and (open_for <= longest or is_last):
                rule = "forgotten" if is_forgotten(open_for + silence, longest) else "still_down"
                self.touched[rule] += 1
                self.time[rule] += open_for
                if rule == "still_down":
                    stop.end, stop.is_open = None, True
                    self.touched["merged"] += len(stops) - place - 1
                    del stops[place + 1 :]
            elif stop.failed and stop.end is None:
                self.touched["no_end"] += 1

    @property
    def windows(self) -> list[ObservationWindow]:
        return [observation.window for observation in self.observations]

    @property
    def observed_time(self) -> float:
        return sum(window.copies * (window.end - window.start) for window in self.windows)

    @cached_property
    def failure_ages(self) -> list[list[float]]:
        """In each window, from its start."""
        return [
            [stop.start - window.start for stop in stops if stop.failed]
            for window, stops, *_ in self.observations
        ]

    @property
    def failures(self) -> int:
        return sum(map(len, self.failure_ages))

    @property
    def replacements(self) -> int:
        return sum(not stop.failed for _, stops, *_ in self.observations for stop in stops)

    def downtime(self, failed: bool) -> float:
        """By failures, or by planned work."""
        return sum(
            working_again(stop, window) - stop.start
            for window, stops, *_ in self.observations
            for stop in stops
            if stop.failed == failed
        )

    def _lives_of(self, observation: Observation) -> Iterator[LifeRecord]:
        window, stops, pauses, _ = observation
        since, age, is_known = window.start, 0.0, window.new or self.age_removed == 0
        for stop in (*stops, Stop(window.end, window.end, failed=False)):
            worked = max(pauses.working_time(since, stop.start), 0.0)
            if worked > 0 or (age > 0 and stop.failed):
                entry = min(age, (age + worked) * _JUST_BEFORE)
                yield LifeRecord(
                    age + worked, stop.failed, window.copies, entry, unknown_age=not is_known
                )
            age = (age + worked) * (1 - self.age_removed) if stop.failed else 0.0
            since, is_known = working_again(stop, window), True

    @cached_property
    def lives(self) -> list[LifeRecord]:
        """A life ends in a failure, and is censored by a replacement or by the window's end.

        It begins at the age that the repair before it has left.
        """
        return [life for observation in self.observations for life in self._lives_of(observation)]

    def age_at_the_end(self, observations: Sequence[Observation]) -> tuple[float, float]:
        """Of one asset: the age that its orders leave, and the share of any earlier age that stays.

        A gap between two windows counts as worked. An open order has removed nothing yet.
        """
        first = observations[0].window
        since, age, kept_share = first.start, 0.0, 0.0 if first.new else 1.0
        for window, stops, pauses, _ in observations:
            for stop in stops:
                age += max(pauses.working_time(since, stop.start), 0.0)
                if not stop.is_open:
                    kept = 1 - self.age_removed if stop.failed else 0.0
                    age, kept_share = age * kept, kept_share * kept
                since = working_again(stop, window)
        return age + max(pauses.working_time(since, window.end), 0.0), kept_share

    def time_since_new(self, observations: Sequence[Observation]) -> tuple[float, bool]:
        """Of one asset: the time since its last replacement, and whether one is recorded.

        Without one, the time counts from when it was first observed.
        """
        replaced = [stop for _, stops, *_ in observations for stop in stops if not stop.failed]
        since = replaced[-1].start if replaced else observations[0].window.start
        return observations[-1].window.end - since, bool(replaced)

    def _repairs(self) -> list[LifeRecord]:
        repairs = []
        for window, stops, *_ in self.observations:
            for stop in stops:
                if stop.failed and stop.end is not None:
                    repairs.append(LifeRecord(stop.end - stop.start))
                elif stop.is_open and window.end > stop.start:
                    repairs.append(LifeRecord(window.end - stop.start, failed=False))
        return repairs

    @cached_property
    def finished_repairs(self) -> list[float]:
        return [repair.time for repair in self._repairs() if repair.failed]

    @cached_property
    def repair_data(self) -> LifeData:
        """To be fitted. A repair that is still going on is censored.

        No distribution takes repairs of no length, which dates without times give. So the others
        are shortened to keep the mean of all.
        """
        repairs = [repair for repair in self._repairs() if repair.time > 0]
        zeros = self.finished_repairs.count(0)
        share = 1 - zeros / len(self.finished_repairs) if zeros else 1.0
        return LifeData.from_records(r._replace(time=r.time * share) for r in repairs if share)


def working_again(stop: Stop, window: ObservationWindow) -> float:
    """As far as the window shows. A stop of unknown length counts as instant."""
    if stop.is_open:
        return window.end
    return stop.start if stop.end is None else min(stop.end, window.end)
