"""What a stage works with: its declared tables, and the results of the stages before it."""

import datetime
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from relmodels.inputs.cases.plants import Plants
from relmodels.inputs.cases.scenarios import BASELINE, Case, UpgradeRow
from relmodels.inputs.plant import Fitted, plant_of, shares_of
from relmodels.inputs.study import Study
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.plant.start import RecordedAge, RecordedAges
from relmodels.inputs.tables.system.operation import state_names
from relmodels.models.decisions import goals
from relmodels.models.decisions.upgrades import Upgrade
from relmodels.models.figures.model import Model
from relmodels.models.lifetimes.distributions import (
    Discrete,
    Distribution,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Weibull,
)
from relmodels.models.numerics import Array
from relmodels.models.operation.process import Process, Transition
from relmodels.models.outcomes.estimates import MOST_EVENTS, Effort, Store
from relmodels.models.plant.description import Plant
from relmodels.models.structure.failure_modes import mode_key, split_key
from relmodels.models.structure.system import DistributionKey, System
from relmodels.result_tables import ResultRow, Rows
from relmodels.stages.figure_rows import estimate_of
from relmodels.stages.fit_rows import distribution_of

_OF_THE_SYSTEM = ("components", "structure", "operation_states", "common_causes")


def key_of(row: ResultRow) -> str:
    """The `mode_key` of a result row's component or type, and its mode."""
    return mode_key(row["component"], row["failure_mode"])


def key_cells(key: str) -> ResultRow:
    return dict(zip(("component", "failure_mode"), split_key(key), strict=True))


def distribution_key(row: ResultRow) -> DistributionKey:
    return key_of(row), row["reliability_state"], row["operation_state"]


def _sojourn(row: ResultRow, observed: Rows) -> Distribution:
    """From a row of `estimated_transitions`."""
    if observed:
        return Discrete(*np.array([(stay["time"], stay["probability"]) for stay in observed]).T)
    if row["distribution"] == "weibull":
        return Weibull(shape=row["shape"], scale=row["scale"])
    if row["distribution"] in ("gamma", "lognormal"):
        family = Gamma if row["distribution"] == "gamma" else Lognormal
        return family(mean=row["mean"], sd=row["sd"])
    return (
        Fixed(mean=row["mean"])
        if row["distribution"] == "fixed"
        else Exponential(rate=1 / row["mean"])
    )


@dataclass(frozen=True)
class Scenario:
    """Each part is read when it is first asked for, so a stage needs only the tables behind it."""

    case: Case
    _plants: Plants
    _bare_plants: Plants

    @property
    def study(self) -> Study:
        """The study with the scenario's cells in its tables."""
        return self._plants.study.edited(self.case.edits)

    @cached_property
    def plant(self) -> Plant:
        return self._plants.of(self.case)

    @cached_property
    def system(self) -> System:
        """The plant's system, read without its maintenance and its operation process."""
        return self._bare_plants.of(self.case).system


class Context:
    """`result` gives an upstream table's rows, or none if its stage does not apply.

    A study that is not `is_read_whole` gets no verdict and no advice.
    """

    def __init__(
        self, tables: Tables, result: Callable[[str], Rows], store: Store, is_read_whole: bool
    ) -> None:
        self.tables, self.result, self._store = tables, result, store
        self.is_read_whole = is_read_whole
        self.study = Study(tables, self._today)
        self.plants = Plants(self.study, lambda study: plant_of(study, self.fitted))
        self._bare_plants = Plants(self.study, self._bare_plant)

    def _today(self) -> datetime.datetime | None:
        dates = [row["as_of"] for row in self.result("start_ages")[:1] if row["as_of"]]
        return datetime.datetime.fromisoformat(dates[0]) if dates else None

    def setting(self, name: str) -> Any:
        value = self.tables.setting(name)
        self.tables.stop_on_errors()
        return value

    @cached_property
    def critical_state(self) -> int:
        return self.study.sound(self.study.critical_state)

    @cached_property
    def chosen_fits(self) -> dict[DistributionKey, ResultRow]:
        """Of the distributions that components.csv leaves to be fitted."""
        rows = {distribution_key(row): row for row in self.result("fits") if row["chosen"]}
        return {key: row for key, row in rows.items() if key in self.study.components.to_fit}

    @cached_property
    def fitted_lives(self) -> dict[DistributionKey, Distribution]:
        return {key: distribution_of(row) for key, row in self.chosen_fits.items()}

    @cached_property
    def system(self) -> System:
        """The baseline's, for the stages that know no repair and cannot read a whole plant."""
        return self.study.system(self.fitted_lives, self.recorded_ages)

    def _bare_plant(self, study: Study) -> Plant:
        """Just the system. A case that leaves it alone shares what is worked out for it."""
        has_own_system = any(cell.table in _OF_THE_SYSTEM for cell in study.effect.cells)
        system = self.system
        if has_own_system:
            system = study.system(self.fitted_lives, self.recorded_ages)
        return Plant(system, level=1, shares={})

    def shares_in(self, scenario: Scenario) -> dict[str, float]:
        """A case that changes the operation process has shares of time of its own."""
        study = scenario.study
        if any(cell.table == "transitions" for cell in study.effect.cells):
            return shares_of(study, study.sound(study.stated_process)[0])
        is_stated = any(cell.column == "probability" for cell in study.effect.cells)
        return shares_of(study, None) if is_stated else self.weights

    @cached_property
    def weights(self) -> dict[str, float]:
        return {r["operation_state"]: r["limit_probability"] for r in self.result("operation")}

    @cached_property
    def process(self) -> tuple[Process, list[float]] | None:
        """The operation process and its error factors, stated or estimated from the log."""
        if "transitions" in self.tables:
            return self.study.sound(self.study.stated_process)
        if not (rows := self.result("estimated_transitions")):
            return None
        states = state_names(self.tables).all() or list(dict.fromkeys(r["from"] for r in rows))
        index, observed = {state: place for place, state in enumerate(states)}, defaultdict(list)
        for row in self.result("observed_sojourns"):
            observed[row["from"], row["to"]].append(row)
        transitions = [
            Transition(
                index[row["from"]],
                index[row["to"]],
                row["probability"],
                _sojourn(row, observed[row["from"], row["to"]]),
            )
            for row in rows
        ]
        return Process(states, transitions), [row["error_factor"] for row in rows]

    @cached_property
    def repair_fits(self) -> dict[str, ResultRow]:
        """Of the repair distributions that components.csv leaves to be fitted."""
        wanted = {name: family for name, (family, _) in self.study.support.to_fit.items()}
        return {
            key_of(row): row
            for row in self.result("repair_fits")
            if wanted.get(key_of(row)) in (row["distribution"], "best" if row["chosen"] else "")
        }

    @cached_property
    def fitted(self) -> Fitted:
        return Fitted(
            self.fitted_lives,
            {name: distribution_of(row) for name, row in self.repair_fits.items()},
            self.process[0] if self.process else None,
            self.initial,
            self.recorded_ages,
        )

    @cached_property
    def recorded_ages(self) -> RecordedAges:
        ages: dict[tuple[str, str], list[RecordedAge]] = defaultdict(list)
        for row in self.result("start_ages"):
            columns = ("age", "kept_share", "since_new", "replaced", "failed", "asset")
            age = RecordedAge(*(row[column] for column in columns))
            ages[row["component"], row["failure_mode"]] += [age] * row["count"]
        return dict(ages)

    @property
    def plant(self) -> Plant:
        return self.plants.baseline

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        """By name. The baseline is the first."""
        cases = {BASELINE: Case(), **self.study.sound(self.study.scenarios)}
        return {
            name: Scenario(case, self.plants, self._bare_plants) for name, case in cases.items()
        }

    @cached_property
    def upgrades(self) -> list[Upgrade]:
        return [self._upgrade(row) for row in self.study.sound(self.study.upgrades)]

    def _upgrade(self, row: UpgradeRow) -> Upgrade:
        cells = self.study.edited(row.case.edits).effect.cells
        return Upgrade(
            row.name,
            self.plants.variation(row.case),
            row.cost,
            row.place,
            row.life,
            frozenset((cell.subject, cell.column) for cell in cells),
            row.changes_a_life,
        )

    @cached_property
    def model(self) -> Model:
        effort = Effort(
            self.setting("seed"), self.setting("precision"), MOST_EVENTS, store=self._store
        )
        return Model(self.plant, self.setting("method"), self.setting("permitted_risk"), effort)

    @cached_property
    def model_as_run(self) -> Model:
        """The plant as it is run, whatever the method, with the figures that are reported for
        it."""
        rows = [row for row in self.result("baseline_figures") if row["method"]]
        today = {(row["quantity"], row["period"]): estimate_of(row) for row in rows}
        return replace(self.model, method="process", today=today)

    @property
    def model_for_advice(self) -> Model:
        return self.model_as_run if self.model.method == "process" else self.model

    @cached_property
    def objective(self) -> str:
        """The figure of the headline that the weak points, and as a rule the plan, aim at."""
        return goals.objective_of(self.model.figures(), self.setting("objective"))

    @cached_property
    def targets(self) -> dict[str, float]:
        """The least acceptable value of each of the plant's figures that has one."""
        plant = self.plant
        stated = {quantity: self.setting(limit) for limit, quantity in goals.TARGETS.items()}
        if not (plant.is_maintained or plant.renovation):
            del stated["availability"]  # It is about the fleets alone.
        return {quantity: least for quantity, least in stated.items() if least is not None}

    @cached_property
    def initial(self) -> Array | None:
        """The stated initial probabilities, else those of the log, if there are any."""
        stated = self.study.sound(self.study.state_table).initial
        logged = {row["operation_state"]: row["probability"] for row in self.result("log_initial")}
        if stated is not None or not logged or self.process is None:
            return stated
        return np.array([logged.get(state, 0.0) for state in self.process[0].states])
