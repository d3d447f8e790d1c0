"""What to do with each fleet and job, as rows of `actions.csv`."""

import math

from relmodels.models.decisions.goals import WORTHWHILE
from relmodels.result_tables import ResultRow, Rows
from relmodels.stages.context import Context

_QUALITIES = {"fleet": "availability", "job": "success_probability"}


def _changes_of_terms(before: ResultRow, after: ResultRow) -> dict[str, float]:
    terms = (name for name in after if name.startswith("profit_") and name != "profit_gain")
    changes = {name.removeprefix("profit_"): after[name] - before[name] for name in terms}
    return {name: change for name, change in changes.items() if math.isfinite(change)}


def _by_profit(
    before: ResultRow, best: ResultRow, quality: str, has_requirement: bool
) -> ResultRow:
    """The margin is the same in every plan, so its size does not decide whether a gain counts."""
    changes = _changes_of_terms(before, best)
    change = best["profit"] - before["profit"]
    is_worthwhile = change >= WORTHWHILE * abs(before["profit"] - before["profit_margin"])
    is_less_safe = best[quality] < before[quality]
    # As in a plant, nothing is cut unless a delay has a price or a requirement says how far.
    may_cut = has_requirement or changes.get("timing", 0) < 0
    return {
        "quantity": "profit",
        "before": before["profit"],
        "after": best["profit"],
        "gain": change / abs(before["profit"]) if before["profit"] else None,
        "advised": is_worthwhile and change > 0 and (may_cut or not is_less_safe),
        "largest_term": max(changes, key=changes.__getitem__, default=""),
        "is_less_available": is_less_safe,
        "why_not": "slight"
        if not is_worthwhile
        else "unpriced"
        if is_less_safe and not may_cut
        else "",
    }


def _action(options: Rows, quality: str, has_requirement: bool) -> ResultRow | None:
    """The plan for one fleet or job, where it beats today's or today's misses the requirement."""
    today, best, leanest = (
        next((row for row in options if row[role]), None) for role in ("today", "best", "leanest")
    )
    is_lacking = today is None or not today["meets_requirement"]
    plan = best or (leanest if is_lacking else None)
    if plan is None or plan is today:
        return None
    before = today or options[0]  # The least plan that can do the work.
    row: ResultRow = {"quantity": quality, "before": before[quality], "after": plan[quality]}
    if best:
        row = _by_profit(before, best, quality, has_requirement)
    elif before[quality] < 1:
        row["gain"] = (plan[quality] - before[quality]) / (1 - before[quality])
    if is_lacking:
        row |= {"advised": True, "why_not": ""}
    is_mended = is_lacking and not before["meets_requirement"]
    cells = {"method": "exact", "mends": quality if is_mended else ""}
    return row | cells | {"against": "today" if today else "least"}


def reserve_actions(context: Context) -> Rows:
    rows = []
    for kind, quality in _QUALITIES.items():
        options = context.result(f"{kind}_options")
        for summary in context.result(f"{kind}_summary"):
            its = [option for option in options if option[kind] == summary[kind]]
            has_requirement = kind == "job" or summary["required_availability"] > 0
            if row := _action(its, quality, has_requirement):
                rows.append({"kind": kind, "subject": summary[kind]} | row)
    return rows
