"""The one plan: it is searched, confirmed on fresh random numbers, and put into steps."""

from collections.abc import Sequence
from typing import NamedTuple

from relmodels.models.decisions.goals import Brief
from relmodels.models.decisions.review import Option, Review
from relmodels.models.decisions.search import Search, Work
from relmodels.models.decisions.trials import CONFIRMING_EVENTS, Confirmation, Trials
from relmodels.models.decisions.valuation import Valuation
from relmodels.models.decisions.variables import Plan, Step, Variables
from relmodels.models.figures.interface import FIRST_STOP
from relmodels.models.figures.model import Model

_SHORT_EVENTS = (6e4, 2.5e5, 1e6)  # For one plan: the first of these that gives a figure.
_LONG_EVENTS = 1e6
_ALL_SHORT_EVENTS = 3e7  # A formula takes about as long as the shortest trial.
_FINALISTS = 3
_MAX_SEARCHES = 6  # Each further one leaves out what rested on the horizon's end in the last.
_MAX_ADOPTED = 4  # Options that prove to pay on the fresh numbers.


class Advice(NamedTuple):
    """`ranks` are places among the variables. `review` keeps to the targets if a plan can."""

    plan: Plan
    ranks: list[list[int]]
    options: list[Option]
    review: Review


def _work(model: Model, brief: Brief, variable_count: int) -> Work:
    # A quantile of the time to the first stop takes more work than a mean.
    lengths = _SHORT_EVENTS[brief.objective in FIRST_STOP :]
    for events in lengths:
        short = Valuation(Trials(model, brief.objective, events), brief)
        if short.gain([], []):
            break
    long = Valuation(Trials(model, brief.objective, _LONG_EVENTS, round=6), brief)
    events_each = max(events, short.trials.today.events)
    return Work(short, long, max(_ALL_SHORT_EVENTS / events_each, 6 * variable_count))


class Planner:
    """`likely` are plans that a formula has picked from more than could be tried here."""

    def __init__(
        self, model: Model, brief: Brief, variables: Variables, likely: Sequence[Plan] = ()
    ) -> None:
        self.brief = brief
        self.variables = variables
        self.likely = likely
        self.work = _work(model, brief, len(variables))
        self.run_off = Valuation(Trials(model, brief.objective, CONFIRMING_EVENTS / 2, 2), brief)
        self.confirmation = Valuation(Confirmation(model, brief.objective, brief.targets), brief)
        is_open_ended = not brief.closes_at_horizon and brief.objective not in FIRST_STOP
        self.looks_beyond = is_open_ended and self.confirmation.ends_with_the_period
        self.long_run_work = self.work.in_the_long_run()
        self.long_run = self.confirmation.in_the_long_run() if self.looks_beyond else None
        self.tried: dict[Plan, Valuation] = {}  # Each with its longest trial.
        self.is_complete = True
        self.deferring: list[Step] = []

    def _is_offered(self, step: Step) -> bool:
        """What cuts deeper than a step that rests on the horizon's end rests on it too."""
        return not any(
            (step.kind, step.subject) == (other.kind, other.subject)
            and (step == other or (other.is_cut and (step.advised or 0) < (other.advised or 0)))
            for other in self.deferring
        )

    def _is_allowed(self, step: Step) -> bool:
        return self._is_offered(step) and (self.brief.may_cut or not step.is_cut)

    def _search(self, brief: Brief, work: Work, free: list[int], start: Plan) -> list[Plan]:
        """The finalists, the best first."""
        search = Search(self.variables, free, brief, work, self._is_allowed)
        ranked = search.ranked(start, self.likely)
        self.is_complete &= search.is_complete
        self.tried = dict.fromkeys(search.short_ranks, self.work.short) | self.tried
        self.tried |= dict.fromkeys(ranked, self.work.long)
        safe = min(ranked, key=lambda plan: search.rank(plan, work.long, surely=True))
        finalists = list(dict.fromkeys([*ranked[:_FINALISTS], safe]))
        if work.is_noisy and work is self.work and len(finalists) > 1:
            finalists.sort(key=lambda plan: search.rank(plan, self.run_off))
        return finalists

    def _finalists(self, brief: Brief) -> list[Plan]:
        """The long run chooses the intervals, and the period all else."""
        every = list(range(len(self.variables)))
        intervals = [place for place in every if self.variables[place].kind == "interval"]
        others = [place for place in every if place not in intervals]
        if not intervals or not self.looks_beyond:
            return self._search(brief, self.work, every, self.variables.today)
        finalists = self._search(brief, self.long_run_work, every, self.variables.today)
        for _ in range(2 if others else 0):
            start = finalists[0]
            finalists = self._search(brief, self.work, others, start)
            if finalists[0] == start:
                break
            retimed = self._search(brief, self.long_run_work, intervals, finalists[0])
            if retimed[0] == finalists[0]:
                break
            finalists = retimed
        return finalists

    def _reviewed(self, review: Review, plan: Plan) -> Advice:
        """A step that the fresh numbers do not bear out goes, and an option that they do comes."""
        seen = {plan}
        while True:
            plan = review.leaned(plan)
            ranks = review.ranks(plan)
            ranked = {place for rank in ranks for place in rank}
            plan = self.variables.without(plan, set(self.variables.changed(plan)) - ranked)
            options = list(review.options(plan, self.brief, self._is_offered))
            better = [one.plan for one in options if not one.reason and one.plan not in seen]
            if not better or len(seen) > _MAX_ADOPTED:
                return Advice(plan, ranks, options, review)
            gains = {
                other: review.valuation.gain([], self.variables.steps(other)) for other in better
            }
            plan = max(better, key=lambda other: gain.value if (gain := gains[other]) else 0.0)
            seen.add(plan)

    def _advice_for(self, brief: Brief) -> Advice | None:
        """None if no plan was found that keeps to this brief."""
        variables = self.variables
        review = Review(variables, brief, self.confirmation, self.work.short, self.long_run)
        self.deferring = []
        for _ in range(_MAX_SEARCHES):
            finalists = [*self._finalists(brief), variables.today]
            if (plan := next(filter(review.keeps_to_the_brief, finalists), None)) is None:
                return None
            advice = self._reviewed(review, plan)
            deferring = [
                variables[place].step(advice.plan[place])
                for place in variables.changed(advice.plan)
                if review.rests_on_the_end(
                    variables.without(advice.plan, [place]), advice.plan, place
                )
                if not review.is_needed(advice.plan, place)
            ]
            if not deferring:
                return advice
            self.deferring += deferring
        left_out = [
            p
            for p in variables.changed(advice.plan)
            if not self._is_offered(variables[p].step(advice.plan[p]))
        ]
        return self._reviewed(review, variables.without(advice.plan, left_out))

    def advice(self) -> Advice:
        """The best plan that meets every target, or else the best that worsens none."""
        advice = self._advice_for(self.brief) or self._advice_for(
            self.brief.with_targets_given_up()
        )
        assert advice is not None  # Today's plan worsens nothing.
        return advice
