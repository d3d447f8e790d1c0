"""When to overhaul."""

from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.models.decisions.overhaul import OverhaulPlan, plan_overhaul
from relmodels.models.decisions.trials import CONFIRMING_EVENTS
from relmodels.result_tables import ResultRow, Results, Rows, rows_of
from relmodels.stages.context import Context


def _verdict_cells(plan: OverhaulPlan, planned_cost: float, failure_cost: float) -> ResultRow:
    best = plan.best
    if best.age is None:
        why = "no_cheaper" if planned_cost >= failure_cost else "too_little_ageing"
        return {"after_risk_time": False, "why_none": why}
    return {
        "gain": best.gain,
        "after_risk_time": best.age > plan.risk_time,
    }


def run(context: Context) -> Results:
    prices = context.setting("planned_cost"), context.setting("failure_cost")
    effort = context.model.effort._replace(events=2 * CONFIRMING_EVENTS)
    is_planned = any(step["kind"] == "overhaul" for step in context.result("plan"))
    rows: Rows = []
    curves: Rows = []
    for name, scenario in context.scenarios.items():
        figures = context.model.of(scenario.plant).figures(effort=effort)
        if plan := plan_overhaul(figures, *prices):
            is_advised = is_planned if name == BASELINE else plan.advised
            rows.append(
                {"scenario": name, "method": plan.method}
                | {"advised": is_advised and context.is_read_whole}
                | {"risk_time": plan.risk_time, "cost_rate_at_risk_time": plan.at_risk_time}
                | plan.best._asdict()
                | {"first_due": plan.first_due}
                | _verdict_cells(plan, *prices)
            )
            curves += rows_of(scenario=name, age=plan.ages, cost_rate=plan.cost_rates)
    return {"overhaul": rows, "overhaul_curves": curves}
