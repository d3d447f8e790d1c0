"""The mixture, checked against the process as it really switches."""

from typing import Any

import numpy as np

from relmodels.errors import ModelError
from relmodels.inputs.contents import has_system
from relmodels.models.numerics import Array
from relmodels.models.operation.paths import Walker
from relmodels.models.operation.process import Process
from relmodels.models.plant.switching import Estimate, simulate
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context

_PATHS = 20_000
_SETTLED = 0.02


def _state_probabilities(process: Process, initial: Array | None, seed: int) -> Rows:
    """Without initial probabilities, the process starts in its first state."""
    if initial is None:
        initial = np.arange(len(process.states)) == process.sources.min()
    walker = Walker(process, initial.astype(float))
    longest = min(process.mean_sojourns.max(), 50 * walker.mean_step)
    for length in (4, 16):
        times = np.linspace(0, length * longest, 121)
        shares = walker.occupation(times, _PATHS, np.random.default_rng(seed))
        away = (np.abs(shares - process.limits[:, None]) > _SETTLED).any(axis=0)
        if not away[80:].any():
            break
    settled = (np.cumsum(away[::-1])[::-1] == 0) & ~away[110:].any()
    return [
        row
        for state, share in zip(process.states, shares, strict=True)
        for row in rows_of(operation_state=state, time=times, probability=share, settled=settled)
    ]


def _estimated(estimate: Estimate | None) -> dict[str, Any]:
    if estimate is None:
        return {"reason": "the permitted risk is too extreme to be estimated by simulation"}
    return dict(zip(("switching", "low", "high"), estimate, strict=True))


def run(context: Context) -> Results:
    assert context.process is not None
    process, seed = context.process[0], context.setting("seed")
    initial = context.initial
    risk, walker = context.setting("permitted_risk"), Walker(process, initial)
    rows: Rows = []
    curves: Rows = []
    for scenario, system in context.scenarios() if has_system(context.tables) else ():
        mixture = context.critical_life(system)
        known = {"mean": mixture.mean(), "risk_time": mixture.risk_time(risk)}
        pair = [{"scenario": scenario, "quantity": name, "mixture": v} for name, v in known.items()]
        try:
            lives = simulate(system, context.critical_state, risk, walker, seed)
        except ModelError as error:
            rows += [row | {"reason": str(error)} for row in pair]
            continue
        method = {
            "method": "fast_limit" if lives.fast_limit else "simulated",
            "lives": lives.times.size,
        }
        estimates = lives.mean(), lives.risk_time(risk)
        rows += [row | method | _estimated(e) for row, e in zip(pair, estimates, strict=True)]
        ends = [
            *np.quantile(lives.times, [0.005, 0.99]),
            known["risk_time"] / 3,
            mixture.risk_time(0.99),
        ]
        times = np.geomspace(min(ends), max(ends), 160)
        band = dict(zip(("switching", "low", "high"), lives.risk(times), strict=True))
        curves += rows_of(scenario=scenario, time=times, mixture=mixture.risk(times), **band)
    return {
        "switching": rows,
        "switching_curves": curves,
        "state_probabilities": _state_probabilities(process, initial, seed),
    }
