"""How many crew members and spares pay, how large the buffers, and how often to do each task.

Each candidate first gets a short trial. Only the most promising go on to a longer one.
"""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from relmodels.models.decisions.goals import Targets
from relmodels.models.decisions.steps import Step, measurable_steps, together
from relmodels.models.decisions.trials import CONFIRMING_EVENTS, Confirmation, Trials
from relmodels.models.decisions.variables import INTERVAL_STEPS, decision_variables, support_step
from relmodels.models.figures.model import Model
from relmodels.models.numerics import significant
from relmodels.models.plant.variation import Variation

Point: TypeAlias = tuple[float, ...]  # A value for each decision variable.
Rank: TypeAlias = tuple[float, ...]  # Lower is better.
_SHORT_EVENTS, _LONG_EVENTS = 6e4, 1e6  # For one candidate.
_ALL_SHORT_EVENTS = 3e7
_EVENTS_OF_A_FORMULA = 2e4  # That take as long as it does.
_MAX_ROUNDS = 12
_PROMOTED, _FINALISTS = 4, 3
_FEW_VALUES = 10  # Of a variable with more, only some are tried at a time.
_HALVINGS, _NOISY_HALVINGS = 8, 1  # Of the step between intervals. Noise hides more than one.


def _with_value(point: Point, place: int, value: float) -> Point:
    return (*point[:place], value, *point[place + 1 :])


class SupportPlan(NamedTuple):
    """`tied` if the `trials` cannot tell it from the best. The best's trials are its
    confirmation."""

    point: Point
    variation: Variation
    trials: Trials
    meets: bool
    best: bool
    tied: bool


class SupportSearch:
    """For the least cost that meets the targets; without prices, the smallest plan that does."""

    def __init__(self, model: Model, targets: Targets) -> None:
        self.model, self.targets, self.variables = model, targets, decision_variables(model.plant)
        self.today = tuple(variable.today for variable in self.variables)
        self.quantity = "cost_rate" if model.plant.has_prices else "availability"
        self.short = self.long = Trials(model, self.quantity, _SHORT_EVENTS)
        # A smaller crew or stock makes jobs wait, though today's may not.
        self.is_noisy = self.short.are_noisy or bool(model.plant.crews or model.plant.spares)
        events_each = _EVENTS_OF_A_FORMULA
        if self.is_noisy:
            self.long = Trials(model, self.quantity, _LONG_EVENTS, round=6)
            outcome = self.short.today.outcome(self.short.today.leading_period)
            events_each = max(outcome.events if outcome else 0, _SHORT_EVENTS)
        self.most_tried = max(_ALL_SHORT_EVENTS / events_each, 4 * len(self.variables))
        self.complete = math.prod(len(v.values) for v in self.variables) <= self.most_tried
        self.short_ranks: dict[Point, Rank] = {}
        self.long_ranks: dict[Point, Rank] = {}

    def steps(self, point: Point) -> list[Step]:
        return [
            support_step(self.model.plant, variable.kind, variable.name, variable.today, value)
            for variable, value in zip(self.variables, point, strict=True)
            if value != variable.today
        ]

    def variation(self, point: Point) -> Variation:
        return together(self.steps(point))

    def _rank(self, point: Point, trials: Trials, surely: bool = False) -> Rank:
        """Without prices, heads count first, then stock, then buffers, then how often."""
        missed = trials.shortfall(self.variation(point), self.targets, surely)
        badness = -trials.score(self.variation(point))
        if self.model.plant.has_prices:
            return missed, badness
        pairs = list(zip(self.variables, point, strict=True))
        heads, stock, room = (
            sum(value for variable, value in pairs if variable.kind == kind)
            for kind in ("crew", "spare", "buffer")
        )
        work = -sum(math.log(value) for variable, value in pairs if variable.kind == "interval")
        return missed, heads, stock, room, work, badness

    @property
    def _best(self) -> Point:
        return min(self.long_ranks, key=self.long_ranks.__getitem__)

    def _screen(self, points: Iterable[Point]) -> list[Point]:
        """Those that the work allows a short trial for, the most promising first."""
        tried = []
        for point in dict.fromkeys(points):
            if point not in self.short_ranks and len(self.short_ranks) < self.most_tried:
                self.short_ranks[point] = self._rank(point, self.short)
            if point in self.short_ranks:
                tried.append(point)
        return sorted(tried, key=self.short_ranks.__getitem__)

    def _is_clearly_worse(self, point: Point, best: Point) -> bool:
        cost, best_cost = (self.short.value(self.variation(p)) for p in (point, best))
        if not self.model.plant.has_prices or not cost or not best_cost:
            return False
        return not self.long_ranks[best][0] and cost.minus(best_cost).bounds[0] > 0

    def _promote(self, points: Iterable[Point], most: int = _PROMOTED) -> bool:
        """Gives the first of them a long trial. True if one is the new best."""
        before = self._best
        fresh = (p for p in points if p not in self.long_ranks)
        for point in list(itertools.islice(fresh, most)):
            if not self._is_clearly_worse(point, before):
                self.long_ranks[point] = self._rank(point, self.long)
        return self._best != before

    def _values_to_try(self, point: Point, place: int, only_near: bool = False) -> list[float]:
        """The nearest first."""
        values = self.variables[place].values
        here = values.index(point[place])
        strides: Iterable[int] = range(1, len(values))
        if only_near:
            strides = [1]
        elif len(values) > _FEW_VALUES:
            strides = [2**power for power in range(len(values).bit_length() + 1)]
        ends = (here + sign * stride for stride in strides for sign in (1, -1))
        indexes = dict.fromkeys(min(max(index, 0), len(values) - 1) for index in ends)
        return [values[index] for index in indexes if index != here]

    def _single_moves(self) -> list[Point]:
        """The best move of each variable, after all that gain taken at once."""
        best, moves, combined = self._best, [], self._best
        self.short_ranks.setdefault(best, self._rank(best, self.short))
        left = self.most_tried - len(self.short_ranks)
        only_near = left < sum(min(len(v.values), _FEW_VALUES) for v in self.variables)
        for place in range(len(best)):
            values = self._values_to_try(best, place, only_near)
            ranked = self._screen(_with_value(best, place, value) for value in values)
            moves += ranked[:2]
            if ranked and self.short_ranks[ranked[0]] < self.short_ranks[best]:
                combined = _with_value(combined, place, ranked[0][place])
        return [combined, *sorted(moves, key=self.short_ranks.__getitem__)]

    def _pair_moves(self) -> Iterator[Point]:
        """Two changes may pay only together. Those that act on the same modes come first."""
        best, variables = self._best, self.variables
        pairs = sorted(
            itertools.combinations(range(len(best)), 2),
            key=lambda pair: not variables[pair[0]].bears_on & variables[pair[1]].bears_on,
        )
        for only_near in (True, False):
            for one, other in pairs:
                for first in self._values_to_try(best, one, only_near):
                    for second in self._values_to_try(best, other, only_near):
                        yield _with_value(_with_value(best, one, first), other, second)

    def _refine_intervals(self) -> None:
        for halving in range(1, 1 + (_NOISY_HALVINGS if self.is_noisy else _HALVINGS)):
            for place, variable in enumerate(self.variables):
                if variable.kind == "interval":
                    least, most, best = variable.values[0], variable.values[-1], self._best
                    factor = (most / least) ** (0.5**halving / (INTERVAL_STEPS - 1))
                    near = (significant(best[place] * f, 3) for f in (factor, 1 / factor))
                    self._promote(_with_value(best, place, min(max(v, least), most)) for v in near)

    def _search(self) -> list[Point]:
        """All that had a long trial, the best first."""
        self.long_ranks[self.today] = self._rank(self.today, self.long)
        if self.complete:
            every = itertools.product(*(variable.values for variable in self.variables))
            self._promote(self._screen(every), 2 * _PROMOTED)
        for _ in range(_MAX_ROUNDS):
            if not self._promote(self._single_moves()) and not self._promote(
                self._screen(self._pair_moves())
            ):
                break
        self._refine_intervals()
        return sorted(self.long_ranks, key=self.long_ranks.__getitem__)

    def _is_tied(self, point: Point, best: Point, trials: Trials) -> bool:
        if point == best or not self.model.plant.has_prices or point not in self.long_ranks:
            return False
        cost, best_cost = trials.value(self.variation(point)), trials.value(self.variation(best))
        if cost is None or best_cost is None:
            return False
        low, high = cost.minus(best_cost).bounds
        meets = not trials.shortfall(self.variation(point), self.targets, surely=False)
        return low < high and low <= 0 and meets

    def _without_idle_steps(self, point: Point, confirmation: Trials) -> Point:
        if not self.model.plant.has_prices:  # Then each step makes the plan smaller, or is needed.
            return point
        kept = {
            step.subject for step in measurable_steps(confirmation, self.steps(point), self.targets)
        }
        pairs = zip(self.variables, point, strict=True)
        return tuple(value if v.name in kept else v.today for v, value in pairs)

    def plans(self) -> list[SupportPlan]:
        """The best first. A run-off among the leaders picks it, and fresh numbers confirm it."""
        ranked = self._search()
        safe = min(ranked, key=lambda point: self._rank(point, self.long, surely=True))
        finalists = list(dict.fromkeys([*ranked[:_FINALISTS], safe]))
        run_off = self.long
        if self.is_noisy:
            run_off = Trials(self.model, self.quantity, CONFIRMING_EVENTS / 2, round=2)
        confirmation = Confirmation(self.model, self.quantity, self.targets)
        leaders = sorted(finalists, key=lambda point: self._rank(point, run_off))
        confirmed = (
            p for p in leaders if not confirmation.shortfall(self.variation(p), self.targets)
        )
        winner = next(confirmed, None)
        best = leaders[0] if winner is None else self._without_idle_steps(winner, confirmation)
        advisable = winner is not None and bool(self.targets or self.model.plant.has_prices)
        plans = []
        for point in dict.fromkeys(
            [best, *leaders, *ranked, *self._screen(list(self.short_ranks))]
        ):
            trials = run_off if point in finalists else self.long if point in ranked else self.short
            tied = advisable and self._is_tied(point, best, trials)
            judge, variation = confirmation if point == best else trials, self.variation(point)
            meets = not judge.shortfall(variation, self.targets)
            plans.append(
                SupportPlan(point, variation, judge, meets, advisable and point == best, tied)
            )
        return plans
