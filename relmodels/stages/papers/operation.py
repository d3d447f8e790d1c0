"""Shares of time and of visits, and the distribution of each state's sojourn."""

from collections import defaultdict

import numpy as np

from relmodels.inputs.plant import shares_of
from relmodels.models.numerics import plotted_times
from relmodels.models.operation.process import Process, Transition
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context

_FAR_FROM_LOG = 0.02  # The difference between two shares of time.


def _sojourns(process: Process) -> Rows:
    leaving: dict[int, list[Transition]] = defaultdict(list)
    for transition in process.transitions:
        leaving[transition.source].append(transition)
    rows, levels = [], -np.log1p(-np.array([0.005, 0.995]))
    for state, transitions in sorted(leaving.items()):
        ends = np.array([transition.sojourn._time_at(levels) for transition in transitions])
        times = plotted_times(ends.min() * 0.99, ends.max() * 1.01, 41, 40)
        share = sum(
            transition.probability * transition.sojourn.risk(times) for transition in transitions
        )
        name = process.states[state]
        rows += rows_of(operation_state=name, time=times, probability=np.minimum(share, 1))
    return rows


def _far_from_log(process: Process, logged: Rows) -> list[bool]:
    """Marks the state whose long-run share differs most from the log's, if that is by much."""
    limits = dict(zip(process.states, process.limits, strict=True))
    gaps = {r["operation_state"]: abs(r["share"] - limits[r["operation_state"]]) for r in logged}
    worst = max(gaps, key=gaps.__getitem__, default=None)
    return [state == worst and gaps[state] > _FAR_FROM_LOG for state in process.states]


def run(context: Context) -> Results:
    horizon = context.setting("horizon") or np.nan
    if context.process is None:
        shares = shares_of(context.study, None)
        limits = np.array(list(shares.values()))
        rows = rows_of(
            operation_state=list(shares),
            limit_probability=limits,
            time_in_horizon=limits * horizon,
            far_from_log=False,
        )
        return {"operation": rows}
    context.study.sound(context.study.state_table)
    process = context.process[0]
    return {
        "operation": rows_of(
            operation_state=process.states,
            embedded_probability=process.embedded,
            mean_sojourn=np.where(process.mean_sojourns > 0, process.mean_sojourns, np.nan),
            limit_probability=process.limits,
            time_in_horizon=process.limits * horizon,
            far_from_log=_far_from_log(process, context.result("log_shares")),
        ),
        "sojourns": _sojourns(process),
        "transition_means": [
            {
                "from": process.states[transition.source],
                "to": process.states[transition.target],
                "probability": transition.probability,
                "mean_sojourn": transition.sojourn.mean(),
            }
            for transition in process.transitions
        ],
    }
