"""Importance without repair: how much each kind of component and each subsystem matters.

All copies of an item are taken together. Birnbaum's measure is the derivative of the system's
reliability by the item's; criticality is that times the item's risk, over the system's risk.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from relmodels.models.lifetimes import gates
from relmodels.models.lifetimes.combining import vote_gate
from relmodels.models.lifetimes.composite import Composite, Mixture
from relmodels.models.lifetimes.distributions import Distribution, Exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array, chebyshev, invert, significant, survey
from relmodels.models.structure.alterations import Alteration
from relmodels.models.structure.arrangements import Arrangement, Parallel, Series
from relmodels.models.structure.builder import Builder, depends_on_order
from relmodels.models.structure.nodes import (
    Block,
    Component,
    Node,
    Part,
    children,
    walk,
)
from relmodels.models.structure.shared_parts import sharing_in
from relmodels.models.structure.system import System, entered

_WINDOW = 0.1  # In log time. Most items move the risk time by less, and share one evaluation.
_DEAD = 600.0  # A cumulative hazard that is as good as infinite, yet does not underflow.
_STAND_IN = "\0stand-in"


class Importance(NamedTuple):
    item: str
    kind: str
    birnbaum: float
    criticality: float
    risk_time_if_perfect: float


class _Unpooled(Builder):
    """Gives every named item a lifetime of its own, so that it can be told apart."""

    def component(self, component: Component) -> Lifetime:
        return Composite(gates.Series([component.hazard_factor]), [self.distribution(component)])

    def vote(self, needed: int, parts: list[tuple[Lifetime, int]]) -> Lifetime:
        return Composite(vote_gate(needed, [n for _, n in parts]), [part for part, _ in parts])

    def waiting(self, block: Block) -> Lifetime:
        return Composite(
            gates.Series([1.0]), [Builder(self.distribution, self.simulate).system(block)]
        )


class _Graph:
    """The system at one moment, with one reverse pass that serves every item."""

    def __init__(self, system: System, weights: Mapping[str, float], level: int) -> None:
        self.items: dict[str, set[Lifetime]] = defaultdict(set)
        conditionals = []
        for state in weights:
            builder = system.builder(state, level, _Unpooled)
            conditionals.append(builder.system(system.tops[state]))
            for node, life in builder.built.items():
                self.items[node.name].add(life)
        self.root = Mixture(conditionals, list(weights.values()))
        self.rank = {life: place for place, life in enumerate(self.root._order)}
        self.parents: dict[Lifetime, list[tuple[Composite, int]]] = defaultdict(list)
        for life in self.rank:
            if isinstance(life, Composite):
                for place, part in enumerate(life._parts):
                    self.parents[part].append((life, place))

    def measures(self, time: float) -> dict[str, tuple[float, float]]:
        """For each item: Birnbaum's measure, and P(a copy has failed and is critical)."""
        values = self.root._values(np.array([time]))
        birnbaum: dict[Lifetime, float] = defaultdict(float, {self.root: 1.0})
        for life in reversed(self.rank):
            if isinstance(life, Composite):
                parts = [np.clip(values[part], 1e-300, _DEAD) for part in life._parts]
                total, slopes = life._gate.differentiate(parts)
                for part, value, slope in zip(life._parts, parts, slopes, strict=True):
                    local = np.nan_to_num(slope * np.exp(value - total))
                    birnbaum[part] += birnbaum[life] * float(local[0])
        result = {}
        for name, lives in self.items.items():
            ordered = sorted(lives, key=self.rank.__getitem__)
            decisive = (-birnbaum[life] * float(np.expm1(-values[life][0])) for life in ordered)
            result[name] = sum(birnbaum[life] for life in ordered), sum(decisive)
        return result

    def without(self, name: str, values: Mapping[Lifetime, Array], quick: bool) -> Array:
        """The system's cumulative hazard if the item never failed. Only its ancestors change."""
        places: dict[Composite, list[int]] = defaultdict(list)
        queue = list(self.items[name])
        for life in queue:
            for parent, place in self.parents[life]:
                if parent not in places and parent not in self.items[name]:
                    queue.append(parent)
                places[parent].append(place)
        changed = {life: np.zeros(values[life].shape) for life in self.items[name]}
        for life in sorted(places.keys() - changed.keys(), key=self.rank.__getitem__):
            if quick and isinstance(life._gate, gates.Series) and values[life].max() < 100:
                touched = ((life._gate.counts[i], life._parts[i]) for i in sorted(places[life]))
                saved = sum(count * (values[part] - changed[part]) for count, part in touched)
                changed[life] = np.maximum(values[life] - saved, 0)
            else:
                changed[life] = life._gate.combine([changed.get(p, values[p]) for p in life._parts])
        return changed[self.root]

    def perfect_times(self, names: list[str], time: float, level: float) -> list[float]:
        nodes, to_coefficients = chebyshev(11)
        values = self.root._values(time * np.exp(_WINDOW * nodes))
        logs = np.log([self.without(name, values, quick=True) / level for name in names])
        series = (logs @ to_coefficients).T
        low, high = -np.ones(len(names)), np.ones(len(names))
        for _ in range(50):
            middle = (low + high) / 2
            late = np.polynomial.chebyshev.chebval(middle, series, tensor=False) > 0
            low, high = np.where(late, low, middle), np.where(late, middle, high)
        times = time * np.exp(_WINDOW * (low + 1) / 2)
        solved = (logs[:, -1] > 0) & (np.abs(series[-2:]).sum(axis=0) < 1e-10)
        for index in np.flatnonzero(~solved):
            times[index] = self._perfect_time(names[index], time, level)
        return [float(value) for value in times]

    def _perfect_time(self, name: str, start: float, level: float) -> float:
        def cumulative(times: Array) -> Array:
            return self.without(name, self.root._values(times), quick=False)

        return float(invert(cumulative, start, survey(cumulative, start), np.array([level]))[0][0])


class _Rebuilt:
    """For items with no lifetime of their own in the graph: the system is built again."""

    def __init__(self, system: System, weights: Mapping[str, float], level: int, time: float):
        self.system, self.weights, self.level, self.time = system, weights, level, time

    def _replaced(
        self, name: str, arrangement: Arrangement | None, distribution: Distribution
    ) -> System:
        stand_in = Component(_STAND_IN)

        def rule(node: Node) -> Node:
            if node.name != name or not isinstance(node, Component | Block):
                return node
            return Block("", arrangement, (Part(node), Part(stand_in))) if arrangement else stand_in

        distributions = {**self.system.distributions, (_STAND_IN, self.level, ""): distribution}
        return replace(self.system.rewritten(rule), distributions=distributions)

    def tied_measures(self, name: str) -> tuple[float, float]:
        """Probes that never and always fail are critical when the block is up and down."""
        measures = []
        for arrangement, rate in ((Series(), 1e-100), (Parallel(), _DEAD)):
            probed = self._replaced(name, arrangement, Exponential(rate=rate / self.time))
            graph = _Graph(probed, self.weights, self.level)
            measures.append(graph.measures(self.time)[_STAND_IN][0])
        return measures[0] + measures[1], measures[1]

    def waiting_measures(self, name: str) -> tuple[float, float]:
        """By the item's hazard, since a unit that is sure to have failed still matters by when.

        The second is dF_system / d(log H) times (exp(H) - 1) / H, with the item's own H. For an
        item at work that is the chance that it has failed and is critical. H counts up to 1.
        """

        def harder(log_factor: float) -> System:
            return self.system.altered([Alteration("rate_factor", (name,), np.exp(log_factor))])

        # The factor can make like units unlike, which a formula may not take.
        step = 0.05 if harder(0.05).simulated_blocks([self.level]) else 0.001
        varied = harder(-step), harder(step)
        risks = [
            system.unconditional(self.weights, self.level).risk(self.time) for system in varied
        ]
        decisive, risk_alone = (
            np.sqrt(risks[0] * risks[1]) * np.log(risks[1] / risks[0]) / (2 * step),
            0.0,
        )
        for state, weight in self.weights.items():
            for node in [node for node in walk(self.system.tops[state]) if node.name == name][:1]:
                alone = replace(self.system, tops={state: node})
                risk_alone += weight * alone.conditional(state, self.level).risk(self.time)
        decisive *= special.exprel(-np.log1p(-min(risk_alone, 1 - 1 / np.e)))
        return decisive / risk_alone if risk_alone else 0.0, decisive

    def perfect_time(self, name: str, permitted_risk: float) -> float:
        """A convolution needs a proper distribution, so the item is given a vast but finite
        life."""
        system = self._replaced(name, None, Exponential(rate=1e-14 / self.time))
        time = float(system.unconditional(self.weights, self.level).risk_time(permitted_risk))
        return time if time < 1e9 * permitted_risk * self.time else np.inf


def items_of(tops: Sequence[Node]) -> dict[str, Node]:
    """Every component, and every block that is a part of another."""
    nodes = [node for node in walk(*tops) if isinstance(node, Component | Block)]
    inner = {child.name for node in nodes for child in children(node)}
    return {n.name: n for n in nodes if n.name in inner or isinstance(n, Component)}


def importance(
    system: System,
    weights: Mapping[str, float],
    level: int,
    permitted_risk: float,
    items: Mapping[str, Node] | None = None,
) -> list[Importance]:
    """Birnbaum's measure dR/dR_item, the criticality, and the risk time with a perfect item."""
    weights = entered(weights)
    items = items or items_of([system.tops[state] for state in weights])
    system = replace(system.as_new, tops=system.static_tops, causes=())
    tops = list(dict.fromkeys(system.tops[state] for state in weights))
    opaque = [
        node
        for top in tops
        for node in walk(top)
        if isinstance(node, Block)
        and (depends_on_order(node) or sharing_in(top).ties_waiting(node))
    ]
    waiting = {node.name for node in walk(*(c for block in opaque for c in children(block)))}
    tied = {
        node.name
        for top in tops
        if sharing_in(top).any
        for node in walk(top)
        if isinstance(node, Block) and not sharing_in(top).independent(node)
    }
    time = system.unconditional(weights, level).risk_time(permitted_risk)
    rebuilt = _Rebuilt(system, weights, level, time)
    with np.errstate(all="ignore"):
        graph = _Graph(system, weights, level)
        measures = graph.measures(time)
        plain = [name for name in items if name not in waiting and name not in tied]
        times = graph.perfect_times(plain, time, -np.log1p(-permitted_risk)) if plain else []
        perfect = dict(zip(plain, times, strict=True))
        for name in items.keys() - perfect.keys():
            measure = rebuilt.waiting_measures if name in waiting else rebuilt.tied_measures
            measures[name], perfect[name] = (
                measure(name),
                rebuilt.perfect_time(name, permitted_risk),
            )
    rows = [
        Importance(
            name,
            "component" if isinstance(node, Component) else "block",
            measures[name][0],
            measures[name][1] / permitted_risk,
            max(perfect[name], time),
        )
        for name, node in items.items()
    ]
    return sorted(rows, key=lambda row: -significant(row.criticality, 10))
