"""The plan by kind of action, with what to do with each fleet and job."""

import numpy as np

from relmodels.models.decisions.cash import payback_of
from relmodels.result_tables import ResultRow, Results, Rows
from relmodels.stages.advice.reserve_actions import reserve_actions
from relmodels.stages.context import Context

_ACTIONS = {"upgrade": "upgrades", "operation": "operation", "overhaul": "overhaul"}
_OF_A_STEP = [
    "subject",
    "today",
    "advised",
    "gain",
    "gain_low",
    "gain_high",
    "outlay",
    "kind",
    "saving",
    "task_kind",
    "component",
    "failure_mode",
]


def _action_of(row: ResultRow) -> str:
    return _ACTIONS.get(row["kind"], "support")


def _total(steps: Rows, column: str) -> float:
    values = [step[column] for step in steps if not np.isnan(step[column])]
    return float(sum(values)) if values else np.nan


def _payback(context: Context, steps: Rows) -> float | None:
    if not _total(steps, "outlay"):
        return None
    if len(steps) == 1:
        return float(steps[0]["payback"])
    ranks = {step["rank"] for step in steps if step["method"]}
    cash = [row for row in context.result("plan_cash") if row["rank"] in ranks]
    if not cash:
        return None
    curves = np.array([row["cash"] for row in cash]).reshape(len(ranks), -1)
    return payback_of(np.unique([row["time"] for row in cash]), curves.sum(axis=0))


def _step_row(step: ResultRow) -> ResultRow:
    row = {name: step[name] for name in _OF_A_STEP}
    row["payback"] = step["payback"] if step["outlay"] else None
    if step["quantity"] == "cost_rate":
        row |= {f"cost_gain{end}": step[f"saving{end}"] for end in ("", "_low", "_high")}
    return row


def _mended(context: Context) -> str:
    """The quantities whose targets hold only with the plan."""
    missed = {
        row["limit"] for row in context.result("limits") if not (row["met"] or row["subject"])
    }
    met = (row["quantity"] for row in context.result("together") if row["verdict"] == "met")
    return "; ".join(sorted(quantity for quantity in met if f"min_{quantity}" in missed))


def _overhaul_cells(context: Context, step: ResultRow) -> ResultRow:
    cells = {"cost": context.setting("planned_cost"), "age": step["advised"]}
    cells["breaks"] = "permitted_risk" if step["after_risk_time"] else ""
    if len(context.result("plan")) > 1:
        cells |= {"age_with_others": step["advised"], "pays_with_others": True}
    return cells


def _action(context: Context, kind: str) -> ResultRow:
    plan = context.result("plan")
    [summary] = context.result("plan_summary")
    steps = [step for step in plan if _action_of(step) == kind]
    figures = {0: summary["before"]} | {step["rank"]: step["value"] for step in plan}
    change = sum(figures[s["rank"]] - figures[s["rank"] - 1] for s in steps if s["method"])
    names = {step["subject"] for step in steps if step["kind"] == "upgrade"}
    baskets = (row["upgrades"] for row in context.result("upgrade_plans") if row["best"])
    row = {
        "kind": kind,
        "advised": True,
        "cost": _total(steps, "outlay"),
        "quantity": summary["quantity"],
        "upgrades": next(baskets) if names else "",
        "before": summary["before"],
        "after": summary["before"] + change,
        "method": next((step["method"] for step in steps if step["method"]), None),
        "payback": _payback(context, steps),
        "mends": _mended(context) if any(step["needed_for_target"] for step in steps) else "",
        "steps": [] if kind == "overhaul" else [_step_row(step) for step in steps],
    }
    row |= {name: _total(steps, name) for name in ("saving", "gain", "gain_low", "gain_high")}
    for figure in context.result("together") if summary["quantity"] == "mean" else ():
        if figure["quantity"] == "risk_time":
            row["risk_time_gain"] = figure["gain"]
    return row | (_overhaul_cells(context, steps[0]) if kind == "overhaul" else {})


def _resting_on_the_end(context: Context) -> Rows:
    kept = ("quantity", "gain", "saving", "long_run_before", "long_run_after", "long_run_breaks")
    return [
        {"kind": _action_of(option), "subject": option["subject"], "advised": False}
        | {name: option[name] for name in kept}
        for option in context.result("options")
        if option["reason"] == "horizon_end"
    ]


def run(context: Context) -> Results:
    if not context.is_read_whole:
        return {}
    rows = [
        _action(context, kind) for kind in dict.fromkeys(map(_action_of, context.result("plan")))
    ]
    rows += reserve_actions(context)
    for row in rows:
        row["change"] = row["after"] - row["before"]
    rows = sorted([*rows, *_resting_on_the_end(context)], key=lambda row: not row["advised"])
    actions: Rows = [{"rank": rank} | row for rank, row in enumerate(rows, 1)]
    steps = [{"rank": row["rank"]} | step for row in actions for step in row.pop("steps", [])]
    return {"actions": actions, "action_steps": steps}
