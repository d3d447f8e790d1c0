"""What to do, for page one: the first steps of the plan, and the advice on fleets and jobs."""

from collections.abc import Sequence

from relmodels.report import plan_words
from relmodels.report.section import Element, Section
from relmodels.report.study_results import StudyResults, first
from relmodels.report.wording import joined, missing, plural

_MAX_STEPS = 3
_MAX_RESERVES = 3


def _of_the_plan(page: Section, results: StudyResults) -> list[str]:
    """Adds the steps, and gives the sentences that follow them."""
    summary = first(results["plan_summary"])
    if not summary or results.withheld(summary["quantity"]):
        return []
    page.text(plan_words.with_switching(results))
    plan_words.plan_table(page, results, "", _MAX_STEPS)
    nothing = ""
    if missing(summary["before"]):
        nothing = plan_words.NO_FIGURE
    elif not results.has("plan"):
        binds = plan_words.what_binds(results)
        nothing = f"Nothing that was tried is worth doing{' within the limits' if binds else ''}."
    return [
        nothing,
        plan_words.outcome(results),
        *plan_words.what_binds(results),
        plan_words.lack_of_prices(results),
    ]


def _of_the_reserves(page: Section, sections: Sequence[Section]) -> list[str]:
    lines = [line for section in sections for line in section.advice]
    page.table("", ["What to change", "Gain"], lines[:_MAX_RESERVES], "", 2, name="reserves")
    if len(lines) > _MAX_RESERVES:
        return [f"The sections give {plural(len(lines) - _MAX_RESERVES, 'further action')}."]
    kept = [section.searched for section in sections if section.searched]
    return [f"No change is advised for {joined(kept)}."] if kept and not lines else []


def what_to_do(
    results: StudyResults, sections: Sequence[Section], outlook: Sequence[str]
) -> list[Element]:
    """`outlook` are further sentences, which close it."""
    page = Section("", "")
    if results.omissions:
        page.text("Nothing is advised until what was left out is mended, or marked as a note.")
        return page.blocks
    sentences = _of_the_plan(page, results) + _of_the_reserves(page, sections)
    has_searched = results.has("plan_summary") or any(section.searched for section in sections)
    if results.has("headline") and not has_searched:
        sentences.append("The study lists no upgrades or ranges to search, so nothing is advised.")
    page.text(*sentences, *outlook)
    return page.blocks
