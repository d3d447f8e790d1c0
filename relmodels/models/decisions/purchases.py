"""Which upgrades to buy, for any plant and any objective."""

import itertools
import math
from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.decisions.goals import Targets, annuity, is_worthwhile
from relmodels.models.decisions.trials import Confirmation, Trials
from relmodels.models.decisions.upgrades import Search, Upgrade, by_target, with_choices
from relmodels.models.figures.model import Model
from relmodels.models.numerics import significant
from relmodels.models.outcomes.estimates import Estimate
from relmodels.models.plant.variation import AS_IT_IS, Variation

Basket: TypeAlias = tuple[Upgrade, ...]
_TRIED_IN_FULL, _NOISY_TRIED_IN_FULL = 256, 32  # With no more baskets than this, all are tried.
_MAX_TRIED, _NOISY_MAX_TRIED = 400, 80
_SCREENED = 20  # By each static form.


class Offer(NamedTuple):
    """`value` is the objective's. Only the plan `for_targets` can be `beaten` by a cheaper one."""

    basket: Basket
    risk_time: float
    mean: float
    value: Estimate | None
    best: bool = False
    for_targets: bool = False
    beaten: bool = False

    @property
    def cost(self) -> float:
        return price(self.basket)


class _Screening(NamedTuple):
    """Exact `offers`, which may be `proven` the best; or else `baskets` that are worth a trial."""

    offers: Sequence[Offer] = ()
    proven: bool = False
    baskets: Sequence[Basket] = ()


def price(basket: Basket) -> float:
    return significant(math.fsum(upgrade.cost for upgrade in basket), 12)


def variation(basket: Basket) -> Variation:
    return reduce(Variation.plus, (upgrade.variation for upgrade in basket), AS_IT_IS)


def _basket(upgrades: Sequence[Upgrade], names: Sequence[str]) -> Basket:
    """In the order of the table."""
    return tuple(upgrade for upgrade in upgrades if upgrade.name in names)


def _screen(model: Model, upgrades: Sequence[Upgrade], budget: float | None) -> _Screening:
    """By branch and bound on the plant's static forms, for the longest risk time."""
    plant, today, baskets = model.plant, model.figures(), list[Basket]()
    try:
        if (
            today.is_maintained
            or plant.buffers
            or not all(upgrade.only_restructures for upgrade in upgrades)
            or plant.system.causes
            or plant.system.simulated_blocks([plant.level])
        ):
            return _Screening()
        for form in today.static_forms(with_choices(plant.system, upgrades)):
            search = Search(form.system, form.shares, plant.level, model.risk, upgrades)
            front = search.front(budget)
            if form.is_exact and (risk_time := today.get("risk_time")):
                offers = [
                    Offer(_basket(upgrades, names), time, mean, Estimate(time, risk_time.method))
                    for _, names, time, mean in front
                ]
                return _Screening(offers, search.proven)
            aim = min(np.inf if budget is None else budget, front[-1].cost)
            nearest = sorted(front, key=lambda plan: abs(plan.cost - aim))[:_SCREENED]
            baskets += [_basket(upgrades, plan.upgrades) for plan in nearest]
    except ModelError:  # Too many variants of a standby block to hold open at once.
        return _Screening()
    return _Screening(baskets=baskets)


class _GreedySearch:
    """Adds the best gain for the money, then tries each exchange within the budget."""

    def __init__(self, trials: Trials, upgrades: Sequence[Upgrade], budget: float) -> None:
        self.trials, self.upgrades, self.budget = trials, upgrades, budget
        self.scores: dict[Basket, float] = {(): trials.score(AS_IT_IS)}
        self.most_tried = len(upgrades) + (_NOISY_MAX_TRIED if trials.are_noisy else _MAX_TRIED)

    def _better_neighbours(self, basket: Basket, dropped: Upgrade | None = None) -> list[Basket]:
        """With one upgrade more, in place of any for the same target."""
        kept, neighbours = [upgrade for upgrade in basket if upgrade is not dropped], []
        for added in self.upgrades:
            others = [upgrade.name for upgrade in kept if upgrade.place != added.place]
            neighbour = _basket(self.upgrades, [added.name, *others])
            if price(neighbour) > self.budget:
                continue
            if neighbour not in self.scores and len(self.scores) < self.most_tried:
                self.scores[neighbour] = self.trials.score(variation(neighbour))
            if self.scores.get(neighbour, -np.inf) > self.scores[basket]:
                neighbours.append(neighbour)
        return neighbours

    def _gain_for_money(self, before: Basket, after: Basket) -> float:
        return (self.scores[after] - self.scores[before]) / max(
            price(after) - price(before), 1e-100
        )

    def tried(self) -> list[Basket]:
        basket: Basket = ()
        while neighbours := self._better_neighbours(basket):
            basket = max(neighbours, key=partial(self._gain_for_money, basket))
        for _ in self.upgrades:
            leader = max(self.scores, key=self.scores.__getitem__)
            if not any(self._better_neighbours(leader, dropped) for dropped in (None, *leader)):
                break
        return list(self.scores)


def _offer(trials: Trials, basket: Basket) -> Offer:
    time, mean, value = (
        trials.figure(variation(basket), name) for name in ("risk_time", "mean", trials.quantity)
    )
    values = time.value if time else np.nan, mean.value if mean else np.nan
    return Offer(basket, *values, value)


def _front(trials: Trials, baskets: Sequence[Basket]) -> list[Offer]:
    """From the cheapest up, each that is better than all cheaper ones."""
    offers, leading = list[Offer](), -np.inf
    for basket in sorted(baskets, key=lambda b: (price(b), -trials.score(variation(b)), len(b))):
        score = trials.score(variation(basket))
        if not offers or score > leading + 1e-9 * abs(leading):
            offers.append(_offer(trials, basket))
            leading = score
    return offers


def _outlay(trials: Trials, basket: Basket) -> float:
    """Its price; where the objective is cost, with the running cost over the horizon."""
    worth = annuity(trials.model.plant) if trials.quantity == "cost_rate" else None
    return price(basket) - (worth * trials.score(variation(basket)) if worth else 0)


def _marked(
    trials: Trials,
    offers: Sequence[Offer],
    tried: Sequence[Basket],
    budget: float,
    targets: Targets,
) -> list[Offer]:
    """In money, the best plan leaves the most over the horizon; else it gains the most.

    If it misses the targets, the plan for them is the one with the least outlay that does not.
    """
    affordable = [offer.basket for offer in offers if offer.cost <= budget]
    best = affordable[-1]
    if trials.quantity == "cost_rate" and annuity(trials.model.plant):
        best = min(affordable, key=partial(_outlay, trials))
    if not is_worthwhile(trials.gain(variation(best))):
        best = affordable[0]
    safe = None
    if trials.shortfall(variation(best), targets):
        others = [
            basket for basket in tried or affordable[-1:] if basket and price(basket) <= budget
        ]
        others.sort(key=partial(_outlay, trials))
        safe = next((b for b in others if not trials.shortfall(variation(b), targets)), None)
    if safe and safe not in affordable:
        extra = _offer(trials, safe)._replace(beaten=True)
        offers = sorted([*offers, extra], key=lambda offer: offer.cost)
    return [
        offer._replace(best=offer.basket == best, for_targets=offer.basket == safe)
        for offer in offers
    ]


def purchases(
    model: Model, quantity: str, upgrades: Sequence[Upgrade], budget: float | None, targets: Targets
) -> tuple[list[Offer], bool]:
    """The plans that no cheaper one beats, from the cheapest up; and whether they are proven
    best."""
    most = np.inf if budget is None else budget
    screening = _screen(model, upgrades, budget) if quantity == "risk_time" else _Screening()
    if screening.offers:
        trials = Trials.among(model, quantity, 1)
        return _marked(trials, screening.offers, [], most, targets), screening.proven
    groups = by_target(upgrades)
    count = math.prod(len(group) + 1 for group in groups)
    trials = Trials.among(model, quantity, len(screening.baskets) or min(count, _NOISY_MAX_TRIED))
    complete = count <= (_NOISY_TRIED_IN_FULL if trials.are_noisy else _TRIED_IN_FULL)
    if complete:
        picks = itertools.product(*([None, *group] for group in groups))
        baskets = [_basket(upgrades, [u.name for u in pick if u]) for pick in picks]
    elif screening.baskets:
        baskets = list(dict.fromkeys([(), *screening.baskets]))
    else:
        baskets = _GreedySearch(trials, upgrades, most).tried()
    offers = _front(trials, baskets)
    is_noisy = any(offer.value is None or offer.value.is_sampled for offer in offers)
    marked, confirmation = (
        _marked(trials, offers, baskets, most, targets),
        Confirmation(model, quantity, targets),
    )
    for place, offer in enumerate(marked):
        if is_noisy and (offer.best or offer.for_targets):
            marked[place] = Offer(*_offer(confirmation, offer.basket)[:4], *offer[4:])
    return marked, complete and not is_noisy
