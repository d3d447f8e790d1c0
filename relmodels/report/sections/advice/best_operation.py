"""How to operate."""

from relmodels.report import headline
from relmodels.report.section import Section
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import joined, missing, percent


def build(results: StudyResults) -> Section | None:
    states = rows(results["best_operation"])
    if not states or results.withheld("mean"):
        return None
    section = Section("best_operation", "How to operate")
    aim = first(results["best_operation_gain"], aim=True)
    advised = first(results["plan"], kind="operation")
    title = headline.title(results, aim["quantity"]).lower()
    moved = sorted((row for row in states if row["change"]), key=lambda row: -abs(row["change"]))
    shares = (f"{percent(row['best_probability'])} in {row['operation_state']}" for row in moved)
    advice = joined(shares)
    text = f"Today's shares of time already give the best {title} that their bounds allow."
    if moved and not missing(aim["best"]):
        best = headline.shown(results, aim["quantity"], aim["best"])
        text = f"With the best shares of time the {title} is {best} "
        text += f"({headline.gain_text(aim['quantity'], aim['gain'])})."
        if not advised:
            text += " The plan leaves the shares as they are; its section says why."
        time = first(results["best_operation_gain"], quantity="risk_time")
        if advised and not missing(time["best"]):
            change = headline.gain_text("risk_time", time["gain"], 3)
            text += f" The risk time is {results.time(time['best'])} ({change})."
    section.recommend("Shares of time", advice if advised else "as they are")
    stays = {row["operation_state"]: row["mean_sojourn"] for row in rows(results["operation"])}
    section.text(
        text,
        "The stays below bring that about with as many switches as today."
        if results.has("sojourns")
        else "",
    )
    section.table(
        f"The shares of time, within their bounds, that give the best {title}.",
        ["Operation state", "Share today", "Best share", "Mean stay today", "Mean stay needed"],
        (
            [
                row["operation_state"],
                percent(row["limit_probability"]),
                percent(row["best_probability"]),
                results.time(stays[row["operation_state"]]),
                results.time(row["best_mean_sojourn"]),
            ]
            for row in states
        ),
        "tables/best_operation.csv",
    )
    section.methods.append(
        ("Best shares of time", "exact", "Linear programme on the expected lives.")
        if results.method == "mixture"
        else ("Best shares of time", "search", "On the plant as it is run.")
    )
    return section
