"""Page one: what each section has to say, cut to fit one page."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from relmodels.report.section import Card, Element, Section
from relmodels.report.study_results import StudyResults, rows
from relmodels.report.wording import percent, plural

_ORDER = (
    "life availability scenarios fleets jobs importance upgrades overhaul best_operation "
    "uncertainty operation work_orders fits"
)
_MAX_CARDS, _MAX_LIMITS = 3, 4
# Room in lines of about 100 characters: for a plot too, at full size, and in small print.
_WITH_PLOT, _FULL_SIZE, _SMALL_PRINT = 27, 42, 57
_LEAD_PLOTS = (
    "risk",
    "fleet_1_plans",
    "job_1_plans",
    "time_shares",
    "cumulative_failures",
    "fit_1",
)


@dataclass
class FrontPage:
    notice: str
    cards: list[Card]
    limits: list[tuple[bool, str]]
    answers: list[tuple[str, list[str]]]
    warnings: list[str]
    plot: Element | None
    compact: bool


def limit_lines(results: StudyResults) -> list[tuple[bool, str]]:
    """Limits that are not met come first."""
    lines = []
    for row in rows(results["limits"]):
        is_time = row["limit"] == "min_risk_time"
        show = results.time if is_time else percent
        what = "The time to the permitted risk" if is_time else "The availability"
        whose = f" of {row['subject']}" * bool(row["subject"])
        lines.append(
            (
                row["met"],
                f"{what}{whose} is {show(row['value'])}; the least acceptable is "
                f"{show(row['required'])}.",
            )
        )
    return sorted(lines, key=lambda line: line[0])


def _lines(*texts: str) -> float:
    return sum(len(text) // 88 + 1.45 for text in texts if text)


def front_page(results: StudyResults, sections: Sequence[Section]) -> FrontPage:
    by_key = {section.key: section for section in sections}
    ordered = [by_key[key] for key in _ORDER.split() if key in by_key]
    answers = [answer for section in ordered for answer in section.answers]
    urgent_first = sorted(
        sections, key=lambda section: section.key not in ("life", "methods", "switching")
    )
    warnings = [text for section in urgent_first for text in section.warnings]
    limits, notice = limit_lines(results)[:_MAX_LIMITS], results.settings.get("notice", "")[:600]
    fixed = _lines(notice, *(text for _, text in limits)) + 2.5 * (len(results.title[:160]) // 40)

    def size() -> float:
        said = sum(max(_lines(text), len(topic) / 16) for topic, text in answers)
        return fixed + said + _lines(*warnings) + 2 * bool(warnings)

    dropped_warnings = dropped_answers = 0
    while size() > _SMALL_PRINT - 3 * bool(dropped_warnings or dropped_answers):
        repeats = [i for i in range(1, len(answers)) if answers[i][0] == answers[i - 1][0]]
        if len(warnings) > 2 or (not answers and warnings):
            warnings.pop()
            dropped_warnings += 1
        elif answers:
            answers.pop(repeats[-1] if repeats else -1)
            dropped_answers += 1
        else:
            break
    if dropped_warnings:
        warnings.append(f"The appendix lists {plural(dropped_warnings, 'more warning')}.")
    if dropped_answers:
        answers.append(("More", f"The sections give {plural(dropped_answers, 'further answer')}."))
    plots = {
        block.name: block
        for section in sections
        for block in section.blocks
        if block.kind == "plot"
    }
    lead = next((plots[name] for name in _LEAD_PLOTS if name in plots), None)
    return FrontPage(
        notice,
        [card for section in ordered for card in section.cards][:_MAX_CARDS],
        limits,
        [(topic, [text for _, text in group]) for topic, group in groupby(answers, lambda a: a[0])],
        warnings,
        lead if size() < _WITH_PLOT else None,
        size() > _FULL_SIZE,
    )
