"""A study's report."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from relmodels.report.headline import limit_lines
from relmodels.report.pages import rendering
from relmodels.report.pages.front_page import front_page
from relmodels.report.pages.interaction import scripts_for
from relmodels.report.section import Section
from relmodels.report.sections import appendix
from relmodels.report.sections.advice import (
    best_operation,
    importance,
    overhaul,
    plan,
    uncertainty,
)
from relmodels.report.sections.papers import (
    availability,
    life,
    mixture,
    operation,
    scenarios,
    switching,
)
from relmodels.report.sections.plant import (
    costs,
    data_used,
    production,
    resources,
    structure,
    what_if,
    where_lost,
)
from relmodels.report.sections.records import fits, forecast, log, work_orders
from relmodels.report.sections.reserves import fleets, jobs
from relmodels.report.study_results import StudyResults

Build = Callable[[StudyResults], Section | None]
_RESERVES = (fleets.build, jobs.build)
_SEARCHES = (plan.build, overhaul.build, best_operation.build)
_FROM_RECORDS = (forecast.build, forecast.build_backtest)
_EVIDENCE = (log.build, work_orders.build, fits.build)
_WITHOUT_REPAIR = (mixture.build, availability.build, switching.build)
_OF_THE_PLANT = (production.build, where_lost.build, costs.build, resources.build)
_ADVICE = (importance.build, *_SEARCHES, scenarios.build, *_RESERVES)
# The order of a RAM report.
_FOR_A_PLANT = (
    production.build,
    where_lost.build,
    importance.build,
    costs.build,
    what_if.build,
    *_SEARCHES,
    resources.build,
    *_FROM_RECORDS,
    *_RESERVES,
    life.build,
    uncertainty.build,
    structure.build,
    operation.build,
    data_used.build,
    *_EVIDENCE,
)


def _order(results: StudyResults) -> tuple[Sequence[Build], Sequence[Build]]:
    """Of the sections, and of those that are an appendix."""
    if results.is_maintained:
        return _FOR_A_PLANT, _WITHOUT_REPAIR
    later = (
        *_ADVICE,
        uncertainty.build,
        *_OF_THE_PLANT,
        *_FROM_RECORDS,
        operation.build,
        structure.build,
    )
    if results.follows_papers:
        return (life.build, availability.build, *later, switching.build, *_EVIDENCE), ()
    return (life.build, *later, *_WITHOUT_REPAIR, *_EVIDENCE), ()


class Report(NamedTuple):
    """`summary` is what the index and the history keep of it."""

    html: str
    plots: dict[str, str]
    summary: dict[str, Any]


def build_report(folder: Path, name: str, look: rendering.Look) -> Report:
    results = StudyResults(folder, name)
    withheld = _SEARCHES if results.omissions else ()
    sections, annexes = (
        [section for build in order if build not in withheld and (section := build(results))]
        for order in _order(results)
    )
    for annex in annexes:
        annex.in_print = not results.is_repaired
    methods, *closing = appendix.build(results, sections + [a for a in annexes if a.in_print])
    sections, back = [*sections, methods], annexes + closing
    plots = {b.name: b.svg for section in sections + back for b in section.blocks if b.svg}
    front = front_page(results, sections + [section for section in back if section.in_print])
    html = rendering.render(
        "report.html",
        look,
        title=results.title,
        front=front,
        sections=sections,
        appendix=sorted(back, key=lambda section: not section.in_print),
        scripts=scripts_for(sections + back),
    )
    # The trend shows the first figures only, and many scenarios would crowd the others out.
    baseline_first = sorted(sections, key=lambda section: section.key == "scenarios")
    summary = {
        "title": results.title,
        "inputs_digest": results.inputs_digest,
        "figures": [figure for section in baseline_first for figure in section.figures],
        "recommendations": [item for section in sections for item in section.recommendations],
        "watch_list": [name for section in sections for name in section.watch_list],
        "method": results.method if results.has("headline") else "",
        "verdict": front.verdict,
        "limits": [
            {"met": said == "met", "verdict": said, "text": text}
            for said, text in limit_lines(results)
        ],
        "warnings": sum(
            len(section.grave_warnings + section.warnings) for section in sections + back
        ),
    }
    return Report(html, plots, summary)
