"""What the fleet and job sections share: advice in words, and the profit's terms."""

from collections.abc import Callable, Sequence
from typing import Any

from relmodels.report.drawing.bars import bar_chart, plain_bars
from relmodels.report.section import Section
from relmodels.report.study_results import Frame, StudyResults, first
from relmodels.report.wording import capitalised, joined, missing, spoken

ReservePlan = dict[str, Any]
_PLAN_TITLES = {"today": "Today's plan", "leanest": "Leanest plan", "best": "Best plan"}
TERMS = {
    "margin": "tariff less operating cost",
    "timing": "bonus or penalty",
    "hot_spares": "net income of hot spares",
    "cold_spares": "cost of cold spares",
    "spares": "net income of spares",
    "repairs": "cost of repairs",
    "idle_posts": "cost of idle posts",
    "queue": "cost of the queue",
    "ownership": "cost of ownership",
}
_INCOMES = ("margin", "timing", "hot_spares", "spares")


def named_plans(options: Frame) -> dict[str, ReservePlan]:
    by_role = {name: first(options, **{name: True}) for name in ("today", "best", "leanest")}
    return {name: plan for name, plan in by_role.items() if plan}


def roles(plan: ReservePlan) -> str:
    return ", ".join(name for name in ("today", "best", "leanest") if plan[name])


def _gain(results: StudyResults, action: dict[str, Any]) -> str:
    side = "more" if action["change"] >= 0 else "less"
    other = "today's" if action["against"] == "today" else "with no spare"
    return f"{results.money(abs(action['change']), 3)} {side} than {other}"


def _adoption(action: dict[str, Any]) -> str:
    """Why a best plan stops more often, and whether to take it."""
    text = ""
    if action["is_less_available"] is True:
        term = action["largest_term"]
        how = "better" if term in _INCOMES else "lower"
        text = f" It stops more often, and gains chiefly by a {how} {TERMS[term]}."
    if action["why_not"] == "slight":
        return f"{text} So slight a gain is not worth the change."
    if action["why_not"] == "unpriced":
        return f"{text} Do not adopt it until a delay has a price, or an availability is required."
    return text and f"{text} Adopt it, since that outweighs the cost of the delay."


def advice_line(
    results: StudyResults, action: dict[str, Any], change: str, quality: str
) -> list[tuple[str, str]]:
    """For page one. `quality` words the plan's availability, or its chance of no stop."""
    if not action.get("advised"):
        return []
    mends = " This meets the requirement." if action["mends"] else ""
    if action["quantity"] != "profit":
        return [(f"{change}.{mends}", capitalised(quality))]
    gain = f"{capitalised(_gain(results, action))}, for the whole work; {quality}"
    return [(f"{change}.{mends}{_adoption(action)}", gain)]


def advice_text(
    results: StudyResults,
    plans: dict[str, ReservePlan],
    describe: Callable[[ReservePlan], str],
    requirement: str,
    action: dict[str, Any],
) -> str:
    """`requirement` is empty if none was stated. `action` is the row of `actions.csv`, if any."""
    today, best, leanest = (plans.get(name) for name in ("today", "best", "leanest"))
    text = ""
    if today:
        short = "" if today["meets_requirement"] else f", short of {requirement}"
        text = f"Today: {describe(today)}{short}. "
    if results.omissions:
        return text + "No plan is advised, since part of the tables could not be read."
    if leanest is None:
        return (
            text + f"No plan within the search limits meets {requirement or 'a finite duration'}."
        )
    if best is None:
        if not requirement:
            return text + "With no prices and no required availability, no plan can be advised."
        return text + f"The smallest plan that meets {requirement}: {describe(leanest)}."
    if best["today"]:
        text += "That is the best plan."
    elif action:
        text += f"Best: {describe(best)}, which earns {_gain(results, action)}."
        text += _adoption(action)
    else:
        text += f"Best: {describe(best)}."
    if not leanest["best"]:
        less = results.money(leanest["below_best"], 3)
        text += f" Leanest within 1 % of that: {describe(leanest)}, earning {less} less."
    return text


def unmet_warning(name: str, plans: dict[str, ReservePlan], requirement: str) -> list[str]:
    text = f"No plan within the search limits meets {requirement} for {name}. Raise those limits."
    return [text] if requirement and "leanest" not in plans else []


def limit_warning(results: StudyResults, name: str, limits: Sequence[dict[str, Any]]) -> str:
    if not limits:
        return ""
    where = joined(f"{spoken(row['limit'])} ({row['value']})" for row in limits)
    text = (
        f"The best plan for {name} lies on the search limit for {where}, so a larger one may "
        "earn more."
    )
    for row in limits:
        if row["last_gain"] > 0:
            gained, term = results.money(row["last_gain"], 3), TERMS[row["largest_term"]]
            text += (
                f" The last of its {spoken(row['limit'])} still adds {gained}, chiefly through "
                f"the {term}."
            )
            if row["largest_term"] == row["limit"]:
                text += " At these prices a hot spare earns more than it costs."
        elif not missing(row["last_gain"]):
            text += f" With fewer {spoken(row['limit'])} the requirement is missed."
    if any(missing(row["last_gain"]) for row in limits):
        text += " Where the limit left no choice, raise it to search."
    return text


def terms_plot(
    section: Section, results: StudyResults, key: str, name: str, plans: dict[str, ReservePlan]
) -> None:
    shown = {role: plans[role] for role in ("today", "leanest", "best") if role in plans}
    if len(shown) == 3 or (len(shown) == 2 and shown.get("leanest", {}).get("best")):
        shown.pop("leanest", None)
    shown = {role: plan for role, plan in shown.items() if not missing(plan["profit"])}
    terms = [
        t for t in list(TERMS)[1:] if any(plan.get(f"profit_{t}", 0) for plan in shown.values())
    ]
    if terms:
        panels = []
        for role, plan in shown.items():
            values = [plan[f"profit_{term}"] for term in terms]
            panels.append(
                (
                    _PLAN_TITLES[role],
                    plain_bars(values, [results.money(v, 3) for v in values]),
                )
            )
        margin = results.money(next(iter(shown.values()))["profit_margin"])
        caption = (
            f"What adds to or takes from the profit of {name}, beyond {margin} of "
            f"{TERMS['margin']}, which no plan changes."
        )
        section.plot(
            f"{key}_terms",
            bar_chart([TERMS[t].capitalize() for t in terms], *panels, same_scale=True),
            caption,
        )
