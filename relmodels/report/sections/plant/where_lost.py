"""Where the output or the time is lost: by area, type, failure mode and reason."""

from collections.abc import Sequence

from relmodels.report.drawing.bars import Bar, bar_chart
from relmodels.report.drawing.plots import COLOURS, PALE
from relmodels.report.losses import Loss, Losses, folded
from relmodels.report.section import Section
from relmodels.report.sections.plant.production import waterfall_chart
from relmodels.report.study_results import BASELINE, StudyResults, rows
from relmodels.report.wording import aligned, capitalised, joined, large, percent, spoken

_MAX_BARS, _MAX_CASES = 10, 12


def _pareto(losses: Losses, ranked: Sequence[Loss], title: str) -> str:
    shown = folded(ranked, _MAX_BARS, f"The other {len(ranked) - _MAX_BARS + 1:,}")
    amounts = aligned([losses.amount(loss.rate) for loss in shown])
    sums = [loss.cumulative_share for loss in shown]
    so_far = [percent(round(share, 2)) if share < 0.995 else percent(1.0) for share in sums]
    bars = [
        Bar(loss.rate, amount, remark=f"({percent(loss.share, 2)} of all {losses.noun})")
        for loss, amount in zip(shown, amounts, strict=True)
    ]
    if len(ranked) > len(shown):
        bars[-1] = bars[-1]._replace(colour=PALE)
    running = [
        Bar(share, text, colour=COLOURS[5]) for share, text in zip(sums, so_far, strict=True)
    ]
    names = [capitalised(loss.name) for loss in shown]
    return bar_chart(names, (title, bars), ("Running share of the failures", running))


def _charts(section: Section, losses: Losses) -> None:
    drawn: list[set[str]] = []
    for name, ranked, caption in (
        ("area", losses.by_area, "Failures by the part of the plant that they lie in."),
        ("type", losses.by_type, "Failures by the kind of equipment. Effort pays most at the top."),
        ("failure mode", losses.by_mode, "Failures by their mode."),
        ("reason", losses.by_reason, "Why a failed item is out. Crews and stocks cut the waiting."),
    ):
        names = {loss.name for loss in ranked}
        if len(ranked) > 1 and names not in drawn:
            drawn.append(names)
            chart = _pareto(losses, ranked, f"{capitalised(losses.noun)} by {name}")
            section.plot(f"losses_by_{name.replace(' ', '_')}", chart, caption)


def _finding(losses: Losses) -> str:
    text = f"Failures cause {percent(losses.summary['failure_share'], 2)} of the {losses.noun}."
    if len(losses.by_mode) > 1:
        worst = losses.by_mode[0]
        text += f" The largest single cause is {worst.name}, with {losses.amount(worst.rate)}."
    if len(losses.by_reason) > 1:
        reason = losses.by_reason[0]
        share = percent(reason.share_of_failures, 2)
        text += f" Of the loss by failures, {share} comes while an item is {reason.name.lower()}."
    return text


def _tags(section: Section, results: StudyResults, losses: Losses) -> None:
    """Where the charts by type and mode do not show each component already."""
    tags = [row for row in rows(results["tag_losses"], scenario=BASELINE) if row["loss"] > 0]
    is_priced = any(row["loss_cost"] > 0 for row in tags)
    if len(tags) < 2 or not (is_priced or len(tags) > len(losses.by_type)):
        return
    spent = {row["kind"] for row in rows(results["costs"], scenario=BASELINE) if row["cost_rate"]}
    priced = joined(spoken(kind) for kind in ("lost_output", "downtime") if kind in spent)
    section.table(
        "The components whose failures lose most, with all their modes and copies."
        + (" The cost leaves out the repairs themselves." if is_priced else ""),
        [
            "Component",
            "Type",
            "Area",
            capitalised(losses.noun),
            "Share of all",
            f"Cost of {priced}",
        ],
        (
            [
                row["component"],
                row["type"],
                "" if row["area"] == row["component"] else row["area"],
                losses.amount(row["loss"]),
                percent(row["share_of_loss"], 2),
                results.money_rate(row["loss_cost"], 2) if is_priced else "",
            ]
            for row in tags
        ),
        "tables/tag_losses.csv",
        text_columns=3,
        most=_MAX_BARS,
    )


def _explorer(section: Section, results: StudyResults, losses: Losses, case: str) -> None:
    """A table of the areas, and one of all tags and modes, which a click on an area narrows."""
    noun, period = capitalised(losses.noun), results.per_period(1.0)[1]
    suffix = f" in the case '{case}'" if case != BASELINE else ""
    if 1 < len(losses.by_area) < len(losses.of_components):
        section.table(
            f"The areas{suffix}. Choose one to see only its tags below.",
            ["Area", noun, "Share of all"],
            (
                [area.name, losses.amount(area.rate), percent(area.share, 2)]
                for area in losses.by_area
            ),
            "tables/losses.csv",
            name="areas",
        )
    section.table(
        f"The failures of each component and mode{suffix}, all its copies together.",
        ["Area", "Type", "Component", "Failure mode", f"Failures {period}", noun, "Share of all"],
        (
            [
                row["area"]
                if row["area"] != row["component"]
                or len(losses.by_area) < len(losses.of_components)
                else "",
                row["type"],
                row["component"],
                row["failure_mode"],
                large(results.per_period(row["failure_rate"])[0], 2),
                losses.amount(row["failure_loss"]),
                percent(row["failure_share"], 2),
            ]
            for row in sorted(losses.of_components, key=lambda row: -row["failure_loss"])
            if row["failure_rate"] or row["failure_mode"]
        ),
        "tables/losses.csv",
        text_columns=4,
        name="tags",
    )


def _blocks(section: Section, results: StudyResults) -> None:
    lines = [
        [
            row["block"],
            row["parent"],
            *(percent(row[c]) for c in ("availability", "share_of_downtime", "share_of_loss")),
        ]
        for row in rows(results["blocks"], scenario=BASELINE)
    ]
    header = ["Block", "Part of", "Availability", "Of all downtime", "Of all lost output"]
    caption = "Each block, with its failures and its planned work."
    section.table(caption, header, lines if len(lines) > 1 else [], "tables/blocks.csv", 2)


def build(results: StudyResults) -> Section | None:
    if not results.has("losses") or results.withheld("availability"):
        return None
    losses = Losses(results)
    if not losses.by_mode:
        return None
    section = Section("losses", "Where it is lost")
    section.text(_finding(losses))
    _charts(section, losses)
    _tags(section, results, losses)
    has_charts = len(section.blocks) > 1
    cases = [
        name for name in results.scenarios[:_MAX_CASES] if rows(results["losses"], scenario=name)
    ]
    with section.on_screen():
        section.heading("Explore the losses")
        section.choice(cases)
    for number, case in enumerate(cases):
        of_case = Losses(results, case)
        with section.on_screen(case):
            if len(cases) > 1 and of_case.has_output and (chart := waterfall_chart(of_case)):
                section.plot(f"waterfall_{number}", chart, f"The losses in the case '{case}'.")
            if of_case.by_mode:
                _explorer(section, results, of_case, case)
    with section.on_screen():
        _blocks(section, results)
    section.in_print = has_charts
    return section
