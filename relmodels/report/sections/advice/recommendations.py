"""Each action step by step, with what each step gains and costs."""

from typing import Any

from relmodels.report import headline
from relmodels.report.pages import actions
from relmodels.report.section import Section
from relmodels.report.step_words import step_text
from relmodels.report.study_results import StudyResults, rows
from relmodels.report.wording import (
    aligned,
    between,
    capitalised,
    joined,
    missing,
    number,
    percent,
    plain,
    supported_digits,
)

_TITLES = {
    "support": "Change crews, stocks and intervals",
    "upgrades": "Buy upgrades",
    "operation": "Change the shares of time",
}
_GAINED = {"availability": "Less downtime", "production_availability": "Less lost output"}


def _steps_table(section: Section, results: StudyResults, action: dict[str, Any]) -> None:
    steps, quantity = rows(results["action_steps"], rank=action["rank"]), action["quantity"]
    is_money = quantity == "cost_rate"
    column = "cost_gain" if is_money else "gain"
    scale = results.per_period(1.0)[0] if is_money else 1
    gain = number if is_money else percent

    def line(step: dict[str, Any]) -> list[str]:
        value, *ends = (scale * step[f"{column}{end}"] for end in ("", "_low", "_high"))
        digits = supported_digits(value, *ends)
        return [
            capitalised(step_text(results, step, step["advised"])),
            plain(number(step["outlay"])) if step["outlay"] else "none",
            plain(gain(value, digits)),
            "" if missing(ends[0]) else between(*(gain(end, digits) for end in ends)),
            actions.payback(results, step),
        ]

    what = _GAINED.get(quantity, f"Longer {headline.title(results, quantity).lower()}")
    if is_money:
        unit = f"{results.currency} {results.per_period(1)[1]}".strip()
        what = f"Gain ({unit})"
    outlay = f"Outlay ({results.currency})" if results.currency else "Outlay"
    caption = (
        "Its steps. A step's gain is what the action would lose without it, so the gains need "
        "not add up."
    )
    header = ["Step", outlay, what, "95 % interval", "Paid back in"]
    section.table(caption, header, map(line, steps), "tables/action_steps.csv")


def _why_not(results: StudyResults, action: dict[str, Any]) -> str:
    if missing(action["long_run_after"]):
        return "This is not advised: it gains too little, or the other actions undo it."
    quantity = action["quantity"]
    before, after = aligned(
        [headline.shown(results, quantity, action[f"long_run_{n}"]) for n in ("before", "after")]
    )
    broken = [actions.TARGET_NAMES[name] for name in action["long_run_breaks"].split("; ") if name]
    return (
        "This is not advised, because its gain rests on the end of the horizon. In the long run "
        f"the {headline.title(results, quantity).lower()} goes from {before} to {after}"
        + (f", and {joined(broken)} is broken." if broken else ".")
        + " If the plant really closes then, set closes_at_horizon."
    )


def build(results: StudyResults) -> Section | None:
    tried = [row for row in rows(results["actions"]) if row["kind"] in _TITLES]
    if not tried or (not results.is_maintained and len(results["action_steps"]) < 2):
        return None
    section = Section("recommendations", "Recommendations")
    section.text(
        "Each action was tried again on fresh random numbers, against today's plant.",
        actions.together(results),
    )
    for action in tried:
        if results.withheld(action["quantity"]):
            continue
        title, quantity = _TITLES[action["kind"]], action["quantity"]
        section.heading(title if action["advised"] else f"Not advised: {title.lower()}")
        before, after = aligned(
            [headline.shown(results, quantity, action[n]) for n in ("before", "after")]
        )
        text = (
            f"On its own, this takes the {headline.title(results, quantity).lower()} from "
            f"{before} to {after}."
        )
        if action["cost"] > 0:
            text += f" The outlay is {results.money(action['cost'], 3)}."
        section.text(
            text,
            actions.targets_moved(action),
            "" if action["advised"] else _why_not(results, action),
        )
        _steps_table(section, results, action)
    return section
