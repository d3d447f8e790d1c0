"""The chance that each step of the plan pays, under the uncertainty of the inputs."""

from itertools import groupby

import numpy as np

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

_DRAW_EVENTS = (6e4, 2.5e5, 1e6)  # For one plan in one draw: the first that gives a figure.
_ROUND = 4
_LEAST_DRAWS = 64  # Fewer cannot tell a likely gain from a doubtful one.
_MOSTLY_KNOWN = 0.9


def _with_each_draw(context: Context, steps: list[Step], count: int) -> list[list[Step]]:
    draws = draws_for(context, together(steps), count)
    return [[*steps, Step("draw", "", Variation(Draw(draws, row)))] for row in range(count)]


def _gain(valuation: Valuation, before: list[Step], after: list[Step]) -> float:
    gain = valuation.gain(before, after)
    return gain.value if gain else np.nan


def _anchored(
    gains: Array, valuation: Valuation, before: list[Step], after: list[Step], row: ResultRow
) -> Array:
    """The short runs share their error. The plan's own figure, from a long run, takes it out."""
    rough = _gain(valuation, before, after)
    capital = 0.0
    known = row["gain"]
    if valuation.brief.objective == "cost_rate" and (worth := valuation.worth(before, after)):
        capital = worth.capital if valuation.brief.period else 0.0
        known = row["npv"] if valuation.brief.period else row["saving"]
    if rough + capital and 0.5 < (ratio := (known + capital) / (rough + capital)) < 2:
        return np.asarray((gains + capital) * ratio - capital)
    return np.asarray(gains + known - rough)


def _chance(gains: Array) -> float | None:
    known = gains[np.isfinite(gains)]
    return float(np.mean(known > 0)) if known.size >= _MOSTLY_KNOWN * gains.size else None


def step_chances(context: Context) -> Rows:
    """A step pays in a draw if its net present value is positive, or it gains in the objective."""
    ranks = [list(rows) for _, rows in groupby(context.result("plan"), lambda row: row["rank"])]
    if not ranks:
        return []
    variables = variables_of(context)
    brief = brief_of(context, variables)
    for events in _DRAW_EVENTS:
        valuation = Valuation(Trials(context.model, brief.objective, events, _ROUND), brief)
        if valuation.gain([], []):
            break
    samples = context.setting("samples")
    count = min(max(draw_count(context.model, samples, len(ranks) + 1), _LEAST_DRAWS), samples)
    before: list[Step] = []
    drawn_before = _with_each_draw(context, before, count)
    whole = np.zeros(count)
    chances: Rows = []
    for rows in ranks:
        after = [*before, *(step_of(variables, row) for row in rows)]
        drawn_after = _with_each_draw(context, after, count)
        pairs = zip(drawn_before, drawn_after, strict=True)
        gains = np.array([_gain(valuation, *pair) for pair in pairs])
        gains = _anchored(gains, valuation, before, after, rows[0])
        chances.append({"claim": "step", "rank": rows[0]["rank"], "probability": _chance(gains)})
        whole += gains
        before = after
        drawn_before = drawn_after
    chances.insert(0, {"claim": "advice", "probability": _chance(whole)})
    return [row for row in chances if row["probability"] is not None]
