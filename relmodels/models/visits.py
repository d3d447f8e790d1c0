"""From the rows of an operation log to visits, and from visits to an operation process."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import special

from relmodels.models.fitting import Fit, LifeData, fit, fit_all, goodness_of_fit

MIN_RECORDS_FOR_LAW = 10
RULES = (
    "rows",
    "unsorted",
    "repeat",
    "zero_length",
    "gap",
    "overlap",
    "unfinished",
    "dead_end",
    "clock_change",
)


class Record(NamedTuple):
    start: float
    row: int
    state: str
    end: float | None


@dataclass
class Visits:
    """Complete sojourns by (state, next state), and how many rows each rule touched."""

    gap_tolerance: float = 0.0
    on_overlap: str | None = None
    sojourns: dict[tuple[str, str], list[float]] = field(default_factory=lambda: defaultdict(list))
    first_states: Counter[str] = field(default_factory=Counter)
    touched: Counter[str] = field(default_factory=Counter)
    overlaps: list[tuple[int, int]] = field(default_factory=list)

    def add_asset(self, records: list[Record]) -> None:
        ordered = sorted(records)
        self.touched["unsorted"] += sum(
            later.start < earlier.start
            for earlier, later in zip(records, records[1:], strict=False)
        )
        state, entered, left, last_row = None, 0.0, 0.0, 0
        for record, end in self._with_ends(ordered):
            start = record.start
            if state is None:
                self.first_states[record.state] += 1
            elif start > left + self.gap_tolerance:
                self.touched["gap"] += 1
            elif record.state == state:
                self.touched["repeat"] += 1
                if end > left:
                    left, last_row = end, record.row
                continue
            else:
                if start < left:
                    self.overlaps.append((last_row, record.row))
                    self.touched["overlap"] += 1
                    if self.on_overlap == "earlier_wins":
                        if end <= left:
                            continue
                        start = left
                if start > entered:
                    self.sojourns[state, record.state].append(start - entered)
            state, entered, left, last_row = record.state, start, end, record.row
        self.touched["unfinished"] += state is not None

    def _with_ends(self, ordered: Sequence[Record]) -> Iterable[tuple[Record, float]]:
        timed = [record for record in ordered if record.end != record.start]
        self.touched["zero_length"] += len(ordered) - len(timed)
        for index, record in enumerate(timed, 1):
            end = record.end
            if end is None:
                end = timed[index].start if index < len(timed) else np.inf
            if end > record.start:
                yield record, end
            else:
                self.touched["zero_length"] += 1

    def drop_dead_ends(self) -> None:
        """A state that was never seen to end has no sojourn, so the way into it is left out."""
        while True:
            left = {state for state, _ in self.sojourns}
            dead = [pair for pair in self.sojourns if pair[1] not in left]
            if not dead:
                break
            for pair in dead:
                self.touched["dead_end"] += len(self.sojourns.pop(pair))
        self.first_states = Counter({s: n for s, n in self.first_states.items() if s in left})


class SojournEstimate(NamedTuple):
    """`fitted` is None for a duration that hardly varied."""

    fitted: Fit | None
    by_aic: bool
    mean: float
    mean_interval: tuple[float, float]
    log_error: float
    distance: float | None
    p_value: float | None


def _writable(found: Fit) -> bool:
    """Whether transitions.csv would accept the law."""
    if found.family == "weibull":
        return 0.05 <= found.shape <= 1000
    return bool(1e-5 <= found.law.sd() / found.law.mean() <= 1e3)


def estimate_sojourn(durations: Sequence[float]) -> SojournEstimate:
    times = np.array(durations)
    count, mean = times.size, float(times.mean())
    if count >= MIN_RECORDS_FOR_LAW and times.std() <= 0.002 * mean:
        return SojournEstimate(None, False, mean, (mean, mean), 0.0, None, None)
    data = LifeData.complete(times)
    by_aic = count >= MIN_RECORDS_FOR_LAW
    fits = fit_all(data) if by_aic else [fit(data, "exponential")]
    best = next(found for found in fits if _writable(found))
    interval = best.interval("mean")
    if best.family == "exponential":
        low, high = count * mean / special.gammaincinv(count, [0.975, 0.025])
        interval = float(low), float(high)
    checks = goodness_of_fit(times, best)
    return SojournEstimate(
        best, by_aic, best.law.mean(), interval, best._log_error("mean"), *checks
    )
