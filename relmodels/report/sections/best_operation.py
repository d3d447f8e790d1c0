"""How to operate."""

from relmodels.report.section import Section
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import gain, joined, percent


def build(results: StudyResults) -> Section | None:
    states = rows(results["best_operation"])
    if not states or results.withheld("mean"):
        return None
    section = Section("best_operation", "How to operate")
    mean, time = (
        first(results["best_operation_gain"], quantity=name) for name in ("mean", "risk_time")
    )
    moved = [
        row for row in states if abs(row["best_probability"] - row["limit_probability"]) > 1e-6
    ]
    moved.sort(key=lambda row: -abs(row["best_probability"] - row["limit_probability"]))
    shares = (f"{percent(row['best_probability'])} in {row['operation_state']}" for row in moved)
    advice = joined(shares, 4)
    text = "Today's shares of time already give the longest life that their bounds allow."
    if moved:
        text = (
            f"The best shares of time are {advice}. "
            f"The expected life becomes {results.time(mean['best'])} "
            f"({gain(mean['best'] / mean['present'])}), and the permitted risk is reached after "
            f"{results.time(time['best'])} ({gain(time['best'] / time['present'])})."
        )
    section.answers.append(("How to operate", text))
    section.recommend("Shares of time", advice or "as they are")
    stays = {row["operation_state"]: row["mean_sojourn"] for row in rows(results["operation"])}
    section.text(
        text,
        "The stays below bring that about with as many switches as today."
        * results.has("sojourns"),
    )
    section.table(
        "The shares of time, within their bounds, that give the longest expected life.",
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
    )
    return section
