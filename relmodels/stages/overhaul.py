"""When to overhaul."""

from relmodels.models.decisions.overhaul import plan_overhaul
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    prices = context.setting("planned_cost"), context.setting("failure_cost")
    rows: Rows = []
    curves: Rows = []
    for scenario, variation in context.variations.items():
        if found := plan_overhaul(context.model, variation, *prices):
            rows.append(
                {"scenario": scenario}
                | found.best._asdict()
                | {"advised": found.advised, "method": found.method}
            )
            rows[-1] |= {"risk_time": found.risk_time, "cost_rate_at_risk_time": found.at_risk_time}
            curves += rows_of(scenario=scenario, age=found.ages, cost_rate=found.cost_rates)
    return {"overhaul": rows, "overhaul_curves": curves}
