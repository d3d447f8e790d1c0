"""The plan, its options and its figures, as rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from relmodels.models.decisions import goals
from relmodels.models.decisions.planner import Advice, Planner
from relmodels.models.decisions.review import Option
from relmodels.models.decisions.trials import CONFIRMING_EVENTS, Trials
from relmodels.models.decisions.valuation import Valuation
from relmodels.models.decisions.variables import Plan, Step, outlay_of, support_variables, together
from relmodels.models.figures.interface import FIRST_STOP
from relmodels.models.outcomes.estimates import Estimate
from relmodels.models.plant.changes import LeaveOutMaintenance
from relmodels.models.plant.variation import Variation
from relmodels.result_tables import ResultRow, Rows, rows_of
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells, value_of
from relmodels.stages.task_cells import task_cells

_AVAILABILITIES = ("availability", "production_availability")
_CASH_STRIDE = 5
_FAR_APART = 0.1  # Of the mixture's gain.


class PlanRows:
    """Every figure is that of the confirmation, whose random numbers no search has seen."""

    def __init__(self, context: Context, planner: Planner, advice: Advice) -> None:
        self.context = context
        self.planner = planner
        self.advice = advice
        self.brief = planner.brief
        self.variables = planner.variables
        self.valuation = planner.confirmation
        self.steps = self.variables.steps(advice.plan)

    def _ranks(self) -> Iterator[tuple[int, list[int], list[Step], list[Step]]]:
        """Each rank's number and places, and the steps before and after it."""
        left = self.variables.changed(self.advice.plan)
        before: list[Step] = []
        for number, places in enumerate(self.advice.ranks, 1):
            left = [place for place in left if place not in places]
            after = self.variables.steps(self.variables.without(self.advice.plan, left))
            yield number, places, before, after
            before = after

    def change_cells(self, step: Step, steps: Sequence[Step]) -> ResultRow:
        """`steps` are the whole plan, which an overhaul's age depends on."""
        cells = {"kind": step.kind, "subject": step.subject}
        cells |= task_cells(self.context.plant, step.subject) if step.kind == "interval" else {}
        if step.kind == "overhaul" and (overhaul := self.valuation.overhaul(together(steps))):
            return cells | {"advised": overhaul.best.age}
        return cells | {"today": step.today, "advised": step.advised}

    def share_gained(
        self, valuation: Valuation, before: Sequence[Step], after: Sequence[Step]
    ) -> Estimate | None:
        if self.brief.objective != "cost_rate":
            return valuation.share_gained(before, after, self.brief.objective)
        worth = valuation.worth(before, after)
        today = valuation.cost_of([])
        if worth is None or today is None or not today.rate.value:
            return None
        return worth.saving.times(1 / today.rate.value)

    def worth_cells(self, before: Sequence[Step], after: Sequence[Step]) -> ResultRow:
        """Without a price for stops, a saving is only part of the worth, and there is no value."""
        gain = self.share_gained(self.valuation, before, after)
        cells: ResultRow = {"quantity": self.brief.objective, "method": gain and gain.method}
        cells |= estimate_cells(gain, "gain")
        if (worth := self.valuation.worth(before, after)) is None:
            return cells
        cells |= estimate_cells(worth.saving, "saving")
        if not (self.brief.stops_have_a_price or self.brief.objective == "cost_rate"):
            return cells
        if self.brief.period:
            cells |= {"payback": worth.payback, "residual": worth.residual}
            return cells | estimate_cells(worth.npv, "npv")
        saves = worth.saving.value > 0
        return cells | {"payback": max(worth.outlay, 0) / worth.saving.value if saves else None}

    def meets_targets(self, steps: Sequence[Step]) -> bool | None:
        targets = self.brief.targets
        return not self.valuation.trials.shortfall(together(steps), targets) if targets else None

    @cached_property
    def _switching(self) -> Valuation | None:
        """The same plant without repair, as its operation states really follow each other."""
        model = self.context.model
        if model.method != "mixture" or not model.plant.switches:
            return None
        bare = Variation(LeaveOutMaintenance())
        as_run = replace(model, method="process")
        return Valuation(
            Trials(as_run, self.brief.objective, CONFIRMING_EVENTS, base=bare), self.brief
        )

    def _overhaul_cells(self, step: Step, so_far: Sequence[Step]) -> ResultRow:
        if step.kind != "overhaul" or not (plan := self.valuation.overhaul(together(self.steps))):
            return {}
        cells: ResultRow = {
            "first_due": plan.first_due,
            "after_risk_time": (plan.best.age or 0) > plan.risk_time,
        }
        if interim := self.valuation.overhaul(together(so_far)):
            cells |= {"interim_age": interim.best.age, "interim_first_due": interim.first_due}
        return cells

    def plan(self) -> Rows:
        rows = []
        for number, places, before, after in self._ranks():
            figures = {
                name: value_of(self.valuation.figure(after, name)) for name in _AVAILABILITIES
            }
            figures["value"] = value_of(self.valuation.figure(after, self.brief.objective))
            worth = self.worth_cells(before, after)
            if self._switching:
                worth["switching_gain"] = value_of(
                    self.share_gained(self._switching, before, after)
                )
            for place in places:
                step = self.variables[place].step(self.advice.plan[place])
                is_needed = bool(self.brief.targets) and self.advice.review.is_needed(
                    self.advice.plan, place
                )
                rows.append(
                    {"rank": number, "outlay": step.outlay, "life": step.life}
                    | {"needed_for_target": is_needed, "quantity": self.brief.objective}
                    | self.change_cells(step, self.steps)
                    | self._overhaul_cells(step, after)
                    | figures
                    | (worth if place == places[0] else {})
                )
        return rows

    def cash(self) -> Rows:
        rows: Rows = []
        for number, _, before, after in self._ranks():
            if "npv" in self.worth_cells(before, after):
                worth = self.valuation.worth(before, after)
                assert worth is not None
                rows += rows_of(
                    rank=number,
                    time=self.valuation.period.times[::_CASH_STRIDE],
                    cash=worth.cash[::_CASH_STRIDE],
                    present_cash=worth.present_cash[::_CASH_STRIDE],
                )
        return rows

    def _long_run_cells(self, steps: Sequence[Step]) -> ResultRow:
        long_run = self.planner.long_run
        if long_run is None:
            return {}
        before, after = (long_run.value(plan, self.brief.objective) for plan in (self.steps, steps))
        broken = long_run.breaks_in_the_long_run(steps, self.brief.targets)
        cells = {"long_run_before": value_of(before), "long_run_after": value_of(after)}
        return cells | {"long_run_breaks": "; ".join(broken)}

    def _excluded(self, plan: Plan, place: int) -> list[str]:
        variables = self.variables
        return [
            variables[other].step(self.advice.plan[other]).subject
            for other in variables.changed(self.advice.plan)
            if plan[other] != self.advice.plan[other]
            if other != place or variables[place].options
        ]

    def _option(self, option: Option) -> ResultRow:
        place, plan, reason = option
        variable = self.variables[place]
        steps = self.variables.steps(plan)
        cells = self.worth_cells(self.steps, steps)
        outlay = outlay_of(steps) - outlay_of(self.steps)
        kept = ("saving", "npv", "npv_low", "npv_high", "quantity", "gain")
        return (
            self.change_cells(variable.step(plan[place]), steps)
            | ({} if variable.options else {"today": self.advice.plan[place]})
            | {name: cells.get(name) for name in kept}
            | {
                "outlay": outlay,
                "payback": cells.get("payback") if outlay > 0 else None,
                "reason": reason or "search_ended",
            }
            | {"in_place_of": "; ".join(self._excluded(plan, place))}
            | {"meets_targets": self.meets_targets(steps)}
            | (self._long_run_cells(steps) if reason == "horizon_end" else {})
        )

    def options(self) -> Rows:
        rows = [self._option(option) for option in self.advice.options]
        for variable in support_variables(self.context.plant):
            if variable not in self.variables:
                cells = self.change_cells(variable.step(variable.today), [])
                rows.append(cells | {"quantity": self.brief.objective, "reason": "not_followed"})
        return rows

    def _switching_cells(self, quantity: str, gain: Estimate | None) -> ResultRow:
        if self._switching is None:
            return {}
        before, after = (self._switching.figure(steps, quantity) for steps in ([], self.steps))
        share = value_of(goals.gain(quantity, before, after))
        differs = (
            gain and share is not None and abs(share - gain.value) > _FAR_APART * abs(gain.value)
        )
        cells = {"switching_before": value_of(before), "switching_value": value_of(after)}
        return cells | {"switching_gain": share, "switching_differs": bool(differs)}

    def together(self) -> Rows:
        if not self.steps:
            return []
        trials = self.valuation.trials
        verdicts = trials.verdicts(together(self.steps), self.brief.targets)
        objective = self.brief.objective
        rows = []
        for quantity in dict.fromkeys(
            [objective, *verdicts, *_AVAILABILITIES, "cost_rate", *FIRST_STOP]
        ):
            before, after = (self.valuation.figure(steps, quantity) for steps in ([], self.steps))
            gain = goals.gain(quantity, before, after)
            if quantity != "cost_rate" or not self.brief.overhaul_prices:
                paired = (self.valuation.value(steps, quantity) for steps in ([], self.steps))
                gain = goals.gain(quantity, *paired)
            if gain or quantity in verdicts:
                rows.append(
                    {"quantity": quantity, "before": value_of(before)}
                    | {"verdict": verdicts.get(quantity)}
                    | estimate_cells(after)
                    | estimate_cells(gain, "gain")
                    | self._switching_cells(quantity, gain)
                )
        return rows

    def summary(self) -> ResultRow:
        brief = self.brief
        cells = self.worth_cells([], self.steps)
        kept = ("quantity", "saving", "npv", "npv_low", "npv_high", "residual", "payback", "gain")
        return {name: cells.get(name) for name in kept} | {
            "before": value_of(self.valuation.figure([], brief.objective)),
            "outlay": outlay_of(self.steps),
            "meets_targets": self.meets_targets(self.steps),
            "period_length": brief.period,
            "at_long_run_rates": self.valuation.counts_steady_rates,
            "stops_have_a_price": brief.stops_have_a_price,
            "may_cut": brief.may_cut,
        }
