"""When to overhaul."""

from relmodels.models.decisions.overhaul import OverhaulPlan, plan_overhaul
from relmodels.result_tables import ResultRow, Results, Rows, rows_of
from relmodels.stages.context import Context


def _verdict_cells(plan: OverhaulPlan, planned_cost: float, failure_cost: float) -> ResultRow:
    best = plan.best
    if best.age is None:
        why = "no_cheaper" if planned_cost >= failure_cost else "too_little_ageing"
        return {"after_risk_time": False, "why_none": why}
    return {
        "gain": 1 - best.cost_rate / best.run_to_failure_cost_rate,
        "after_risk_time": best.age > plan.risk_time,
    }


def run(context: Context) -> Results:
    prices = context.setting("planned_cost"), context.setting("failure_cost")
    rows: Rows = []
    curves: Rows = []
    for name, scenario in context.scenarios.items():
        if plan := plan_overhaul(context.model.of(scenario.plant), *prices):
            rows.append(
                {"scenario": name, "method": plan.method}
                | {"advised": plan.advised and context.is_read_whole}
                | {"risk_time": plan.risk_time, "cost_rate_at_risk_time": plan.at_risk_time}
                | plan.best._asdict()
                | {"first_due": plan.first_due}
                | _verdict_cells(plan, *prices)
            )
            curves += rows_of(scenario=name, age=plan.ages, cost_rate=plan.cost_rates)
    return {"overhaul": rows, "overhaul_curves": curves}
