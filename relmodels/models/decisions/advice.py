"""Which of the searches' findings to advise. Each is tried again on fresh random numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from relmodels.models.decisions import goals
from relmodels.models.decisions.goals import Targets, Verdict
from relmodels.models.decisions.steps import Step, measurable_steps, own_gain, together, without
from relmodels.models.decisions.trials import CONFIRMING_EVENTS, Confirmation, Trials
from relmodels.models.figures.interface import FIRST_STOP
from relmodels.models.figures.model import Model
from relmodels.models.outcomes.estimates import Estimate
from relmodels.models.plant.changes import StretchHorizon
from relmodels.models.plant.variation import AS_IT_IS, Variation

_REPORTED = ("production_availability", "availability", "cost_rate")
_STAND_IN = Variation(StretchHorizon(3))  # For the long run, where there is none.


class Candidate(NamedTuple):
    """What one search found best for its `quantity`."""

    kind: Literal["upgrades", "support", "operation", "together"]
    steps: Sequence[Step]
    quantity: str

    @property
    def variation(self) -> Variation:
        return together(self.steps)

    @property
    def cost(self) -> float:
        """It is paid once."""
        return math.fsum(step.outlay for step in self.steps)


class Comparison(NamedTuple):
    before: Estimate | None
    after: Estimate | None
    gain: Estimate | None


def _payback(outlay: float, saving: float | None) -> float | None:
    """The time in which the saving repays the outlay, without discounting."""
    if saving is None or saving <= 0 or not outlay:
        return None
    return outlay / saving


class StepGain(NamedTuple):
    step: Step
    gain: Estimate | None
    saving: float | None  # Money per unit of time.

    @property
    def payback(self) -> float | None:
        return _payback(self.step.outlay, self.saving)


@dataclass(frozen=True)
class Action:
    candidate: Candidate
    comparison: Comparison
    steps: list[StepGain]  # The greatest gain first.
    saving: float | None  # Money per unit of time.
    breaks: list[str]  # The targets that hold no longer.
    mends: list[str]  # Those that now do.
    advised: bool
    beyond_horizon: Comparison | None = None  # If its gain rests on the horizon's end.
    breaks_later: Sequence[str] = ()

    @property
    def payback(self) -> float | None:
        return _payback(self.candidate.cost, self.saving)


def plan_of(actions: Iterable[Action]) -> Variation:
    """All that is advised."""
    return together(step for action in actions if action.advised for step in action.candidate.steps)


class _BeyondTheHorizon:
    """The plant's long run, or three horizons where it has none."""

    def __init__(self, trials: Trials, targets: Targets) -> None:
        self.trials, self.targets = (
            trials,
            {q: t for q, t in targets.items() if q not in FIRST_STOP},
        )
        self.longer = Trials(
            trials.model, trials.quantity, CONFIRMING_EVENTS, round=7, base=_STAND_IN
        )

    def _figures(self, before: Variation, after: Variation, quantity: str) -> Comparison:
        pair = [self.trials.figures(v).get(quantity, "long_run") for v in (before, after)]
        if not all(pair):
            pair = [self.longer.figures(v).get(quantity) for v in (before, after)]
        return Comparison(pair[0], pair[1], goals.gain(quantity, pair[0], pair[1]))

    def harm(
        self, before: Variation, after: Variation, quantity: str
    ) -> tuple[Comparison, list[str]] | None:
        """The figures and the targets that it breaks, if the change does harm there."""
        broken = []
        for name, least in self.targets.items():
            earlier, later, _ = self._figures(before, after, name)
            if earlier and later and earlier.value >= least and later.bounds[1] < least:
                broken.append(name)
        comparison = self._figures(before, after, quantity)
        loses = comparison.gain is not None and comparison.gain.bounds[1] < 0
        return (comparison, broken) if broken or loses else None


class Adviser:
    def __init__(
        self, model: Model, objective: str, targets: Targets, closes_at_horizon: bool = False
    ) -> None:
        self.model, self.objective, self.targets = model, objective, targets
        self.trials = Confirmation(model, objective, targets)
        self._beyond = None
        if not closes_at_horizon and self.trials.today.leading_period == "horizon":
            self._beyond = _BeyondTheHorizon(self.trials, targets)

    def compare(self, variation: Variation, quantity: str) -> Comparison:
        before, after = (self.trials.figure(v, quantity) for v in (AS_IT_IS, variation))
        return Comparison(before, after, self.trials.aiming_at(quantity).gain(variation))

    def _met(self, variation: Variation) -> set[str]:
        verdicts = self.trials.verdicts(variation, self.targets)
        return {quantity for quantity, verdict in verdicts.items() if verdict == "met"}

    def _saving(self, others: Variation, whole: Variation) -> float | None:
        if not self.model.plant.has_prices:
            return None
        before, after = (self.trials.figure(v, "cost_rate") for v in (others, whole))
        return before.value - after.value if before and after else None

    def _step_gains(self, candidate: Candidate) -> list[StepGain]:
        trials, steps = self.trials.aiming_at(candidate.quantity), candidate.steps
        gains = [
            StepGain(
                s, own_gain(trials, steps, s), self._saving(without(steps, s), together(steps))
            )
            for s in steps
        ]
        return sorted(gains, key=lambda one: -one.gain.value if one.gain else math.inf)

    def _tried(self, candidate: Candidate) -> Action:
        comparison = self.compare(candidate.variation, candidate.quantity)
        before, after = self._met(AS_IT_IS), self._met(candidate.variation)
        breaks, mends = sorted(before - after), sorted(after - before)
        # Without prices, a smaller plan of support that still meets the targets is the gain.
        is_smaller = (
            candidate.kind == "support" and candidate.quantity != "cost_rate" and not breaks
        )
        advised = goals.is_worthwhile(comparison.gain) or bool(mends) or is_smaller
        saving = self._saving(AS_IT_IS, candidate.variation)
        steps = [] if candidate.kind == "together" else self._step_gains(candidate)
        return Action(candidate, comparison, steps, saving, breaks, mends, advised)

    def _harm_beyond(
        self, others: Variation, candidate: Candidate
    ) -> tuple[Comparison, list[str]] | None:
        if not self._beyond or candidate.quantity in FIRST_STOP:
            return None
        harm = self._beyond.harm(others, candidate.variation, candidate.quantity)
        # What is spent to meet a target, or saved in a plan without prices, is no such harm.
        gains_now = self.trials.aiming_at(candidate.quantity).own_gain(others, candidate.variation)
        return harm if harm and (harm[1] or (gains_now and gains_now.value > 0)) else None

    def _judged(self, candidate: Candidate) -> Action:
        action = self._tried(candidate)
        if action.advised and (harm := self._harm_beyond(AS_IT_IS, candidate)):
            return replace(action, advised=False, beyond_horizon=harm[0], breaks_later=harm[1])
        return action

    def _split(self, candidate: Candidate) -> list[Action]:
        """Steps that rest on the horizon's end become an action of their own, which is not
        advised."""
        steps, trials = candidate.steps, self.trials.aiming_at(candidate.quantity)
        if candidate.kind == "upgrades":
            steps = measurable_steps(trials, steps, self.targets)
            candidate = candidate._replace(steps=steps)
        deferring = [
            step
            for step in (steps if len(steps) > 1 else ())
            if step.may_defer and self._harm_beyond(without(steps, step), candidate)
        ]
        if len(deferring) in (0, len(steps)):
            return [self._judged(candidate)]
        sound = candidate._replace(steps=[step for step in steps if step not in deferring])
        rest = self._judged(candidate._replace(steps=deferring))
        return [self._judged(sound), *([rest] if rest.beyond_horizon else [])]

    def _is_cheaper_alone(self, best: Action, whole: Action) -> bool:
        """Whether the other actions add to the cost of the best, and meet no further target."""
        if self.objective != "cost_rate" or set(whole.mends) - set(best.mends):
            return False
        added = self.trials.own_gain(best.candidate.variation, whole.candidate.variation)
        return added is not None and added.bounds[1] < 0

    def _without_rivals(self, actions: list[Action]) -> list[Action]:
        """Where each is good alone but they undo each other, only the best stands."""
        advised = [action for action in actions if action.advised]
        if len(advised) < 2 or any(action.breaks for action in advised):
            return actions
        steps = [step for action in advised for step in action.candidate.steps]
        whole = self._tried(Candidate("together", steps, self.objective))
        best = max(advised, key=lambda a: a.comparison.gain.value if a.comparison.gain else 0)
        if whole.advised and not whole.breaks and not self._is_cheaper_alone(best, whole):
            return actions
        return [replace(action, advised=action is best) for action in actions]

    def actions(
        self, candidates: Sequence[Candidate], purchase_for_targets: Candidate | None
    ) -> list[Action]:
        """A purchase that does not pay is advised only where the targets are missed without it."""
        actions = self._without_rivals([a for one in candidates for a in self._split(one)])
        if purchase_for_targets and self.trials.shortfall(plan_of(actions), self.targets):
            others = [action for action in actions if action.candidate.kind != "upgrades"]
            safe = purchase_for_targets.variation.plus(plan_of(others))
            if not self.trials.shortfall(safe, self.targets):
                return [replace(self._tried(purchase_for_targets), advised=True), *others]
        return actions

    def together(self, plan: Variation) -> dict[str, tuple[Comparison, Verdict | None]]:
        """The main figures with the whole plan, by quantity."""
        verdicts, figures = self.trials.verdicts(plan, self.targets), {}
        for quantity in dict.fromkeys([self.objective, *verdicts, *_REPORTED, *FIRST_STOP]):
            comparison = self.compare(plan, quantity)
            if comparison.gain or quantity in verdicts:
                figures[quantity] = comparison, verdicts.get(quantity)
        return figures
