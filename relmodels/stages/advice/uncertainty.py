"""Error bars on the results, their causes, and how sure the verdicts and advice are."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.models.decisions.goals import TARGETS
from relmodels.models.figures.interface import FIRST_STOP
from relmodels.models.figures.model import Model
from relmodels.models.numerics import Array
from relmodels.models.outcomes.outcome import SHARES
from relmodels.models.plant.variation import AS_IT_IS
from relmodels.models.structure.failure_modes import spoken_key
from relmodels.models.uncertainty.propagation import Propagation
from relmodels.models.uncertainty.sampled_plants import Drawn, draw_count, drawn_figures
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.advice.step_chances import step_chances
from relmodels.stages.context import Context
from relmodels.stages.draws import draws_for

_PERCENTILES = {"p05": 5, "p50": 50, "p95": 95}
_RANGED = ("mean", "risk_time", "availability", "production_availability", "cost_rate")


def _by_formula(model: Model, draws: Propagation, times: Array) -> Drawn:
    """All samples at once, where the mixture is the model."""
    plant = model.plant
    weights = draws.weights(plant.shares)
    samples = draws.run(plant.system, weights, plant.level, model.risk, times)
    values = {"mean": samples.mean, "risk_time": samples.risk_time}
    if plant.renovation is not None:
        renewed = samples
        if not plant.system.start.is_new:  # Each life after a renovation is a new system's.
            renewed = draws.run(plant.system.as_new, weights, plant.level, model.risk, times)
        down = plant.renovation.mean() * draws.repair_stretch()
        values["availability"] = renewed.mean / (renewed.mean + down)
    return Drawn(values, samples.risk)


def _by_runs(
    context: Context,
    quantities: list[str],
    model: Model,
    draws: Propagation,
    times: Array,
) -> Drawn:
    """A repaired plant's scenarios are judged by their availability, output and cost."""
    if model.plant.is_repaired and model.plant is not context.plant:
        quantities = [n for n in quantities if n not in FIRST_STOP or n == context.objective]
    return drawn_figures(model, draws, quantities, times)


def _ranking(draws: Propagation, values: Mapping[str, Array]) -> Rows:
    with np.errstate(all="ignore"):
        logs = {
            name: np.log(1 / samples - 1 if name in SHARES else samples)
            for name, samples in values.items()
        }
    return [
        {"quantity": quantity, "kind": kind, "input": spoken_key(name), "share": share}
        for quantity, samples in logs.items()
        if np.isfinite(samples).all()
        for (kind, name), share in draws.shares(samples).items()
    ]


def _is_known(drawn: Drawn, quantity: str) -> bool:
    """A few draws without a figure cannot move a percentile far."""
    return quantity in drawn.values and np.isfinite(drawn.values[quantity]).mean() > 0.97


def _chances(context: Context, today: Drawn) -> Rows:
    if not context.is_read_whole:
        return []
    approximate = {
        row["quantity"]
        for row in context.result("headline")
        if row["scenario"] == BASELINE and row["leading"] and row["method"] == "approximate"
    }
    rows = [
        {
            "claim": limit,
            "probability": np.mean(today.values[quantity] >= context.targets[quantity]),
        }
        for limit, quantity in TARGETS.items()
        if quantity in context.targets.keys() - approximate and _is_known(today, quantity)
    ]
    return rows + step_chances(context)


def run(context: Context) -> Results:
    model, samples = context.model, context.setting("samples")
    headline = [row for row in context.result("headline") if row["leading"]]
    known = {row["quantity"] for row in headline if row["scenario"] == BASELINE and row["method"]}
    plants = [scenario.plant for scenario in context.scenarios.values()]
    plain = not any(
        plant.switches or plant.is_maintained or plant.has_output or plant.has_prices
        for plant in plants
    )
    evaluate: Callable[..., Drawn] = _by_formula
    if model.method == "process" and not plain:
        samples = draw_count(model, samples, len(context.scenarios))
        evaluate = partial(_by_runs, context, [name for name in _RANGED if name in known])
    draws = draws_for(context, AS_IT_IS, samples)
    results, drawn = defaultdict[str, Rows](list), {}
    for name, scenario in context.scenarios.items() if draws.draws else ():
        stated = [
            r["value"]
            for r in headline
            if r["scenario"] == name and not r["period"] and r["value"] > 0
        ]
        times = np.geomspace(min(stated, default=1) / 30, max(stated, default=1) * 4, 80)
        its_draws = draws
        if scenario.case.edits:
            its_draws = draws_for(context, context.plants.variation(scenario.case), samples)
        figures = evaluate(model.of(scenario.plant), its_draws, times=times)
        drawn[name] = figures
        for quantity, values in figures.values.items():
            if _is_known(figures, quantity):
                ranges = {column: np.nanpercentile(values, p) for column, p in _PERCENTILES.items()}
                results["uncertainty"].append(
                    {"scenario": name, "quantity": quantity, "samples": samples} | ranges
                )
        if stated and (risks := figures.risk[np.isfinite(figures.risk).all(axis=1)]).size:
            band = {column: np.percentile(risks, p, axis=0) for column, p in _PERCENTILES.items()}
            results["uncertainty_curves"] += rows_of(scenario=name, time=times, **band)
    if all(row["p95"] - row["p05"] <= 1e-12 * row["p50"] for row in results["uncertainty"]):
        return {}  # Nothing that is uncertain bears on these figures.
    results["uncertainty_ranking"] = _ranking(draws, drawn[BASELINE].values)
    return results | {"chances": _chances(context, drawn[BASELINE])}
