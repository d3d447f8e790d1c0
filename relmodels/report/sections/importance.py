"""Weak points."""

from relmodels.report.drawing.plots import bar_plot
from relmodels.report.section import Section
from relmodels.report.study_results import StudyResults, rows
from relmodels.report.wording import gain, missing, number, percent

_MAX_BARS = 12


def build(results: StudyResults) -> Section | None:
    items = rows(results["importance"])
    if len(items) < 2 or results.withheld("risk_time"):
        return None
    section = Section("importance", "Weak points")
    components = [row for row in items if row["kind"] == "component"]
    # With a single kind of component, only the subsystems can be told apart.
    what = "component" if len(components) > 1 else "subsystem"
    weakest = (
        components[0] if len(components) > 1 else next(r for r in items if r["kind"] == "block")
    )
    now = results.life()["risk_time"]
    perfect = weakest["risk_time_if_perfect"]
    outcome = (
        f"the permitted risk would be reached after {results.time(perfect)} ({gain(perfect / now)})"
    )
    text = f"The {what} that weighs most in the risk is {weakest['item']}. If it never failed, "
    text += "the permitted risk would never be reached." if missing(perfect) else f"{outcome}."
    section.answers.append(("Weak point", text))
    section.recommend("Weak point", weakest["item"])
    section.text(
        text,
        "A criticality of 40% means that cutting the item's own risk by 1% cuts the system's "
        "by 0.4%.",
        "All copies of an item count together, so redundant items can pass 100%.",
    )
    shown = items[:_MAX_BARS]
    values = [row["criticality"] for row in shown]
    blocks = [index for index, row in enumerate(shown) if row["kind"] == "block"]
    bars = bar_plot(
        [row["item"] for row in shown],
        ("Criticality", values, [percent(v) for v in values]),
        pale=blocks,
    )
    caption = "Criticality at the risk time. Effort pays most at the top."
    section.plot(
        "weak_points",
        bars,
        caption + " Pale bars are subsystems, which include their parts." * bool(blocks),
    )
    section.table(
        "Weak points at the risk time.",
        ["Item", "Kind", "Criticality", "Birnbaum importance", "Risk time if it never failed"],
        (
            [
                row["item"],
                "subsystem" if row["kind"] == "block" else "component",
                percent(row["criticality"]),
                number(row["birnbaum"]),
                "never" if missing(time := row["risk_time_if_perfect"]) else results.time(time),
            ]
            for row in items
        ),
        "tables/importance.csv",
        text_columns=2,
        most=25,
    )
    section.methods.append(
        ("Weak points", "numerical", "Exact derivatives; differences for units in standby.")
    )
    section.glossary["Birnbaum importance"] = (
        "How much the system's reliability rises with the item's, summed over its copies."
    )
    return section
