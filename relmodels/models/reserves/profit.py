"""What a plan of spares earns, and which plan to advise."""

import math
from dataclasses import dataclass

import numpy as np

from relmodels.models.numerics import Array, Real
from relmodels.models.reserves.fleets import Indicators

LEAN_MARGIN = 0.01


@dataclass(frozen=True)
class Prices:
    tariff: float = 0.0
    bonus: float = 0.0
    penalty: float = 0.0
    operating_cost: float = 0.0
    hot_spare_income: float = 0.0
    hot_spare_cost: float = 0.0
    cold_spare_cost: float = 0.0
    repair_cost: float = 0.0
    idle_post_cost: float = 0.0
    queue_cost: float = 0.0
    ownership_cost: float = 0.0


@dataclass(frozen=True)
class Work:
    cargo: float
    productivity: float
    standard_time: float | None

    def time(self, working: int) -> float:
        return self.cargo / (working * self.productivity)

    def machines_needed(self, machine_availability: float) -> int:
        """The crane paper's (19), rounded up."""
        assert self.standard_time is not None
        exact = self.cargo / (machine_availability * self.standard_time * self.productivity)
        return max(1, math.ceil(min(exact, 1e18) * (1 - 1e-12)))


def _times(price: Real, amount: Array) -> Array:
    """No price means no charge, even for a duration that overflowed."""
    return np.where(price == 0, 0.0, price * amount)


def _common_terms(work: Work, prices: Prices, duration: Array, machines: Real) -> dict[str, Array]:
    margin = (prices.tariff - prices.operating_cost / work.productivity) * work.cargo
    early = (
        np.zeros(duration.shape) if work.standard_time is None else work.standard_time - duration
    )
    return {
        "margin": np.full(duration.shape, margin),
        "timing": _times(np.where(early > 0, prices.bonus, prices.penalty), early),
        "ownership": _times(-prices.ownership_cost * machines, duration),
    }


def fleet_terms(
    work: Work, prices: Prices, state: Indicators, duration: Array, machines: Array, posts: Array
) -> dict[str, Array]:
    rates = {
        "hot_spares": (prices.hot_spare_income - prices.hot_spare_cost) * state.mean_hot_spares,
        "cold_spares": -prices.cold_spare_cost * state.mean_cold_spares,
        "repairs": -prices.repair_cost * state.busy_posts,
        "idle_posts": -prices.idle_post_cost * (posts - state.busy_posts),
        "queue": -prices.queue_cost * state.queue,
    }
    terms = {name: _times(rate, duration) for name, rate in rates.items()}
    return _common_terms(work, prices, duration, machines) | terms


def job_terms(
    work: Work, prices: Prices, reserve: str, duration: Array, machines: Array, reserve_time: Array
) -> dict[str, Array]:
    hot = prices.hot_spare_income - prices.hot_spare_cost
    spares = reserve_time * (hot if reserve == "hot" else -prices.cold_spare_cost)
    return _common_terms(work, prices, duration, machines) | {"spares": spares}


def uptime_profit(terms: dict[str, Array], share_done: Array) -> Array:
    """The paper's (32) as it evaluates it, from terms taken over the uptime."""
    return np.asarray(sum(terms.values()) - terms["margin"] * (1 - share_done))


def advise(
    meets: Array, machines: Array, posts: Array, profit: Array | None, quality: Array
) -> tuple[int | None, int | None]:
    """The indices of the best plan and the leanest. Ties go to the smaller, then the safer."""
    if profit is not None:
        meets = meets & np.isfinite(profit)
    if not meets.any():
        return None, None
    merit = quality if profit is None else profit
    smallest_first = np.lexsort((-quality, -merit, posts, machines))
    order = smallest_first[meets[smallest_first]]
    if profit is None:
        return None, int(order[0])
    best = order[np.argmax(profit[order])]
    close = profit[order] >= profit[best] - LEAN_MARGIN * abs(profit[best])
    return int(best), int(order[np.argmax(close)])
