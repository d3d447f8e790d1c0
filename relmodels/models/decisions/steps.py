"""The single changes that make up a plan, and what each gains."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from relmodels.models.decisions import goals
from relmodels.models.decisions.goals import Targets
from relmodels.models.decisions.trials import Trials
from relmodels.models.outcomes.estimates import Estimate
from relmodels.models.plant.variation import AS_IT_IS, Variation


class Step(NamedTuple):
    """`outlay` is paid once. A step `may_defer` if it could just put costs off past the horizon."""

    kind: str
    subject: str
    variation: Variation
    today: float | None = None
    advised: float | None = None
    outlay: float = 0.0
    may_defer: bool = False


def together(steps: Iterable[Step]) -> Variation:
    return reduce(Variation.plus, (step.variation for step in steps), AS_IT_IS)


def without(steps: Sequence[Step], step: Step) -> Variation:
    return together(other for other in steps if other is not step)


def own_gain(trials: Trials, steps: Sequence[Step], step: Step) -> Estimate | None:
    """What the plan would lose without it. So two steps that pay only together both gain."""
    return trials.own_gain(without(steps, step), together(steps))


def measurable_steps(trials: Trials, steps: Sequence[Step], targets: Targets) -> list[Step]:
    """Leaves out, one by one, those that gain nothing measurable and that no target needs."""
    steps = list(steps)
    while len(steps) > 1:
        gains = [(own_gain(trials, steps, step), step) for step in steps]
        idle = [
            (gain.value, step) for gain, step in gains if gain and not goals.is_measurable(gain)
        ]
        missed = trials.shortfall(together(steps), targets) if idle else 0.0
        spared = (
            step
            for _, step in sorted(idle, key=lambda pair: pair[0])
            if missed or not trials.shortfall(without(steps, step), targets)
        )
        if (step := next(spared, None)) is None:
            break
        steps.remove(step)
    return steps
