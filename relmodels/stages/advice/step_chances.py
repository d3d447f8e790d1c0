"""The chance that each step of the plan pays, under the uncertainty of the inputs."""

from functools import cache
from itertools import groupby
from typing import TypeAlias

import numpy as np

from relmodels.models.decisions.goals import Brief
from relmodels.models.decisions.trials import Trials
from relmodels.models.decisions.valuation import Valuation
from relmodels.models.decisions.variables import Step, together
from relmodels.models.numerics import Array
from relmodels.models.plant.variation import Variation
from relmodels.models.uncertainty.propagation import Draw
from relmodels.models.uncertainty.sampled_plants import draw_count
from relmodels.result_tables import ResultRow, Rows
from relmodels.stages.advice.decisions import brief_of, step_of, variables_of
from relmodels.stages.context import Context
from relmodels.stages.draws import draws_for

Steps: TypeAlias = list[Step]
_DRAW_EVENTS = (6e4, 2.5e5)  # For one plan in one draw: the first that is precise enough.
_ROUND = 4
_LEAST_DRAWS = 64  # Fewer cannot tell a likely gain from a doubtful one.
_MOSTLY_KNOWN = 0.9


class _DrawnGains:
    """What a rank gains in each draw, from short runs with the same random numbers."""

    def __init__(self, context: Context, brief: Brief, count: int) -> None:
        self.context = context
        self.brief = brief
        self.count = count
        self.valuation = cache(self._valuation)
        self.with_each_draw = cache(self._with_each_draw)

    def _valuation(self, events: float) -> Valuation:
        return Valuation(
            Trials(self.context.model, self.brief.objective, events, _ROUND), self.brief
        )

    def _with_each_draw(self, *steps: Step) -> list[list[Step]]:
        draws = draws_for(self.context, together(steps), self.count)
        return [
            [*steps, Step("draw", "", Variation(Draw(draws, row)))] for row in range(self.count)
        ]

    def _anchored(
        self, gains: Array, valuation: Valuation, plans: tuple[Steps, Steps], row: ResultRow
    ) -> Array | None:
        """The short runs share their error, which the plan's own figure takes out."""
        if (rough := valuation.gain(*plans)) is None:
            return None
        capital = 0.0
        known = row["gain"]
        if self.brief.objective == "cost_rate" and (worth := valuation.worth(*plans)):
            capital = worth.capital if self.brief.period else 0.0
            known = row["npv"] if self.brief.period else row["saving"]
        # An error as large as the gains would give a chance of about a half.
        error = max(rough.margin, abs(rough.value - known))
        if error > max(abs(known), float(np.nanstd(gains))) + 1e-12:
            return None
        savings = rough.value + capital
        if savings and 0.5 < (ratio := (known + capital) / savings) < 2:
            return np.asarray((gains + capital) * ratio - capital)
        return np.asarray(gains + known - rough.value)

    def of(self, before: Steps, after: Steps, row: ResultRow) -> Array:
        """They are NaN if runs of this length cannot tell."""
        for valuation in map(self.valuation, _DRAW_EVENTS):
            pairs = zip(self.with_each_draw(*before), self.with_each_draw(*after), strict=True)
            estimates = (valuation.gain(*pair) for pair in pairs)
            gains = np.array([gain.value if gain else np.nan for gain in estimates])
            if np.isfinite(gains).mean() >= _MOSTLY_KNOWN:
                anchored = self._anchored(gains, valuation, (before, after), row)
                if anchored is not None:
                    return anchored
        return np.full(self.count, np.nan)


def step_chances(context: Context) -> Rows:
    """A step pays in a draw if its net present value is positive, or it gains in the objective."""
    ranks = [list(rows) for _, rows in groupby(context.result("plan"), lambda row: row["rank"])]
    if not ranks:
        return []
    variables = variables_of(context)
    samples = context.setting("samples")
    count = min(max(draw_count(context.model, samples, len(ranks) + 1), _LEAST_DRAWS), samples)
    drawn = _DrawnGains(context, brief_of(context, variables), count)
    before: Steps = []
    gains = {}
    for rows in ranks:
        after = [*before, *(step_of(variables, row) for row in rows)]
        gains["step", rows[0]["rank"]] = drawn.of(before, after, rows[0])
        before = after
    gains["advice", None] = drawn.of([], before, context.result("plan_summary")[0])
    return [
        {"claim": claim, "rank": rank, "probability": np.mean(its[np.isfinite(its)] > 0)}
        for (claim, rank), its in gains.items()
        if np.isfinite(its).any()
    ]
