"""When to overhaul."""

from typing import Any

from relmodels.report.drawing.plots import MARKERS, MAX_SERIES, Plot
from relmodels.report.section import Section
from relmodels.report.study_results import BASELINE, StudyResults, first, only, rows
from relmodels.report.wording import missing, percent

_WHY_NONE = {
    "no_cheaper": "it costs no less than a failure",
    "too_little_ageing": "the system does not age enough",
}


def _first_due(results: StudyResults, row: dict[str, Any]) -> str:
    """Empty for a system that starts new."""
    if missing(row["first_due"]) or row["first_due"] == row["age"]:
        return ""
    return f"in {results.time(row['first_due'])}" if row["first_due"] else "now"


def build(results: StudyResults) -> Section | None:
    if not first(results["overhaul"], scenario=BASELINE) or results.withheld("mean"):
        return None
    section = Section("overhaul", "When to overhaul")
    base = first(results["overhaul"], scenario=BASELINE)
    factor, period = 1 / results.per_period(1.0)[0], results.per_period(1.0)[1]
    cost = results.money_rate
    unplanned = base["run_to_failure_cost_rate"]
    if missing(base["age"]):
        why = _WHY_NONE[base["why_none"]]
        text = f"No overhaul pays, as {why}. Running to failure costs {cost(unplanned)}."
    else:
        text = (
            f"The cheapest age for an overhaul is {results.time(base['age'])}. That costs "
            f"{cost(base['cost_rate'])}, {percent(base['gain'])} less than "
            "running to failure." + ("" if base["advised"] else " So small a gain is not worth it.")
        )
        if base["advised"] and base["after_risk_time"]:
            text += (
                f" The permitted risk is passed before that age; to overhaul at the risk time, "
                f"{results.time(base['risk_time'])}, costs {cost(base['cost_rate_at_risk_time'])}."
            )
    first_due = _first_due(results, base)
    if base["advised"] and first_due:
        text += f" The system is not new, so the first overhaul is due {first_due}."
    age = results.time(base["age"])
    when = f"every {age}" if results.is_maintained else f"after {age} without a failure"
    section.searched = "an overhaul"
    section.steps["overhaul", ""] = f"overhaul {when}" + (
        f", the first time {first_due}" if first_due else ""
    )
    section.recommend("Overhaul", f"after {age}" if base["advised"] else "none")
    section.text(text)
    plot, shown = Plot(height=2.1), rows(results["overhaul"])[:MAX_SERIES]
    for index, row in enumerate(shown):
        curve = only(results["overhaul_curves"], scenario=row["scenario"])
        plot.line(curve["age"], curve["cost_rate"] / factor, index, row["scenario"])
        plot.line(
            [row["age"]],
            [row["cost_rate"] / factor],
            index,
            marker=MARKERS[index],
            linestyle="none",
        )
    plot.level(unplanned / factor, "Baseline run to failure")
    ages = results["overhaul_curves"]["age"]
    plot.time_axis(
        results.unit,
        ages.min() if ages.max() > 200 * ages.min() else 0,
        ages.max(),
        "Age at overhaul",
    )
    plot.axes.set_ylim(0, 1.8 * max(row["run_to_failure_cost_rate"] for row in shown) / factor)
    plot.number_axis(f"{results.currency or 'Cost'} {period}")
    section.plot(
        "overhaul",
        plot.svg(),
        "Long-run cost against the age at overhaul. Overhauls pay where a curve dips below its "
        "far right end.",
    )
    lines = (
        [
            row["scenario"],
            "none pays" if missing(row["age"]) else results.time(row["age"]),
            cost(row["cost_rate"]),
            cost(row["run_to_failure_cost_rate"]),
        ]
        for row in rows(results["overhaul"])
    )
    section.table(
        "The cheapest age for an overhaul.",
        ["Scenario", "Age", "Cost", "Cost if run to failure"],
        lines,
        "tables/overhaul.csv",
    )
    section.methods.append(("Overhaul age", base["method"], "Least long-run cost over all ages."))
    section.assumptions.append(
        "An overhaul makes the system as good as new. Its cost, and a failure's, include the "
        "downtime."
    )
    return section
