"""The figures of the plant as it is run, by the cheapest method that is right.

That is by formulas, by the limit of fast switching, or by the simulator.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from relmodels.errors import ConvergenceError, ModelError
from relmodels.models.figures.interface import Figures
from relmodels.models.lifetimes.combining import series
from relmodels.models.lifetimes.composite import Mixture
from relmodels.models.lifetimes.laws import Exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.plant import time_scales
from relmodels.models.plant.exact import exact_outcome
from relmodels.models.plant.fast_switching import MERGED, fast_limit
from relmodels.models.plant.first_stop import FirstStop, simulated_first_stop
from relmodels.models.plant.outcome import (
    Effort,
    Estimate,
    NoFormulaError,
    Outcome,
    Period,
    estimate,
)
from relmodels.models.plant.simulated import MIN_STOPS, simulated_outcome
from relmodels.models.structure.arrangements import Series
from relmodels.models.structure.nodes import Block, Component, Node, Part, children
from relmodels.models.structure.system import System

# Within one cycle of the states the limit of fast switching is off by at most half of it, and
# by far less as a rule. With fewer cycles than this before the risk time, it is simulated.
FAST_CYCLES = 30
_RARE = 500  # With so many failures for each stop, the stops of redundant blocks come at random.


def _single_points(node: Node) -> Node | None:
    """The items that stop the node on their own, as far as blocks in series lead to them."""
    if not isinstance(node, Block):
        return node if isinstance(node, Component) else _single_points(children(node)[0])
    if not isinstance(node.arrangement, Series):
        return None
    parts = [Part(own, part.copies) for part in node.parts if (own := _single_points(part.node))]
    return Block("", Series(), tuple(parts)) if parts else None


class ProcessFigures(Figures):
    """The plant as it is run: it switches, and is repaired where it can be."""

    @cached_property
    def one_state(self) -> System | None:
        """The system without repair as one with a single state, if switching allows that."""
        plant, system = self.plant, self.plant.system
        if not plant.switches:
            state = plant.used_states[0]
            laws = {
                (n, plant.level, ""): system.law(n, plant.level, state)
                for n in plant.components_in(state)
            }
            return System({MERGED: system.tops[state]}, laws, causes=system.causes)
        merged = fast_limit(system, plant.shares, plant.level)
        if merged is None or plant.process is None:
            return merged
        early = merged.conditional(MERGED, plant.level).risk_time(self.risk)
        passing = len(plant.used_states) > len(plant.process.recurrent)
        return merged if FAST_CYCLES * plant.process.cycle <= early and not passing else None

    @cached_property
    def first_stop(self) -> FirstStop:
        plant = self.plant
        replaced = any(task.kind == "replace" or task.duration for task in plant.tasks)
        tops = [plant.system.tops[state] for state in plant.used_states]
        # Where any failure is a stop, no repair comes before the first.
        if (
            not (plant.is_maintained and (replaced or any(map(_has_redundancy, tops))))
            and self.one_state
        ):
            return self._from_life(
                self.one_state.conditional(MERGED, plant.level), "numerical", self.one_state
            )
        return self._rare_stop(only_exact=True) or self.simulated_stop(
            self.side_effort if plant.is_repaired else self.effort
        )

    def simulated_stop(self, effort: Effort) -> FirstStop:
        plant = self.plant
        try:
            if plant.is_maintained:
                process = time_scales.followed_with_repair(plant)
            else:
                lives = {
                    plant.system.conditional(state, plant.level) for state in plant.used_states
                }
                process = time_scales.followed(
                    plant, min(life.risk_time(self.risk) for life in lives)
                )
            found = simulated_first_stop(
                plant, process, self.risk, effort, self.like.first_stop if self.like else None
            )
        except ModelError as error:
            return FirstStop(None, None, None, reason=str(error))
        return found if found.risk_time else self._rare_stop(only_exact=False) or found

    def _rare_stop(self, only_exact: bool) -> FirstStop | None:
        """Single points of failure keep their own laws; the other stops come at a steady rate."""
        plant, state = self.plant, self.plant.used_states[0]
        if not plant.is_repaired or any(
            plant.upkeep_of(n).repair is None for n in plant.components
        ):
            return None
        try:
            steady = exact_outcome(plant, "long_run", detailed=False)
        except NoFormulaError:
            found = None if only_exact else self.outcome("long_run")
            if (
                found is None
                or found.rate("unplanned").mean() * np.ptp(found.marks) * found.histories
                < MIN_STOPS / 10
            ):
                return None
            steady = found
        rate = estimate(steady.rate("unplanned"), steady.method)
        if not 0 < rate.value * _RARE < time_scales.failure_rate(plant):
            return None
        lives: list[Lifetime] = []
        rest, alone = rate.value, _single_points(plant.system.tops[state])
        if alone and rate.lanes is None and not plant.tasks and not plant.system.causes:
            part = replace(
                plant, system=replace(plant.system, tops=dict.fromkeys(plant.system.tops, alone))
            )
            rest -= exact_outcome(part, "long_run", detailed=False).rate("unplanned")[0]
            lives.append(part.system.conditional(state, plant.level))
        stop = self._from_life(
            series(*lives, Exponential(rate=max(rest, 1e-9 * rate.value))), "numerical"
        )
        if rate.lanes is None:
            return stop
        spread = rate.value / np.array([rate.high, max(rate.low, 1e-300)])
        mean, time = (Estimate(e.value, "simulated", *(e.value * spread)) for e in stop[1:3] if e)
        return FirstStop(stop.life, mean, time)

    def _outcome(self, period: Period) -> Outcome | None:
        plant = self.plant
        effort = self.effort if period == plant.leading_period else self.side_effort
        if not plant.is_maintained and not plant.has_output:
            if plant.renovation is None or self.one_state:
                return self._renovated(period)
        else:
            try:
                return exact_outcome(plant, period, effort.detailed)
            except (NoFormulaError, ConvergenceError):
                pass
        return simulated_outcome(
            plant, period, effort, self.like.outcome(period) if self.like else None
        )


def _has_redundancy(node: Node) -> bool:
    plain = not isinstance(node, Block) or isinstance(node.arrangement, Series)
    return not plain or any(map(_has_redundancy, children(node)))


class UnswitchedFigures(Figures):
    """A repaired plant that stays in one operation state for good, drawn by the shares of time."""

    @cached_property
    def _each(self) -> list[tuple[float, ProcessFigures]]:
        plant, effort = (
            self.plant,
            self.effort._replace(
                detailed=False, events=self.effort.events / len(self.plant.used_states)
            ),
        )
        alone = {state: replace(plant, shares={state: 1.0}) for state in plant.used_states}
        return [
            (plant.shares[s], ProcessFigures(own, self.risk, effort)) for s, own in alone.items()
        ]

    @cached_property
    def first_stop(self) -> FirstStop:
        lives = [life for _, own in self._each if (life := own.first_stop.life)]
        if len(lives) < len(self._each):
            return FirstStop(None, None, None)
        return self._from_life(Mixture(lives, [share for share, _ in self._each]), "mixture")

    def _outcome(self, period: Period) -> Outcome | None:
        each = [(share, found) for share, own in self._each if (found := own.outcome(period))]
        rates = (
            share * np.diff(o.totals[:, [0, -1]].mean(axis=0), axis=0) / np.ptp(o.marks)
            for share, o in each
        )
        totals = np.arange(2)[None, :, None] * sum(rates, np.zeros(1))
        return (
            Outcome(self.plant, "mixture", np.arange(2.0), totals)
            if len(each) == len(self._each)
            else None
        )
