"""Upgrades, and the baskets of them that no other beats on both cost and risk time.

Where a formula gives the risk time, up to a million baskets are tried at once, as arrays.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.figures.interface import Figures
from relmodels.models.lifetimes.composite import Composite, Mixture
from relmodels.models.lifetimes.gates import Gate, Parts
from relmodels.models.lifetimes.lifetime import TOLERANCE, Lifetime
from relmodels.models.numerics import Array
from relmodels.models.plant.changes import Restructure
from relmodels.models.plant.description import Plant
from relmodels.models.plant.variation import Variation
from relmodels.models.structure.alterations import Alteration
from relmodels.models.structure.builder import BlockSimulator, Builder, LifeOfItem
from relmodels.models.structure.nodes import Block, Choice, Component, decided, walk
from relmodels.models.structure.system import System, entered

MAX_PROVEN_PLANS = 2**20
MAX_BLOCK_VARIANTS = 1024
_CORE_PLANS = 2**16
_PLANS_AT_ONCE, _CELLS = 16384, 10_000_000  # Bounds on the arrays in memory.
_BETTER = 1 + 1e-9  # A gain within the numerical error is none.


Cell: TypeAlias = tuple[str, str]  # The name of a row, and a column.


class Upgrade(NamedTuple):
    """Upgrades with the same `place`, or with `cells` in common, exclude each other."""

    name: str
    variation: Variation
    cost: float
    place: tuple[str, ...]
    life: float | None = None
    cells: frozenset[Cell] = frozenset()
    changes_a_life: bool = False


class Purchase(NamedTuple):
    cost: float
    upgrades: tuple[str, ...]
    risk_time: float
    mean: float


class _Select(Gate):
    """For each plan being evaluated, the alternative that its decision picks."""

    def __init__(self, decision: int, plans: Callable[[], Array]) -> None:
        self.decision, self.plans = decision, plans

    def combine(self, parts: Parts) -> Array:
        picked, result = self.plans()[:, self.decision, None], parts[0]
        for index, part in enumerate(parts[1:], 1):
            result = np.where(picked == index, part, result)
        return result

    def differentiate(self, parts: Parts) -> tuple[Array, list[Array]]:
        picked = self.plans()[:, self.decision, None]
        return self.combine(parts), [
            np.where(picked == index, 1.0, 0.0) for index in range(len(parts))
        ]


class _OpenBuilder(Builder):
    def __init__(
        self,
        distribution: LifeOfItem,
        simulate: BlockSimulator | None,
        plans: Callable[[], Array],
    ) -> None:
        super().__init__(distribution, simulate)
        self.plans = plans

    def choice(self, choice: Choice) -> Lifetime:
        options = [self.build(node) for node in choice.alternatives]
        return Composite(_Select(choice.decision, self.plans), options)

    def _each_variant(self, block: Block, choices: list[Choice]) -> Lifetime:
        """Convolutions and diagrams cannot leave a choice open, so each variant is built."""
        sizes = {choice.decision: len(choice.alternatives) for choice in choices}
        if math.prod(sizes.values()) > MAX_BLOCK_VARIANTS:
            raise ModelError(
                f"the upgrades make over {MAX_BLOCK_VARIANTS} variants of it; offer fewer there"
            )
        decision, size = next(iter(sizes.items()))
        variants = [decided(block, {decision: index}) for index in range(size)]
        options = [
            _OpenBuilder(self.distribution, self.simulate, self.plans).system(variant)
            for variant in variants
        ]
        return Composite(_Select(decision, self.plans), options)

    def waiting(self, block: Block) -> Lifetime:
        choices = [node for node in walk(block) if isinstance(node, Choice)]
        return self._each_variant(block, choices) if choices else super().waiting(block)

    def tied(self, block: Block) -> Lifetime:
        choices = [node for node in walk(block) if isinstance(node, Choice)]
        choices = [choice for choice in choices if not self.sharing.independent(choice)]
        return self._each_variant(block, choices) if choices else super().tied(block)


def by_target(upgrades: Sequence[Upgrade]) -> list[list[Upgrade]]:
    """Options with the same target exclude each other."""
    groups: dict[tuple[str, ...], list[Upgrade]] = {}
    for upgrade in upgrades:
        groups.setdefault(upgrade.place, []).append(upgrade)
    return list(groups.values())


def with_choices(system: System, upgrades: Sequence[Upgrade]) -> System:
    """The system with a choice left open at each target."""
    options = {
        upgrade.name: (decision, index, len(group) + 1)
        for decision, group in enumerate(by_target(upgrades))
        for index, upgrade in enumerate(group, 1)
    }
    return system.altered(
        [
            replace(alteration, option=options[upgrade.name])
            for upgrade in upgrades
            for change in upgrade.variation.of_kind(Restructure)
            for alteration in change.alterations
        ]
    )


class BasketSearch:
    """A plan is a row of decisions, one for each target: 0 for nothing, else the option bought.

    `offered` is the system `with_choices`.
    """

    def __init__(
        self,
        offered: System,
        weights: Mapping[str, float],
        level: int,
        permitted_risk: float,
        upgrades: Sequence[Upgrade],
    ) -> None:
        self.upgrades, self.groups = upgrades, by_target(upgrades)
        self.sizes = [len(group) + 1 for group in self.groups]
        self.prices = [np.array([0.0, *(option.cost for option in group)]) for group in self.groups]
        self.level = -np.log1p(-np.array([permitted_risk]))
        self.current = np.zeros((1, len(self.sizes)), int)
        used = entered(weights)
        builders = (
            offered.builder(state, level, partial(_OpenBuilder, plans=lambda: self.current))
            for state in used
        )
        tops = offered.aged_tops
        lives = [b.system(tops[state]) for b, state in zip(builders, used, strict=True)]
        self.life = Mixture(lives, list(used.values()))

    @property
    def proven(self) -> bool:
        return math.prod(self.sizes) <= MAX_PROVEN_PLANS

    def costs(self, plans: Array) -> Array:
        total = sum(prices[plans[:, index]] for index, prices in enumerate(self.prices))
        dearest = max(sum(prices.max() for prices in self.prices), 1e-200)
        return np.asarray(np.round(total, 12 - math.ceil(math.log10(dearest))))

    def _over(self, plans: Array, points: int, figure: Callable[[], Array]) -> Array:
        size = max(1, min(_PLANS_AT_ONCE, _CELLS // (points * self.life._width)))
        results = []
        for start in range(0, len(plans), size):
            self.current = plans[start : start + size]
            with np.errstate(all="ignore"):
                results.append(np.broadcast_to(figure(), len(self.current)))
        return np.concatenate(results)

    def risk_times(self, plans: Array) -> Array:
        return self._over(plans, 50, lambda: self.life._time_at(self.level)[..., 0])

    def _outlast(self, plans: Array, time: float) -> Array:
        moment = np.array([time * _BETTER])
        return self._over(plans, 1, lambda: (self.life._cumulative(moment) < self.level)[..., 0])

    def _all_plans(self, base: Array, free: Sequence[int]) -> Array:
        sizes = [self.sizes[decision] for decision in free]
        plans = np.tile(base.astype(np.int16), (math.prod(sizes), 1))
        plans[:, free] = np.indices(sizes, np.int16).reshape(len(sizes), -1).T
        return plans

    def _greedy(self, budget: float | None) -> Iterator[Array]:
        """Adds the best gain for the money step by step, and solves exactly around the budget."""
        path, order = [np.zeros(len(self.sizes), np.int16)], []
        while True:
            plan = path[-1]
            steps = np.concatenate([self._all_plans(plan, [d]) for d in range(len(self.sizes))])
            yield steps
            gain = self.risk_times(steps) / self.risk_times(plan[None]) - _BETTER
            extra = np.maximum(self.costs(steps) - self.costs(plan[None]), 1e-200)
            if gain.max() <= 0:
                break
            path.append(steps[np.argmax(np.where(gain > 0, gain / extra, 0))])
            order.append(int(np.flatnonzero(path[-1] != plan)[0]))
        if budget is not None and order:
            edge = int(np.flatnonzero(self.costs(np.array(path)) <= budget)[-1])
            core: list[int] = []
            for step in sorted(range(len(order)), key=lambda step: abs(step - edge)):
                wider = list(dict.fromkeys([*core, order[step]]))
                core = wider if math.prod(self.sizes[d] for d in wider) <= _CORE_PLANS else core
            yield self._all_plans(path[edge], core)

    def front(self, budget: float | None) -> list[Purchase]:
        """Goes through the plans from the cheapest, keeping each that outlasts all before it.

        One evaluation at the best risk time so far rules a plan out, so few are solved in full.
        """
        if self.proven:
            plans = self._all_plans(np.zeros(len(self.sizes)), range(len(self.sizes)))
        else:
            plans = np.concatenate(list(self._greedy(budget)))
        costs = self.costs(plans)
        order = np.lexsort((np.count_nonzero(plans, axis=1), costs))
        kept = [(int(order[0]), float(self.risk_times(plans[order[:1]])[0]))]
        for start in range(1, len(order), _PLANS_AT_ONCE):
            rivals = order[start : start + _PLANS_AT_ONCE]
            while (rivals := rivals[self._outlast(plans[rivals], kept[-1][1])]).size:
                batch, rivals = rivals[:64], rivals[64:]
                for index, time in zip(batch, self.risk_times(plans[batch]), strict=True):
                    if time > kept[-1][1] * _BETTER:
                        if costs[index] == costs[kept[-1][0]]:
                            kept.pop()
                        kept.append((int(index), float(time)))
                if not rivals.size:
                    break
        chosen = plans[[index for index, _ in kept]]
        means = self._over(chosen, 500, lambda: self.life._moments(TOLERANCE)[0])
        return [
            Purchase(float(costs[index]), self._names(plans[index]), time, float(mean))
            for (index, time), mean in zip(kept, means, strict=True)
        ]

    def _names(self, plan: Array) -> tuple[str, ...]:
        bought = {group[i - 1].name for group, i in zip(self.groups, plan, strict=True) if i}
        return tuple(upgrade.name for upgrade in self.upgrades if upgrade.name in bought)


def _hazard_factor(before: Plant, after: Plant, name: str) -> float | None:
    """The one factor on all the component's hazards that parts the two plants, if there is one."""
    factors = []
    for state in before.used_states:
        old, new = (
            plant.system.life_ahead(Component(name), plant.level, state)
            for plant in (before, after)
        )
        times = old.quantile([0.001, 0.1, 0.5, 0.99])
        factors += list(new.cumulative_hazard(times) / old.cumulative_hazard(times))
    return float(factors[0]) if np.allclose(factors, factors[0], 1e-9, 0) else None


def _as_restructuring(plant: Plant, upgrade: Upgrade) -> Upgrade | None:
    """The same upgrade as factors on hazards, however it was spelt; None if it is no such thing."""
    if all(isinstance(change, Restructure) for change in upgrade.variation.changes):
        return upgrade
    if not upgrade.changes_a_life:
        return None
    changed = upgrade.variation.applied_to(plant)
    alterations = []
    for name in plant.components:
        factor = _hazard_factor(plant, changed, name)
        old, new = (one.system.item_starts(name) for one in (plant, changed))
        is_old = any(start.modes for start in new)
        if factor is None or (is_old and new != old):
            return None
        renews = not is_old and any(start.modes for start in old)
        if factor != 1 or renews:
            alterations.append(Alteration("rate_factor", (name,), factor, renews=renews))
    return upgrade._replace(variation=Variation(Restructure(tuple(alterations))))


class Front(NamedTuple):
    """If it `is_exact`, its figures are the plant's own. Else they only pick baskets to try."""

    purchases: Sequence[Purchase] = ()
    is_exact: bool = False
    is_proven: bool = False


def front_by_formula(today: Figures, upgrades: Sequence[Upgrade], budget: float | None) -> Front:
    """From the cheapest basket up. There is none where no formula on the structure serves."""
    plant = today.plant
    system = plant.system
    if today.is_maintained or plant.buffers or system.causes or not upgrades:
        return Front()
    cells = Counter(
        cell for group in by_target(upgrades) for cell in {c for u in group for c in u.cells}
    )
    respelt = list(filter(None, (_as_restructuring(plant, upgrade) for upgrade in upgrades)))
    if len(respelt) < len(upgrades) or max(cells.values(), default=0) > 1:
        return Front()
    purchases: list[Purchase] = []
    try:
        forms = today.static_forms(with_choices(system, respelt))
        for form in () if system.simulated_blocks([plant.level]) else forms:
            search = BasketSearch(form.system, form.shares, plant.level, today.risk, respelt)
            if form.is_exact:
                return Front(search.front(budget), True, search.proven)
            purchases += search.front(budget)
    except ModelError:  # Too many variants of a standby block to hold open at once.
        return Front()
    return Front(purchases)
