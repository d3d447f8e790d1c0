"""Whether the system and the fleets, as they are today, meet the targets that alert."""

import math

from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.models.decisions.goals import TARGETS, verdict
from relmodels.models.outcomes.estimates import Estimate
from relmodels.result_tables import ResultRow, Results, Rows
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells, estimate_of


def _judged(
    limit: str, subject: str, required: float, figure: Estimate | None, other: float
) -> ResultRow:
    """`other` is the figure if the operation states never changed, where that is in doubt."""
    said = verdict(figure, required, other)
    row = {"limit": limit, "subject": subject, "required": required, "never_switching": other}
    row["needs_switching"] = figure is not None and other < required <= figure.value
    return row | estimate_cells(figure) | {"met": said == "met", "verdict": said}


def _over_the_other_period(figures: Rows, quantity: str, required: float) -> ResultRow:
    for row in figures:
        if row["quantity"] == quantity and not row["leading"] and not math.isnan(row["value"]):
            said = verdict(estimate_of(row), required, row["never_switching"])
            return {"other_value": row["value"], "other_verdict": said}
    return {}


def run(context: Context) -> Results:
    figures = [row for row in context.result("headline") if row["scenario"] == BASELINE]
    headline = [row for row in figures if row["leading"]]
    fleets = [row for row in context.result("fleet_options") if row["today"]]
    rows: Rows = []
    for limit, quantity in TARGETS.items():
        if (required := context.setting(limit)) is None:
            continue
        subjects = [row for row in headline if row["quantity"] == quantity]
        rows += [
            _judged(limit, "", required, estimate_of(row), row["never_switching"])
            | {"period": row["period"]}
            | _over_the_other_period(figures, quantity, required)
            for row in subjects
        ]
        for fleet in fleets if quantity == "availability" else ():
            figure = Estimate(fleet["availability"], "exact")
            subjects.append(fleet)
            rows.append(_judged(limit, fleet["fleet"], required, figure, float("nan")))
        if not subjects:
            rows.append(_judged(limit, "", required, None, float("nan")))
    if not context.is_read_whole:
        unjudged = {"met": False, "verdict": "unknown", "other_verdict": ""}
        rows = [row | unjudged for row in rows]
    return {"limits": rows}
