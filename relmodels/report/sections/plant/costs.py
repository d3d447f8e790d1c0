"""What failures, maintenance and any bottleneck cost."""

from relmodels.report import headline
from relmodels.report.drawing.bars import bar_chart, plain_bars
from relmodels.report.section import Section
from relmodels.report.study_results import BASELINE, StudyResults, first, rows
from relmodels.report.wording import capitalised, missing, spoken

_KINDS = {"planned": "planned work", "holding": "holding stock", "parts": "spares"}


def build(results: StudyResults) -> Section | None:
    costs = [row for row in rows(results["costs"], scenario=BASELINE) if row["cost_rate"] > 0]
    total = first(results["plant_figures"], scenario=BASELINE, quantity="cost_rate", leading=True)
    if not costs or not total or results.withheld("cost_rate"):
        return None
    section = Section("costs", "What it costs")
    costs.sort(key=lambda row: -row["cost_rate"])
    names = [_KINDS.get(row["kind"], spoken(row["kind"])) for row in costs]
    amount = headline.rounded(results, "cost_rate", total["value"], total["low"], total["high"])
    text = f"The whole cost is {amount}, most of all for {names[0]}."
    if len(costs) == 1:
        text = f"The cost of {names[0]} is {amount}."
    for row in costs:
        if row["bottleneck_cost_rate"] > 0:
            text += (
                f" Of that, {results.money_rate(row['bottleneck_cost_rate'])} is the output that "
                "the bottleneck loses, which no failure causes."
            )
    if not missing(worth := costs[0]["total_present_value"]):
        horizon = results.setting_time("horizon")
        text += f" Over {horizon} the present value of the whole is {results.money(worth, 3)}."
    section.text(text)
    if len(costs) > 1:
        values = [row["cost_rate"] for row in costs]
        bars = plain_bars(values, [results.money_rate(value, 2) for value in values])
        section.plot(
            "costs",
            bar_chart(list(map(capitalised, names)), ("Cost", bars)),
            "Where the money goes.",
        )
    return section
