"""Other plans that the search tried, as rows: by budget, by upgrades and by support."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from relmodels.models.decisions.upgrades import Front
from relmodels.models.decisions.valuation import Valuation
from relmodels.models.decisions.variables import Plan, outlay_of, support_variables, together
from relmodels.result_tables import ResultRow, Rows
from relmodels.stages.advice.plan_rows import PlanRows
from relmodels.stages.figure_rows import estimate_cells, value_of
from relmodels.stages.task_cells import lateness_cells, task_cells

_BUDGETS = 5  # Besides that of the plan.
_FROM_THE_FORMULA = 40
_MAX_SUPPORT_PLANS = 200


def _evenly(plans: list[Plan], most: int) -> list[Plan]:
    places = np.linspace(0, len(plans) - 1, min(len(plans), most)).round().astype(int)
    return [plans[place] for place in places]


class TriedRows:
    def __init__(self, rows: PlanRows, front: Front) -> None:
        self.rows = rows
        self.front = front
        self.planner = rows.planner
        self.variables = rows.variables
        self.steps = rows.variables.steps
        self.plan = rows.advice.plan
        kinds = [variable.kind for variable in self.variables]
        self.upgrades = [place for place, kind in enumerate(kinds) if kind == "upgrade"]
        self.support = [place for place, one in enumerate(self.variables) if not one.options]
        self.is_front_exact = front.is_exact and len(self.upgrades) == len(kinds)

    @property
    def _is_complete(self) -> bool:
        return self.planner.is_complete or (self.is_front_exact and self.front.is_proven)

    def search_cells(self) -> ResultRow:
        gains = (
            self.rows.valuation.gain([], self.steps(one.plan)) for one in self.rows.advice.options
        )
        is_sampled = self.planner.work.is_noisy or any(not g or g.is_sampled for g in gains)
        return {
            "plans_tried": len(self.planner.tried),
            "complete": self._is_complete,
            "proven": self._is_complete and not is_sampled,
        }

    def _valuation_of(self, plan: Plan) -> Valuation:
        """The longest trial that it has had."""
        options = (option.plan for option in self.rows.advice.options)
        if plan in (self.plan, self.variables.today, *options):
            return self.rows.valuation
        return self.planner.tried.get(plan, self.planner.work.short)

    def _gain(self, plan: Plan, is_share: bool = False) -> float:
        valuation = self._valuation_of(plan)
        gain = valuation.gain([], self.steps(plan))
        if is_share:
            gain = self.rows.share_gained(valuation, [], self.steps(plan))
        return gain.value if gain else -math.inf

    def _tried(self) -> list[Plan]:
        options = (one.plan for one in self.rows.advice.options if one.reason != "beyond_limit")
        return list(dict.fromkeys([self.plan, *self.planner.tried, *options]))

    def _varying_only(self, places: list[int]) -> list[Plan]:
        """Those that differ from the plan nowhere else."""
        rest = self.variables.without(self.plan, places)
        return [plan for plan in self._tried() if self.variables.without(plan, places) == rest]

    def _unbeaten(self, plans: Iterable[Plan], is_share: bool = False) -> list[Plan]:
        """From the cheapest up, each that gains more than all cheaper ones."""
        gains = {plan: self._gain(plan, is_share) for plan in plans}
        unbeaten: list[Plan] = []
        for plan in sorted(gains, key=lambda plan: (outlay_of(self.steps(plan)), -gains[plan])):
            leading = gains[unbeaten[-1]] if unbeaten else -math.inf
            if not unbeaten or gains[plan] - leading > 1e-9 * abs(gains[plan]):
                unbeaten.append(plan)
        return unbeaten

    def _may_be_advised(self, plan: Plan) -> bool:
        """With another budget. What costs nothing is as in the plan, or as today."""
        steps = self.steps(plan)
        free = [step for step in steps if not step.outlay and step.kind != "upgrade"]
        deferring = [one.plan for one in self.rows.advice.options if one.reason == "horizon_end"]
        return (
            bool(steps) and plan not in deferring and all(step in self.rows.steps for step in free)
        )

    def _budget_plans(self) -> list[Plan]:
        ranks = self.rows.advice.ranks
        first_steps = [
            self.variables.without(self.plan, (place for rank in ranks[count:] for place in rank))
            for count in range(1, len(ranks))
        ]
        baskets = [self.variables.buying(purchase.upgrades) for purchase in self.front.purchases]
        candidates = [*self._tried(), *first_steps, *_evenly(baskets, _FROM_THE_FORMULA)]
        unbeaten = self._unbeaten(filter(self._may_be_advised, candidates))
        cost = outlay_of(self.rows.steps)
        others = [plan for plan in unbeaten if outlay_of(self.steps(plan)) != cost]
        kept: list[Plan] = []
        for plan in sorted(
            [*_evenly(others, _BUDGETS), self.plan], key=lambda p: outlay_of(self.steps(p))
        ):
            cheaper = self.steps(kept[-1]) if kept else []
            if plan == self.plan or self.rows.valuation.pays(cheaper, self.steps(plan)):
                kept.append(plan)
        return kept

    def budgets(self) -> Rows:
        rows = []
        for plan in self._budget_plans():
            steps = self.steps(plan)
            worth = self.rows.worth_cells([], steps)
            cells = {name: worth.get(name) for name in ("npv", "quantity", "gain")}
            cells |= {"outlay": outlay_of(steps), "best": plan == self.plan}
            cells["meets_targets"] = self.rows.meets_targets(steps)
            rows += [cells | self.rows.change_cells(step, steps) for step in steps]
        return rows

    def _basket_cells(self, plan: Plan) -> ResultRow:
        steps = [step for step in self.steps(plan) if step.kind == "upgrade"]
        names = {step.subject for step in steps}
        in_order = (upgrade.name for upgrade in self.rows.context.upgrades if upgrade.name in names)
        review = self.rows.advice.review
        bought = set(self.variables.changed(plan)) & set(self.upgrades)
        is_needed = plan == self.plan and any(review.is_needed(plan, place) for place in bought)
        return {
            "cost": outlay_of(steps),
            "upgrades": "; ".join(in_order),
            "best": plan == self.plan,
            "for_limits": is_needed,
            "quantity": self.rows.brief.objective,
        }

    def _basket_figures(self, plan: Plan) -> ResultRow:
        valuation = self._valuation_of(plan)
        steps = self.steps(plan)
        times = {name: value_of(valuation.figure(steps, name)) for name in ("risk_time", "mean")}
        return times | estimate_cells(valuation.figure(steps, self.rows.brief.objective))

    def upgrade_plans(self) -> Rows:
        if not self.upgrades:
            return []
        figures: dict[Plan, ResultRow] = {}
        if self.is_front_exact:
            for _, names, time, mean in self.front.purchases:
                figures[self.variables.buying(names)] = {
                    "risk_time": time,
                    "mean": mean,
                    "value": time,
                }
        else:
            plans = [
                self.variables.without(self.plan, self.upgrades),
                *self._varying_only(self.upgrades),
            ]
            figures = {
                plan: self._basket_figures(plan) for plan in self._unbeaten(plans, is_share=True)
            }
        rows = [
            self._basket_cells(plan) | cells | {"beaten": False} for plan, cells in figures.items()
        ]
        if self.plan not in figures:
            rows.append(
                self._basket_cells(self.plan) | self._basket_figures(self.plan) | {"beaten": True}
            )
        proven = self.search_cells()["proven"]
        return sorted((row | {"proven": proven} for row in rows), key=lambda row: row["cost"])

    def _is_tied(self, plan: Plan) -> bool:
        valuation = self._valuation_of(plan)
        if plan == self.plan or valuation is self.planner.work.short:
            return False
        gain = valuation.gain(self.rows.steps, self.steps(plan))
        is_open = gain is not None and gain.bounds[0] < 0 <= gain.bounds[1]
        return is_open and not valuation.fault(
            self.steps(plan), self.rows.advice.review.brief, False
        )

    def support_plans(self) -> Rows:
        if not self.support:
            return []
        others = sorted(self._varying_only(self.support), key=self._gain, reverse=True)
        rows = []
        plans = dict.fromkeys([self.plan, *others[:_MAX_SUPPORT_PLANS], self.variables.today])
        for number, plan in enumerate(plans, 1):
            valuation = self._valuation_of(plan)
            steps = self.steps(plan)
            production = valuation.figure(steps, "production_availability")
            rows.append(
                {"plan": str(number), "best": plan == self.plan, "today": not steps}
                | estimate_cells(valuation.figure(steps, "availability"), "availability")
                | estimate_cells(valuation.figure(steps, "cost_rate"), "cost_rate")
                | {"production_availability": value_of(production)}
                | {"meets_limits": not valuation.fault(steps, self.rows.brief)}
                | {"tied_with_best": self._is_tied(plan), "complete": self._is_complete}
                | {self.variables[place].name: plan[place] for place in self.support}
            )
        return rows

    def _real_intervals(self) -> Mapping[str, float]:
        """How often the plan's replacements are really done, for want of a spare or a crew."""
        if not any(variable.kind == "interval" for variable in self.variables):
            return {}
        trials = self.planner.work.long.trials
        figures = trials.model.figures(
            together(self.rows.steps), trials.effort._replace(detailed=True)
        )
        outcome = figures.outcome(figures.leading_period)
        return outcome.details.real_intervals if outcome and outcome.details else {}

    def support_levers(self) -> Rows:
        plant = self.rows.context.plant
        values = {self.variables[place].name: self.plan[place] for place in self.support}
        real_intervals = self._real_intervals()
        rows = []
        for variable in support_variables(plant):
            value = values.get(variable.name)
            least = variable.values[0]
            most = variable.values[-1]
            # No crew is smaller than one, and no stock than none: no search sets those limits.
            on_limit = value == most or (variable.kind == "interval" and value == least)
            rows.append(
                {"subject": variable.name, "kind": variable.kind, "today": variable.today}
                | {"best": value, "least": least, "most": most, "on_limit": on_limit}
                | lateness_cells(value, real_intervals.get(variable.name))
                | (task_cells(plant, variable.name) if variable.kind == "interval" else {})
            )
        return rows
