"""How to operate: the shares of time, within their bounds, that give the longest mean life."""

import numpy as np

from relmodels.models.operation.process import best_shares
from relmodels.result_tables import Results, rows_of
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    bounds, system = context.study.sound(context.study.state_table), context.baseline
    level, risk = context.critical_state, context.setting("permitted_risk")
    states, present = list(context.weights), np.array(list(context.weights.values()))
    visits, sojourns = (
        np.array([row[column] for row in context.result("operation")])
        for column in ("embedded_probability", "mean_sojourn")
    )
    # No change of sojourn times gives a share to a state that the process does not return to.
    most = np.where(visits == 0, 0, bounds.most)
    means = np.array([system.conditional(state, level).mean() for state in states])
    best = best_shares(means, present, bounds.least, most)
    lives = [
        system.unconditional(dict(zip(states, s, strict=True)), level) for s in (present, best)
    ]
    # Only the sojourns' ratios matter. They are scaled to keep the number of switches as it is.
    best_sojourns = best * np.nansum(visits * sojourns) / np.where(visits > 0, visits, np.nan)
    return {
        "best_operation": rows_of(
            operation_state=states,
            limit_probability=present,
            best_probability=best,
            best_mean_sojourn=best_sojourns,
        ),
        "best_operation_gain": rows_of(
            quantity=["mean", "risk_time"],
            present=[lives[0].mean(), lives[0].risk_time(risk)],
            best=[lives[1].mean(), lives[1].risk_time(risk)],
        ),
    }
