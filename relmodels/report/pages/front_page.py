"""Page one, as a memo: the verdict, what to do, one chart, and the gravest cautions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from relmodels.report import headline, periods
from relmodels.report.losses import Losses
from relmodels.report.pages import actions
from relmodels.report.plan_words import likelihood
from relmodels.report.section import Card, Element, Section
from relmodels.report.sections.papers.scenarios import comparison
from relmodels.report.sections.plant.what_if import best_case
from relmodels.report.study_results import BASELINE, StudyResults, first, rows
from relmodels.report.wording import (
    DASH,
    About,
    Beyond,
    Duration,
    aligned,
    capitalised,
    duration,
    in_one_unit,
    is_figure,
    missing,
    percent,
    sentence,
    spoken,
)

_MAX_CARDS, _MAX_LIMITS, _MAX_CAUTIONS, _MAX_FINDINGS, _MAX_SCENARIOS = 4, 3, 3, 5, 4
_MAX_LOSSES = 3
_MAX_OMISSIONS = 2
_CAUTION_LENGTH = 260
# A doubt about the headline is graver than one about the inputs, and that than one about a detail.
_GRAVEST = ("life", "plant", "switching", "methods")
_CHARTS_IF_MAINTAINED = ("waterfall", "losses_by_area", "losses_by_type")
_CHARTS = ("risk", "fleet_1_plans", "job_1_plans", "time_shares", "cumulative_failures", "fit_1")
_OPENINGS = {
    "not_met": "{} not met",
    "unknown": "{} in doubt",
    "too_close": "{} too close to call",
    "met": "{} met",
}


@dataclass
class FrontPage:
    byline: str
    notice: str
    verdict: str
    omissions: list[str]
    cards: list[Card]
    limits: list[tuple[str, str]]
    findings: list[tuple[str, str]]
    losses: Element | None
    advice: list[Element]
    plot: Element | None
    scenarios: Element | None
    cautions: list[str]


def _state_of_the_plant(results: StudyResults) -> str:
    said = {q: headline.text(results, headline.figure(results, q)) for q in headline.QUANTITIES}
    if results.is_maintained and is_figure(said["availability"]):
        text = f"the plant is up {said['availability']} of the time"
        if said["production_availability"] != DASH:
            text = (
                f"the plant delivers {said['output_rate']}, {said['production_availability']} of "
                "the demand"
            )
        return text
    risk = percent(results.permitted_risk)
    if not is_figure(said["risk_time"]):
        source = "records" if isinstance(said["risk_time"], Beyond) else "model"
        return f"the {source} cannot tell when the risk reaches {risk}"
    return (
        f"from the start, the risk of failure reaches the permitted {risk} after "
        f"{said['risk_time']}"
    )


def _tells_of_a_target(results: StudyResults) -> bool:
    """Whether the plant's state is told by a figure that has a target, if any has one."""
    targets = {row["limit"] for row in rows(results["limits"], subject="")}
    told = "risk_time"
    if results.is_maintained:
        has_output = headline.figure(results, "production_availability")
        told = "production_availability" if has_output else "availability"
    return not targets or f"min_{told}" in targets


def verdict(results: StudyResults, sections: Sequence[Section]) -> str:
    """One sentence."""
    if results.has("headline"):
        state = _state_of_the_plant(results)
    else:
        answers = [text for section in sections for _, text in section.answers]
        state = re.split(r"(?<=\.) ", answers[0])[0].rstrip(".") if answers else ""
    limits = headline.limit_lines(results)
    verdicts = [said for said, _ in limits]
    if not verdicts and results.omissions and state:
        return f"Without what could not be read, {state[:1].lower()}{state[1:]}."
    if not verdicts:
        return f"{state[:1].upper()}{state[1:]}." if state else ""
    if verdicts[0] != "met" or not _tells_of_a_target(results):  # The figure that decides is told.
        state = limits[0][1].rstrip(".")
    count = verdicts.count(verdicts[0])
    which = "The target is" if len(verdicts) == 1 else "All targets are"
    if count < len(verdicts):
        which = f"{count} of {len(verdicts)} targets {'is' if count == 1 else 'are'}"
    opening = _OPENINGS[verdicts[0]].format(which)
    if verdicts[0] == "not_met" and count == len(verdicts) > 1:
        opening = "No target is met"
    return f"{opening}: {state[:1].lower()}{state[1:]}."


def _output_card(results: StudyResults) -> Card:
    output = headline.figure(results, "output_rate")
    details, digits = [], results.output_digits
    if not missing(output["value"]):
        details.append(f"Demand: {results.output_rate(Losses(results).demand, digits)}")
    years = first(results["years"], scenario=BASELINE)
    if details and not missing(years.get("output_p10")):
        low, high = aligned([results.output(years[f"output_{p}"], digits) for p in ("p10", "p90")])
        details += [f"Low year: {low}", f"High year: {high}"]
    return Card("Output", headline.text(results, output), details)


def _largest_losses(results: StudyResults) -> Element | None:
    if not results.is_maintained or results.withheld("availability"):
        return None
    losses, section = Losses(results), Section("", "")
    if len(largest := losses.largest(_MAX_LOSSES)) < 2:
        return None
    lines = (
        [capitalised(loss.name), losses.amount(loss.rate), percent(loss.share, 2)]
        for loss in largest
    )
    section.table("", ["The largest losses", capitalised(losses.noun), "Share of it"], lines, "")
    return section.blocks[0]


def _cards(results: StudyResults) -> list[Card]:
    limits = {
        q: first(results["limits"], limit=f"min_{q}", subject="") for q in headline.QUANTITIES
    }
    main = headline.main_quantities(results)
    cards = [_output_card(results)] if "production_availability" in main else []
    kept = sorted(main, key=lambda quantity: not limits[quantity])[: _MAX_CARDS - len(cards)]
    main.sort(key=lambda quantity: quantity != "production_availability")
    figures = [headline.figure(results, q) for q in main if q in kept]
    values = in_one_unit([headline.text(results, row) for row in figures])
    first_time = next((value for value in values if isinstance(value, Duration)), None)
    for row, value in zip(figures, values, strict=True):
        quantity, limit, details = row["quantity"], limits[row["quantity"]], []
        like = first_time.value if first_time else None
        extent = headline.range_of(results, row)
        span = headline.spanned(results, quantity, *extent[1:], like) if extent else ""
        if extent and not isinstance(span, About):
            details.append(f"{extent[0]}: {span}")
        if quantity == "availability" and results.is_maintained and results.has_planned_stops:
            unplanned = headline.figure(results, "availability_excluding_planned")
            details.append(f"Without planned stops: {headline.text(results, unplanned)}")
        if limit:
            least = headline.required(results, quantity, limit["required"])
            if isinstance(least, Duration):
                least = duration(least.value, least.unit, like=like)
            details.append(f"Target: at least {least}")
            if odds := first(results["chances"], claim=limit["limit"]):
                details.append(f"{capitalised(likelihood(odds['probability']))} likely to hold")
        label = headline.title(results, quantity)
        if quantity == "risk_time":
            event = headline.risk_words(results) if results.is_maintained else "risk"
            label = f"Until the {event} reaches {percent(results.permitted_risk)}"
        cards.append(Card(label, value, details, limit.get("verdict", "")))
    return cards


def _short(text: str) -> str:
    """Whole sentences. The section on assumptions has all of it."""
    kept, *others = re.split(r"(?<=\.) (?=[A-Z])", text)
    for further in others:
        if len(kept) + len(further) > _CAUTION_LENGTH:
            break
        kept += f" {further}"
    return (
        kept
        if len(kept) < 1.3 * _CAUTION_LENGTH
        else f"{kept[:_CAUTION_LENGTH]}\N{HORIZONTAL ELLIPSIS}"
    )


def _omissions(results: StudyResults) -> list[str]:
    shown = results.omissions[:_MAX_OMISSIONS]
    lines = [f"{sentence(row['text'])} {row['remedy']}" for row in shown]
    if len(results.omissions) > len(shown):
        lines[-1] += f" The section on assumptions lists all {len(results.omissions)}."
    return lines


def _cautions(results: StudyResults, sections: Sequence[Section]) -> list[str]:
    ranked = sorted(sections, key=lambda section: [*_GRAVEST, section.key].index(section.key))
    every = [text for section in ranked for text in section.grave_warnings]
    every += [text for section in ranked for text in section.warnings]
    told_above = {sentence(row["text"]) for row in results.omissions}
    others = [text for text in every if text not in told_above]
    shown = [_short(text) for text in others[:_MAX_CAUTIONS]]
    if len(others) > _MAX_CAUTIONS:
        shown[-1] += f" The section on assumptions lists all {len(every)} warnings."
    return shown


def _outlook(results: StudyResults, sections: Sequence[Section]) -> list[str]:
    """What follows the advice."""
    key = "forecast" if results.is_maintained else "importance"
    answers = [text for section in sections if section.key == key for _, text in section.answers]
    return [best_case(results), *answers] if results.is_maintained else answers


def _take_chart(results: StudyResults, sections: Sequence[Section]) -> Element | None:
    """It leaves its section, so that the report does not show it twice."""
    for name in (_CHARTS_IF_MAINTAINED if results.is_maintained else ()) + _CHARTS:
        for section in sections:
            if chart := next((block for block in section.blocks if block.name == name), None):
                section.blocks.remove(chart)
                return chart
    return None


def front_page(results: StudyResults, sections: Sequence[Section]) -> FrontPage:
    has_system = results.has("headline")
    stated = [name for name in ("as_of", "revision", "prepared_by") if results.settings.get(name)]
    opening = verdict(results, sections)
    losses = _largest_losses(results)
    findings = [
        (topic, text.removeprefix(opening).strip())
        for section in sections
        for topic, text in section.answers
        if not has_system and not section.searched
    ]
    # The verdict tells of the gravest target, and the cards of those that the system meets.
    limits = [
        (said, text)
        for place, (said, text) in enumerate(headline.limit_lines(results))
        if (place > 0 if said != "met" else results.has("fleet_options"))
    ]
    byline = [f"{spoken(n).capitalize()} {results.settings[n][:80]}" for n in stated]
    if results.has("start_ages"):
        end = first(results["start_ages"])["as_of"]
        byline.append(f"All figures start from the records{f' of {end}' if end else ''}")
    if period := periods.statement(results):
        byline.append(period)
    return FrontPage(
        " \N{MIDDLE DOT} ".join(byline),
        results.settings.get("notice", "")[:600],
        opening,
        _omissions(results),
        [*_cards(results), *(card for section in sections for card in section.cards)][:_MAX_CARDS],
        limits[:_MAX_LIMITS],
        [finding for finding in findings if finding[1]][:_MAX_FINDINGS],
        losses,
        actions.what_to_do(results, sections, _outlook(results, sections)),
        _take_chart(results, sections),
        None if losses else comparison(results, _MAX_SCENARIOS),
        _cautions(results, sections),
    )
