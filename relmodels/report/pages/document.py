"""A study's report."""

from pathlib import Path
from typing import Any, NamedTuple

from relmodels.report.pages import rendering
from relmodels.report.pages.front_page import front_page, limit_lines
from relmodels.report.sections import (
    appendix,
    availability,
    best_operation,
    fits,
    fleets,
    importance,
    jobs,
    life,
    log,
    operation,
    overhaul,
    scenarios,
    structure,
    switching,
    uncertainty,
    upgrades,
    work_orders,
)
from relmodels.report.study_results import StudyResults

_BUILDERS = (
    operation.build,
    structure.build,
    life.build,
    scenarios.build,
    availability.build,
    fleets.build,
    jobs.build,
    importance.build,
    upgrades.build,
    overhaul.build,
    best_operation.build,
    uncertainty.build,
    switching.build,
    log.build,
    work_orders.build,
    fits.build,
)


class Report(NamedTuple):
    """`summary` is what the index and the history keep of it."""

    html: str
    plots: dict[str, str]
    summary: dict[str, Any]


def build_report(folder: Path, name: str, look: rendering.Look) -> Report:
    results = StudyResults(folder, name)
    sections = [section for build in _BUILDERS if (section := build(results))]
    back = appendix.build(results, sections)
    front = front_page(results, sections + back)
    html = rendering.render(
        "report.html", look, title=results.title, front=front, sections=sections, appendix=back
    )
    # The trend shows the first figures only, and many scenarios would crowd the others out.
    baseline_first = sorted(sections, key=lambda section: section.key == "scenarios")
    summary = {
        "title": results.title,
        "inputs_digest": results.inputs_digest,
        "figures": [figure for section in baseline_first for figure in section.figures],
        "recommendations": [item for section in sections for item in section.recommendations],
        "limits": [{"met": bool(met), "text": text} for met, text in limit_lines(results)],
        "warnings": sum(len(section.warnings) for section in sections + back),
    }
    return Report(
        html, {b.name: b.svg for section in sections for b in section.blocks if b.svg}, summary
    )
