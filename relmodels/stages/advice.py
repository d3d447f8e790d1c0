"""What to do: each recommendation tried once more on fresh random numbers, then all together."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from relmodels.inputs.contents import has_system
from relmodels.inputs.tables.scenarios import BASELINE
from relmodels.models.decisions import goals, operation_shares, purchases
from relmodels.models.decisions.overhaul import plan_overhaul
from relmodels.models.figures import AS_IT_IS, FIRST_STOP, Figures
from relmodels.models.plant.description import Variation
from relmodels.result_tables import ResultRow, Results, Rows
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells

_ROUND = 5  # No search has seen its random numbers.


class Candidate(NamedTuple):
    kind: str
    variation: Variation
    quantity: str
    cost: float = 0.0


def candidates(context: Context) -> Iterator[Candidate]:
    """What the searches found."""
    for plan in context.result("upgrade_plans"):
        if plan["best"] and plan["upgrades"]:
            basket = tuple(
                u for u in context.study.upgrades if u.name in plan["upgrades"].split("; ")
            )
            yield Candidate("upgrades", purchases.variation(basket), plan["quantity"], plan["cost"])
    levers = [
        row
        for row in context.result("support_levers")
        if row["best"] >= 0 and row["best"] != row["today"]
    ]
    if levers and context.model.method == "process":
        quantity = "cost_rate" if context.model.plant.has_prices else "availability"
        yield Candidate(
            "support", Variation(support=tuple((r["subject"], r["best"]) for r in levers)), quantity
        )
    for aim in context.result("best_operation_gain"):
        if aim["aim"] and aim["advised"]:
            shares = np.array([row["best_probability"] for row in context.result("best_operation")])
            yield Candidate(
                "operation", operation_shares.variation(context.model, shares), aim["quantity"]
            )


def _limit_changes(context: Context, before: Figures, after: Figures) -> ResultRow:
    """The limits that hold no longer, and those that now do."""
    met = [
        {
            name
            for name, least in context.limits.items()
            if goals.verdict(own.get(name), least) == "met"
        }
        for own in (before, after)
    ]
    return {
        "breaks": "; ".join(sorted(met[0] - met[1])),
        "mends": "; ".join(sorted(met[1] - met[0])),
    }


def _tried(context: Context, trials: goals.Trials, candidate: Candidate) -> ResultRow:
    quantity, before, after = candidate.quantity, trials.today, trials.figures(candidate.variation)
    old, new = before.get(quantity), after.get(quantity)
    gain, limits = goals.gain(quantity, old, new), _limit_changes(context, before, after)
    row: ResultRow = limits | {"kind": candidate.kind, "cost": candidate.cost, "quantity": quantity}
    row |= {"before": old and old.value, "after": new and new.value, "method": gain and gain.method}
    costs = [
        own.get("cost_rate") if context.model.plant.has_prices else None for own in (before, after)
    ]
    if costs[0] and costs[1]:
        row["saving"] = costs[0].value - costs[1].value
        row["payback"] = (
            candidate.cost / row["saving"] if row["saving"] > 0 and candidate.cost else None
        )
    if quantity == "mean" and (
        other := goals.gain("risk_time", before.get("risk_time"), after.get("risk_time"))
    ):
        row["risk_time_gain"] = other.value
    # Without prices, a smaller plan of support that still meets the limits is the gain.
    smaller = candidate.kind == "support" and quantity != "cost_rate" and not limits["breaks"]
    return (
        row
        | estimate_cells(gain, "gain")
        | {"advised": goals.is_worthwhile(gain) or bool(limits["mends"]) or smaller}
    )


def _overhaul(context: Context, beside: Variation) -> Rows:
    """The best age moves with whatever else is done."""
    known = [
        row for row in context.result("overhaul") if row["scenario"] == BASELINE and row["advised"]
    ]
    if not known:
        return []
    prices, row = (context.setting("planned_cost"), context.setting("failure_cost")), known[0]
    before, after = row["run_to_failure_cost_rate"], row["cost_rate"]
    then = plan_overhaul(context.model, beside, *prices) if beside != AS_IT_IS else None
    return [
        {
            "kind": "overhaul",
            "cost": prices[0],
            "quantity": "cost_rate",
            "before": before,
            "after": after,
        }
        | {
            "gain": 1 - after / before,
            "saving": before - after,
            "method": row["method"],
            "advised": True,
        }
        | {"age": row["age"], "age_with_others": then.best.age if then and then.advised else None}
        | {"breaks": "permitted_risk" * (row["age"] > row["risk_time"])}
    ]


def _reserves(context: Context, kind: str, quality: str) -> Rows:
    """The plan for each fleet or job, where it beats today's or today's misses the requirement."""
    options, rows = context.result(f"{kind}_options"), []
    for name in dict.fromkeys(row[kind] for row in options):
        today, best, leanest = (
            next((r for r in options if r[kind] == name and r[role]), None)
            for role in ("today", "best", "leanest")
        )
        lacking = today is None or not today["meets_requirement"]
        if (plan := best or (leanest if lacking else None)) and plan is not today:
            quantity = "profit" if best else quality
            before = today[quantity] if today else np.nan
            gain = (
                (plan[quantity] - before) / (abs(before) if best else 1 - before)
                if before not in (0, 1)
                else np.nan
            )
            rows.append(
                {
                    "kind": kind,
                    "subject": name,
                    "quantity": quantity,
                    "before": before,
                    "after": plan[quantity],
                }
                | {"gain": gain, "method": "exact", "advised": lacking or gain >= goals.WORTHWHILE}
                | {"mends": quality * (lacking and today is not None)}
            )
    return rows


def advised_variation(context: Context, actions: Rows) -> Variation:
    kinds = {row["kind"] for row in actions if row["advised"]}
    return reduce(
        Variation.plus,
        (own.variation for own in candidates(context) if own.kind in kinds),
        AS_IT_IS,
    )


def _for_the_system(context: Context) -> tuple[Rows, Rows]:
    trials = goals.Trials(context.model, context.objective, goals.CONFIRMING_EVENTS, _ROUND)
    found = list(candidates(context))
    rows = [_tried(context, trials, candidate) for candidate in found]
    cost = sum(own.cost for own, row in zip(found, rows, strict=True) if row["advised"])
    advised = [row for row in rows if row["advised"]]
    if len(advised) > 1:
        whole = _tried(
            context,
            trials,
            Candidate("together", advised_variation(context, rows), context.objective, cost),
        )
        if (not whole["advised"] or whole["breaks"]) and not any(row["breaks"] for row in advised):
            # Each is good alone, but they undo each other. Only the best stands.
            for row in sorted(advised, key=lambda row: -row["gain"])[1:]:
                row["advised"] = False
    both, together = advised_variation(context, rows), list[ResultRow]()
    before, after = trials.today, trials.figures(both)
    for quantity in (
        dict.fromkeys([context.objective, *context.limits, "availability", *FIRST_STOP])
        if both != AS_IT_IS
        else ()
    ):
        old, new = before.get(quantity), after.get(quantity)
        required = context.limits.get(quantity)
        if old and new:
            row = {
                "quantity": quantity,
                "before": old.value,
                "verdict": required and goals.verdict(new, required),
            }
            together.append(
                row | estimate_cells(new) | estimate_cells(goals.gain(quantity, old, new), "gain")
            )
    return rows + _overhaul(context, both), together


def run(context: Context) -> Results:
    rows, together = _for_the_system(context) if has_system(context.tables) else ([], [])
    rows += _reserves(context, "fleet", "availability") + _reserves(
        context, "job", "success_probability"
    )
    rows.sort(
        key=lambda row: (
            not row["advised"],
            not row.get("mends"),
            -np.nan_to_num(row.get("gain", 0.0)),
        )
    )
    return {
        "actions": [{"rank": rank} | row for rank, row in enumerate(rows, 1)],
        "together": together,
    }
