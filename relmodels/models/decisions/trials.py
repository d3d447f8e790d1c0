"""Variations of a plant, evaluated on the same random numbers so that they can be compared."""

import copy
import math
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from relmodels.models.decisions import goals
from relmodels.models.decisions.goals import Targets, Verdict
from relmodels.models.figures.interface import FIRST_STOP, Figures
from relmodels.models.figures.model import Model
from relmodels.models.outcomes.estimates import Estimate, mean_of, paired
from relmodels.models.outcomes.outcome import AVAILABILITIES
from relmodels.models.plant.variation import AS_IT_IS, Variation

SEARCH_EVENTS = 2.4e7  # For all the candidates of one search.
_LEAST_EVENTS, _MOST_EVENTS = 2e5, 3e6  # For one of them.
CONFIRMING_EVENTS = 4e6


_CONFIRMING_ROUND = 5  # No search has seen its random numbers.
_SHARPER = 4  # A verdict that is too close to call is tried again so many times as precisely.


def _in_proportion(figure: Estimate, today: Estimate, reported: Estimate, whole: float) -> Estimate:
    """`reported`, changed in the proportion of `figure` to `today`. A share counts from 1 down."""
    ours, theirs = (np.abs(whole - batches) for batches in paired(figure, today))
    base = abs(whole - reported.value)
    if not theirs.any() or not base:
        return figure
    ratio = ours.mean() / theirs.mean()
    noise = mean_of((ours - ratio * theirs) / theirs.mean(), "simulated").margin
    value = whole - ratio * base if whole else ratio * base
    margin = math.hypot(base * noise, ratio * reported.margin)
    return Estimate(value, "simulated", value - margin, value + margin).within(0, whole or np.inf)


class Trials:
    """Each `round` has random numbers of its own. A winner of one is confirmed in the next.

    Every variation is made on top of the `base`.
    """

    def __init__(
        self,
        model: Model,
        quantity: str,
        events: float,
        round: int = 1,
        base: Variation = AS_IT_IS,
    ) -> None:
        self.model = model
        self.quantity = quantity
        self.effort = model.effort._replace(seed=model.effort.seed + round, events=events)
        self._begin(base)
        self._never_switching = cache(partial(model.never_switching, effort=self.effort))

    def _begin(self, base: Variation) -> None:
        self.base = base
        self.today = self.model.figures(base, self.effort)
        self._known = {AS_IT_IS: self.today}

    @classmethod
    def among(cls, model: Model, quantity: str, candidates: int) -> "Trials":
        """With the effort of one search shared out."""
        events = np.clip(SEARCH_EVENTS / max(candidates, 1), _LEAST_EVENTS, _MOST_EVENTS)
        return cls(model, quantity, float(events))

    def on_top_of(self, base: Variation) -> "Trials":
        """Trials with the same effort and random numbers, of the plant with these changes."""
        trials = copy.copy(self)
        trials._begin(self.base.plus(base))
        return trials

    @cached_property
    def are_noisy(self) -> bool:
        """Then they are slow too, so a search tries fewer candidates and takes longer steps."""
        today = self.today.get(self.quantity)
        return today is None or today.is_sampled

    def figures(self, variation: Variation) -> Figures:
        if variation not in self._known:
            changed = self.base.plus(variation)
            self._known[variation] = self.model.figures(changed, self.effort, like=self.today)
        return self._known[variation]

    def value(self, variation: Variation) -> Estimate | None:
        """As these trials find it, to be compared with their other values."""
        return self.figures(variation).get(self.quantity)

    def figure(self, variation: Variation, quantity: str) -> Estimate | None:
        """To be reported. Today's plant has one value everywhere, and the others follow from it."""
        figure, today = self.figures(variation).get(quantity), self.today.get(quantity)
        period = "" if quantity in FIRST_STOP else self.today.leading_period
        reported = self.model.today.get((quantity, period)) if self.base == AS_IT_IS else None
        if reported and variation == AS_IT_IS:
            return reported
        if not (figure and today and reported and reported.is_sampled):
            return figure
        if figure.batches is None or today.batches is None:
            return figure
        return _in_proportion(figure, today, reported, 1 if quantity in AVAILABILITIES else 0)

    def score(self, variation: Variation) -> float:
        """Higher is better."""
        figure = self.value(variation)
        if figure is None or figure.is_approximate:
            return -np.inf
        return -figure.value if self.quantity == "cost_rate" else figure.value

    def gain(self, variation: Variation) -> Estimate | None:
        return goals.gain(self.quantity, self.value(AS_IT_IS), self.value(variation))

    def own_gain(self, others: Variation, whole: Variation) -> Estimate | None:
        """What the `whole` gains over the `others` alone, as a share of today's figure."""
        return goals.gain(
            self.quantity, self.value(others), self.value(whole), self.value(AS_IT_IS)
        )

    def _unswitched(self, variation: Variation, quantity: str) -> float:
        """NaN unless only the shares of time are known, and it matters how they come about."""
        figure = self.figures(variation).get(quantity)
        unswitched = self._never_switching(self.base.plus(variation))
        other = unswitched.get(quantity) if unswitched else None
        if figure and other and goals.differs(quantity, figure.value, other.value):
            return other.value
        return np.nan

    def verdicts(self, variation: Variation, targets: Targets) -> dict[str, Verdict]:
        return {
            name: goals.verdict(
                self.figure(variation, name), least, self._unswitched(variation, name)
            )
            for name, least in targets.items()
        }

    def shortfall(self, variation: Variation, targets: Targets, surely: bool = True) -> float:
        """The shares by which the targets are missed, added up; 0 if all are met.

        With `surely`, each figure counts at the low end of its interval.
        """
        total = 0.0
        for quantity, least in targets.items():
            figure, value = self.figure(variation, quantity), 0.0
            if figure and not figure.is_approximate:
                value = figure.bounds[0] if surely else figure.value
            lacking = max(least - np.fmin(value, self._unswitched(variation, quantity)), 0)
            total += lacking / (least if quantity in FIRST_STOP else max(1 - least, 1e-12))
        return total


class Confirmation(Trials):
    """The one run that every reported plan gets, so that it has the same figures in all tables."""

    def __init__(self, model: Model, quantity: str, targets: Targets) -> None:
        effort = model.effort._replace(precision=model.effort.precision / 2, has_curve=True)
        super().__init__(
            replace(model, effort=effort), quantity, CONFIRMING_EVENTS, _CONFIRMING_ROUND
        )
        self.targets = targets
        effort = self.effort._replace(
            precision=model.effort.precision / _SHARPER, events=_SHARPER**2 * CONFIRMING_EVENTS
        )
        self._sharper = cache(partial(model.figures, effort=effort))

    def figure(self, variation: Variation, quantity: str) -> Estimate | None:
        figure = super().figure(variation, quantity)
        is_open = goals.verdict(figure, self.targets.get(quantity, -np.inf)) == "too_close"
        if is_open and figure and figure.is_sampled and variation != AS_IT_IS:
            return self._sharper(variation).get(quantity) or figure
        return figure
