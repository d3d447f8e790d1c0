"""The rows of `loss_summary.csv` and `loss_parts.csv`, with their names in words."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from relmodels.report.study_results import BASELINE, StudyResults, first, rows
from relmodels.report.wording import with_mode

Row = dict[str, Any]
REASONS = {
    "repair": "Under repair",
    "waiting_for_spare": "Waiting for a spare",
    "waiting_for_crew": "Waiting for the crew",
    "off_shift": "Waiting for the next shift",
    "unseen": "Failed, and not yet found",
    "renovation": "Renovation of the plant",
    "shutdown": "Shutdowns",
    "planned": "Other planned work",
    "bottleneck": "Bottleneck",
}
_MAX_AREAS = 7


class Loss(NamedTuple):
    name: str
    rate: float  # Output, or time down, per unit of time.
    share: float  # Of the whole loss.
    share_of_demand: float
    share_of_failures: float
    cumulative_share: float


def folded(losses: Sequence[Loss], most: int, name: str) -> list[Loss]:
    """At most so many bars. The last one stacks all that do not fit, under this name."""
    if len(losses) <= most:
        return list(losses)
    rest = losses[most - 1 :]
    stacked = Loss(
        name,
        sum(loss.rate for loss in rest),
        sum(loss.share for loss in rest),
        sum(loss.share_of_demand for loss in rest),
        sum(loss.share_of_failures for loss in rest),
        rest[-1].cumulative_share,
    )
    return [*losses[: most - 1], stacked]


class Losses:
    """`total` is the lost output, or in a plant without output the share of time down."""

    def __init__(self, results: StudyResults, scenario: str = BASELINE) -> None:
        self.results = results
        self.scenario = scenario
        self.has_output = results.has_output
        self.summary = first(results["loss_summary"], scenario=scenario)
        self.total: float = self.summary.get("loss", math.nan)
        self.demand: float = self.summary.get("demand", math.nan)
        self.output: float = self.summary.get("output", math.nan)

    @property
    def noun(self) -> str:
        return "lost output" if self.has_output else "downtime"

    def amount(self, rate: float, digits: int = 2) -> str:
        if self.has_output:
            return self.results.output_rate(rate, digits)
        return self.results.time_rate(rate, digits)

    def _parts(self, name_of: Callable[[Row], str], **codes: str) -> list[Loss]:
        return [
            Loss(
                name_of(row),
                row["loss"],
                row["share_of_loss"],
                row["share_of_demand"],
                row["share_of_failures"],
                row["cumulative_share"],
            )
            for row in rows(self.results["loss_parts"], scenario=self.scenario, **codes)
        ]

    @cached_property
    def of_components(self) -> list[Row]:
        """The rows of `losses.csv` whose loss is known."""
        table = self.results["losses"]
        return rows(table[table["failure_loss"].notna()], scenario=self.scenario)

    @cached_property
    def by_area(self) -> list[Loss]:
        return self._parts(lambda row: row["area"], grouping="area")

    @cached_property
    def by_type(self) -> list[Loss]:
        return self._parts(lambda row: row["type"], grouping="type")

    @cached_property
    def by_mode(self) -> list[Loss]:
        return self._parts(lambda row: with_mode(row["type"], row["failure_mode"]), grouping="mode")

    @cached_property
    def by_reason(self) -> list[Loss]:
        return self._parts(lambda row: REASONS[row["cause"]], grouping="reason")

    def of_cause(self, cause: str) -> Loss | None:
        return next(iter(self._parts(lambda _: REASONS[cause], cause=cause)), None)

    @cached_property
    def not_by_failure(self) -> list[Loss]:
        names = REASONS | ({} if self.of_cause("shutdown") else {"planned": "Planned work"})
        return self._parts(lambda row: names[row["cause"]], grouping="other")

    @property
    def waterfall(self) -> list[Loss]:
        """All that lies between the demand and the output."""
        areas = [loss._replace(name=f"Failures: {loss.name}") for loss in self.by_area]
        return self.not_by_failure + folded(areas, _MAX_AREAS, "Failures elsewhere")

    def largest(self, count: int) -> list[Loss]:
        return sorted(self.by_mode + self.not_by_failure, key=lambda loss: -loss.rate)[:count]
