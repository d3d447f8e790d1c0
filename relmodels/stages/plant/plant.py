"""The plant as it is run: its figures, and who causes its downtime, loss and cost."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.models.decisions.most_to_gain import remedies
from relmodels.models.figures.interface import Figures
from relmodels.models.outcomes.outcome import Outcome
from relmodels.models.plant.description import Plant
from relmodels.models.plant.time_scales import event_rate
from relmodels.models.sampling.line_losses import measured_losses
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import figure_rows, risk_curve
from relmodels.stages.on_demand import OnDemand
from relmodels.stages.plant.baseline import figures_of
from relmodels.stages.plant.change_rows import changes, ranked
from relmodels.stages.plant.detail_rows import DETAIL_TABLES, detail_tables
from relmodels.stages.plant.loss_rows import LossRows

_SAMPLE_FILLINGS = 30
_SAMPLE_LINES = 600
# As shares of the work on the figures.
_WORK_ON_THE_LOSSES = 0.5
_WORK_ON_A_CASES_LOSSES = 0.1


class _ScenarioTables:
    """One scenario's rows of each table. The `baseline` is None for the baseline itself."""

    def __init__(self, context: Context, plant: Plant, baseline: Figures | None) -> None:
        self.plant = plant
        self.baseline = baseline
        self.model = replace(context.model, method="process").of(plant)
        self.figures = figures_of(context, plant, baseline)

    @property
    def _leading(self) -> Outcome | None:
        return self.figures.outcome(self.figures.leading_period)

    @property
    def _over_the_horizon(self) -> Outcome | None:
        return self.figures.outcome("horizon") if self.plant.horizon else None

    @cached_property
    def _details(self) -> Results:
        """Empty for a plant with neither maintenance nor output."""
        leading = self._leading
        if not (leading and leading.details):
            return {}
        work = _WORK_ON_A_CASES_LOSSES if self.baseline else _WORK_ON_THE_LOSSES
        details = measured_losses(leading, self.figures.leading_period, self.figures.effort, work)
        return detail_tables(details, self.plant, 1 - leading.rate("down").mean())

    def detail_rows(self, table: str) -> Rows:
        return self._details.get(table, [])

    @cached_property
    def _loss(self) -> LossRows | None:
        """All scenarios count their loss as the baseline does, so that they can be compared."""
        if self._leading is None:
            return None
        counts_output = (self.baseline or self.figures).get("output_rate") is not None
        return LossRows(self._leading, self._details, counts_output)

    def losses(self) -> Rows:
        return self._loss.components if self._loss else []

    def loss_parts(self) -> Rows:
        return self._loss.parts() if self._loss else []

    def loss_summary(self) -> Rows:
        return [self._loss.summary(partial(remedies, self.model))] if self._loss else []

    def tag_losses(self) -> Rows:
        return self._loss.tags() if self._loss else []

    def plant_figures(self) -> Rows:
        figures = self.figures
        rows = figure_rows(figures, self.model.never_switching())
        for row in rows:
            outcome = figures.outcome(row["period"]) if row["period"] else None
            histories = outcome.replications if outcome else figures.first_stop.lives
            row["histories"] = histories or None
        return rows

    def first_stop_curves(self) -> Rows:
        return risk_curve(self.figures.first_stop, self.model.risk)

    def scenario_changes(self) -> Rows:
        return changes(self.figures, self.baseline) if self.baseline else []

    def costs(self) -> Rows:
        if not (self.plant.has_prices and self._leading):
            return []
        values = self._over_the_horizon.present_values() if self._over_the_horizon else {}
        rates = {kind: rate.mean() for kind, rate in self._leading.cost_rates().items()}
        worth = {kind: value.mean() for kind, value in values.items()}
        total = sum(worth[kind] for kind in worth if rates[kind] > 0) if worth else None
        shares = {row["cause"]: row["loss_share"] for row in self.detail_rows("downtime")}
        of_bottleneck = rates["lost_output"] * np.nan_to_num(shares.get("bottleneck", 0.0))
        return [
            {"kind": kind, "cost_rate": rate}
            | {"present_value": worth.get(kind), "total_present_value": total}
            | {"bottleneck_cost_rate": of_bottleneck if kind == "lost_output" else None}
            for kind, rate in rates.items()
        ]

    def plant_curves(self) -> Rows:
        if not self._details:
            return []
        over_time = self._over_the_horizon or self.figures.from_new()
        if over_time is None:
            return []
        times, down = over_time.curve("down")
        _, stops = over_time.curve("stops")
        return rows_of(time=times, availability=1 - down, stop_rate=stops)

    def production_years(self) -> Rows:
        if not self._details:
            return []
        return [year._asdict() for year in self.figures.production_years()]

    def years(self) -> Rows:
        if not self._details:
            return []
        samples = {"": self.figures.years(), "output_": self.figures.year_outputs()}
        percentiles = {
            f"{lead}p{level}": np.percentile(values, level)
            for lead, values in samples.items()
            if values.size
            for level in (10, 50, 90)
        }
        return [percentiles] if percentiles else []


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


def simulate_case(context: Context, place: int) -> None:
    """Fills the store of simulations with those of one scenario, so that `run` finds them there."""
    _, *cases = context.scenarios.values()
    baseline = figures_of(context, context.plant)
    for scenario in cases[place : place + 1]:
        plant = scenario.plant
        tables = _ScenarioTables(context, plant, baseline)
        tables.figures.outcome("long_run")
        if plant.horizon:
            tables.figures.outcome("horizon")
        tables.losses()


def run(context: Context) -> Results:
    baseline = _ScenarioTables(context, context.plant, None)
    scenarios = {BASELINE: baseline}
    for name, scenario in context.scenarios.items():
        if name != BASELINE:
            scenarios[name] = _ScenarioTables(context, scenario.plant, baseline.figures)

    def by_scenario(rows_for: Callable[[_ScenarioTables], Rows]) -> Callable[[], Rows]:
        return lambda: [
            {"scenario": name} | row
            for name, tables in scenarios.items()
            for row in rows_for(tables)
        ]

    makers: dict[str, Callable[[], Rows]] = {
        "plant_figures": by_scenario(_ScenarioTables.plant_figures),
        "first_stop_curves": by_scenario(_ScenarioTables.first_stop_curves),
        "scenario_changes": lambda: ranked(
            by_scenario(_ScenarioTables.scenario_changes)(), context.plant.money
        ),
        "losses": by_scenario(_ScenarioTables.losses),
        "tag_losses": by_scenario(_ScenarioTables.tag_losses),
        "loss_parts": by_scenario(_ScenarioTables.loss_parts),
        "loss_summary": by_scenario(_ScenarioTables.loss_summary),
        "costs": by_scenario(_ScenarioTables.costs),
        "plant_curves": by_scenario(_ScenarioTables.plant_curves),
        "production_years": by_scenario(_ScenarioTables.production_years),
        "years": by_scenario(_ScenarioTables.years),
        "buffer_sample": partial(_sample_stretch, context.plant, context.model.effort.seed),
    }
    for table in DETAIL_TABLES:
        makers[table] = by_scenario(partial(_ScenarioTables.detail_rows, table=table))
    return OnDemand(makers)
