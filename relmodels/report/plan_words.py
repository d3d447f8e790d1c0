"""The plan in words and as a table, for page one and for its own section."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from relmodels.report import headline
from relmodels.report.section import Section
from relmodels.report.step_words import interim_overhaul, step_text, variable_name
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import (
    DASH,
    aligned,
    capitalised,
    in_one_unit,
    joined,
    missing,
    percent,
    plain,
    plural,
    sentence,
)

Row = dict[str, Any]
NO_FIGURE = (
    "Nothing is advised, since the figure that decides could not be found. That is no advice to "
    "leave things as they are."
)
_MAX_NAMED = 2
_LATE = 2  # A payback, against that of an even saving.
_DOUBTFUL = 0.7  # The chance that a step pays.


def gain_title(results: StudyResults, quantity: str) -> str:
    if quantity in headline.GAINED:
        return f"Less {headline.GAINED[quantity]}"
    return f"Longer {headline.title(results, quantity).lower()}"


def money(results: StudyResults, amount: float) -> str:
    return results.money(amount, 3) if amount else "none"


def saving(results: StudyResults, row: Row) -> str:
    return results.money(results.per_period(row["saving"])[0], 3)


def payback(results: StudyResults, row: Row) -> str:
    if not row["outlay"] > 0 or (missing(row["npv"]) and missing(row["payback"])):
        return DASH
    return (
        "not in the period" if missing(row["payback"]) else plain(results.calendar(row["payback"]))
    )


def likelihood(probability: float) -> str:
    """So few draws cannot tell a certainty."""
    if probability > 0.99:
        return f"over {percent(0.99)}"
    if probability < 0.01:
        return f"under {percent(0.01)}"
    return plain(percent(round(probability, 2)))


def ranks_of(results: StudyResults) -> list[list[Row]]:
    return [list(steps) for _, steps in groupby(rows(results["plan"]), lambda row: row["rank"])]


def _what(results: StudyResults, steps: Sequence[Row], odds: Row) -> str:
    text = sentence(joined(step_text(results, step) for step in steps))
    if len(steps) > 1:
        text += " They pay only together."
    if any(step["needed_for_target"] for step in steps):
        text += " A target needs it."
    elif odds and odds["probability"] < _DOUBTFUL:
        text += " It is doubtful, so check the uncertain inputs first."
    if any(step["after_risk_time"] is True for step in steps):
        text += " The permitted risk is passed before that age."
    if steps[0]["payback"] * steps[0]["saving"] > _LATE * sum(s["outlay"] for s in steps) > 0:
        text += " Its savings start low."
    if steps[0]["residual"] > steps[0]["npv"] > 0:
        left = results.money(steps[0]["residual"], 3)
        text += f" Its value rests on the {left} that is left of it after the period."
    return " ".join(filter(None, [text, *(interim_overhaul(results, step) for step in steps)]))


def _added_up(steps: Sequence[Row]) -> Row:
    total: Row = {"payback": math.nan}
    for name in ("outlay", "saving", "npv", "gain", "switching_gain"):
        known = [step[name] for step in steps if not missing(step[name])]
        total[name] = sum(known) if known else math.nan
    return total


def plan_table(section: Section, results: StudyResults, caption: str, most: int) -> None:
    """Ranks beyond the first few are added up in one row, so the rows always give the total."""
    summary = first(results["plan_summary"])
    ranks = ranks_of(results)
    shown = ranks if len(ranks) <= most + 1 else ranks[:most]
    in_money = summary["quantity"] == "cost_rate"
    switches = any(not missing(steps[0]["switching_gain"]) for steps in ranks)

    def line(number: str, what: str, row: Row, odds: Row) -> list[str]:
        return [
            number,
            what,
            money(results, row["outlay"]),
            percent(row["switching_gain"], 2),
            percent(row["gain"], 2) if switches or not in_money else "",
            saving(results, row),
            results.money(row["npv"], 3),
            payback(results, row) if row.get("has_payback", True) else "",
            likelihood(odds["probability"]) if odds else "",
        ]

    lines = []
    for steps in shown:
        rank = steps[0]["rank"]
        row = _added_up(steps) | {"payback": steps[0]["payback"]}
        odds = first(results["chances"], claim="step", rank=rank)
        lines.append(line(str(rank), _what(results, steps, odds), row, odds))
    if further := [step for steps in ranks[len(shown) :] for step in steps]:
        what = f"{plural(len(ranks) - len(shown), 'further step')}, in the section on the plan"
        lines.append(line("", what, _added_up(further) | {"has_payback": False}, {}))
    if len(ranks) > 1:
        whole = _added_up(rows(results["plan"])) | {"payback": summary["payback"]}
        lines.append(line("", "The whole plan", whole, first(results["chances"], claim="advice")))
    gain = gain_title(results, summary["quantity"])
    header = [
        "Step",
        "What to change",
        "Outlay",
        f"{gain}, with switching",
        f"{gain}, by the formula" if switches else gain,
        f"Saving {results.per_period(1.0)[1]}",
        "Net present value",
        "Paid back in",
        "Chance that it pays" if in_money else "Chance of a gain",
    ]
    marked = [len(lines) - 1] if len(ranks) > 1 else []
    section.table(caption, header, lines, "tables/plan.csv", 2, marked, name="plan")


def _from_to(results: StudyResults, quantity: str, before: float, after: float) -> str:
    old, new = aligned([headline.shown(results, quantity, value) for value in (before, after)])
    title = headline.title(results, quantity).lower()
    if quantity == "cost_rate":
        title = "cost with failures and overhauls"
    elif quantity in headline.MAIN_AVAILABILITIES and before < after == 1:
        new = f"nearly {percent(1.0)}"  # The simulation may only have seen no stop.
    return f"the {title} stays at {old}" if old == new else f"the {title} goes from {old} to {new}"


def _figures(results: StudyResults) -> list[Row]:
    """The objective, each figure with a target, and the availabilities.

    The cost is told only where it is another than page one's, which has no price for a failure.
    """
    objective = first(results["plan_summary"]).get("quantity")
    return [
        row
        for row in rows(results["together"])
        if row["verdict"] or row["quantity"] in (*headline.MAIN_AVAILABILITIES, objective)
        if not (
            missing(row["value"]) or missing(row["before"]) or results.withheld(row["quantity"])
        )
        if row["quantity"] != "cost_rate" or results.settings.get("failure_cost")
    ]


def with_switching(results: StudyResults) -> str:
    """Said where the papers' formula promises another gain than the plant would have."""
    objective = first(results["plan_summary"]).get("quantity")
    row = first(results["together"], quantity=objective, switching_differs=True)
    if not row:
        return ""
    change = _from_to(results, row["quantity"], row["switching_before"], row["switching_value"])
    real, promised = (
        headline.gain_text(row["quantity"], row[n]) for n in ("switching_gain", "gain")
    )
    return (
        f"As the operation states really switch, {change} with the plan ({real}). The papers' "
        f"formula, which the other figures follow, says {promised}."
    )


def _shortfalls(results: StudyResults) -> Iterator[str]:
    for limit in rows(results["limits"], subject=""):
        quantity = headline.QUANTITY_OF_LIMIT[limit["limit"]]
        then = first(results["together"], quantity=quantity) or limit
        name = f"the target for the {headline.title(results, quantity).lower()}"
        if then["verdict"] == "not_met" and then["value"] < limit["required"]:
            reached = headline.shown(results, quantity, then["value"])
            required = headline.required(results, quantity, limit["required"])
            value, least = in_one_unit([reached, required])
            yield f"{name} stays missed, at {value} where {least} is required"
        elif then["verdict"] != "met":
            yield f"{name} is not shown to hold"


def outcome(results: StudyResults) -> str:
    """What the plan does to the figures and to every target."""
    summary = first(results["plan_summary"])
    figures = _figures(results)
    changes = [_from_to(results, row["quantity"], row["before"], row["value"]) for row in figures]
    text = f"With the plan, {joined(changes)}." if changes else ""
    if first(results["plan"], kind="overhaul") and any(
        row["quantity"] != "cost_rate" for row in figures
    ):
        text += " Only costs allow for the overhauls."
    if summary["meets_targets"] is False:
        short = joined(_shortfalls(results))
        text += f" No plan that was found meets every target{f': {short}' if short else ''}."
    elif summary["meets_targets"] is True and results.has("plan"):
        text += " Every target is then met."
    return text.strip()


def _brings(results: StudyResults, row: Row) -> str:
    if row["meets_targets"] is True and first(results["plan_summary"])["meets_targets"] is False:
        return "would meet every target"
    if row["quantity"] == "cost_rate" and not missing(row["npv"]):
        return f"would be worth {results.money(row['npv'], 3)}"
    gain = percent(row["gain"], 2)
    if row["quantity"] in headline.GAINED:
        return f"would take off a further {gain} of today's {headline.GAINED[row['quantity']]}"
    title = headline.title(results, row["quantity"]).lower()
    return f"would add a further {gain} of today's {title}"


def _named(results: StudyResults, options: Sequence[Row]) -> str:
    named = [f"to {step_text(results, r)} {_brings(results, r)}" for r in options[:_MAX_NAMED]]
    further = len(options) - len(named)
    return joined(named) + (
        f"; so it is with {plural(further, 'further option')}" if further else ""
    )


def what_binds(results: StudyResults) -> list[str]:
    """What keeps the plan from being better: a search limit, the budget, or the objective."""
    sentences = []
    options = sorted(rows(results["options"]), key=lambda row: -row["gain"])
    if beyond := [row for row in options if row["reason"] == "beyond_limit"]:
        sentences.append(f"A limit of the search binds: {_named(results, beyond)}.")
    if dear := [row for row in options if row["reason"] == "over_budget"]:
        sentences.append(f"The budget binds: {_named(results, dear[:1])}.")
    if paying := [row for row in options if row["reason"] == "other_objective"]:
        names = joined(variable_name(results, row) for row in paying[:_MAX_NAMED])
        sentences.append(f"{capitalised(names)} would save money, which is not the objective.")
    return sentences


def lack_of_prices(results: StudyResults) -> str:
    """For a study that gives costs, and none for a stop."""
    summary = first(results["plan_summary"])
    has_costs = not missing(summary["saving"]) or summary["outlay"] > 0
    has_costs = has_costs or any(row["outlay"] > 0 for row in rows(results["options"]))
    if summary["stops_have_a_price"] or not has_costs:
        return ""
    setting = "downtime_cost or lost_output_cost" if results.has_output else "downtime_cost"
    if not headline.figure(results, "availability"):
        setting = "failure_cost and planned_cost"
    uncut = (
        " and nothing is cut" if results.has("support_levers") and not summary["may_cut"] else ""
    )
    return (
        f"Stops have no price, so their cost is not counted{uncut}. Add {setting} to the settings."
    )
