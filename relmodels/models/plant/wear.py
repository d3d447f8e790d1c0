"""Splits a system into units that work and rest as a whole, for the switching simulation.

An item is known by its path below the top block, so all items in one part of a top block share
their periods of work. Given the path of the process, such a unit has a cumulative hazard that the
ordinary gates compute, and one exponential draw decides when it fails.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.lifetimes.composite import Composite, series, vote_gate
from relmodels.models.lifetimes.counting_gates import Consecutive
from relmodels.models.lifetimes.gates import Gate
from relmodels.models.lifetimes.laws import Exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array
from relmodels.models.plant.clocks import AgeClock, Clock, Drawn, OnRow, clock_for
from relmodels.models.structure.builder import Builder
from relmodels.models.structure.decision_diagram import network_gate
from relmodels.models.structure.nodes import (
    Block,
    Component,
    Node,
    Part,
    Shared,
    children,
    component_names,
    rewritten,
    walk,
)
from relmodels.models.structure.system import System

MAX_UNITS = 200
MAX_CLOCKS = 2000
_SHARED = "\0"


@dataclass
class Top:
    """A top block, in `copies` hot copies, and the units that stand in each row of each copy."""

    block: Block
    copies: int
    states: set[int]
    units: dict[tuple[int, int], list[int]] = field(default_factory=lambda: defaultdict(list))

    def _gate(self, rows: Sequence[list[int]]) -> Gate:
        block, size = self.block, sum(len(row) for row in rows)
        if block.arrangement == "network":
            links = (part.link for part, row in zip(block.parts, rows, strict=True) for _ in row)
            return network_gate(tuple(links))
        if block.arrangement == "consecutive":
            return Consecutive(block.k, [1] * size)
        return vote_gate(1 if block.arrangement == "parallel" else block.k, [1] * size)

    def down_time(self, failures: Array) -> Array:
        """When the structure falls, given when each unit does."""
        latest = np.zeros(failures.shape[1])
        for copy in range(self.copies):
            rows = [self.units[copy, row] for row in range(len(self.block.parts))]
            times = failures[[unit for row in rows for unit in row]]
            if self.block.arrangement == "series":
                latest = np.maximum(latest, times.min(axis=0, initial=np.inf))
                continue
            ordered, columns = np.sort(times, axis=0), np.arange(times.shape[1])
            if self.block.arrangement in ("parallel", "k_out_of_n"):
                needed = 1 if self.block.arrangement == "parallel" else self.block.k
                latest = np.maximum(latest, ordered[-needed])
                continue
            gate = self._gate(rows)
            low, high = np.full(columns.size, -1), np.full(columns.size, len(times) - 1)
            while (high - low > 1).any():
                middle = (low + high + 1) // 2
                hazards = np.where(times <= ordered[middle, columns], np.inf, 0.0)
                pieces = np.array_split(hazards, columns.size * gate.width // 10**7 + 1, axis=1)
                down = np.concatenate([gate.combine(list(piece)) for piece in pieces]) > 1
                low, high = np.where(down, low, middle), np.where(down, middle, high)
            latest = np.maximum(latest, ordered[high, columns])
        return latest


@dataclass
class _Cohort:
    """Copies of one part that are used in the same operation states."""

    copy: int
    node: Node
    size: int
    places: list[tuple[Top, int]]

    @property
    def states(self) -> set[int]:
        return set().union(*(top.states for top, _ in self.places))

    @property
    def in_series(self) -> bool:
        return all(top.block.arrangement == "series" for top, _ in self.places)


def _bare(node: Node) -> Node:
    return _bare(node.parts[0].node) if isinstance(node, Block) and node.reserve else node


def _part_names(top: Node) -> set[str]:
    bare = _bare(top)
    return {part.name for part in children(bare)} if isinstance(bare, Block) else {bare.name}


def _opened(tops: dict[Node, set[int]]) -> list[Top]:
    """A top block is taken apart only if another one uses some of its parts."""
    users = Counter(name for top in tops for name in _part_names(top))
    result = []
    for node, states in tops.items():
        copies = 1
        if isinstance(_bare(node), Block) and any(users[name] > 1 for name in _part_names(node)):
            while isinstance(node, Block) and node.reserve and node.arrangement == "parallel":
                copies, node = copies * node.size, node.parts[0].node
            assert isinstance(node, Block)
            if node.arrangement in ("standby", "load_sharing") or copies > MAX_UNITS:
                raise ModelError(
                    f"the units of the top block '{node.name}' wait or share load, while other "
                    "operation states use the same parts in another way"
                )
            result.append(Top(node, copies, states))
        else:
            result.append(Top(Block("", "series", (Part(node),)), 1, states))
    return result


def _cohorts(tops: Sequence[Top]) -> list[_Cohort]:
    ranges: dict[tuple[int, Node], list[tuple[Top, int, int, int]]] = defaultdict(list)
    named: dict[str, Node] = {}
    for top in tops:
        taken: Counter[Node] = Counter()
        for row, part in enumerate(top.block.parts):
            node = part.node
            if (top.block.name or not children(_bare(node))) and (
                named.setdefault(node.name, node) is not node
            ):
                raise ModelError(
                    f"'{node.name}' is built differently in different operation states"
                )
            for copy in range(top.copies):
                ranges[copy, node].append((top, row, taken[node], taken[node] + part.copies))
            taken[node] += part.copies
    cohorts = []
    for (copy, node), uses in ranges.items():
        bounds = sorted({0, *(end for *_, end in uses)})
        for low, high in zip(bounds, bounds[1:], strict=False):
            places = [(top, row) for top, row, start, end in uses if start <= low < end]
            cohort = _Cohort(copy, node, high - low, places)
            if cohort.in_series:
                cohorts.append(cohort)
            else:
                cohorts += [_Cohort(copy, node, 1, places)] * min(cohort.size, MAX_UNITS + 1)
    return cohorts


class _WornBuilder(Builder):
    """A node whose components all age by one clock is an ordinary lifetime on that clock."""

    def __init__(self, wear: "Wear", states: set[int], copy: int) -> None:
        super().__init__(lambda name: wear.shared(copy, name[1:]))
        self.wear, self.states = wear, states

    def build(self, node: Node) -> Lifetime:
        names = component_names(node)
        if node in self.built or not self.sharing.independent(node):
            return super().build(node)
        if not any(name.startswith(_SHARED) for name in names):
            worn = {name: self.wear.clock(name, frozenset(self.states)) for name in names}
            rows = {row for row, _ in worn.values()}
            if len(rows) == 1:
                row = rows.pop()
                standby = any(
                    getattr(inner, "arrangement", "") == "standby" for inner in walk(node)
                )
                if not standby or isinstance(list(self.wear.clocks)[row], AgeClock):
                    self.built[node] = OnRow(Builder(lambda n: worn[n][1]).system(node), row)
        return super().build(node)

    def standby(self, block: Block) -> Lifetime:
        raise ModelError(
            "the laws of its waiting and working units do not all change by one factor from one "
            "operation state to another"
        )


class Wear:
    """Units, the clocks that they read, and the top blocks that they make up.

    Units are evaluated on an array with one row for each clock, and after those, counted from
    the end, one row for each threshold of a sampled shared part.
    """

    def __init__(
        self, system: System, level: int, states: Sequence[str], used: Array, shares: Array | None
    ) -> None:
        self.system, self.level, self.states, self.shares = system, level, states, shares
        self.clocks: dict[Clock, int] = {}
        self._worn: dict[tuple[str, frozenset[int]], tuple[int, Lifetime]] = {}
        self._shared: dict[tuple[int, str], Lifetime] = {}
        by_top: dict[Node, set[int]] = defaultdict(set)
        for index in used:
            by_top[system.tops[states[index]]].add(int(index))
        self.tops = _opened(by_top)
        cohorts = _cohorts(self.tops)
        self._find_spanning(cohorts)
        self.units: list[Lifetime] = []
        fatal = []
        for cohort in cohorts:
            life = self._life(cohort.node, cohort.states, cohort.copy)
            tied = any((cohort.copy, node.name) in self._spanning for node in walk(cohort.node))
            if cohort.in_series and not tied and all(top.copies == 1 for top, _ in cohort.places):
                fatal.append((life, cohort.size))
                continue
            for top, row in cohort.places:
                top.units[cohort.copy, row].append(len(self.units))
            self.units.append(series((life, cohort.size)))
            if len(self.units) > MAX_UNITS:
                raise ModelError(
                    f"over {MAX_UNITS} parts change their role with the operation state"
                )
        # These can fail only while they are needed, so one draw serves them all.
        self.fatal_unit = len(self.units) if fatal else None
        self.units += [series(*fatal)] if fatal else []
        self.thresholds = len(self._shared)

    def _find_spanning(self, cohorts: Sequence[_Cohort]) -> None:
        users: dict[tuple[int, str], list[_Cohort]] = defaultdict(list)
        nodes = {}
        for cohort in cohorts:
            for node in walk(cohort.node):
                if isinstance(node, Shared):
                    users[cohort.copy, node.name].append(cohort)
                    nodes[node.name] = node.node
        self._spanning = {
            key: (nodes[key[1]], set().union(*(cohort.states for cohort in group)))
            for key, group in users.items()
            if sum(cohort.size for cohort in group) > 1
        }

    def _life(self, node: Node, states: set[int], copy: int) -> Lifetime:
        def rule(inner: Node) -> Node:
            spans = isinstance(inner, Shared) and (copy, inner.name) in self._spanning
            return Component(_SHARED + inner.name) if spans else inner

        return _WornBuilder(self, states, copy).system(rewritten(node, rule))

    def shared(self, copy: int, name: str) -> Lifetime:
        if (copy, name) not in self._shared:
            life = self._life(*self._spanning[copy, name], copy)
            threshold = OnRow(Exponential(rate=1.0), -1 - len(self._shared))
            self._shared[copy, name] = Composite(Drawn(), [life, threshold])
        return self._shared[copy, name]

    def clock(self, name: str, states: frozenset[int]) -> tuple[int, Lifetime]:
        if (name, states) not in self._worn:
            laws = {s: self.system.law(name, self.level, self.states[s]) for s in sorted(states)}
            clock, law = clock_for(laws, len(self.states), self.shares)
            self._worn[name, states] = self.clocks.setdefault(clock, len(self.clocks)), law
            if len(self.clocks) > MAX_CLOCKS:
                raise ModelError(f"its components wear in over {MAX_CLOCKS} different patterns")
        return self._worn[name, states]
