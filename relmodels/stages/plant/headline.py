"""The figures of page one, and whether the records reach that far."""

import numpy as np

from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.models.decisions.goals import differs, gain_between
from relmodels.models.plant.changes import LeaveOutMaintenance
from relmodels.models.plant.description import Plant
from relmodels.models.plant.variation import Variation
from relmodels.result_tables import ABSURD, FAR, ResultRow, Results, Rows
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_of, figure_rows

# Where less of a distribution's mean than this lies beyond its records, they have seen the units
# out.
_UNSEEN_SHARE = 0.5
_MAIN = ("mean", "risk_time", "availability", "production_availability", "cost_rate")
_RATES = ("stop_rate", "output_rate", "lost_output", "cost_rate")
_ROUNDING = 1e-12


def _shortest_records(context: Context) -> ResultRow | None:
    """The fit, among those that the system uses, whose records end first with most lives ahead."""
    used = {mode.failure.life for mode in context.plant.modes.values()}
    fits = [
        row
        for (name, level, _), row in context.chosen_fits.items()
        if name in used and (level == context.critical_state or row["failure_mode"])
        if row["mean_beyond_records"] > _UNSEEN_SHARE
    ]
    return min(fits, key=lambda row: row["longest_record"], default=None)


def _with_reach(row: ResultRow, time: float, fit: ResultRow | None) -> ResultRow:
    """`time` is the length of life that the figure rests on."""
    if fit is None or not time > FAR * fit["longest_record"]:
        return row
    reach = {"records_of": fit["component"], "records_end": fit["longest_record"]}
    if time > ABSURD * fit["longest_record"]:
        return row | reach | {"caution": "withheld", "value": None, "low": None, "high": None}
    return row | reach | {"caution": "extrapolated"}


def _differs(row: ResultRow) -> bool:
    main = row["leading"] and row["quantity"] in _MAIN
    return bool(main and differs(row["quantity"], row["value"], row["never_switching"]))


def _with_gains(rows: Rows) -> Rows:
    """Each main figure that leads gets its gain against the baseline's."""
    main = [row for row in rows if row["leading"] and row["quantity"] in _MAIN]
    today = {row["quantity"]: row.get("value") for row in main if row["scenario"] == BASELINE}
    for row in main:
        if row["scenario"] != BASELINE:
            quantity = row["quantity"]
            row["gain"] = gain_between(quantity, today.get(quantity), row.get("value"))
    return rows


def _lies_apart(row: ResultRow, leading: ResultRow | None) -> bool:
    """Whether the figure differs from the leading one by enough to matter, and beyond doubt."""
    if leading is None or any(one.get("value") is None for one in (row, leading)):
        return False
    low, high = estimate_of(row).bounds
    leading_low, leading_high = estimate_of(leading).bounds
    gap = max(low - leading_high, leading_low - high)
    is_real = gap > _ROUNDING * leading["value"]
    return bool(is_real and differs(row["quantity"], leading["value"], row["value"]))


def _with_periods(rows: Rows, plant: Plant) -> Rows:
    leading = {(row["scenario"], row["quantity"]): row for row in rows if row["leading"]}
    is_short = bool(plant.horizon and plant.year and plant.horizon < plant.year * (1 - _ROUNDING))
    for row in rows:
        row["period_matters"] = _lies_apart(row, leading.get((row["scenario"], row["quantity"])))
        row["scaled_up"] = is_short and row["period"] == "horizon" and row["quantity"] in _RATES
    return rows


def run(context: Context) -> Results:
    model, fit = context.model, _shortest_records(context)
    rows = [
        {n: v for n, v in row.items() if n != "histories"}
        for row in context.result("plant_figures")
    ]
    if model.method == "mixture":
        rows = [
            {"scenario": name} | row | {"never_switching": np.nan}
            for name, scenario in context.scenarios.items()
            for row in figure_rows(
                model.of(scenario.plant).figures(Variation(LeaveOutMaintenance()))
            )
        ]
    far_off = any(_differs(row) for row in rows if row["scenario"] == BASELINE and "value" in row)
    means = {row["scenario"]: row.get("value", 0) for row in rows if row["quantity"] == "mean"}
    headline: Rows = []
    for row in rows:
        time = means[row["scenario"]] if row["period"] else row.get("value", 0)
        if fit and model.plant.is_repaired and model.method == "process":
            # Its items are renewed again and again, so no life need be longer than the horizon.
            time = min(fit["mean"], model.plant.horizon or np.inf)
        headline.append(_with_reach(row if far_off else row | {"never_switching": None}, time, fit))
    return {"headline": _with_periods(_with_gains(headline), model.plant)}
