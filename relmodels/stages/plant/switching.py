"""The mixture, checked against the process as it really switches. No component is repaired."""

import numpy as np

from relmodels.inputs.contents import has_system
from relmodels.models.figures.interface import FIRST_STOP
from relmodels.models.figures.mixture import MixtureFigures
from relmodels.models.figures.process import ProcessFigures
from relmodels.models.numerics import Z_95, Array
from relmodels.models.operation.paths import Walker
from relmodels.models.operation.process import Process
from relmodels.models.plant.description import Plant
from relmodels.result_tables import ResultRow, Results, Rows, rows_of
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells, risk_curve

_PATHS = 20_000
_SETTLED = 0.02
_EVENTS = 1.2e7
_MANY_SWITCHES = 10_000  # In a life. Then simulating them adds nothing to their limit.
_MARGIN = 0.1  # A figure within this share of the mixture's agrees with it.


def _state_probabilities(process: Process, initial: Array | None, seed: int) -> Rows:
    """Without initial probabilities, the process starts in its first state."""
    if initial is None:
        initial = np.arange(len(process.states)) == process.sources.min()
    walker = Walker(process, initial.astype(float))
    longest = min(process.mean_sojourns.max(), 50 * process.mean_step)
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


def _switching(context: Context, plant: Plant, scenario: str) -> tuple[Rows, Rows]:
    """The figures and the risk curve. The plant's own serve, if simulated without repair."""
    known = [
        r for r in context.result("plant_figures") if r["scenario"] == scenario and not r["period"]
    ]
    if known and all(r["histories"] > 0 for r in known) and not context.plant.is_maintained:
        curve = [row for row in context.result("first_stop_curves") if row["scenario"] == scenario]
        return [row | {"lives": row["histories"]} for row in known], curve
    model = context.model
    figures = ProcessFigures(plant, model.risk, model.effort._replace(events=_EVENTS))
    stop = figures.first_stop if figures.one_state else None
    few = (
        stop
        and stop.mean
        and plant.process
        and stop.mean.value < _MANY_SWITCHES * plant.process.mean_step
    )
    if stop is None or (few and plant.switches):
        simulated = figures.simulated_stop(figures.effort)
        stop = simulated if simulated.risk_time or stop is None else stop
    method = "simulated" if stop.replications else "fast_limit"
    rows = [
        {"method": figure.method if figure.is_approximate else method, "lives": stop.lives or None}
        | estimate_cells(figure)
        if figure
        else {"reason": stop.reason}
        for figure in (stop.mean, stop.risk_time)
    ]
    return rows, risk_curve(stop, model.risk)


def _verdict_cells(row: ResultRow, least_risk_time: float | None) -> ResultRow:
    """How the figure with switching stands to the mixture's, and to the target."""
    low, high, mixture = (np.nan if row[n] is None else row[n] for n in ("low", "high", "mixture"))
    least = least_risk_time if row["quantity"] == "risk_time" else None
    return {
        "ratio": row["switching"] / mixture if row["switching"] is not None and mixture else None,
        "departs": bool(low > (1 + _MARGIN) * mixture or high < (1 - _MARGIN) * mixture),
        "misses_target": least is not None and bool(high < least),
    }


def _compared(context: Context, scenario: str, plant: Plant) -> tuple[Rows, Rows]:
    mixture, (switching_rows, curve) = (
        MixtureFigures(plant, context.model.risk, context.model.effort),
        _switching(context, plant, scenario),
    )
    rows = []
    for quantity, row, mixed in zip(
        FIRST_STOP, switching_rows, mixture.first_stop[1:3], strict=True
    ):
        value = row.get("value")
        bounds = {
            name: value if np.isnan(row.get(name, np.nan)) else row[name]
            for name in ("low", "high")
        }
        cells = {name: row.get(name) for name in ("method", "lives", "reason")}
        rows.append(
            {"quantity": quantity, "mixture": mixed and mixed.value, "switching": value}
            | bounds
            | cells
        )
    times, risks = (np.array([row[name] for row in curve[1:]]) for name in ("time", "risk"))
    half = Z_95 * np.sqrt(risks * (1 - risks) / (switching_rows[0].get("lives") or np.inf))
    life = mixture.plant.system.unconditional(plant.shares, plant.level)
    band = {"low": (risks - half).clip(0), "high": (risks + half).clip(0, 1)}
    return rows, rows_of(
        time=times, mixture=life.risk(times), switching=risks, **band
    ) if curve else []


def run(context: Context) -> Results:
    assert context.process is not None
    results: dict[str, Rows] = {"switching": [], "switching_curves": []}
    for name, scenario in context.scenarios.items() if has_system(context.tables) else ():
        compared = _compared(context, name, scenario.plant.unmaintained())
        for table, rows in zip(results.values(), compared, strict=True):
            table += [{"scenario": name} | row for row in rows]
    for row in results["switching"]:
        row |= _verdict_cells(row, context.setting("min_risk_time"))
    states = _state_probabilities(context.process[0], context.initial, context.setting("seed"))
    return results | {"state_probabilities": states}
