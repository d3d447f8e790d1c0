"""When to overhaul."""

import numpy as np

from relmodels.models.decisions.overhaul import OverhaulCost
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    prices = context.setting("planned_cost"), context.setting("failure_cost")
    rows: Rows = []
    curves: Rows = []
    for scenario, system in context.scenarios():
        cost = OverhaulCost(context.critical_life(system), *prices)
        best, last = cost.best(), cost.life.risk_time(0.99)
        rows.append({"scenario": scenario} | best._asdict())
        ages = np.geomspace((best.age or last / 10) / 5, max(last, 1.5 * (best.age or 0)), 150)
        curves += rows_of(scenario=scenario, age=ages, cost_rate=cost(ages))
    return {"overhaul": rows, "overhaul_curves": curves}
