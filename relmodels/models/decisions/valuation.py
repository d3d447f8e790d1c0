"""What a plan gains, and whether it keeps to the brief, on one set of random numbers."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np

from relmodels.models.decisions import goals
from relmodels.models.decisions.cash import Period, RunningCost, Worth, worth
from relmodels.models.decisions.goals import Brief
from relmodels.models.decisions.overhaul import Overhaul, OverhaulPlan, plan_overhaul, until
from relmodels.models.decisions.trials import Trials
from relmodels.models.decisions.variables import Step, together
from relmodels.models.figures.interface import FIRST_STOP, Figures
from relmodels.models.outcomes.estimates import Estimate
from relmodels.models.outcomes.outcome import Outcome
from relmodels.models.plant import time_scales
from relmodels.models.plant.changes import SetHorizon
from relmodels.models.plant.variation import AS_IT_IS, Variation

_NO_COST = Estimate(0.0, "exact")
_SOON_SETTLED = 0.03  # Of the period. Ages that show for less do not move its savings by 1 %.
_STAND_IN_PERIODS = 3  # For the long run, where there is none.


class Valuation:
    """With `is_long_run`, each plan counts as if the plant had settled with it long ago."""

    def __init__(self, trials: Trials, brief: Brief, is_long_run: bool = False) -> None:
        self.trials = trials
        self.brief = brief
        self.is_long_run = is_long_run
        self.plant = trials.model.plant
        self.period = Period(brief.period or 1.0, self.plant.money.discount)
        self.overhaul = cache(self._overhaul)
        self._running_cost = cache(self._find_running_cost)

    def in_the_long_run(self) -> "Valuation":
        return Valuation(self.trials, self.brief, is_long_run=True)

    @cached_property
    def counts_steady_rates(self) -> bool:
        """Whether money counts at its long-run rate, and not year by year from the start."""
        plant = self.plant
        if self.is_long_run or not self.brief.period:
            return True
        if self.brief.overhaul_prices:
            return self._stand_in is None
        if plant.horizon or not (plant.is_repaired or plant.renovation):
            return False
        longest = max(time_scales.ageing_times(plant).values(), default=0.0)
        return longest < _SOON_SETTLED * self.period.length

    @property
    def ends_with_the_period(self) -> bool:
        """Whether a plan could gain in the objective by leaving something for later."""
        if self.brief.objective == "cost_rate":
            return not self.counts_steady_rates
        return self.trials.today.leading_period == "horizon"

    @cached_property
    def _over_the_period(self) -> Trials:
        if self.plant.horizon:
            return self.trials
        return self.trials.on_top_of(Variation(SetHorizon(self.period.length)))

    @cached_property
    def _stand_in(self) -> Trials | None:
        today = self.trials.today
        if today.outcome("long_run") or "long_run" not in today.reasons or not self.brief.period:
            return None
        return self.trials.on_top_of(Variation(SetHorizon(_STAND_IN_PERIODS * self.period.length)))

    def _long_run(self, variation: Variation) -> Outcome | None:
        if self._stand_in:
            return self._stand_in.figures(variation).outcome("horizon")
        return self.trials.figures(variation).outcome("long_run")

    def value(self, steps: Sequence[Step], quantity: str) -> Estimate | None:
        """As these trials find it, to be compared with their other values."""
        if not self.is_long_run or quantity in FIRST_STOP:
            return self.trials.figures(together(steps)).get(quantity)
        outcome = self._long_run(together(steps))
        return outcome.figure(quantity) if outcome else None

    def figure(self, steps: Sequence[Step], quantity: str) -> Estimate | None:
        """To be reported. The cost includes that of overhauls and of the failures between them."""
        if quantity == "cost_rate" and self.brief.overhaul_prices:
            cost = self.cost_of(steps)
            return cost.rate if cost else None
        return self.trials.figure(together(steps), quantity)

    def _priced_cost_of_a_stop(self, variation: Variation) -> float:
        """What the plant's own prices count for the downtime of one stop."""
        money = self.plant.money
        outcome = (
            self._long_run(variation) if money.downtime_cost + money.lost_output_cost else None
        )
        if outcome is None or not (stops := outcome.rate("stops").mean()):
            return 0.0
        per_time = money.downtime_cost + money.lost_output_cost * outcome.rate("demand").mean()
        return float(per_time * outcome.rate("down").mean() / stops)

    @cached_property
    def _further_price_of_a_stop(self) -> float:
        """`failure_cost` includes today's downtime, which the plant's prices may count already."""
        _, price = self.brief.overhaul_prices or (0.0, 0.0)
        return max(price - self._priced_cost_of_a_stop(AS_IT_IS), 0.0) if price else 0.0

    def _overhaul(self, variation: Variation) -> OverhaulPlan | None:
        """None unless one pays, and falls due within the period."""
        assert self.brief.overhaul_prices is not None
        planned, _ = self.brief.overhaul_prices
        failure = self._further_price_of_a_stop + self._priced_cost_of_a_stop(variation)
        plan = plan_overhaul(self.trials.figures(variation), planned, failure)
        if plan is None or not plan.advised:
            return None
        return plan if (plan.first_due or 0) < (self.brief.period or np.inf) else None

    def _rate_with_overhauls(self, figures: Figures, best: Overhaul) -> Estimate | None:
        """An overhaul also prevents repairs and downtime, which the plant's own prices count."""
        assert self.brief.overhaul_prices is not None and best.age is not None
        planned, _ = self.brief.overhaul_prices
        if not figures.is_maintained:
            failures = figures.failure_rate()
            return failures and failures.times(best.cost_rate / failures.value)
        if (cycle := until(figures.as_new, best.age)) is None:
            return None
        spent = cycle.spent(self._further_price_of_a_stop)[:, -1]
        return cycle.sampled((planned + spent) / best.age)

    def _long_run_rate(self, variation: Variation) -> Estimate | None:
        figures = self.trials.figures(variation)
        outcome = self._long_run(variation)
        if outcome is None and "long_run" in figures.reasons:
            return None
        rate = outcome.sampled(outcome.total_cost_rate()) if outcome else _NO_COST
        if not self.brief.overhaul_prices:
            return rate
        failures = figures.failure_rate()
        if failures is None and outcome and figures.is_maintained:
            failures = outcome.unplanned_stop_rate()
        return failures and rate.minus(failures.times(-self._further_price_of_a_stop))

    def _find_running_cost(self, variation: Variation, overhauls: bool) -> RunningCost | None:
        if overhauls and (overhaul := self.overhaul(variation)):
            rate = self._rate_with_overhauls(self.trials.figures(variation), overhaul.best)
        elif self.counts_steady_rates:
            rate = self._long_run_rate(variation)
        else:
            outcome = self._over_the_period.figures(variation).outcome("horizon")
            price = self._further_price_of_a_stop
            return RunningCost.from_the_start(outcome, self.period, price) if outcome else None
        return rate and RunningCost.steady(rate, self.period)

    def cost_of(self, steps: Sequence[Step]) -> RunningCost | None:
        overhauls = any(step.kind == "overhaul" for step in steps)
        return self._running_cost(together(steps), overhauls)

    def worth(self, before: Sequence[Step], after: Sequence[Step]) -> Worth | None:
        """None where nothing has a price, or a cost cannot be found."""
        if not (self.plant.has_prices or self.brief.overhaul_prices):
            return None
        old = self.cost_of(before)
        new = self.cost_of(after)
        return old and new and worth(before, after, (old, new), self.period)

    def share_gained(
        self, before: Sequence[Step], after: Sequence[Step], quantity: str
    ) -> Estimate | None:
        """As a share of today's downtime, lost output or time."""
        today = self.value([], quantity)
        gain = goals.gain(
            quantity, self.value(before, quantity), self.value(after, quantity), today
        )
        return gain if today else None

    def gain(self, before: Sequence[Step], after: Sequence[Step]) -> Estimate | None:
        """In the objective: the net present value, or the share that is gained."""
        if self.brief.objective != "cost_rate":
            gain = self.share_gained(before, after, self.brief.objective)
        elif value := self.worth(before, after):
            gain = value.npv if self.brief.period else value.saving
        else:
            gain = None
        return None if gain is None or gain.is_approximate else gain

    def pays(self, before: Sequence[Step], after: Sequence[Step]) -> bool:
        gain = self.gain(before, after)
        if self.brief.objective != "cost_rate":
            return goals.is_worthwhile(gain)
        cost = self.cost_of(before)
        rounding = 1e-9 * abs(cost.present_value.value) if cost else 0.0
        return gain is not None and gain.bounds[0] > rounding

    def _worsens(self, steps: Sequence[Step], quantity: str, allowed: float) -> bool:
        today = self.value([], quantity)
        then = self.value(steps, quantity)
        if today is None or then is None:
            return False
        return then.minus(today).bounds[1] < -allowed - 1e-9 * today.value

    def breaks_in_the_long_run(self, steps: Sequence[Step], targets: goals.Targets) -> list[str]:
        """The targets that today's plant meets there, and the plan surely does not."""
        broken = []
        for quantity, least in targets.items():
            today = self.value([], quantity)
            then = self.value(steps, quantity)
            if today and then and today.value >= least > then.bounds[1]:
                broken.append(quantity)
        return broken

    def fault(self, steps: Sequence[Step], brief: Brief, surely: bool = True) -> float:
        """How far the plan is from what the `brief` demands; 0 if it keeps to all of that."""
        fault = self.trials.shortfall(together(steps), brief.targets, surely)
        fault += sum(self._worsens(steps, *kept) for kept in brief.allowed_falls.items())
        if self.is_long_run:
            fault += len(self.breaks_in_the_long_run(steps, brief.targets))
        return fault
