"""How long the system lasts until its first stop."""

import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from relmodels.report import headline, periods
from relmodels.report.drawing.plots import COLOURS, MARKERS, Plot
from relmodels.report.section import Section
from relmodels.report.sections.papers import mixture
from relmodels.report.study_results import BASELINE, DEFAULT_PRECISION, StudyResults, only, rows
from relmodels.report.wording import (
    capitalised,
    chance,
    in_one_unit,
    is_figure,
    joined,
    missing,
    percent,
    sentence,
)
from relmodels.units import SECONDS

_METHODS = {
    "mixture": ("mixture formula", "Each operation state's reliability, weighted by its share."),
    "numerical": (
        "numerical",
        "From the structure; with switching, its limit for short stays; with repair, the expected "
        "number of stops from the start.",
    ),
    "approximate": ("approximate", "From the rate of stops. Its error is not known."),
    "simulated": ("simulated", "Lives from the start, with switching and any repairs."),
}


def risk_plot(results: StudyResults, scenarios: Sequence[str]) -> str:
    """Empty if no risk time is known."""
    plot, risk = Plot(), results.permitted_risk
    top, times, ends = min(1.0, 4 * risk), [], []
    for index, scenario in enumerate(scenarios):
        time = headline.figure(results, "risk_time", scenario)["value"]
        curve = only(results["first_stop_curves"], scenario=scenario)
        if results.follows_papers:
            curve = mixture.curve_of(results, scenario, results.critical_state)
        if missing(time) or curve.empty:
            continue
        times.append(time)
        ends.append(np.interp(top, curve["risk"], curve["time"]))
        plot.line(curve["time"], curve["risk"], index, scenario if len(scenarios) > 1 else "Risk")
        plot.axes.vlines(time, 0, risk, color=COLOURS[index], linewidth=0.8)
        plot.line([time], [risk], index, marker=MARKERS[index], linestyle="none", markersize=5.5)
    if not times:
        return ""
    if len(scenarios) == 1:
        place: dict[str, Any] = {"textcoords": "offset points", "va": "top"}
        label = headline.text(results, headline.figure(results, "risk_time"))
        plot.axes.annotate(label, (times[0], risk), (7, -5), **place)
    plot.level(risk, f"Permitted risk, {percent(risk)}")
    high = max(*ends, 1.3 * max(times))
    plot.time_axis(results.unit, min(times) / 5 if high > 30 * min(times) else 0, high)
    event = headline.risk_words(results) if results.is_maintained else "risk of failure"
    plot.percent_axis(capitalised(event), top)
    return plot.svg()


def _extrapolation(results: StudyResults, figures: list[headline.Figure]) -> list[str]:
    far = [row for row in figures if row["caution"]]
    if not far:
        return []
    names = [headline.title(results, row["quantity"]).lower() for row in far]
    withheld = [name for name, row in zip(names, far, strict=True) if row["caution"] == "withheld"]
    verb = "rests" if len(far) == 1 else "rest"
    return [
        f"The records of {far[0]['records_of']} end at {results.work_time(far[0]['records_end'])}. "
        f"The {joined(names)} {verb} on an extrapolation far beyond them."
        + (f" No figure is given for the {joined(withheld)}." if withheld else "")
    ]


def _unknown_switching(results: StudyResults, figures: list[headline.Figure]) -> list[str]:
    both = [
        f"the {headline.title(results, row['quantity']).lower()} is {{1}}, not {{0}}".format(
            *in_one_unit(
                [
                    headline.shown(results, row["quantity"], row[n])
                    for n in ("value", "never_switching")
                ]
            )
        )
        for row in figures
        if not missing(row["never_switching"]) and not missing(row["value"])
    ]
    if not both:
        return []
    return [
        "Give transitions.csv: with only shares of time, the states are taken to alternate "
        f"often. If they never did, {'; '.join(both[:2])}."
    ]


def _first_stop(section: Section, results: StudyResults) -> None:
    time, mean = (
        headline.text(results, headline.figure(results, q)) for q in ("risk_time", "mean")
    )
    risk, event = percent(results.permitted_risk), "stopped" if results.is_maintained else "failed"
    if len(results.levels) > 1:
        event = f"fallen below reliability state {results.state_name(results.critical_state)}"
    text = f"From the start, there is a {risk} chance that the system has {event} after {time}."
    if not is_figure(time):
        text = f"No time can be given at which the risk reaches {risk}."
    if results.never_stops:
        text = "No failure can stop this plant. Its failures only slow it."
    if is_figure(mean):
        text += f" On average that takes {mean}."
    if "horizon" in results.settings and results.follows_papers:
        odds = chance(results.life()["risk_at_horizon"])
        text += f" Within {results.setting_time('horizon')} the chance is {odds}."
    section.text(
        text,
        "Planned stops do not count."
        if results.as_written("tasks") or results.as_written("shutdowns")
        else "",
    )
    if plot := risk_plot(results, [BASELINE]):
        caption = "The risk grows with time. The dot marks where it passes the permitted level."
        with (
            section.on_screen()
            if results.has_output and results.is_repaired
            else contextlib.nullcontext()
        ):
            section.plot("risk", plot, caption)


def _default_settings(results: StudyResults, figures: Sequence[dict[str, Any]]) -> list[str]:
    defaults = []
    if "permitted_risk" not in results.settings and not results.never_stops:
        defaults.append(f"No permitted risk is set, so it is {percent(results.permitted_risk)}.")
    if "precision" not in results.settings and any(row["method"] == "simulated" for row in figures):
        defaults.append(
            "No precision is set, so a simulation goes on until its main figures are within "
            f"{percent(DEFAULT_PRECISION)}, or its work is spent."
        )
    return defaults


def build(results: StudyResults) -> Section | None:
    if not results.has("headline"):
        return None
    section = Section(
        "life", "How long until it stops" if results.is_maintained else "How long it lasts"
    )
    figures = rows(results["headline"], scenario=BASELINE, leading=True)
    scaling = periods.scaling(results)
    if other := periods.other_period(results):
        section.grave_warnings.append(f"{other} {scaling}".strip())
    elif scaling:
        section.warnings.append(scaling)
    section.warnings += _extrapolation(results, figures) + _unknown_switching(results, figures)
    section.warnings += dict.fromkeys(
        sentence(row["reason"]) for row in figures if row["reason"] and not row["never_stops"]
    )
    for quantity in dict.fromkeys([*headline.main_quantities(results), "mean"]):
        row, unit = headline.figure(results, quantity), headline.tracked_unit(results, quantity)
        section.track(
            headline.QUANTITIES[quantity], row["value"], headline.text(results, row), unit
        )
    _first_stop(section, results)
    if results.follows_papers and not results.never_stops:
        mixture.life_tables(section, results)
    elif method := headline.figure(results, "risk_time")["method"]:
        section.methods.append(
            ("Time to the first stop", *_METHODS.get(method, _METHODS["numerical"]))
        )
    section.assumptions.append(
        "Components fail independently, except where they share load, wait as spares or have a "
        "common cause."
    )
    if not results.is_maintained:
        start = "Components start as new, unless they have an age."
        if results.has("start_ages"):
            start = "Components start at the ages that their work orders leave."
        section.assumptions.append(
            f"{start} Whatever a case adds is new. Nothing is repaired until the system as a whole "
            "fails."
        )
    section.assumptions += _default_settings(results, figures)
    if results.unit in SECONDS:
        section.assumptions.append("A year is 365 days, and a month a twelfth of it.")
    section.terms += ["Reliability", "Risk", "Risk time", "Expected life"]
    if len(results.levels) > 1:
        section.terms += ["Critical state"]
    return section
