"""What the operation log gave."""

from relmodels.report.results import Results, rows
from relmodels.report.section import Section
from relmodels.report.wording import joined, number, percent, plural

_RULES = {
    "rows": "Rows read",
    "unsorted": "Out of order: sorted by start, for each asset",
    "repeat": "Same state as the row before: joined into one visit",
    "zero_length": "No length: left out",
    "gap": "After a gap: the visit before it is not used",
    "overlap": "Overlapping another state: cut as log_overlaps says",
    "unfinished": "An asset's last visit: not used, as its end is unknown",
    "dead_end": "Visits that led to a state never seen to end: not used",
    "clock_change": "Local times within a clock change: read with the offset before it",
}
_BASIS = {"aic": "by AIC", "mean": "assumed", "constant": "constant"}


def build(results: Results) -> Section | None:
    if not results.has("log_estimates"):
        return None
    section = Section("log", "What the operation log shows")
    ways = rows(results["log_estimates"])
    for way in ways:
        way["name"] = f"{way['from']} to {way['to']}"
    section.text(
        "The process is estimated from "
        f"{plural(sum(way['count'] for way in ways), 'complete visit')}.",
        "Ranges in brackets are 95% confidence intervals. A fit with a p-value below 0.05 is poor;",
        "there is no p-value with fewer than 25 visits.",
    )
    section.table(
        "Estimated transitions, the law of the stay before each, and how well it fits.",
        ["Transition", "Law", "Visits", "Chance", "Mean stay", "Largest gap", "p-value"],
        (
            [
                way["name"],
                f"{way['distribution']}, {_BASIS[way['chosen_by']]}",
                f"{way['count']:,}",
                f"{percent(way['probability'])}\n({percent(way['probability_low'])} to "
                f"{percent(way['probability_high'])})",
                f"{results.time(way['mean'])}\n({results.span(way['mean_low'], way['mean_high'])})",
                number(way["kolmogorov_distance"], 2),
                number(way["p_value"], 2),
            ]
            for way in ways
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
        assets = plural(sum(row["count"] for row in starts), "asset")
        section.text(f"The chance of starting in a state, from {assets}, is {joined(began)}.")
    touched = ([_RULES[row["rule"]], f"{row['rows']:,}"] for row in rows(results["log_rules"]))
    section.table("How the log was cleaned.", ["Rule", "Rows"], touched, "tables/log_rules.csv")
    if poor := [way["name"] for way in ways if way["p_value"] < 0.01]:
        section.warnings.append(f"No law fits the logged stays well for {joined(poor, 3)}.")
    section.methods.append(
        ("Laws of the stays", "numerical", "Maximum likelihood; intervals are asymptotic.")
    )
    section.assumptions.append(
        "All assets in the log follow one process. With under ten visits a stay is taken as "
        "exponential."
    )
    section.glossary["Largest gap"] = (
        "Kolmogorov's distance between the fitted law and the records; 0 is a perfect fit."
    )
    return section
