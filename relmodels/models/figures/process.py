"""The figures of the plant as it is run, by the cheapest method that is right.

That is by formulas, by the limit of fast switching, or by the simulator.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from relmodels.errors import ConvergenceError, ModelError
from relmodels.models.figures.cycles import DEPENDS_ON_CYCLE, means_agree
from relmodels.models.figures.interface import Figures, StaticForm
from relmodels.models.formulas.exact import exact_outcome
from relmodels.models.formulas.fast_switching import MERGED, fast_limit, switching_error
from relmodels.models.formulas.rare_stops import RareStops, life_at_steady_rate
from relmodels.models.lifetimes.composite import Mixture
from relmodels.models.operation.process import Process
from relmodels.models.outcomes.estimates import Effort, Estimate
from relmodels.models.outcomes.first_stop import NEVER_STOPS, FirstStop
from relmodels.models.outcomes.outcome import NoFormulaError, Outcome, Period
from relmodels.models.outcomes.statistics import TOTALS
from relmodels.models.plant import followed_process
from relmodels.models.plant.description import Plant
from relmodels.models.plant.features import Feature, features_of
from relmodels.models.sampling.first_stop import simulated_first_stop
from relmodels.models.sampling.simulated import simulated_outcome
from relmodels.models.structure.system import System

# The limit of fast switching serves where its error is at most this share of the risk time.
FAST_LIMIT_ERROR = 1 / 30
# With these alone, nothing is renewed before the first stop, so the life without repair gives it.
BY_LIFE_WITHOUT_REPAIR = {
    Feature.SWITCHING,
    Feature.OUTPUT,
    Feature.DEMAND_FROM_A_GIVEN_START,
    Feature.DEMAND_IN_STEP_WITH_TESTS,
    Feature.STANDBY,
    Feature.LOAD_SHARING,
    Feature.REPAIR,
    Feature.RENOVATION,
    Feature.NO_AGEING_WHILE_DOWN,
    Feature.CREW_QUEUE,
    Feature.STOCK_WITH_LEAD_TIME,
    Feature.COMMON_CAUSE,
    Feature.COMMON_CAUSE_OF_A_TYPE,
    Feature.COMMON_CAUSE_WITH_OUTPUT,
    Feature.TEST,
    Feature.TESTS_WITHOUT_COMMON_PERIOD,
    Feature.TEST_OF_A_NEARLY_FIXED_LIFE,
    Feature.TEST_OF_A_LIFE_WITH_CORNERS,
    Feature.TASK_WITHOUT_REPAIR,
    Feature.TASK_WITH_REDUCED_CAPACITY,
    Feature.NEARLY_FIXED_LIFE,
    Feature.FIXED_CYCLE,
    Feature.FAILURE_MODES,
    Feature.REDUCED_RATE,
    Feature.AGE,
    Feature.AGE_OF_A_REPAIRED_ITEM,
    Feature.UNLIKE_AGES,
    Feature.IMPERFECT_REPAIR,
    Feature.SHIFTS,
    Feature.DEMAND_PROFILE,
    Feature.SUPPLY,
}
# With these alone, the whole plant is one item that each renovation makes new.
BY_RENEWAL_OF_THE_WHOLE = {
    Feature.SWITCHING,
    Feature.STANDBY,
    Feature.LOAD_SHARING,
    Feature.RENOVATION,
    Feature.NO_AGEING_WHILE_DOWN,
    Feature.COMMON_CAUSE,
    Feature.COMMON_CAUSE_OF_A_TYPE,
    Feature.FAILURE_MODES,
}


class ProcessFigures(Figures):
    """The plant as it is run: it switches, and is repaired where it can be."""

    @cached_property
    def features(self) -> frozenset[Feature]:
        return features_of(self.plant)

    @cached_property
    def one_state(self) -> System | None:
        """The system without repair as one with a single state, if switching allows that."""
        plant, system = self.plant, self.plant.system
        if not plant.switches:
            state = plant.used_states[0]
            return replace(system.as_new, tops={state: system.aged_tops[state]})
        merged = fast_limit(system, plant.shares, plant.level)
        if merged is None or plant.process is None:
            return merged
        if len(plant.used_states) > len(plant.process.recurrent):
            return None
        life = merged.conditional(MERGED, plant.level)
        error = switching_error(life, self.risk, plant.process.cycle)
        return merged if error <= FAST_LIMIT_ERROR * life.risk_time(self.risk) else None

    def static_forms(self, system: System) -> list[StaticForm]:
        plant = self.plant
        is_exact = self.one_state is not None and not plant.is_maintained
        if not plant.switches:
            return [StaticForm(system, plant.shares, is_exact)]
        forms = [StaticForm(system, plant.shares, is_exact=False)]
        if merged := fast_limit(system, plant.shares, plant.level):
            forms.insert(0, StaticForm(merged, {MERGED: 1.0}, is_exact))
        return forms

    @cached_property
    def first_stop(self) -> FirstStop:
        plant = self.plant
        if not plant.can_break_down:
            return NEVER_STOPS
        if self.features <= BY_LIFE_WITHOUT_REPAIR and self.one_state:
            [state] = self.one_state.tops
            life = self.one_state.conditional(state, plant.level)
            stop = self._from_life(life, "numerical", self.one_state)
            return self._with_switching_error(stop, plant.process if plant.switches else None)
        effort = self.side_effort if plant.is_repaired else self.effort
        if (rare := RareStops(plant, effort)).solved:
            return rare.with_bounds(self._reduced_stop(rare, effort), self.risk)
        stop = self.simulated_stop(effort)
        if not stop.mean and not stop.risk_time and (steady := life_at_steady_rate(plant)):
            reason = f"{stop.reason}, so its time comes from the long-run rate of stops"
            return self._from_life(steady, "approximate").as_approximate(reason)
        return stop

    def _with_switching_error(self, stop: FirstStop, process: Process | None) -> FirstStop:
        """`process` is the one that was taken for infinitely fast, or that stood in for that."""
        if process is None:
            return stop
        if stop.life is None:
            return stop.as_approximate(stop.reason)
        error = switching_error(stop.life, self.risk, process.cycle)
        return stop.widened(error, error)

    def _reduced_stop(self, rare: RareStops, effort: Effort) -> FirstStop:
        reduced = rare.reduced_plant
        if features_of(reduced) <= BY_LIFE_WITHOUT_REPAIR:
            life = reduced.system.conditional(reduced.used_states[0], reduced.level)
            return self._from_life(life, "numerical")
        return self._simulated_stop_of(reduced, None, effort)

    def _simulated_stop_of(
        self, plant: Plant, process: Process | None, effort: Effort
    ) -> FirstStop:
        like = self.like.first_stop if self.like and not effort.keeps_precision else None
        try:
            return simulated_first_stop(plant, process, self.risk, effort, like)
        except ModelError as error:
            return FirstStop(None, None, None, reason=str(error))

    @cached_property
    def _slowed_process(self) -> Process | None:
        return followed_process.slowed(self.plant, self.risk)

    def simulated_stop(self, effort: Effort) -> FirstStop:
        process = self._slowed_process
        if process is None and (self.plant.switches or self.plant.buffers):
            process = followed_process.as_written(self.plant)
        stop = self._simulated_stop_of(self.plant, process, effort)
        return self._with_switching_error(stop, self._slowed_process)

    def _outcome(self, period: Period) -> Outcome | None:
        plant = self.plant
        effort = self.effort if period == plant.leading_period else self.side_effort
        if not plant.is_maintained and not plant.has_output and plant.renovation is None:
            return None
        if self.features <= BY_RENEWAL_OF_THE_WHOLE:
            # A slow process carries its state from one life into the next.
            if not plant.renovation or self.one_state or self._slowed_process:
                return self._renovated(period)
        else:
            try:
                return exact_outcome(plant, period, effort.detailed)
            except (NoFormulaError, ConvergenceError):
                pass
        like = self.like.outcome(period) if self.like else None
        outcome = simulated_outcome(plant, period, effort, like)
        is_reported = effort.keeps_precision
        is_in_doubt = is_reported and followed_process.means_depend_on_cycle(plant)
        if is_in_doubt and not means_agree(outcome, period, effort):
            outcome.method = "approximate"
            self.reasons[period] = DEPENDS_ON_CYCLE
        return outcome

    @cached_property
    def _simulated_mean_stop(self) -> Estimate | None:
        effort = self.side_effort._replace(detailed=False)
        try:
            return simulated_outcome(self.plant, "horizon", effort).figure("mean_stop")
        except (ConvergenceError, ModelError):
            return None

    def get(self, quantity: str, period: Period | None = None) -> Estimate | None:
        """Give a figure. The mean stop is simulated where the formula's bounds are too wide."""
        estimate = super().get(quantity, period)
        if estimate is None or quantity != "mean_stop":
            return estimate
        outcome = self.outcome(period or self.leading_period)
        if outcome is None or max(outcome.stop_time_errors) <= self.effort.precision:
            return estimate
        simulated = self._simulated_mean_stop
        return simulated if simulated and simulated.margin < estimate.margin else estimate


class UnswitchedFigures(Figures):
    """A repaired plant that stays in one operation state for good, drawn by the shares of time."""

    @cached_property
    def _by_state(self) -> list[ProcessFigures]:
        plant, states = self.plant, self.plant.used_states
        effort = self.effort._replace(detailed=False, events=self.effort.events / len(states))
        return [ProcessFigures(replace(plant, shares={s: 1.0}), self.risk, effort) for s in states]

    @property
    def _shares(self) -> list[float]:
        return [self.plant.shares[state] for state in self.plant.used_states]

    @cached_property
    def first_stop(self) -> FirstStop:
        lives = [life for figures in self._by_state if (life := figures.first_stop.life)]
        if len(lives) < len(self._by_state):
            return FirstStop(None, None, None)
        return self._from_life(Mixture(lives, self._shares), "mixture")

    def _outcome(self, period: Period) -> Outcome | None:
        rates = np.zeros(len(TOTALS))
        for share, figures in zip(self._shares, self._by_state, strict=True):
            if (outcome := figures.outcome(period)) is None:
                return None
            rates += [share * outcome.rate(name).mean() for name in TOTALS]
        totals = np.array([[np.zeros(len(TOTALS)), rates]])
        return Outcome(self.plant, "mixture", np.array([0.0, 1.0]), totals)
