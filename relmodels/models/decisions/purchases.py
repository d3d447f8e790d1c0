"""Which upgrades to buy, for any plant and any objective."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.decisions.goals import Trials, annuity, is_worthwhile
from relmodels.models.decisions.upgrades import Search, Upgrade, by_target, with_choices
from relmodels.models.figures import AS_IT_IS, Model, ProcessFigures
from relmodels.models.plant.description import Variation
from relmodels.models.plant.fast_switching import MERGED, fast_limit
from relmodels.models.plant.outcome import Estimate

Basket: TypeAlias = tuple[Upgrade, ...]
_TRIED_IN_FULL = {True: 32, False: 256}  # By whether each takes a simulation.
_MAX_TRIED = {True: 80, False: 400}
_MAX_SCREENED = 40


class Offer(NamedTuple):
    """A plan that no cheaper one beats. `value` is that of the objective."""

    basket: Basket
    risk_time: float
    mean: float
    value: Estimate | None
    best: bool = False

    @property
    def cost(self) -> float:
        return price(self.basket)


def price(basket: Basket) -> float:
    return float(f"{math.fsum(upgrade.cost for upgrade in basket):.12g}")


def variation(basket: Basket) -> Variation:
    return Variation(tuple(upgrade.change for upgrade in basket))


def _searches(model: Model, upgrades: Sequence[Upgrade]) -> Iterator[tuple[Search, bool]]:
    """Searches on formulas, each with whether its formula is the model's own."""
    plant = model.plant
    if plant.system.causes or plant.system.simulated_blocks([plant.level]):
        return
    offered, today = with_choices(plant.system, upgrades), model.figures()
    exact = isinstance(today, ProcessFigures) and today.one_state is not None
    if isinstance(today, ProcessFigures) and plant.switches:
        if merged := fast_limit(offered, plant.shares, plant.level):
            yield Search(merged, {MERGED: 1.0}, plant.level, model.risk, upgrades), exact
        exact = False
    yield (
        Search(offered, plant.shares, plant.level, model.risk, upgrades),
        exact or model.method == "mixture",
    )


def _ordered(upgrades: Sequence[Upgrade], names: Sequence[str]) -> Basket:
    return tuple(upgrade for upgrade in upgrades if upgrade.name in names)


def _greedy(trials: Trials, upgrades: Sequence[Upgrade], budget: float) -> list[Basket]:
    """Adds the best gain for the money, then tries each exchange within the budget."""
    tried: dict[Basket, float] = {(): trials.score(AS_IT_IS)}

    def around(basket: Basket, dropped: Upgrade | None = None) -> list[Basket]:
        kept = [own for own in basket if own is not dropped]
        names = (
            [new.name, *(u.name for u in kept if u.change.target != new.change.target)]
            for new in upgrades
        )
        found = [
            b for b in dict.fromkeys(_ordered(upgrades, own) for own in names) if price(b) <= budget
        ]
        for own in found:
            if own not in tried and len(tried) < _MAX_TRIED[trials.is_simulated] + len(upgrades):
                tried[own] = trials.score(variation(own))
        return [own for own in found if own in tried]

    basket: Basket = ()
    while steps := [own for own in around(basket) if tried[own] > tried[basket]]:
        rates = [
            (tried[own] - tried[basket]) / max(price(own) - price(basket), 1e-100) for own in steps
        ]
        basket = steps[int(np.argmax(rates))]
    for _ in upgrades:
        leader = max(tried, key=tried.__getitem__)
        if not any(tried[b] > tried[leader] for u in (None, *leader) for b in around(leader, u)):
            break
    return list(tried)


def _best(model: Model, quantity: str, offers: list[Offer], budget: float) -> Offer:
    """In money, the plan that leaves the most over the horizon; else the best within the budget."""
    within, worth = [offer for offer in offers if offer.cost <= budget], annuity(model.plant)
    if quantity == "cost_rate" and worth:
        return min(within, key=lambda o: o.cost + worth * o.value.value if o.value else np.inf)
    return within[-1]


def purchases(
    model: Model, quantity: str, upgrades: Sequence[Upgrade], budget: float | None
) -> tuple[list[Offer], bool]:
    """The plans from the cheapest up, and whether they are proven to be the best."""
    limit, screened = np.inf if budget is None else budget, list[Basket]()
    by_formula = quantity == "risk_time" and (
        model.method == "mixture" or not model.plant.is_maintained
    )
    try:
        for search, is_exact in _searches(model, upgrades) if by_formula else ():
            front = search.front(budget)
            if is_exact:
                method = model.figures().first_stop.risk_time
                offers = [
                    Offer(
                        _ordered(upgrades, p.upgrades),
                        p.risk_time,
                        p.mean,
                        method and method._replace(value=p.risk_time),
                    )
                    for p in front
                ]
                return _marked(
                    offers, _best(model, quantity, offers, limit), Trials.among(model, quantity, 1)
                ), search.proven
            screened += [
                _ordered(upgrades, p.upgrades)
                for p in sorted(front, key=lambda p: abs(p.cost - min(limit, front[-1].cost)))[
                    : _MAX_SCREENED // 2
                ]
            ]
    except ModelError:  # Too many variants of a standby block to hold open at once.
        screened = []
    groups = by_target(upgrades)
    count = math.prod(len(group) + 1 for group in groups)
    trials = Trials.among(model, quantity, len(screened) or min(count, _MAX_TRIED[True]))
    complete = count <= _TRIED_IN_FULL[trials.is_simulated]
    if complete:
        picks = itertools.product(*([None, *group] for group in groups))
        baskets = [_ordered(upgrades, [u.name for u in pick if u]) for pick in picks]
    else:
        baskets = (
            list(dict.fromkeys([(), *screened])) if screened else _greedy(trials, upgrades, limit)
        )
    offers, leading = [], -np.inf
    for basket in sorted(baskets, key=lambda b: (price(b), -trials.score(variation(b)), len(b))):
        figures, score = trials.figures(variation(basket)), trials.score(variation(basket))
        if not offers or score > leading + 1e-9 * abs(leading):
            times = (
                found.value if (found := figures.get(name)) else np.nan
                for name in ("risk_time", "mean")
            )
            offers.append(Offer(basket, next(times), next(times), figures.get(quantity)))
            leading = score
    sampled = any(offer.value is None or offer.value.method == "simulated" for offer in offers)
    return _marked(offers, _best(model, quantity, offers, limit), trials), complete and not sampled


def _marked(offers: list[Offer], best: Offer, trials: Trials) -> list[Offer]:
    if not is_worthwhile(trials.gain(variation(best.basket))):
        best = offers[0]
    return [offer._replace(best=offer is best) for offer in offers]
