"""The plant as it is run: its figures, and who causes its downtime, loss and cost."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.models.figures.interface import Figures
from relmodels.models.outcomes.outcome import Outcome
from relmodels.models.plant.description import Plant
from relmodels.models.plant.time_scales import event_rate
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells, figure_rows, risk_curve
from relmodels.stages.plant.baseline import figures_of
from relmodels.stages.plant.detail_rows import detail_tables

_COMPARED = ("production_availability", "output_rate", "availability", "cost_rate", "risk_time")
_SAMPLE_FILLINGS, _SAMPLE_LINES = 30, 600


def _costs(leading: Outcome, horizon: Outcome | None) -> Rows:
    values = horizon.present_values() if horizon else {}
    return [
        {
            "kind": kind,
            "cost_rate": rate.mean(),
            "present_value": values[kind].mean() if values else None,
        }
        for kind, rate in leading.cost_rates().items()
    ]


def _tables(figures: Figures) -> Results:
    plant, tables = figures.plant, dict[str, Rows]()
    leading = figures.outcome(figures.leading_period)
    horizon = figures.outcome("horizon") if plant.horizon else None
    if leading and plant.has_prices:
        tables["costs"] = _costs(leading, horizon)
    if not (leading and leading.details):
        return tables
    tables |= detail_tables(leading.details, plant, 1 - leading.rate("down").mean())
    if over_time := horizon or figures.from_new():
        (times, down), stops = over_time.curve("down"), over_time.curve("stops")[1]
        tables["plant_curves"] = rows_of(time=times, availability=1 - down, stop_rate=stops)
    tables["production_years"] = [year._asdict() for year in figures.production_years()]
    years = {
        f"{lead}p{level}": np.percentile(values, level)
        for lead, values in (("", figures.years()), ("output_", figures.year_outputs()))
        for level in ((10, 50, 90) if values.size else ())
    }
    tables["years"] = [years] if years else []
    return tables


def _sample_stretch(plant: Plant, seed: int) -> Rows:
    """The start of one replication: so long that the demand would empty each buffer many times."""
    demand = sum(plant.shares[state] * plant.demand_in(state) for state in plant.used_states)
    room = max((buffer.size for buffer in plant.buffers.values()), default=0)
    if not room or not demand:
        return []
    end = min(_SAMPLE_FILLINGS * room / demand, plant.horizon or np.inf)
    from relmodels.models.simulator.trace import trace

    lines = trace(plant, seed, min(end, 10 * _SAMPLE_LINES / event_rate(plant, plant.process)))
    last_at = list({line.time: line for line in lines}.values())[:_SAMPLE_LINES]
    return [
        {"time": line.time, "buffer": name, "level": level, "output": line.output}
        for line in last_at
        for name, level in line.levels.items()
    ]


def _changes(figures: Figures, baseline: Figures) -> Rows:
    """Both met the same random numbers, so each change has the interval of the difference."""
    rows = []
    for quantity in _COMPARED:
        before, after = baseline.get(quantity), figures.get(quantity)
        if before and after:
            change = after.minus(before)
            rows.append(
                {"quantity": quantity, "before": before.value, "after": after.value}
                | estimate_cells(change, "change")
                | {"method": change.method, "measurable": change.differs_from_zero}
            )
    return rows


def _figure_rows(figures: Figures, unswitched: Figures | None) -> Rows:
    rows = figure_rows(figures, unswitched)
    for row in rows:
        outcome = figures.outcome(row["period"]) if row["period"] else None
        row["histories"] = (outcome.replications if outcome else figures.first_stop.lives) or None
    return rows


def simulate_case(context: Context, place: int) -> None:
    """Fills the store of simulations with those of one scenario, so that `run` finds them there."""
    _, *cases = context.scenarios.values()
    baseline = figures_of(context, context.plant)
    for scenario in cases[place : place + 1]:
        plant = scenario.plant
        figures = figures_of(context, plant, baseline)
        figures.outcome("long_run")
        if plant.horizon:
            figures.outcome("horizon")


def run(context: Context) -> Results:
    model, results = replace(context.model, method="process"), defaultdict[str, Rows](list)
    baseline = figures_of(context, context.plant)
    for scenario, case in context.scenarios.items():
        plant = case.plant
        figures = baseline if scenario == BASELINE else figures_of(context, plant, baseline)
        tables = {
            "plant_figures": _figure_rows(figures, model.of(plant).never_switching()),
            "first_stop_curves": risk_curve(figures.first_stop, model.risk),
            "scenario_changes": [] if figures is baseline else _changes(figures, baseline),
            **_tables(figures),
        }
        for name, rows in tables.items():
            results[name] += [{"scenario": scenario} | row for row in rows]
    return results | {"buffer_sample": _sample_stretch(context.plant, model.effort.seed)}
