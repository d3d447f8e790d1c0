"""How long the system lasts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from relmodels.report.drawing.plots import COLOURS, MARKERS, MAX_SERIES, Plot, time_range
from relmodels.report.section import Card, Section
from relmodels.report.sections.uncertainty import QUANTITIES
from relmodels.report.study_results import BASELINE, BEYOND, Frame, StudyResults, first, only, rows
from relmodels.report.wording import joined, percent
from relmodels.units import SECONDS


def _curve(results: StudyResults, scenario: str, level: int, state: str = "") -> Frame:
    return only(
        results["curves"], operation_state=state, scenario=scenario, reliability_state=level
    )


def risk_plot(results: StudyResults, scenarios: Sequence[str]) -> str:
    plot, risk = Plot(), results.permitted_risk
    top = min(1.0, 4 * risk)
    times = [results.life(scenario)["risk_time"] for scenario in scenarios]
    ends = []
    for index, (scenario, time) in enumerate(zip(scenarios, times, strict=True)):
        curve = _curve(results, scenario, results.critical_state)
        ends.append(np.interp(top, curve["risk"], curve["time"]))
        plot.line(curve["time"], curve["risk"], index, scenario if len(scenarios) > 1 else "Risk")
        plot.axes.vlines(time, 0, risk, color=COLOURS[index], linewidth=0.8)
        plot.line([time], [risk], index, marker=MARKERS[index], linestyle="none", markersize=5.5)
    if len(scenarios) == 1:
        place: dict[str, Any] = {"textcoords": "offset points", "va": "top"}
        plot.axes.annotate(results.time(times[0]), (times[0], risk), (7, -5), **place)
    plot.level(risk, f"Permitted risk, {percent(risk)}")
    high = max(*ends, 1.3 * max(times))
    plot.time_axis(results.unit, min(times) / 5 if high > 30 * min(times) else 0, high)
    plot.percent_axis("Risk of failure", top)
    return plot.svg()


def range_line(results: StudyResults, quantity: str) -> list[str]:
    found = first(results["uncertainty"], scenario=BASELINE, quantity=quantity)
    if (
        not found
        or found["p95"] - found["p05"] <= 1e-12 * found["p50"]
        or results.withheld(quantity)
    ):
        return []
    if quantity == "availability":
        return [f"90% range: {percent(found['p05'])} to {percent(found['p95'])}"]
    return [f"90% range: {results.span(found['p05'], found['p95'])}"]


def figure_cells(results: StudyResults, row: dict[str, Any]) -> list[str]:
    times = [results.time(row[name]) for name in ("mean", "sd", "mean_in_state", "risk_time")]
    if len(results.levels) == 1:
        times[2] = ""
    return [
        str(row["reliability_state"]) * (len(results.levels) > 1),
        *times,
        percent(row["risk_at_horizon"]),
    ]


FIGURE_HEADER = [
    "State or better",
    "Expected life",
    "Standard deviation",
    "Time in the state",
    "Risk time",
    "Risk at horizon",
]


def _extrapolation(results: StudyResults) -> list[str]:
    far = [row for row in rows(results["headline"], scenario=BASELINE) if row["caution"]]
    if not far:
        return []
    verb, end = "rests" if len(far) == 1 else "rest", results.work_time(far[0]["records_end"])
    withheld = [QUANTITIES[row["quantity"]].lower() for row in far if row["caution"] == "withheld"]
    return [
        f"The records of {far[0]['records_of']} end at {end}. The "
        f"{joined(QUANTITIES[row['quantity']].lower() for row in far)} {verb} on an extrapolation "
        "far beyond them." + f" No figure is given for the {joined(withheld)}." * bool(withheld)
    ]


def _summary(section: Section, results: StudyResults) -> None:
    life, risk = results.life(), percent(results.permitted_risk)
    time, mean = results.time(life["risk_time"]), results.time(life["mean"])
    section.cards.append(
        Card(f"Until the risk reaches {risk}", time, range_line(results, "risk_time"))
    )
    section.cards.append(Card("Expected life", mean, range_line(results, "mean")))
    event = "failed"
    if len(results.levels) > 1:
        event = f"fallen below reliability state {results.state_name(results.critical_state)}"
    text = f"Starting as new, there is a {risk} chance that the system has {event} after {time}."
    if time == BEYOND:
        text = f"The records cannot tell when the risk reaches {risk}."
    text += f" On average that takes {mean}." * (mean != BEYOND)
    section.warnings += _extrapolation(results)
    if "horizon" in results.settings:
        text += (
            f" Within {results.setting_time('horizon')} the chance is "
            f"{percent(life['risk_at_horizon'])}."
        )
    section.answers.append(("Risk", text))
    section.text(text)
    section.track("Risk time", life["risk_time"], time, results.unit)
    section.track("Expected life", life["mean"], mean, results.unit)


def _reliability(section: Section, results: StudyResults) -> None:
    levels = sorted({*results.levels[: MAX_SERIES - 1], results.critical_state})
    curves = [_curve(results, BASELINE, level) for level in levels]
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
    curves = [_curve(results, BASELINE, results.critical_state, state) for state in states]
    plot = Plot(height=2.1)
    for index, (state, curve) in enumerate(zip(states, curves, strict=True)):
        plot.line(curve["time"], curve["reliability"], index, state)
    plot.time_axis(results.unit, *time_range([curve[curve["risk"] < 0.999] for curve in curves]))
    plot.percent_axis("Reliability")
    caption = (
        "Reliability if one operation state lasted for good. The lowest curve is the hardest duty."
    )
    caption += " The most used states are shown." * (len(ranked) > MAX_SERIES)
    section.plot("conditional_reliability", plot.svg(), caption)
    table = only(results["conditional"], scenario=BASELINE)
    caption = "Life in each operation state."
    if len(table) > 36 and len(results.levels) > 1:
        table = only(table, reliability_state=results.critical_state)
        caption = "Life in each operation state, at the critical state."
    cells = ([row["operation_state"], *figure_cells(results, row)] for row in rows(table))
    section.table(caption, ["Operation state", *FIGURE_HEADER], cells, "tables/conditional.csv")


def build(results: StudyResults) -> Section | None:
    if not results.has("unconditional"):
        return None
    section = Section("life", "How long it lasts")
    _summary(section, results)
    caption = (
        "The risk grows with time. The dot marks the risk time, where it passes the "
        "permitted level."
    )
    if not results.withheld("risk_time"):
        section.plot("risk", risk_plot(results, [BASELINE]), caption)
    if not results.withheld("mean"):
        _reliability(section, results)
    many = len(results.levels) > 1
    cells = [
        figure_cells(results, row) for row in rows(results["unconditional"], scenario=BASELINE)
    ]
    for level, line in zip(results.levels, cells, strict=True):
        line[0] = results.state_name(level) * many
    caption = "Life of the system." + " The marked row is the critical state." * many
    marked = [results.critical_state - 1] * many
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
    section.assumptions.append(
        "Components start as new and fail independently, except where they share load or wait "
        "as spares. Nothing is repaired until the system as a whole fails."
    )
    if results.unit in SECONDS:
        section.assumptions.append("A year is 365 days, and a month a twelfth of it.")
    section.glossary |= {
        "Reliability": "The chance that the system has not failed by a given time.",
        "Risk": "The chance that it has failed by then.",
        "Risk time": "The time at which the risk reaches the permitted level.",
        "Expected life": "The mean time until the system fails. Many systems fail well before it.",
        "Failure rate": (
            "The chance of failing per unit of time, for a system that still works; also "
            "called hazard."
        ),
    }
    if many:
        section.glossary["Critical state"] = (
            "The lowest acceptable reliability state. Falling below it is a failure."
        )
    return section
