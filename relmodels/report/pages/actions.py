"""What to do, for page one: the rows of `actions.csv` and `together.csv` in words."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from relmodels.report import headline
from relmodels.report.step_words import step_text, variable_name
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import aligned, joined, missing, percent, plain, sentence
from relmodels.result_tables import TRIED_TOGETHER

MAX_ACTIONS = 3
_MAIN_STEPS = 3
TARGET_NAMES = {
    "risk_time": "the target for the risk time",
    "availability": "the target for availability",
    "production_availability": "the target for production",
    "success_probability": "the required chance",
}


class Action(NamedTuple):
    what: str
    outlay: str
    gain: str
    payback: str
    certainty: str


def targets_moved(row: Mapping[str, Any]) -> str:
    if row["breaks"] == "permitted_risk":
        return "The permitted risk is passed before then."
    return " ".join(
        f"{verb} {joined(TARGET_NAMES[name] for name in row[column].split('; '))}."
        for verb, column in (("This meets", "mends"), ("This breaks", "breaks"))
        if row[column]
    )


def _gain(results: StudyResults, row: Mapping[str, Any]) -> str:
    quantity, before, after = row["quantity"], row["before"], row["after"]
    if quantity == "profit":
        side = "more" if row["change"] >= 0 else "less"
        change = "" if missing(before) else f", {results.money(abs(row['change']), 3)} {side}"
        return f"A profit of {results.money(after)}{change}"
    if row["kind"] in ("fleet", "job"):
        return f"{percent(after)} {'available' if row['kind'] == 'fleet' else 'chance of no stop'}"
    gained = headline.gain_text(quantity, row["gain"])
    if quantity == "cost_rate":
        return f"{results.money_rate(-row['change'], 2)} ({gained})"
    old, new = aligned([headline.shown(results, quantity, v) for v in (before, after)])
    return f"{headline.title(results, quantity)} from {old} to {new} ({gained})"


def _outlay(results: StudyResults, row: Mapping[str, Any]) -> str:
    if not row["cost"] > 0:
        return {"cost_rate": "Nothing", "profit": "In the gain"}.get(row["quantity"], "Not priced")
    each_time = " each time" if row["kind"] == "overhaul" else ""
    return f"{results.money(row['cost'], 3)}{each_time}"


def payback(results: StudyResults, row: Mapping[str, Any]) -> str:
    """The payback of an action or a step, which is empty if it has none."""
    return "" if missing(row["payback"]) else plain(results.calendar(row["payback"]))


def _what(results: StudyResults, row: Mapping[str, Any], stated: str) -> str:
    """Its main steps, the greatest gain first."""
    steps = rows(results["action_steps"], rank=row["rank"])
    if row["kind"] not in ("support", "upgrades") or not steps:
        return sentence(stated)
    words = [step_text(results, step, step["advised"]) for step in steps[:_MAIN_STEPS]]
    if row["kind"] == "upgrades":
        words[1:] = [variable_name(results, step) for step in steps[1:_MAIN_STEPS]]
    text = sentence(joined(words))
    if len(steps) > _MAIN_STEPS:
        text += f" These are the main steps; the recommendations list all {len(steps)}."
    return text


def _certainty(results: StudyResults, row: Mapping[str, Any], tried_together: int) -> str:
    odds = first(results["chances"], claim="advice")
    if odds and tried_together == 1 and row["kind"] in TRIED_TOGETHER:
        return f"It is better for {_draws(odds['probability'])}"
    if row["method"] == "simulated" and not missing(row["gain_low"]):
        low, high = aligned([percent(row[end], 2) for end in ("gain_low", "gain_high")])
        if low != high:
            return f"The gain is {low.split()[0]} to {high}, if the inputs are right"
    return "Holds if the inputs are right"


def _draws(probability: float) -> str:
    share = "nearly all" if probability > 0.99 else percent(probability, 2)
    return f"{share} of the sampled inputs"


def advised(results: StudyResults, steps: Mapping[tuple[str, str], str]) -> list[Action]:
    worded = [
        r for r in rows(results["actions"], advised=True) if (r["kind"], r["subject"]) in steps
    ]
    tried = sum(row["kind"] in TRIED_TOGETHER for row in worded)
    return [
        Action(
            " ".join(
                filter(
                    None,
                    [_what(results, row, steps[row["kind"], row["subject"]]), targets_moved(row)],
                )
            ),
            _outlay(results, row),
            _gain(results, row),
            payback(results, row),
            _certainty(results, row, tried),
        )
        for row in worded
    ]


def together(results: StudyResults) -> str:
    """Said where actions were tried together, or a target is still in question."""
    kinds = [row["kind"] for row in rows(results["actions"], advised=True)]
    figures = rows(results["together"])
    verdicts = {row["verdict"] for row in figures} - {""}
    if not figures or (len({*kinds} - {"fleet", "job"}) < 2 and verdicts <= {"met"}):
        return ""
    main = headline.main_quantities(results)[:3]
    told = [
        f"the {headline.title(results, row['quantity']).lower()} is "
        + headline.rounded(results, row["quantity"], row["value"], row["low"], row["high"])
        for row in figures
        if row["quantity"] in main
        and not (missing(row["value"]) or results.withheld(row["quantity"]))
    ]
    several = len({*kinds} - {"fleet", "job", "overhaul"}) > 1
    text = f"{'Together' if several else 'With that change'}, {joined(told)}."
    if verdicts:
        text += (
            " Every target is then met."
            if verdicts == {"met"}
            else " Not every target is then met."
        )
    if overhaul := first(results["actions"], kind="overhaul", advised=True):
        age = results.time(overhaul["age_with_others"])
        text += {
            True: f" The best age for an overhaul is then {age}.",
            False: " No overhaul pays then.",
        }.get(overhaul["pays_with_others"], " Whether an overhaul pays then could not be found.")
    if (odds := first(results["chances"], claim="advice")) and several:
        text += f" The plan is better for {_draws(odds['probability'])}."
    return text
