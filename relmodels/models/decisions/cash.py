"""The arithmetic of money: running costs, purchases, net present value and payback."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from relmodels.models.decisions.variables import Step, outlay_of
from relmodels.models.numerics import Array
from relmodels.models.outcomes.estimates import Estimate
from relmodels.models.outcomes.outcome import Outcome

_CASH_STEPS = 600
_ROUNDING = 1e-9


class Period(NamedTuple):
    """The time over which money counts. `discount` is continuous, per unit of time."""

    length: float
    discount: float

    @property
    def times(self) -> Array:
        """They are closer together at the start, where a payback is told in days."""
        return np.asarray(self.length * np.linspace(0, 1, _CASH_STEPS + 1) ** 2)

    def weights(self, times: Array) -> Array:
        """What 1 is worth today, if it is spent evenly between one of the times and the next."""
        within = special.exprel(-self.discount * np.diff(times))
        return np.asarray(np.exp(-self.discount * times[:-1]) * within)


class RunningCost(NamedTuple):
    """Its mean per unit of time, its present value, and its sum at the period's `times`."""

    rate: Estimate
    present_value: Estimate
    so_far: Array

    @classmethod
    def steady(cls, rate: Estimate, period: Period) -> "RunningCost":
        annuity = period.length * float(period.weights(np.array([0, period.length]))[0])
        return cls(rate, rate.times(annuity), rate.value * period.times)

    @classmethod
    def from_the_start(
        cls, outcome: Outcome, period: Period, price_of_a_stop: float = 0.0
    ) -> "RunningCost":
        """The outcome is one over the period."""
        spent = outcome.spent(price_of_a_stop)
        present_values = np.diff(spent, axis=1) @ period.weights(outcome.checkpoints)
        return cls(
            outcome.sampled((spent[:, -1] - spent[:, 0]) / period.length),
            outcome.sampled(present_values),
            np.interp(period.times, outcome.checkpoints, spent.mean(axis=0)),
        )


def _purchases(step: Step, times: Array) -> Array:
    """How often it has been bought by each of the times."""
    lives = times / step.life if step.life else 0 * times
    return np.maximum(np.ceil(lives - _ROUNDING), 1)


def _residual(steps: Sequence[Step], period: Period) -> float:
    """The share of each cost that its life has left at the end, as worth today.

    Stock has no life, and is worth nothing.
    """
    left = 0.0
    for step in steps:
        if step.life:
            bought = float(_purchases(step, np.array(period.length)))
            left += step.outlay * max(bought - period.length / step.life, 0.0)
    return left * float(np.exp(-period.discount * period.length))


def _paid(steps: Sequence[Step], period: Period) -> tuple[Array, Array]:
    """The purchases by each of the period's times: as paid, and as worth today."""
    times = period.times
    paid = np.zeros(times.size)
    present = np.zeros(times.size)
    for step in (step for step in steps if step.outlay):
        count = _purchases(step, times)
        fall = -period.discount * (step.life or 0.0)  # In the logarithm, from one to the next.
        paid += step.outlay * count
        present += step.outlay * count * special.exprel(fall * count) / special.exprel(fall)
    return paid, present


def payback_of(times: Array, cash: Array) -> float | None:
    """When the savings so far first reach the outlay; None if they never do."""
    if not (cash >= 0).any():
        return None
    reached = int(np.argmax(cash >= 0))
    crossing = slice(max(reached - 1, 0), reached + 1)
    return float(np.interp(0, cash[crossing], times[crossing]))


class Worth(NamedTuple):
    """What one plan brings over another.

    `cash` is the savings less the purchases by each of the period's times, and `present_cash` the
    same discounted. `capital` is the part of the net present value that purchases take, less the
    `residual` that is left of them at the end.
    """

    outlay: float
    saving: Estimate
    npv: Estimate
    capital: float
    residual: float
    payback: float | None
    cash: Array
    present_cash: Array


def worth(
    before: Sequence[Step],
    after: Sequence[Step],
    costs: tuple[RunningCost, RunningCost],
    period: Period,
) -> Worth:
    """The one function that values a plan, against another. `costs` are those of the two."""
    old, new = costs
    paid, present_paid = np.subtract(_paid(after, period), _paid(before, period))
    saved = old.so_far - new.so_far
    present_saved = np.append(0, np.cumsum(np.diff(saved) * period.weights(period.times)))
    residual = _residual(after, period) - _residual(before, period)
    present_paid[-1] -= residual
    capital = float(present_paid[-1])
    return Worth(
        outlay_of(after) - outlay_of(before),
        old.rate.minus(new.rate),
        old.present_value.minus(new.present_value).shifted(-capital),
        capital,
        residual,
        payback_of(period.times, saved - paid),
        saved - paid,
        present_saved - present_paid,
    )
