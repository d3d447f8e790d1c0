"""Error bars on the results, and the inputs that cause them."""

import numpy as np

from relmodels.inputs.changes import BASELINE
from relmodels.models.uncertainty import Doubts, Propagation, covariance_loading, error_loading
from relmodels.stages.context import Context, Results, Rows, rows_of

_PERCENTILES = {"p05": 5, "p50": 50, "p95": 95}


def _doubts(context: Context) -> Doubts:
    used = {
        key: row
        for key, row in context.study.components.rows.items()
        if key[1] == context.critical_state
    }
    laws = {}
    for key, row in used.items():
        stated = error_loading(row["error_factor"] or 1)
        if fitted := context.chosen_fits.get(key):
            names = ("log_scale_variance", "log_covariance", "log_covariance", "log_shape_variance")
            covariance = np.array([float(fitted[name]) for name in names]).reshape(2, 2)
            laws[key] = covariance_loading(covariance + stated @ stated.T)
        elif stated.any():
            laws[key] = stated
    return Doubts(
        laws,
        context.process[1] if context.process else (),
        [int(row["count"]) for row in context.result("log_estimates")],
        context.setting("repair_error_factor") or 1.0,
    )


def run(context: Context) -> Results:
    risk, level, repair = (
        context.setting("permitted_risk"),
        context.critical_state,
        context.study.repair,
    )
    process = context.process[0] if context.process else None
    draws = Propagation(
        _doubts(context), process, context.setting("samples"), context.setting("seed")
    )
    weights = draws.weights(context.weights)
    ranges: Rows = []
    curves: Rows = []
    ranking: Rows = []
    for scenario, system in context.scenarios():
        life = context.critical_life(system)
        times = np.geomspace(life.risk_time(risk) / 30, life.risk_time(max(0.9, risk)) * 2, 80)
        samples = draws.run(system, weights, level, risk, times)
        values = {"mean": samples.mean, "risk_time": samples.risk_time}
        logs = {name: np.log(value) for name, value in values.items()}
        if repair is not None:
            odds = repair.mean() * draws.repair_stretch() / samples.mean
            values["availability"] = 1 / (1 + odds)
            logs |= {"availability": np.log(odds)} if repair.mean() else {}
        for quantity, value in values.items():
            found = {name: np.percentile(value, p) for name, p in _PERCENTILES.items()}
            ranges.append({"scenario": scenario, "quantity": quantity} | found)
        band = {name: np.percentile(samples.risk, p, axis=0) for name, p in _PERCENTILES.items()}
        curves += rows_of(scenario=scenario, time=times, **band)
        for quantity, value in logs.items() if scenario == BASELINE else ():
            ranking += [
                {"quantity": quantity, "kind": kind, "input": name, "share": share}
                for (kind, name), share in draws.shares(value).items()
            ]
    return {"uncertainty": ranges, "uncertainty_curves": curves, "uncertainty_ranking": ranking}
