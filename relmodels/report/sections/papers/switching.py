"""The mixture formula, checked against the process as it really switches."""

from typing import Any

from relmodels.report.drawing.plots import COLOURS, GREY, MAX_SERIES, PALE, Plot
from relmodels.report.headline import QUANTITIES
from relmodels.report.section import Section
from relmodels.report.study_results import BASELINE, StudyResults, first, only, rows
from relmodels.report.wording import gain, in_one_unit, joined, missing, plural


def _warning(results: StudyResults, departures: list[dict[str, Any]]) -> str:
    departures = sorted(departures, key=lambda row: (row["scenario"] != BASELINE, row["ratio"]))
    text = "The headline figures use a formula that ignores switching between operation states."
    if results.method == "process":
        text = "The mixture formula ignores switching between operation states."
    for row in departures[:3]:
        whose = "" if row["scenario"] == BASELINE else f" with {row['scenario']}"
        what = (
            "The expected life" if row["quantity"] == "mean" else "The time to the permitted risk"
        )
        side = "optimistic" if row["ratio"] < 1 else "pessimistic"
        real, formula = in_one_unit([results.time(row[name]) for name in ("switching", "mixture")])
        text += f" {what}{whose} is {real} with switching, so the formula's {formula} is {side}."
    return text + (
        f" {plural(len(departures) - 3, 'further figure')} moved too."
        if len(departures) > 3
        else ""
    )


def _limit_warnings(results: StudyResults) -> list[str]:
    """The verdict on page one rests on the mixture, so a different one must be said."""
    limit = first(results["limits"], limit="min_risk_time", met=True)
    checked = first(results["switching"], scenario=BASELINE, quantity="risk_time")
    if not (limit and checked["misses_target"]):
        return []
    return [
        "The least acceptable time to the permitted risk is met by the formula only: with "
        f"switching, that risk comes after {results.time(checked['switching'])}."
    ]


def _comparison(section: Section, results: StudyResults) -> None:
    figures = rows(results["switching"])
    simulated = [row for row in figures if not missing(row["switching"])]
    departing = [row for row in simulated if row["departs"]]
    verdict = "No figure is shown to differ by more than 10 %." if simulated else ""
    if departing:
        verdict = _warning(results, departing)
    if results.method == "mixture":
        section.warnings += _limit_warnings(results) + ([verdict] if departing else [])
    section.text(
        "The mixture formula in effect keeps the system in one operation state for life.",
        "No component is repaired in this check." if results.has("items") else "",
        "Here it switches, carries its wear along, and rests the parts that a state leaves out.",
        "A part is the same item in two states if it is marked shared, or lies in the same "
        "blocks below each state's top block. Otherwise they are two items.",
    )
    section.text(verdict)
    for reason in dict.fromkeys(row["reason"] for row in figures if row["reason"]):
        scenarios = joined(
            dict.fromkeys(row["scenario"] for row in figures if row["reason"] == reason)
        )
        section.text(f"For {scenarios} there is no simulated figure: {reason}.")
    if not simulated:
        return
    section.table(
        "The mixture formula against the simulation."
        + (" Marked rows differ by more than 10 %." if departing else ""),
        ["Scenario", "Figure", "Mixture", "Switching", "Interval", "Difference"],
        (
            [
                row["scenario"],
                QUANTITIES[row["quantity"]],
                results.time(row["mixture"]),
                results.time(row["switching"]),
                "" if row["low"] == row["high"] else results.span(row["low"], row["high"]),
                gain(row["ratio"]),
            ]
            for row in simulated
        ),
        "tables/switching.csv",
        text_columns=2,
        marked=[index for index, row in enumerate(simulated) if row["departs"]],
    )
    plot = Plot(height=2.4)
    shown = list(dict.fromkeys(row["scenario"] for row in simulated[:1] + departing + simulated))[
        :2
    ]
    curves = results["switching_curves"][results["switching_curves"]["scenario"].isin(shown)]
    for index, scenario in enumerate(shown):
        curve = only(curves, scenario=scenario)
        plot.axes.fill_between(curve["time"], curve["low"], curve["high"], color=PALE, linewidth=0)
        plot.line(curve["time"], curve["switching"], index, f"{scenario}, switching")
        plot.line(curve["time"], curve["mixture"], index, f"{scenario}, mixture", linewidth=0.6)
    plot.level(results.permitted_risk, "Permitted risk")
    plot.time_axis(results.unit, curves["time"].min(), curves["time"].max())
    plot.axes.set(yscale="log", ylim=(min(max(results.permitted_risk / 5, 0.002), 0.05), 1.05))
    plot.percent_axis("Risk (logarithmic scale)", None)
    caption = (
        "Risk when switching (thick, with its 95 % band) and by the mixture (thin). Where a thin "
        "line lies lower, the mixture is optimistic."
    )
    section.plot("switching", plot.svg(), caption)
    fast = all(row["method"] == "fast_limit" for row in simulated)
    note = "Switches are so frequent that their limit is used." if fast else "Lives from the start."
    section.methods.append(("Life when switching", "numerical" if fast else "simulated", note))


def _settling(section: Section, results: StudyResults) -> None:
    table, plot = results["state_probabilities"], Plot(height=2.0)
    ranked = results["operation"].sort_values("limit_probability", ascending=False, kind="stable")
    for index, row in enumerate(rows(ranked[ranked["limit_probability"] > 0])[:MAX_SERIES]):
        curve = only(table, operation_state=row["operation_state"])
        plot.line(curve["time"], curve["probability"], index, row["operation_state"])
        plot.axes.axhline(
            row["limit_probability"], color=GREY if index > 2 else COLOURS[index], linewidth=0.4
        )
    plot.time_axis(results.unit, 0, table["time"].max())
    plot.percent_axis("Chance of the state", plot.axes.dataLim.ymax)
    starts = only(table, time=0).query("probability > 0")["operation_state"]
    start = starts.iloc[0] if len(starts) == 1 else "the initial probabilities"
    settled = only(table, settled=True)["time"]
    outcome = "they have not come within 2 points of them in the time shown"
    if not settled.empty:
        outcome = f"they stay within 2 points of them after {results.time(settled.min())}"
    caption = (
        f"The chance of each operation state, starting from {start}. Thin lines are the long-run "
        f"shares; {outcome}."
    )
    section.plot("state_probabilities", plot.svg(), caption)
    section.methods.append(
        ("Operation states over time", "simulated", "20,000 paths; good to about one point.")
    )


def build(results: StudyResults) -> Section | None:
    if not (results.has("state_probabilities") or results.has("switching")):
        return None
    if results.has("switching"):
        section = Section("switching", "A check on the mixture formula")
        _comparison(section, results)
    else:
        section = Section("switching", "How soon the long-run shares are reached")
    if results.has("state_probabilities"):
        _settling(section, results)
    return section
