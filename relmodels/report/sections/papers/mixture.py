"""Life without repair, by the papers' formulas."""

from typing import Any

import numpy as np

from relmodels.report.drawing.plots import MAX_SERIES, Plot, time_range
from relmodels.report.section import Section
from relmodels.report.study_results import BASELINE, Frame, StudyResults, only, rows
from relmodels.report.wording import chance, gain, number


def curve_of(results: StudyResults, scenario: str, level: int, state: str = "") -> Frame:
    return only(
        results["curves"], operation_state=state, scenario=scenario, reliability_state=level
    )


def figure_cells(results: StudyResults, row: dict[str, Any]) -> list[str]:
    times = [results.time(row[name]) for name in ("mean", "sd", "mean_in_state", "risk_time")]
    if len(results.levels) == 1:
        times[2] = ""
    return [
        str(row["reliability_state"]) if len(results.levels) > 1 else "",
        *times,
        chance(row["risk_at_horizon"]),
    ]


FIGURE_HEADER = [
    "State or better",
    "Expected life",
    "Standard deviation",
    "Time in the state",
    "Risk time",
    "Risk at horizon",
]


def _reliability(section: Section, results: StudyResults) -> None:
    levels = sorted({*results.levels[: MAX_SERIES - 1], results.critical_state})
    curves = [curve_of(results, BASELINE, level) for level in levels]
    span, plot = time_range(curves), Plot(2)
    name, factor = results.human_unit(span[1] / 1.5)
    for index, (level, curve) in enumerate(zip(levels, curves, strict=True)):
        label = f"State {results.state_name(level)} or better" if len(levels) > 1 else ""
        plot.line(curve["time"], curve["reliability"], index, label)
        shown = curve[
            (curve["reliability"] > 0.004) & (curve["time"] >= (span[0] or span[1] / 200))
        ]
        plot.line(shown["time"], shown["hazard"] / factor, index, panel=1)
    for panel in (0, 1):
        plot.time_axis(results.unit, *span, panel=panel)
    plot.percent_axis("Reliability")
    low, high = plot.panels[1].dataLim.intervaly
    if span[0] and high > 300 * low > 0:
        plot.panels[1].set_yscale("log")
    else:
        plot.panels[1].set_ylim(0, 1.1 * high if 0 < high < np.inf else 1)
    plot.number_axis(f"Failure rate (per {name})", 1)
    caption = (
        "Left, the chance of lasting to each time. Right, the failure rate: where it rises, the "
        "system ages."
    )
    section.plot("reliability", plot.svg(), caption)


def _by_operation_state(section: Section, results: StudyResults) -> None:
    ranked = results["operation"].sort_values("limit_probability", ascending=False, kind="stable")
    states = list(ranked["operation_state"][:MAX_SERIES])
    curves = [curve_of(results, BASELINE, results.critical_state, state) for state in states]
    plot = Plot(height=2.1)
    for index, (state, curve) in enumerate(zip(states, curves, strict=True)):
        plot.line(curve["time"], curve["reliability"], index, state)
    plot.time_axis(results.unit, *time_range([curve[curve["risk"] < 0.999] for curve in curves]))
    plot.percent_axis("Reliability")
    caption = (
        "Reliability if one operation state lasted for good. The lowest curve is the hardest duty."
    )
    if len(ranked) > MAX_SERIES:
        caption += " The most used states are shown."
    section.plot("conditional_reliability", plot.svg(), caption)
    table = only(results["conditional"], scenario=BASELINE)
    caption = "Life in each operation state."
    if len(table) > 36 and len(results.levels) > 1:
        table = only(table, reliability_state=results.critical_state)
        caption = "Life in each operation state, at the critical state."
    cells = ([row["operation_state"], *figure_cells(results, row)] for row in rows(table))
    section.table(caption, ["Operation state", *FIGURE_HEADER], cells, "tables/conditional.csv")


def life_tables(section: Section, results: StudyResults) -> None:
    if not results.withheld("mean"):
        _reliability(section, results)
    many = len(results.levels) > 1
    cells = [
        figure_cells(results, row) for row in rows(results["unconditional"], scenario=BASELINE)
    ]
    for level, line in zip(results.levels, cells, strict=True):
        line[0] = results.state_name(level) if many else ""
    caption = "Life of the system." + (" The marked row is the critical state." if many else "")
    marked = [results.critical_state - 1] if many else []
    section.table(caption, FIGURE_HEADER, cells, "tables/unconditional.csv", marked=marked)
    if len(results["operation"]) > 1 and not results.withheld("mean"):
        _by_operation_state(section, results)
        note = "Each operation state's reliability, weighted by its share of time."
        section.methods.append(("Life over all operation states", "mixture formula", note))
    section.methods.append(
        ("Reliability, risk, failure rate", "exact", "From the structure, without sampling.")
    )
    section.methods.append(
        ("Expected life, deviation, risk time", "numerical", "To about nine digits.")
    )
    kinds = {row.get("arrangement") for row in results.inputs("structure")}
    kinds |= {row["change"] for name in ("scenarios", "upgrades") for row in results.inputs(name)}
    if kinds & {"standby", "cold_reserve"}:
        section.methods.append(
            ("Blocks with waiting spares", "numerical", "Convolution, to about six digits.")
        )
    section.terms += ["Failure rate"]


def scenario_tables(section: Section, results: StudyResults) -> None:
    many = len(results.levels) > 1
    section.table(
        "Gain over the baseline, and the factor on all failure rates that would match it: 0.5 "
        "means that every rate would have to be halved.",
        [
            "Scenario",
            "State or better",
            "Risk time",
            "Expected life",
            "Factor for that risk time",
            "Factor for that life",
        ],
        (
            [
                row["scenario"],
                str(row["reliability_state"]) if many else "",
                *(gain(row[name]) for name in ("risk_time_ratio", "mean_ratio")),
                *(number(row[f"rate_factor_for_{name}"]) for name in ("risk_time", "mean")),
            ]
            for row in rows(results["improvement"])
        ),
        "tables/improvement.csv",
    )
    lives = (row for row in rows(results["unconditional"]) if row["scenario"] != BASELINE)
    cells = ([row["scenario"], *figure_cells(results, row)] for row in lives)
    section.table(
        "Life in each scenario.", ["Scenario", *FIGURE_HEADER], cells, "tables/unconditional.csv"
    )
    section.methods.append(("Rate factors", "numerical", "Solved for, whatever the distributions."))


def build(results: StudyResults) -> Section | None:
    """Where the headline follows the process, the papers' figures stand beside it here."""
    if results.follows_papers or not results.has("unconditional") or results.never_stops:
        return None
    section = Section(
        "papers", "Life without repair" if results.has("items") else "Life by the mixture formula"
    )
    section.text(
        "These figures are for comparison; no verdict or advice rests on them.",
        "Buffers are left out." if results.has("buffer_use") else "",
        "No component is repaired." if results.has("items") else "",
        "The system stays in one operation state for life."
        if len(results["operation"]) > 1
        else "",
    )
    life_tables(section, results)
    if results.has("improvement") and not results.withheld("risk_time"):
        scenario_tables(section, results)
    return section
