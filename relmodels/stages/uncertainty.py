"""Error bars on the results, and the inputs that cause them."""

from collections import defaultdict

import numpy as np

from relmodels.inputs.tables.scenarios import BASELINE
from relmodels.models.structure.nodes import component_names
from relmodels.models.uncertainty.propagation import Doubts, Propagation
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context, law_key
from relmodels.stages.fit_rows import doubt_of

_PERCENTILES = {"p05": 5, "p50": 50, "p95": 95}


def _doubts(context: Context) -> Doubts:
    used = set(component_names(*context.baseline.tops.values()))
    rows = {
        key: row
        for key, row in context.study.components.rows.items()
        if key[0] in used and key[1] == context.critical_state
    }
    plausible = defaultdict(list)
    for row in context.result("fit_likelihood"):
        plausible[law_key(row)].append(row)
    return Doubts(
        {key: row["error_factor"] or 1.0 for key, row in rows.items()},
        context.process[1] if context.process else (),
        [row["count"] for row in context.result("log_estimates")],
        context.setting("repair_error_factor") or 1.0,
        {
            key: doubt_of(plausible[key], fit["units"])
            for key, fit in context.chosen_fits.items()
            if key in rows
        },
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
    if all(row["p95"] - row["p05"] <= 1e-12 * row["p50"] for row in ranges):
        return {}  # Nothing that is in doubt bears on these figures.
    return {"uncertainty": ranges, "uncertainty_curves": curves, "uncertainty_ranking": ranking}
