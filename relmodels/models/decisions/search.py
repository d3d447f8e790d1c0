"""The search for the best plan. Each plan gets a short trial, and the promising ones a long one."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from relmodels.models.decisions.goals import WORTHWHILE, Brief
from relmodels.models.decisions.valuation import Valuation
from relmodels.models.decisions.variables import (
    AMOUNTS,
    INTERVAL_STEPS,
    Plan,
    Step,
    Variables,
    outlay_of,
)
from relmodels.models.numerics import significant

Rank: TypeAlias = tuple[float, ...]  # Lower is better.
_MAX_ROUNDS = 12
_PROMOTED = 4
_FEW_VALUES = 10  # Of a variable with more, only some are tried at a time.
_HALVINGS = 8  # Of the step between intervals.
_NOISY_HALVINGS = 2
_TOLL = WORTHWHILE / 5  # On each unit of change, so that no search drifts after slight gains.


class Work(NamedTuple):
    """The two lengths of trial, and how many plans may have a short one."""

    short: Valuation
    long: Valuation
    most_tried: float

    @property
    def is_noisy(self) -> bool:
        """A smaller crew or stock makes jobs wait, though today's may not."""
        today = self.short.gain([], [])
        return (
            today is None
            or today.is_sampled
            or bool(self.short.plant.crews or self.short.plant.spares)
        )

    def in_the_long_run(self) -> "Work":
        return self._replace(short=self.short.in_the_long_run(), long=self.long.in_the_long_run())


class Search:
    """Over the variables at the `free` places. It takes no step that is not `allowed`."""

    def __init__(
        self,
        variables: Variables,
        free: Sequence[int],
        brief: Brief,
        work: Work,
        allowed: Callable[[Step], bool],
    ) -> None:
        self.variables = variables
        self.free = free
        self.brief = brief
        self.work = work
        self.allowed = allowed
        self.is_complete = math.prod(len(variables[p].values) for p in free) <= work.most_tried
        self.short_ranks: dict[Plan, Rank] = {}
        self.long_ranks: dict[Plan, Rank] = {}

    def _units_changed(self, plan: Plan) -> int:
        units = 0
        for place in self.variables.changed(plan):
            variable = self.variables[place]
            low, high = sorted([plan[place], variable.today])
            passed = sum(low < value <= high for value in variable.values)
            units += passed if variable.kind in AMOUNTS else 1
        return units

    def rank(self, plan: Plan, valuation: Valuation, surely: bool = False) -> Rank:
        """Keeping to the budget comes first, then to the targets, and then the gain."""
        steps = self.variables.steps(plan)
        gain = valuation.gain([], steps)
        units = self._units_changed(plan)
        toll = 0.0 if self.brief.objective == "cost_rate" else _TOLL * units
        return (
            outlay_of(steps) > self.brief.budget,
            valuation.fault(steps, self.brief, surely),
            significant(toll - gain.value, 10) if gain else math.inf,
            units,
        )

    @property
    def _best(self) -> Plan:
        return min(self.long_ranks, key=self.long_ranks.__getitem__)

    def _screen(self, plans: Iterable[Plan]) -> list[Plan]:
        """Those that the work allows a short trial for, the most promising first."""
        tried = []
        for plan in dict.fromkeys(plans):
            is_open = plan not in self.short_ranks and len(self.short_ranks) < self.work.most_tried
            if is_open and all(map(self.allowed, self.variables.steps(plan))):
                self.short_ranks[plan] = self.rank(plan, self.work.short)
            if plan in self.short_ranks:
                tried.append(plan)
        return sorted(tried, key=self.short_ranks.__getitem__)

    def _cannot_win(self, plan: Plan, best: Plan) -> bool:
        steps = self.variables.steps(plan)
        if outlay_of(steps) > self.brief.budget or not all(map(self.allowed, steps)):
            return True
        gain = self.work.short.gain(self.variables.steps(best), steps)
        return not self.long_ranks[best][1] and gain is not None and gain.bounds[1] < 0

    def _promote(self, plans: Iterable[Plan], most: int = _PROMOTED) -> bool:
        """Gives the first of them a long trial. True if one is the new best."""
        before = self._best
        fresh = (plan for plan in plans if plan not in self.long_ranks)
        for plan in list(itertools.islice(fresh, most)):
            if not self._cannot_win(plan, before):
                self.long_ranks[plan] = self.rank(plan, self.work.long)
        return self._best != before

    def _values_to_try(self, plan: Plan, place: int, only_near: bool) -> list[float]:
        """The nearest first."""
        variable = self.variables[place]
        values = sorted({*variable.values, plan[place]})
        here = values.index(plan[place])
        strides: Iterable[int] = range(1, len(values))
        if only_near and not variable.options:
            strides = [1]
        elif len(values) > _FEW_VALUES and not variable.options:
            strides = [2**power for power in range(len(values).bit_length() + 1)]
        ends = (here + sign * stride for stride in strides for sign in (1, -1))
        indexes = dict.fromkeys(min(max(index, 0), len(values) - 1) for index in ends)
        return [values[index] for index in indexes if index != here]

    def _gain_for_money(self, before: Plan, after: Plan) -> float:
        old, new = map(self.variables.steps, (before, after))
        gain = self.work.short.gain(old, new)
        return gain.value / max(outlay_of(new) - outlay_of(old), 1e-9) if gain else -math.inf

    def _within_budget(self, plan: Plan, kept: int, best: Plan) -> Plan:
        """Makes room for the variable at the place `kept`, at the least loss to the `best`."""
        variables = self.variables
        bought = [p for p in variables.changed(best) if variables[p].step(best[p]).outlay]
        bought.sort(key=lambda p: self._gain_for_money(variables.without(best, [p]), best))
        for place in bought:
            if place != kept and outlay_of(variables.steps(plan)) > self.brief.budget:
                plan = variables.without(plan, [place])
        return plan

    def _single_moves(self) -> list[Plan]:
        """The best moves of each variable, after as many as the budget allows taken at once."""
        best = self._best
        moved = self.variables.moved
        self.short_ranks.setdefault(best, self.rank(best, self.work.short))
        left = self.work.most_tried - len(self.short_ranks)
        only_near = left < sum(min(len(self.variables[p].values), _FEW_VALUES) for p in self.free)
        moves = []
        gaining = []
        for place in self.free:
            values = self._values_to_try(best, place, only_near)
            ranked = self._screen(moved(best, place, value) for value in values)
            too_dear = (plan for plan in ranked if self.short_ranks[plan][0])
            moves += (
                ranked[:2] + self._screen(self._within_budget(p, place, best) for p in too_dear)[:1]
            )
            if ranked and self.short_ranks[ranked[0]] < self.short_ranks[best]:
                gaining.append((self._gain_for_money(best, ranked[0]), place, ranked[0][place]))
        combined = best
        for _, place, value in sorted(gaining, reverse=True):
            wider = moved(combined, place, value)
            if outlay_of(self.variables.steps(wider)) <= self.brief.budget:
                combined = wider
        return [combined, *sorted(moves, key=self.short_ranks.__getitem__)]

    def _pair_moves(self) -> Iterator[Plan]:
        """Two changes may pay only together. Those that act on the same modes come first."""
        best = self._best
        variables = self.variables
        pairs = sorted(
            itertools.combinations(self.free, 2),
            key=lambda pair: not variables[pair[0]].bears_on & variables[pair[1]].bears_on,
        )
        for only_near, (one, other) in itertools.product((True, False), pairs):
            for first in self._values_to_try(best, one, only_near):
                for second in self._values_to_try(best, other, only_near):
                    plan = variables.moved(variables.moved(best, one, first), other, second)
                    if outlay_of(variables.steps(plan)) <= self.brief.budget:
                        yield plan

    def _refine_intervals(self) -> None:
        intervals = [place for place in self.free if self.variables[place].kind == "interval"]
        halvings = _NOISY_HALVINGS if self.work.is_noisy else _HALVINGS
        for halving, place in itertools.product(range(1, halvings + 1), intervals):
            least = self.variables[place].values[0]
            most = self.variables[place].values[-1]
            best = self._best
            factor = (most / least) ** (0.5**halving / (INTERVAL_STEPS - 1))
            near = (significant(best[place] * f, 3) for f in (factor, 1 / factor))
            self._promote(self.variables.moved(best, place, min(max(v, least), most)) for v in near)

    def _every_plan(self, start: Plan) -> Iterator[Plan]:
        for values in itertools.product(*(self.variables[place].values for place in self.free)):
            plan = start
            for place, value in zip(self.free, values, strict=True):
                plan = self.variables.moved(plan, place, value)
            yield plan

    def ranked(self, start: Plan, likely: Sequence[Plan] = ()) -> list[Plan]:
        """All that had a long trial, the best first. The `likely` plans are tried first."""
        self.long_ranks[start] = self.rank(start, self.work.long)
        plans = self._every_plan(start) if self.is_complete else likely
        self._promote(self._screen(plans), 2 * _PROMOTED)
        for _ in range(_MAX_ROUNDS + len(self.free)):
            has_moved = self._promote(self._single_moves())
            if not has_moved and not self._promote(self._screen(self._pair_moves())):
                break
        self._refine_intervals()
        return sorted(self.long_ranks, key=self.long_ranks.__getitem__)
