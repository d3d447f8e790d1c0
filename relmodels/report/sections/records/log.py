"""What the operation log gave."""

from typing import Any

from relmodels.report.section import Section
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import joined, number, percent, plural

_RULES = {
    "rows": "Rows read, and the time that they cover",
    "unsorted": "Out of order: sorted by start, for each asset",
    "repeat": "Same state as the row before: joined into one stay",
    "zero_length": "No length: left out",
    "gap": "After a gap: the time in the gap is left out",
    "overlap": "Overlapping another state: the time goes as log_overlaps says",
    "unfinished": "Stays cut by a gap or by the log's end: counted as lasting at least so long",
    "dead_end": "Stays whose end is assumed, to join the states up",
    "clock_change": "Local times within a clock change: read with the offset before it",
    "open_end": "An asset's last row has no end: the log ends there, or at records_to",
    "outside": "With no known start, or outside records_from and records_to: left out",
}
_BASIS = {
    "aic": "by AIC",
    "mean": "assumed",
    "constant": "constant",
    "no_distribution_fits": "as no distribution fits",
}


def _warnings(results: StudyResults, transitions: list[dict[str, Any]]) -> list[str]:
    material = {row["rule"]: row for row in rows(results["log_rules"], material=True)}
    warnings = []
    if gaps := material.get("gap"):
        warnings.append(
            f"The log leaves out {percent(gaps['share'])} of its period, in gaps of "
            f"{results.work_time(gaps['time'])} in all. Shares and lives count logged time only."
        )
    if overlaps := material.get("overlap"):
        warnings.append(
            f"Rows of the log overlap in {percent(overlaps['share'])} of its time, which counts "
            "for one of their states only."
        )
    if open_ends := material.get("open_end"):
        warnings.append(
            f"{percent(open_ends['share'])} of the logged time comes from last rows without an "
            "end, which are taken to last until records_to."
        )
    if assumed := [row["name"] for row in transitions if row["assumed"]]:
        warnings.append(
            f"The log does not show how all states lead to each other, so steps from "
            f"{joined(assumed)} are assumed where it breaks off."
        )
    return warnings


def _shares(section: Section, results: StudyResults) -> None:
    states = rows(results["log_shares"])
    limits = {
        row["operation_state"]: row["limit_probability"] for row in rows(results["operation"])
    }
    section.table(
        "The shares of time in the log, beside those of the process that is estimated from it.",
        ["Operation state", "Time logged", "Stays ended", "Cut short", "In the log", "Long run"],
        (
            [
                row["operation_state"],
                results.work_time(row["time"]),
                f"{row['visits']:,}",
                f"{row['censored']:,}",
                percent(row["share"]),
                percent(limits[row["operation_state"]]),
            ]
            for row in states
        ),
        "tables/log_shares.csv",
    )
    for row in rows(results["operation"], far_from_log=True):
        state = row["operation_state"]
        logged = first(results["log_shares"], operation_state=state)["share"]
        section.warnings.append(
            f"The log is short: {state} takes {percent(logged)} of it, "
            f"and {percent(row['limit_probability'])} in the long run."
        )


def build(results: StudyResults) -> Section | None:
    if not results.has("log_estimates"):
        return None
    section = Section("log", "What the operation log shows")
    transitions = rows(results["log_estimates"])
    for row in transitions:
        row["name"] = f"{row['from']} to {row['to']}"
    summary = first(results["log_summary"])
    cut = first(results["log_rules"], rule="unfinished")["rows"]
    section.text(
        "The process is estimated from "
        f"{plural(summary['stays'], 'stay')} that "
        f"ended, and {cut:,} cut short.",
        "A state's mean stay is all its logged time over the stays that ended.",
        "Ranges in brackets are 95 % confidence intervals.",
    )
    _shares(section, results)
    section.table(
        "Estimated transitions, the distribution of the stay before each, and how well the "
        "best distribution fits.",
        ["Transition", "Distribution", "Visits", "Chance", "Mean stay", "Largest gap", "p-value"],
        (
            [
                row["name"],
                f"{row['distribution']}, {_BASIS[row['chosen_by']]}",
                f"{row['count']:,}",
                f"{percent(row['probability'])}\n({percent(row['probability_low'])} to "
                f"{percent(row['probability_high'])})",
                f"{results.time(row['mean'])}\n({results.span(row['mean_low'], row['mean_high'])})",
                number(row["kolmogorov_distance"], 2),
                "under 0.001" if row["p_value"] < 0.001 else number(row["p_value"], 2),
            ]
            for row in transitions
        ),
        "tables/log_estimates.csv",
        text_columns=2,
    )
    if starts := [row for row in rows(results["log_initial"]) if row["count"]]:
        began = (
            f"{percent(row['probability'])} for {row['operation_state']} "
            f"({percent(row['probability_low'])} to {percent(row['probability_high'])})"
            for row in starts
        )
        assets = plural(summary["assets"], "asset")
        section.text(f"The chance of starting in a state, from {assets}, is {joined(began)}.")
    touched = (
        [
            _RULES[row["rule"]],
            f"{row['rows']:,}",
            results.work_time(row["time"]) if row["time"] else "",
        ]
        for row in rows(results["log_rules"])
        if row["rows"]
    )
    section.table(
        "How the log was read.", ["Rule", "Rows", "Time"], touched, "tables/log_rules.csv"
    )
    section.warnings += _warnings(results, transitions)
    note = (
        "Maximum likelihood with censoring, or the observed distribution where "
        "no distribution fits."
    )
    section.methods.append(("Distributions of the stays", "numerical", note))
    section.assumptions.append(
        "All assets in the log follow one process. With under ten visits a stay is taken as "
        "exponential."
    )
    section.terms += ["Largest gap"]
    return section
