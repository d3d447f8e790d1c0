"""The figures of page one, and whether the records reach that far."""

from relmodels.inputs.tables.scenarios import BASELINE
from relmodels.models.structure.nodes import component_names
from relmodels.result_tables import ABSURD, FAR, ResultRow, Results, Rows
from relmodels.stages.context import Context

# Where less of a law's mean than this lies beyond its records, they have seen the units out.
_UNSEEN_SHARE = 0.5


def _shortest_records(context: Context) -> ResultRow | None:
    """The fit, among those that the system uses, whose records end first with most lives ahead."""
    used = set(component_names(*context.baseline.tops.values()))
    fits = [
        row
        for (name, level, _), row in context.chosen_fits.items()
        if name in used and level == context.critical_state
        if row["mean_beyond_records"] > _UNSEEN_SHARE
    ]
    return min(fits, key=lambda row: row["longest_record"], default=None)


def _with_reach(row: ResultRow, time: float, fit: ResultRow | None) -> ResultRow:
    """`time` is the length of life that the figure rests on."""
    if fit is None or time <= FAR * fit["longest_record"]:
        return row
    reach = {"records_of": fit["component"], "records_end": fit["longest_record"]}
    if time > ABSURD * fit["longest_record"]:
        return row | reach | {"caution": "withheld", "value": None, "low": None, "high": None}
    return row | reach | {"caution": "extrapolated"}


def run(context: Context) -> Results:
    fit = _shortest_records(context)
    rows: Rows = []
    method = (
        "mixture" if sum(weight > 0 for weight in context.weights.values()) > 1 else "numerical"
    )
    shares = {row["scenario"]: row["availability"] for row in context.result("availability")}
    for life in context.result("unconditional"):
        if life["reliability_state"] == context.critical_state:
            label = {"scenario": life["scenario"], "method": method}
            for name in ("mean", "risk_time"):
                rows.append(
                    _with_reach(label | {"quantity": name, "value": life[name]}, life[name], fit)
                )
            if shares:
                found = {"quantity": "availability", "period": "long_run"}
                found["value"] = shares[life["scenario"]]
                rows.append(_with_reach(label | found, life["mean"], fit))
    return {"headline": sorted(rows, key=lambda row: row["scenario"] != BASELINE)}
