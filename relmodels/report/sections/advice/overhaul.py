"""When to overhaul."""

from relmodels.report.drawing.plots import MARKERS, MAX_SERIES, Plot
from relmodels.report.section import Section
from relmodels.report.step_words import first_due
from relmodels.report.study_results import BASELINE, StudyResults, first, only, rows
from relmodels.report.wording import missing, percent

_WHY_NONE = {
    "no_cheaper": "it costs no less than a failure",
    "too_little_ageing": "the system does not age enough",
}


def _in_the_plan(results: StudyResults) -> str:
    planned = first(results["plan"], kind="overhaul")
    if not planned:
        return " The plan has no overhaul; its section says why."
    if len(results["plan"]) > 1:
        age = results.time(planned["advised"])
        return f" That is for today's plant. With the plan's other steps, the age is {age}."
    return ""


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
            "running to failure."
        )
        if base["after_risk_time"]:
            text += (
                f" The permitted risk is passed before that age; to overhaul at the risk time, "
                f"{results.time(base['risk_time'])}, costs {cost(base['cost_rate_at_risk_time'])}."
            )
        if due := first_due(results, base["first_due"], base["age"]):
            text += f" The system is not new, so the first overhaul is due {due}."
        text += _in_the_plan(results)
    planned = first(results["plan"], kind="overhaul")
    section.recommend(
        "Overhaul", f"after {results.time(planned['advised'])}" if planned else "none"
    )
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
