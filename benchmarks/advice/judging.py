"""Sets the rows of the result table `plan` against the exact worth of every plan.

A simulator cannot tell which side of a rule a plan is on if it lies very near. So such a plan never
sets the bar, and it is never held against the advice either.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from benchmarks.advice.plans import (
    Plan,
    Worth,
    bought,
    choices_of,
    has_rivals,
    present_value,
    purchases,
    savings_so_far,
    today_of,
    with_value,
    worth_of,
)
from benchmarks.advice.plants import Case
from benchmarks.advice.solutions import CELLS, Array, period_of

Row = dict[str, Any]

MOST_SHORTFALL = 0.02  # The advised plan may lack this share of the best plan's gain.
LEAST_GAIN = 0.01  # Under another objective than cost, a step gains this share of today's figure.
# The table has no interval for a step that was left out, nor for any figure but money. So this
# share of the sampled cost, or of today's figure, stands for the sampling error there.
UNSTATED_ERROR = {"cost": 0.002, "availability": 0.004, "production": 0.004, "risk_time": 0.004}
# Within this share of the loss that a target allows, a plan is too near to call.
NEAR_TARGET = 0.02
REACH = 2  # A figure may be off by so many half-widths of its 95 % interval.
FIGURE_ERROR = 0.005  # It may be off by this share of itself besides.
REFERENCE_ERROR = 1e-4  # The exact solutions are good to this share of the sampled cost.
STOCK_ERROR = 1.5e-3  # With a stock they are good to this share, since its lead time is a limit.
PAYBACK_ERROR = 0.05  # A payback may be off by this share, beyond the error of the savings.
_STOCKS = ("spare", "crew", "buffer")


@dataclass
class Verdict:
    """`shortfall` is a share of the best gain, with no allowance for sampling error."""

    faults: list[str] = field(default_factory=list)
    advised: Plan = ()
    steps: int = 0
    gain: float = 0.0
    best_gain: float = 0.0
    shortfall: float = 0.0
    shortfall_beyond_error: float = 0.0
    used: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    covered: list[bool] = field(default_factory=list)


def number(cell: Any) -> float:
    return math.nan if cell is None or cell == "" else float(cell)


def _half_width(row: Row, column: str) -> float:
    width = number(row[f"{column}_high"]) - number(row[f"{column}_low"])
    return 0.0 if math.isnan(width) else width / 2


def first_reaching(savings: Array, outlay: float, period: float) -> float:
    """The time at which the savings so far first reach the outlay is infinite if they never do."""
    reached = np.flatnonzero(savings >= outlay)
    if not reached.size:
        return math.inf
    cell = reached[0]
    if cell == 0:
        return 0.0
    back = (savings[cell] - outlay) / (savings[cell] - savings[cell - 1])
    return float((cell - back) * period / CELLS)


class Judge:
    def __init__(self, case: Case) -> None:
        self.study = case.study
        self.settings = case.study["settings"]
        self.objective = case.objective
        self.worths = dict(case.worths)
        self.choices = choices_of(case.study)
        self.today = today_of(case.study)
        self.period = period_of(case.study)
        self.annuity = present_value(case.study, np.ones(CELLS + 1))
        self.closes = self.settings.get("closes_at_horizon") == "yes"
        self.budget = self.settings.get("budget", math.inf)
        self.affordable = [plan for plan, w in case.worths.items() if w.outlay <= self.budget]
        targets = {"min_availability": "down", "min_production_availability": "lost"}
        self.limits = {
            figure: 1 - self.settings[name]
            for name, figure in targets.items()
            if name in self.settings
        }
        has_price = self.settings.keys() & {"downtime_cost", "lost_output_cost"}
        self.has_a_value = bool(has_price) or self.objective == "cost"
        self.may_cut = bool(has_price or self.limits)
        self.can_meet = any(self.meets(plan, -NEAR_TARGET) for plan in self.affordable)
        self.ranked = sorted(self._rivals(), key=self.gain, reverse=True)

    def worth(self, plan: Plan) -> Worth:
        if plan not in self.worths:
            self.worths[plan] = worth_of(self.study, plan)
        return self.worths[plan]

    # The objective.

    def score(self, plan: Plan, in_the_long_run: bool = False) -> float:
        worth = self.worth(plan)
        over_the_period, long_run = {
            "cost": (-worth.present_cost, -worth.long_run_cost * self.annuity),
            "availability": (-worth.down, -worth.long_run_down),
            "production": (-worth.lost, -worth.long_run_lost),
            "risk_time": (worth.risk_time, worth.risk_time),
        }[self.objective]
        return long_run if in_the_long_run else over_the_period

    def gain(self, plan: Plan) -> float:
        return self.score(plan) - self.score(self.today)

    def long_run_gain(self, before: Plan, after: Plan) -> float:
        return self.score(after, True) - self.score(before, True)

    def error(self, plan: Plan) -> float:
        is_cost = self.objective == "cost"
        size = self.worth(plan).scattered_cost if is_cost else abs(self.score(self.today))
        return UNSTATED_ERROR[self.objective] * size

    # The rules.

    def meets(self, plan: Plan, margin: float) -> bool:
        worth = self.worth(plan)
        return all(
            getattr(worth, name) <= most * (1 + margin) for name, most in self.limits.items()
        )

    def _keeps(self, plan: Plan, figure: str, margin: float) -> bool:
        ratio = getattr(self.worth(plan), figure) / getattr(self.worth(self.today), figure)
        return ratio <= 1 + margin or math.isclose(ratio, 1)

    def _undone(self, plan: Plan, place: int) -> Plan:
        return with_value(plan, place, self.today[place])

    def _cuts(self, plan: Plan) -> list[int]:
        pairs = enumerate(zip(self.choices, plan, strict=True))
        return [n for n, (choice, x) in pairs if choice.kind in _STOCKS and x < choice.today]

    def _breaches(self, plan: Plan, doubt: int) -> Iterator[str]:
        """With a `doubt` of 1 a plan that is too near to call passes, and with -1 it does not."""
        margin = doubt * NEAR_TARGET
        if self.limits and not self.meets(plan, margin):
            if self.can_meet:
                yield "it misses a target that can be met"
            elif not all(self._keeps(plan, figure, margin / 2) for figure in self.limits):
                yield "it worsens the figure of a target that cannot be met"
        if not self.may_cut and self._cuts(plan):
            yield "it makes a cut, though stops have no price"
        if not self.may_cut and not self._keeps(plan, "down", margin / 2):
            yield "it lowers the availability, though stops have no price"
        for place in () if self.closes else self._cuts(plan):
            if self.long_run_gain(self._undone(plan, place), plan) < -doubt * self.error(plan):
                yield f"its cut of {self.choices[place].subject} loses in the long run"

    def _every_unit_gains(self, plan: Plan) -> bool:
        least = LEAST_GAIN * abs(self.score(self.today)) + self.error(plan)
        for place, (choice, value) in enumerate(zip(self.choices, plan, strict=True)):
            if value != choice.today:
                is_added = choice.kind in ("spare", "crew") and value > choice.today
                less = with_value(plan, place, value - 1 if is_added else choice.today)
                if self.score(plan) - self.score(less) < least:
                    return False
        return True

    def _interval_place(self) -> int | None:
        """It is the place of the interval that the long run chooses. No plant has two."""
        kinds = [choice.kind for choice in self.choices]
        return kinds.index("interval") if "interval" in kinds and not self.closes else None

    def _long_run_bar(self, plans: list[Plan], place: int) -> float:
        """Among plans that differ only in the interval, this long-run score is as good as any."""
        best = max(plans, key=lambda plan: self.score(plan, True))
        gain = abs(self.long_run_gain(self._undone(best, place), best))
        return self.score(best, True) - MOST_SHORTFALL * gain - self.error(best)

    def _rivals(self) -> list[Plan]:
        """These plans obey every rule beyond doubt, and the best of them sets the bar.

        The long run is flat about its best interval, though the value over the period is not. So
        of the intervals that the long run cannot tell apart, the one of least value stands.
        """
        plans = [plan for plan in self.affordable if not any(self._breaches(plan, -1))]
        if (place := self._interval_place()) is not None:
            alike = defaultdict(list)
            for plan in plans:
                alike[self._undone(plan, place)].append(plan)
            plans = [plan for plan in plans if plan in alike]
            for group in alike.values():
                bar = self._long_run_bar(group, place)
                plans.append(min((p for p in group if self.score(p, True) >= bar), key=self.gain))
        if self.objective != "cost":
            plans = list(filter(self._every_unit_gains, plans))
        return list(dict.fromkeys(plans))

    # The advice.

    def _steps(self, rows: list[Row]) -> Iterator[tuple[Plan, Plan, list[Row]]]:
        """Each rank has the plans before and after it. A row that makes no sense is refused."""
        places = {(choice.kind, choice.subject): n for n, choice in enumerate(self.choices)}
        plan = self.today
        in_order = sorted(rows, key=lambda row: number(row["rank"]))
        for _, group in itertools.groupby(in_order, lambda row: number(row["rank"])):
            before = plan
            rank = list(group)
            for row in rank:
                place = places.get((row["kind"], row["subject"]))
                if place is None:
                    raise ValueError(f"the study offers no {row['kind']} {row['subject']}")
                value = 1 if row["kind"] == "upgrade" else number(row["advised"])
                if not self.choices[place].allows(value):
                    raise ValueError(f"{row['subject']} cannot be {value}")
                plan = with_value(plan, place, value)
            if has_rivals(self.study, plan):
                raise ValueError("it buys two upgrades that exclude each other")
            yield before, plan, rank

    def _judge_plan(self, verdict: Verdict, stated_error: float) -> None:
        plan = verdict.advised
        faults = verdict.faults
        faults += self._breaches(plan, 1)
        if self.worth(plan).outlay > self.budget:
            faults.append("it exceeds the budget")
        error = math.hypot(self.error(plan), stated_error if self.objective == "cost" else 0)
        verdict.gain = self.gain(plan)
        verdict.best_gain = self.gain(self.ranked[0])
        lack = verdict.best_gain - verdict.gain
        size = max(abs(verdict.best_gain), error)
        verdict.shortfall = max(lack, 0) / size
        verdict.shortfall_beyond_error = max(lack - error, 0) / size
        if verdict.shortfall_beyond_error > MOST_SHORTFALL:
            faults.append(f"it gains {verdict.gain:.5g}, and the best plan {verdict.best_gain:.5g}")
        mends = not self.meets(self.today, -NEAR_TARGET) and self.meets(plan, NEAR_TARGET)
        if verdict.gain < -REFERENCE_ERROR * abs(self.score(self.today)) and not mends:
            faults.append(f"it is worse than today's plan by {-verdict.gain:.5g}")
        place = self._interval_place()
        if place is not None and plan[place] != self.today[place]:
            others = (with_value(plan, place, value) for value in self.choices[place].values)
            group = [other for other in others if not any(self._breaches(other, -1))]
            if group and self.score(plan, True) < self._long_run_bar(group, place) - error:
                faults.append("its interval is not the best for the long run")

    def _paybacks(self, before: Plan, after: Plan, savings: Array, error: float) -> list[float]:
        """These are the earliest and the latest payback that the error of the savings allows.

        An upgrade that is bought again before it has paid back may count once or each time.
        """
        outlay = self.worth(after).outlay - self.worth(before).outlay
        times = np.linspace(0, self.period, CELLS + 1)
        scatter = error * np.sqrt(times / self.period)
        again = np.zeros(CELLS + 1)
        for upgrade in bought(self.study, after):
            if upgrade not in bought(self.study, before):
                for time in purchases(self.study, upgrade)[1:]:
                    again += upgrade["cost"] * (times >= time)
        bounds = savings + scatter, savings - scatter - again
        return [first_reaching(bound, outlay, self.period) for bound in bounds]

    def _judge_step(self, verdict: Verdict, before: Plan, after: Plan, rank: list[Row]) -> None:
        row = rank[0]
        old = self.worth(before)
        new = self.worth(after)

        def fault(text: str) -> None:
            verdict.faults.append(f"step {row['rank']} ({row['subject']}): {text}")

        outlay = float(np.nansum([number(each["outlay"]) for each in rank]))
        if not math.isclose(outlay, new.outlay - old.outlay, rel_tol=1e-5, abs_tol=1e-6):
            fault(f"the outlay is {new.outlay - old.outlay:.6g}, not {outlay:.6g}")
        gain = self.score(after) - self.score(before)
        least = 0 if self.objective == "cost" else LEAST_GAIN * abs(self.score(self.today))
        if gain < least - self.error(after) and not self.limits:
            fault(f"it gains only {gain:.5g}")

        savings = savings_so_far(self.study, before, after)
        if not savings.any() and math.isnan(number(row["saving"])):
            return  # A plant with no running cost need state no money.
        saving = savings[-1] / self.period
        accuracy = STOCK_ERROR if "spares" in self.study else REFERENCE_ERROR
        rounding = accuracy * old.scattered_cost + FIGURE_ERROR * abs(saving) * self.annuity
        rounding += 1e-6 * (1 + new.outlay)
        figures = {
            "saving": (saving, rounding / self.annuity),
            "npv": (old.present_cost - new.present_cost, rounding),
        }
        if not self.has_a_value:
            del figures["npv"]
        for column, (true, slack) in figures.items():
            stated = number(row[column])
            half = _half_width(row, column)
            used = abs(stated - true) / (REACH * half + slack)
            verdict.used[column].append(math.inf if math.isnan(used) else used)
            if half:
                verdict.covered.append(abs(stated - true) <= half)
            if not used <= 1:
                fault(f"the {column} is {true:.5g}, not {stated:.5g} ± {half:.2g}")

        if not self.has_a_value:
            if not (math.isnan(number(row["npv"])) and math.isnan(number(row["payback"]))):
                fault("it states a value in money, though what it gains has no price")
            return

        error = REACH * _half_width(row, "saving") * self.period
        earliest, latest = self._paybacks(before, after, savings, error)
        stated = number(row["payback"])
        stated = math.inf if math.isnan(stated) else stated
        if latest * (1 + PAYBACK_ERROR) > self.period:
            latest = math.inf
        cell = self.period / CELLS
        low = earliest * (1 - PAYBACK_ERROR) - cell
        if earliest == math.inf and savings[-1] * (1 + PAYBACK_ERROR) >= outlay:
            low = self.period * (1 - PAYBACK_ERROR)
        true = first_reaching(savings, new.outlay - old.outlay, self.period)
        if 0 < true < math.inf and stated < math.inf:
            verdict.used["payback"].append(abs(stated / true - 1))
        if not low <= stated <= latest * (1 + PAYBACK_ERROR) + cell:
            fault(f"the payback is {true:.5g}, not {stated:.5g}")

    def verdict(self, rows: list[Row]) -> Verdict:
        try:
            steps = list(self._steps(rows))
        except ValueError as error:
            return Verdict([str(error)], self.today)
        verdict = Verdict(advised=steps[-1][1] if steps else self.today, steps=len(steps))
        self._judge_plan(verdict, math.hypot(*(_half_width(rank[0], "npv") for *_, rank in steps)))
        for step in steps:
            self._judge_step(verdict, *step)
        return verdict
