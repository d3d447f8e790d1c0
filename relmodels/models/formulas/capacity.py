"""What a structure carries, when its items are independent: by convolution."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, assert_never

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.outcomes.outcome import NoFormulaError
from relmodels.models.structure import arrangements
from relmodels.models.structure.nodes import Block, Component, Node, Part, children, walk
from relmodels.models.structure.shared_parts import sharing_in

# With more levels the plant is simulated. A grid would move some of them across the demand.
MAX_LEVELS = 50_000
_MAX_CELLS = 30_000_000
_MAX_COPIES, _MAX_CUT_NODES, _MAX_CONDITIONS = 2000, 12, 512


class Spread(NamedTuple):
    """The chance of working with each of the rising `capacities`, over time. The rest is down."""

    capacities: Array
    chances: Array

    @property
    def down(self) -> Array:
        return np.asarray(np.maximum(1 - self.chances.sum(axis=0), 0))

    def at_least(self, capacities: Array) -> Array:
        above = np.cumsum(np.vstack([self.chances, 0 * self.down])[::-1], axis=0)[::-1]
        return np.asarray(above[np.searchsorted(self.capacities, capacities)])


def merged(pieces: Sequence[tuple[Array, Array]]) -> Spread:
    """The sum of spreads. Within each piece the capacities differ, unless they are infinite."""
    if sum(chances.size for _, chances in pieces) > _MAX_CELLS:
        raise NoFormulaError
    values = np.concatenate([capacities for capacities, _ in pieces])
    chances = np.concatenate([piece for _, piece in pieces])
    top = values[np.isfinite(values)].max(initial=0) or 1.0
    values = np.round(values, 11 - int(np.log10(top)))
    order = np.argsort(values, kind="stable")
    capacities, starts = np.unique(values[order], return_index=True)
    if capacities.size > MAX_LEVELS:
        raise NoFormulaError
    return Spread(capacities, np.add.reduceat(chances[order], starts, axis=0))


def _from_tail(capacities: Array, at_least: Array) -> Spread:
    return Spread(capacities, np.maximum(-np.diff(at_least, axis=0, append=0), 0))


def _copies(parts: Sequence[tuple[Spread, int]]) -> list[Spread]:
    if sum(count for _, count in parts) > _MAX_COPIES:
        raise NoFormulaError
    return [spread for spread, count in parts for _ in range(count)]


def _least(parts: Sequence[tuple[Spread, int]]) -> Spread:
    grid = reduce(np.union1d, (spread.capacities for spread, _ in parts))
    return _from_tail(grid, reduce(np.multiply, (s.at_least(grid) ** n for s, n in parts)))


def _sum(needed: int, parts: Sequence[tuple[Spread, int]]) -> Spread:
    """Keeps the sums apart by the number that work, as far as that can still decide."""
    units = _copies(parts)
    sums = {0: Spread(np.zeros(1), np.ones((1, units[0].down.size)))}
    for done, unit in enumerate(units, 1):
        pieces: dict[int, list[tuple[Array, Array]]] = {}
        for working, (capacities, chances) in sums.items():
            if working + len(units) - done >= needed:
                pieces.setdefault(working, []).append((capacities, chances * unit.down))
            more = ((capacities + c, chances * p) for c, p in zip(*unit, strict=True))
            pieces.setdefault(min(working + 1, needed), []).extend(more)
        sums = {working: merged(spreads) for working, spreads in pieces.items()}
    return sums[needed]


def _consecutive(run: int, parts: Sequence[tuple[Spread, int]]) -> Spread:
    grid = reduce(np.union1d, (spread.capacities for spread, _ in parts))
    runs = [np.ones(1)]
    for unit in _copies(parts):
        runs = [unit.at_least(grid) * sum(runs), *(unit.down * chance for chance in runs)][:run]
    return _from_tail(grid, np.asarray(sum(runs)))


def _cuts(parts: Sequence[Part]) -> Array:
    """For each way to part the nodes between `in` and `out`, which links cross."""
    inner = sorted({end for part in parts for end in part.link} - {"in", "out"})
    if len(inner) > _MAX_CUT_NODES:
        raise NoFormulaError
    sides = (
        {"in", *nodes} for n in range(len(inner) + 1) for nodes in itertools.combinations(inner, n)
    )
    return np.array([[(p.link[0] in side) != (p.link[1] in side) for p in parts] for side in sides])


def _network(block: Block, links: Sequence[Spread]) -> Spread:
    """Through every state of the links: the greatest flow is the least cut."""
    cuts, sizes = _cuts(block.parts), [link.capacities.size + 1 for link in links]
    if np.prod(sizes, dtype=float) * max(len(cuts), len(links), links[0].down.size) > _MAX_CELLS:
        raise NoFormulaError
    states = np.indices(sizes).reshape(len(sizes), -1)
    pairs = list(zip(links, states, strict=True))
    carried = np.array([np.append(0, np.minimum(link.capacities, 1e300))[s] for link, s in pairs])
    chances = reduce(np.multiply, (np.vstack([link.down, link.chances])[s] for link, s in pairs))
    joined, flows = (cuts @ (states > 0)).all(axis=0), (cuts @ carried).min(axis=0)
    return merged([(np.where(flows >= 1e300, np.inf, flows)[joined], chances[joined])])


class Capacities:
    """`leaf` gives each component's spread."""

    def __init__(self, top: Node, leaf: Callable[[Component], Spread]) -> None:
        self.sharing, self.leaf = sharing_in(top), leaf
        self._known: dict[Node, Spread] = {}

    def of(self, node: Node, fixed: Mapping[Node, Spread] | None = None) -> Spread:
        """With the `fixed` nodes taken as given."""
        if fixed and node in fixed:
            return fixed[node]
        if fixed and not fixed.keys().isdisjoint(walk(node)):
            return self._found(node, fixed)
        if node not in self._known:
            self._known[node] = self._found(node, {})
        return self._known[node]

    def _found(self, node: Node, fixed: Mapping[Node, Spread]) -> Spread:
        if isinstance(node, Component):
            return self.leaf(node)
        if not isinstance(node, Block):
            return self.of(children(node)[0], fixed)
        tying = self.sharing.tying(node) if self.sharing.ties(node) else []
        if tying := [shared for shared in tying if shared not in fixed]:
            return self._conditioned(node, tying, fixed)
        parts = [(self.of(part.node, fixed), part.copies) for part in node.parts]
        match arrangement := node.arrangement:
            case arrangements.Series():
                return _least(parts)
            case arrangements.Parallel() | arrangements.KOutOfN():
                return _sum(arrangements.needed(arrangement, node.size), parts)
            case arrangements.Consecutive(k):
                return _consecutive(k, parts)
            case arrangements.Network():
                return _network(node, [_sum(1, [part]) for part in parts])
            case arrangements.Standby() | arrangements.LoadSharing():
                raise NoFormulaError
            case _:
                assert_never(arrangement)

    def _conditioned(
        self, block: Block, tying: Sequence[Node], fixed: Mapping[Node, Spread]
    ) -> Spread:
        """Given the state of each shared part, the others are independent."""
        if np.prod([self.of(node).capacities.size + 1.0 for node in tying]) > _MAX_CONDITIONS:
            raise NoFormulaError
        first, pieces = self.of(tying[0], fixed), []
        for capacity, chance in [*zip(*first, strict=True), (None, first.down)]:
            works = np.full((1, first.down.size), 0.0 if capacity is None else 1.0)
            given = Spread(np.array([capacity or 0.0]), works)
            conditional = self._found(block, {**fixed, tying[0]: given})
            pieces.append((conditional.capacities, conditional.chances * chance))
        return merged(pieces)
