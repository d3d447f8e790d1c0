"""What is likely to fail next, and whether an earlier forecast would have been right."""

from typing import Any

from relmodels.report.section import Section
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import (
    aligned,
    capitalised,
    chance,
    joined,
    missing,
    number,
    percent,
    plain,
    plural,
    sentence,
    with_mode,
)

WATCHED, _ON_PAGE_ONE = 10, 3
_REPLACED_BY = {
    "dates": "on their recorded dates",
    "age": "at the ages that were usual before then",
    "tasks": "as the tasks give them",
}


def _name(row: dict[str, Any], component: str) -> str:
    return with_mode(
        f"{component} ({row['asset']})" if row["asset"] else component, row["failure_mode"]
    )


def _age(results: StudyResults, row: dict[str, Any]) -> str:
    if row["is_down"]:
        return "failed now"
    if not row["age_matters"]:
        return "tells nothing"
    return "not known" if missing(row["age"]) else results.time(row["age"])


def _watch_list(section: Section, results: StudyResults) -> None:
    items = [
        row for row in rows(results["forecast"]) if row["expected_failures"] > 0 or row["is_down"]
    ]
    loss = results.output if results.has_output else results.time
    lines = (
        [
            capitalised(_name(row, row["component"])),
            _age(results, row),
            percent(row["failure_probability"], 2)
            if row["failure_probability"] <= 0.99
            else "over 99 %",
            number(row["expected_failures"], 2),
            loss(row["expected_loss"], digits=2),
        ]
        for row in items
    )
    caption = "The watch list, the greatest expected loss first."
    if not all(row["age_matters"] for row in items):
        caption += " Where failures come at a constant rate, the age tells nothing."
    if any(row["is_down"] for row in items):
        caption += " A failure that is open now counts in the loss, but not as a further failure."
    harm = "Expected lost output" if results.has_output else "Expected downtime"
    header = ["Item and mode", "Age", "Chance of failing", "Expected failures", harm]
    section.table(caption, header, lines, "tables/forecast.csv", most=WATCHED)
    if len(items) > 1:
        names = joined(_name(row, row["component"]) for row in items[:_ON_PAGE_ONE])
        section.answers.append(("Watch list", f"At the top of the watch list are {names}."))
    section.watch_list = [
        _name(row, results.labels.name(row["component"])) for row in items[:WATCHED]
    ]


def _outlook(results: StudyResults) -> str:
    row, start = first(results["output_forecast"]), first(results["start_ages"]).get("as_of")
    period = results.calendar(row["period_length"])
    if "forecast_period" in results.settings:
        period = results.setting_time("forecast_period")
    period = period.removeprefix("1 ")
    when = f"In the {period} from {start}" if start else f"In the first {period}"
    if results.has_output:
        names = ["output", "demand", "output_p10", "output_p90"]
        known = [name for name in names if not missing(row[name])]
        amounts = [results.output(row[name], results.output_digits) for name in known]
        mean, demand, *cases = aligned(amounts)
        figure = f"is expected to deliver {mean} of a demand of {demand}"
    else:
        names = ["availability", "availability_p10", "availability_p90"]
        mean, *cases = aligned([percent(row[name]) for name in names if not missing(row[name])])
        figure = f"is expected to be up {mean} of the time"
    if not cases:
        return (
            f"{when}, the plant {figure}. No low or high case is given, since these depend on how "
            "fast the operation states come round; give their stays in transitions.csv."
        )
    return (
        f"{when}, the plant {figure}. The low case is {cases[0]} and the high case {cases[1]}; "
        "each is passed one time in ten."
    )


def build(results: StudyResults) -> Section | None:
    if not results.has("forecast"):
        return None
    section = Section("forecast", "The forecast")
    section.text(
        _outlook(results),
        "These figures allow for the uncertainty of the fits." if results.has("fits") else "",
    )
    _watch_list(section, results)
    lines = (
        [
            capitalised(r["spare"]),
            f"{r['stock']:,}",
            number(r["expected_use"], 2),
            f"{r['use_p90']:,.0f}",
            chance(r["stockout_probability"]),
        ]
        for r in rows(results["spares_forecast"])
    )
    header = ["Spare", "Stock", "Expected use", "High case", "Chance of a stock-out"]
    caption = "The spares over that period. The use is above its high case at most one time in ten."
    if results["forecast"]["is_down"].any():
        caption += " It includes what the open orders take."
    section.table(caption, header, lines, "tables/spares_forecast.csv", most=25)
    count = first(results["output_forecast"])["replications"]
    section.methods.append(
        ("The forecast", "simulated", f"{count:,} replications from the ages at the start.")
    )
    return section


def _backtest_line(results: StudyResults, row: dict[str, Any]) -> list[str]:
    def shown(value: float) -> str:
        return plain(number(value) if row["quantity"] == "failures" else results.work_time(value))

    held = "yes" if row["inside"] else "no"
    span = f"{shown(row['low'])} to {shown(row['high'])}"
    return [
        row["component"],
        row["quantity"],
        held,
        shown(row["predicted"]),
        span,
        shown(row["recorded"]),
    ]


def build_backtest(results: StudyResults) -> Section | None:
    if not (summary := first(results["backtest_summary"])):
        return None
    section, tests = (
        Section("backtest", "Would the forecast have been right?"),
        rows(results["backtest"]),
    )
    if not tests:
        section.text("The records are too few for a backtest, so it gives no verdict.")
        return section
    missed = [f"the {row['quantity']} of {row['component']}" for row in tests if not row["inside"]]
    section.text(
        f"The last quarter of the records, from {summary['cut']} on, was predicted from the first "
        "three.",
        f"Of {plural(summary['predictions'], 'prediction')}, {summary['held']:,} held, and "
        f"{number(summary['expected'], 2)} should by chance.",
        *(
            f"It follows the planned replacements of {joined(names)} {words}."
            for way, words in _REPLACED_BY.items()
            if (
                names := list(
                    dict.fromkeys(r["component"] for r in tests if r["replaced_by"] == way)
                )
            )
        ),
        f"The range missed {joined(missed)}." if missed else "",
        sentence(summary["reason"]) if summary["reason"] else "",
    )
    if summary["verdict"] == "fails":
        section.grave_warnings.append(
            "The past is no guide here: the first three quarters of the work orders would not have "
            "predicted the failures of the last. Figures that rest on them may be far off."
        )
    header = ["Component", "Quantity", "Held", "Predicted", "90 % range", "Recorded"]
    lines = (_backtest_line(results, row) for row in tests)
    section.table(
        "The last quarter, predicted and recorded.",
        header,
        lines,
        "tables/backtest.csv",
        3,
        most=24,
    )
    section.methods.append(
        ("The backtest", "simulated", "Fitted again on the first three quarters alone.")
    )
    return section
