"""The operation process, estimated from its records."""

import math
from collections import Counter, defaultdict

from relmodels.models.estimation.fitting import wilson_interval
from relmodels.models.estimation.sojourns import Sojourn, estimate_sojourns
from relmodels.models.estimation.visits import RULES, Visits
from relmodels.models.lifetimes.distributions import Discrete
from relmodels.models.uncertainty.propagation import MAX_ERROR_FACTOR, Z_P95
from relmodels.result_tables import ResultRow, Results, Rows, rows_of
from relmodels.stages.context import Context

_MATERIAL = 0.05  # A rule that touches a greater share of the time gets a warning.


def _as_transition(sojourn: Sojourn) -> ResultRow:
    """transitions.csv takes no observed distribution, so a gamma distribution stands in for it
    there."""
    distribution, text = sojourn.distribution, f"estimated from {sojourn.stays} logged visits"
    row: ResultRow = {
        "distribution": sojourn.family,
        "mean": distribution.mean(),
        "description": text,
    }
    if sojourn.family == "weibull":
        row |= {"mean": None, "shape": distribution._form, "scale": distribution._scale}
    elif sojourn.family == "observed":
        text += "; no distribution fits, and this one has their mean and sd"
        sd = max(distribution.sd(), 1e-4 * distribution.mean())
        row |= {"distribution": "gamma", "sd": sd, "description": text}
    elif sojourn.family in ("gamma", "lognormal"):
        row["sd"] = distribution.sd()
    return row | {
        "error_factor": min(math.exp(min(Z_P95 * sojourn.log_error, 99)), MAX_ERROR_FACTOR)
    }


def _share(count: int, total: int) -> ResultRow:
    low, high = wilson_interval(count, total)
    return {
        "count": count,
        "probability": count / total,
        "probability_low": low,
        "probability_high": high,
    }


def _rule_row(visits: Visits, rule: str) -> ResultRow:
    time = visits.time[rule]
    logged = visits.time["rows"]
    row = {"rule": rule, "rows": visits.touched[rule], "time": time, "material": False}
    if whole := {"gap": logged + time, "overlap": logged, "open_end": logged}.get(rule):
        row |= {"share": time / whole, "material": time / whole > _MATERIAL}
    return row


def run(context: Context) -> Results:
    visits = context.study.sound(context.study.visits)
    estimates, totals = estimate_sojourns(visits), Counter[str]()
    for (state, _), sojourn in estimates.items():
        totals[state] += sojourn.stays
    results: dict[str, Rows] = defaultdict(list)
    for (source, target), sojourn in estimates.items():
        transition, share = {"from": source, "to": target}, _share(sojourn.stays, totals[source])
        written = {"probability": share["probability"], "time_unit": context.tables.unit}
        results["estimated_transitions"].append(transition | written | _as_transition(sojourn))
        checks = {
            "distribution": sojourn.family,
            "chosen_by": sojourn.chosen_by,
            "mean": sojourn.distribution.mean(),
            **dict(zip(("mean_low", "mean_high"), sojourn.mean_interval(), strict=True)),
            "kolmogorov_distance": sojourn.distance,
            "p_value": sojourn.p_value,
            "assumed": visits.assumed[source, target],
        }
        results["log_estimates"].append(transition | share | checks)
        if sojourn.family == "observed" and isinstance(
            distribution := sojourn.distribution, Discrete
        ):
            results["observed_sojourns"] += rows_of(
                **transition, time=distribution.values, probability=distribution.weights
            )
    starts, times = Counter(visits.first_states), visits.time_in_states()
    for state in sorted(totals):
        label = {"operation_state": state}
        results["log_initial"].append(label | _share(starts[state], starts.total()))
        share = {"time": times[state], "share": times[state] / visits.time["rows"]}
        counts = {"visits": totals[state], "censored": len(visits.censored.get(state, ()))}
        results["log_shares"].append(label | share | counts)
    results["log_rules"] = [_rule_row(visits, rule) for rule in RULES]
    assets = sum(row["count"] for row in results["log_initial"])
    results["log_summary"] = [{"stays": totals.total(), "assets": assets}]
    return results
