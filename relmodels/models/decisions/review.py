"""A plan on fresh random numbers: which of its steps stay, their order, and what is left out."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from relmodels.models.decisions.goals import Brief
from relmodels.models.decisions.valuation import Valuation
from relmodels.models.decisions.variables import AMOUNTS, Plan, Step, Variables, outlay_of

_TRIFLE = 0.0025  # Of what a step is worth.


class Option(NamedTuple):
    """The `plan` that has the variable at this `place` changed too, and why it is not advised.

    There is no `reason` for one that ought to be.
    """

    place: int
    plan: Plan
    reason: str


class Review:
    """`rough` only orders and sizes things. There is no `long_run` if the plant closes."""

    def __init__(
        self,
        variables: Variables,
        brief: Brief,
        valuation: Valuation,
        rough: Valuation,
        long_run: Valuation | None,
    ) -> None:
        self.variables = variables
        self.steps = variables.steps
        self.brief = brief
        self.valuation = valuation
        self.rough = rough
        self.long_run = long_run

    def keeps_to_the_brief(self, plan: Plan) -> bool:
        return not self.valuation.fault(self.steps(plan), self.brief)

    def is_needed(self, plan: Plan, place: int) -> bool:
        """Whether a target is missed, or its figure worsened, without this step."""
        return not self.keeps_to_the_brief(self.variables.without(plan, [place]))

    def _rough_gain(self, before: Plan, after: Plan) -> float:
        gain = self.rough.gain(self.steps(before), self.steps(after))
        return gain.value if gain else -math.inf

    def _pays(self, before: Plan, after: Plan, place: int) -> bool:
        """More of something that is bought already must add more than a trifle to its worth."""
        old = self.steps(before)
        new = self.steps(after)
        if not self.valuation.pays(old, new):
            return False
        is_more = after[place] > before[place] > self.variables[place].today
        if self.brief.objective != "cost_rate" or not is_more:
            return True
        gain = self.valuation.gain(old, new)
        whole = self._rough_gain(self.variables.without(after, [place]), after)
        return gain is not None and gain.value >= _TRIFLE * whole

    def _leaner(self, plan: Plan, place: int) -> list[Plan]:
        variable = self.variables[place]
        values = [variable.today]
        if variable.kind in AMOUNTS and plan[place] > variable.today:
            values = variable.neighbours(plan[place])[:1]
        elif variable.options:
            values = list(range(int(plan[place])))
        return [self.variables.moved(plan, place, value) for value in values]

    def leaned(self, plan: Plan) -> Plan:
        """Without what gains too little, unless the brief needs it. The least gain goes first."""
        while True:
            before = plan
            places = self.variables.changed(plan)
            places.sort(key=lambda p: self._rough_gain(self.variables.without(before, [p]), before))
            for place in places:
                while plan[place] != self.variables[place].today:
                    as_good = (
                        leaner
                        for leaner in self._leaner(plan, place)
                        if not self._pays(leaner, plan, place) and self.keeps_to_the_brief(leaner)
                    )
                    if (found := next(as_good, None)) is None:
                        break
                    plan = found
            if plan == before:
                return plan

    def ranks(self, plan: Plan) -> list[list[int]]:
        """The places of the steps, the greatest gain first. Those of one rank pay only together.

        Any that do not pay even together are left out, unless the brief needs them.
        """
        left = self.variables.changed(plan)
        ranks: list[list[int]] = []
        rank: list[int] = []
        above = self.variables.today

        def with_one_more(place: int) -> Plan:
            return self.variables.without(plan, (other for other in left if other != place))

        while left:
            place = max(left, key=lambda p: self._rough_gain(above, with_one_more(p)))
            so_far = with_one_more(place)
            left.remove(place)
            rank.append(place)
            pays = self.valuation.pays(self.steps(above), self.steps(so_far))
            if pays or (len(rank) == 1 and self.is_needed(plan, place)):
                ranks.append(rank)
                rank = []
                above = so_far
        return ranks if not rank or self.keeps_to_the_brief(above) else [*ranks, rank]

    def rests_on_the_end(self, before: Plan, after: Plan, place: int) -> bool:
        """Whether a change that pays within the period only puts off what comes after it."""
        variable = self.variables[place]
        may_defer = variable.kind in ("interval", "upgrade") or after[place] < before[place]
        old = self.steps(before)
        new = self.steps(after)
        if not self.long_run or not may_defer or not self.valuation.pays(old, new):
            return False
        targets = self.brief.targets
        if self.long_run.breaks_in_the_long_run(new, targets) and not (
            self.long_run.breaks_in_the_long_run(old, targets)
        ):
            return True
        gain = self.long_run.gain(old, new)
        if self.brief.objective == "cost_rate":
            worth = self.long_run.worth(old, new)
            gain = worth.saving if worth else None
        if gain is None:
            return False
        return gain.value <= 0 if variable.kind == "interval" else gain.bounds[1] < -1e-12

    def _why_no_gain(self, plan: Plan, other: Plan) -> str:
        old = self.steps(plan)
        new = self.steps(other)
        gain = self.valuation.gain(old, new)
        if gain is None:
            return "no_figure"
        worth = self.valuation.worth(old, new) if self.brief.objective != "cost_rate" else None
        if worth and self.brief.stops_have_a_price and worth.npv.bounds[0] > 0:
            return "other_objective"
        if gain.bounds[0] > 0:
            return "slight"
        return "within_error" if gain.bounds[1] > 0 else "no_gain"

    def _reason(self, plan: Plan, other: Plan, place: int, whole: Brief) -> str:
        """`whole` has the targets, also where this review has given them up."""
        variable = self.variables[place]
        steps = self.steps(other)
        mends = whole.targets != self.brief.targets and not self.valuation.fault(steps, whole)
        if not mends and not self._pays(plan, other, place):
            return self._why_no_gain(plan, other)
        if not self.brief.may_cut and any(step.is_cut for step in steps):
            return "unpriced"
        if not self.keeps_to_the_brief(other):
            return "target" if whole.targets else "unpriced"
        if not mends and self.rests_on_the_end(plan, other, place):
            return "horizon_end"
        if other[place] in variable.beyond:
            return "beyond_limit"
        return "over_budget" if outlay_of(steps) > self.brief.budget else ""

    def _next_values(self, plan: Plan, place: int) -> list[float]:
        """Each other upgrade, or the better of a number's two neighbours."""
        variable = self.variables[place]
        if variable.options:
            return [value for value in variable.values if value not in (0, plan[place])]
        low, high = sorted([variable.today, plan[place]])
        values = variable.neighbours(plan[place])
        if variable.kind in AMOUNTS:  # Less of the same step is no further one.
            values = [value for value in values if not low <= value <= high]
        values.sort(key=lambda v: self._rough_gain(plan, self.variables.moved(plan, place, v)))
        return values[-1:]

    def options(
        self, plan: Plan, whole: Brief, is_offered: Callable[[Step], bool]
    ) -> Iterator[Option]:
        """What the plan leaves out. A value beyond a limit is listed only if the limit binds."""
        for place, variable in enumerate(self.variables):
            for value in self._next_values(plan, place):
                other = self.variables.moved(plan, place, value)
                reason = self._reason(plan, other, place, whole)
                if not reason and not all(map(is_offered, self.steps(other))):
                    reason = "horizon_end"
                yield Option(place, other, reason)
            for value in variable.beyond:
                if plan[place] in variable.neighbours(value):
                    other = self.variables.moved(plan, place, value)
                    if self._reason(plan, other, place, whole) == "beyond_limit":
                        yield Option(place, other, "beyond_limit")
