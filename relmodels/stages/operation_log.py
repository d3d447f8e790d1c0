"""The operation process, estimated from its records."""

import math
from collections import Counter
from typing import Any

from relmodels.models.fitting import wilson_interval
from relmodels.models.uncertainty import Z_P95
from relmodels.models.visits import RULES, SojournEstimate, estimate_sojourn
from relmodels.stages.context import Context, Results, Rows


def _law_columns(estimate: SojournEstimate) -> dict[str, Any]:
    found = estimate.fitted
    if found is None or found.family == "exponential":
        return {"distribution": found.family if found else "fixed", "mean": estimate.mean}
    if found.family == "weibull":
        return {"distribution": found.family, "shape": found.shape, "scale": found.scale}
    return {"distribution": found.family, "mean": estimate.mean, "sd": found.law.sd()}


def _share(count: int, total: int) -> dict[str, Any]:
    low, high = wilson_interval(count, total)
    return {
        "count": count,
        "probability": count / total,
        "probability_low": low,
        "probability_high": high,
    }


def run(context: Context) -> Results:
    visits = context.study.sound(context.study.visits)
    totals: Counter[str] = Counter()
    for (state, _), durations in visits.sojourns.items():
        totals[state] += len(durations)
    transitions: Rows = []
    estimates: Rows = []
    for (source, target), durations in sorted(visits.sojourns.items()):
        estimate, way = estimate_sojourn(durations), {"from": source, "to": target}
        law, share = _law_columns(estimate), _share(len(durations), totals[source])
        written = {
            "probability": share["probability"],
            "time_unit": context.tables.unit,
            "error_factor": math.exp(min(Z_P95 * estimate.log_error, 6.9)),
            "description": f"estimated from {len(durations)} logged visits",
        }
        checks = {
            "distribution": law["distribution"],
            "chosen_by": "aic" if estimate.by_aic else "mean" if estimate.fitted else "constant",
            "mean": estimate.mean,
            "mean_low": estimate.mean_interval[0],
            "mean_high": estimate.mean_interval[1],
            "kolmogorov_distance": estimate.distance,
            "p_value": estimate.p_value,
        }
        transitions.append(way | law | written)
        estimates.append(way | share | checks)
    starts = visits.first_states
    return {
        "estimated_transitions": transitions,
        "log_estimates": estimates,
        "log_initial": [
            {"operation_state": state} | _share(starts[state], starts.total())
            for state in sorted(totals)
            if starts
        ],
        "log_rules": [{"rule": rule, "rows": visits.touched[rule]} for rule in RULES],
    }
