"""When to overhaul."""

from relmodels.models.decisions.overhaul import plan_overhaul
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    prices = context.setting("planned_cost"), context.setting("failure_cost")
    rows: Rows = []
    curves: Rows = []
    for name, scenario in context.scenarios.items():
        if plan := plan_overhaul(context.model.of(scenario.plant), *prices):
            rows.append(
                {"scenario": name, "advised": plan.advised, "method": plan.method}
                | {"risk_time": plan.risk_time, "cost_rate_at_risk_time": plan.at_risk_time}
                | plan.best._asdict()
            )
            curves += rows_of(scenario=name, age=plan.ages, cost_rate=plan.cost_rates)
    return {"overhaul": rows, "overhaul_curves": curves}
