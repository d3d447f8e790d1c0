"""The system when its operation states alternate many times in a life.

An item then wears at the time-weighted mean of its hazards, dH/dt = sum of p_b h_b(H), and the
system needs the structure of every state throughout. That is a system with one state.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.lifetimes.delayed import Delayed, core_and_delay
from relmodels.models.lifetimes.distributions import Distribution
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.speeds import speed_ratio
from relmodels.models.lifetimes.tabulated import Interpolated
from relmodels.models.numerics import gauss
from relmodels.models.structure.arrangements import LoadSharing, Series, Standby
from relmodels.models.structure.nodes import (
    Block,
    Choice,
    Component,
    Node,
    Part,
    Shared,
    children,
    walk,
    with_children,
)
from relmodels.models.structure.shared_parts import MAX_TIED_ITEMS
from relmodels.models.structure.start import NEW_ITEM, ItemStart
from relmodels.models.structure.system import System, entered

MERGED = "merged"
_LOG_LEVELS = np.linspace(-45, 6.25, 411)


@lru_cache(maxsize=4096)
def averaged(distributions: tuple[tuple[Lifetime, float], ...]) -> Lifetime:
    """From each distribution and its share of the time: t(H) = int dH / sum(share * h(H))."""
    first = distributions[0][0]
    ratios = [speed_ratio(distribution, 1.0, first, 1.0) for distribution, _ in distributions]
    has_corners = any(distribution._corners.size for distribution, _ in distributions)
    if (isinstance(first, Distribution) or has_corners) and None not in ratios:
        speed = sum(
            share * (ratio or 0) for (_, share), ratio in zip(distributions, ratios, strict=True)
        )
        return first if abs(speed - 1) < 1e-12 else first._varied(1 / speed)
    if any(isinstance(distribution, Delayed) for distribution, _ in distributions):
        return _averaged_after_delays(distributions)

    def pace(log_levels: np.ndarray) -> np.ndarray:
        levels = np.exp(log_levels)
        rates = (
            share * distribution._hazard(distribution._time_at(levels))
            for distribution, share in distributions
        )
        return np.asarray(levels / sum(rates))

    (nodes, weights), step = gauss(4), _LOG_LEVELS[1] - _LOG_LEVELS[0]
    with np.errstate(all="ignore"):
        paces = pace(_LOG_LEVELS).clip(1e-300)
        steps = (
            pace((_LOG_LEVELS[:-1, None] + step * nodes).ravel()).reshape(-1, nodes.size)
            @ weights
            * step
        )
    start = paces[0] * step / max(np.log(paces[1] / paces[0]), 1e-3)  # As a power law from 0.
    times = np.cumsum(np.append(start, steps))
    with np.errstate(over="ignore"):  # At the end of a bounded life the pace is all but 0.
        return Interpolated(np.log(times), _LOG_LEVELS, times / paces, has_corners)


def _averaged_after_delays(distributions: tuple[tuple[Lifetime, float], ...]) -> Lifetime:
    """An item uses up each state's failure-free time by its share, before it bears any hazard."""
    cores = []
    speed = 0.0
    for distribution, share in distributions:
        core, delay = core_and_delay(distribution)
        cores.append((core, share))
        speed += share / float(delay) if delay else np.inf
    return Delayed(averaged(tuple(cores)), failure_free_time=1 / speed)


class _Merger:
    """Items are told apart by the set of top blocks that use them."""

    def __init__(self, system: System, shares: Mapping[str, float], level: int) -> None:
        self.system, self.shares, self.level = system, shares, level
        self.tops = list(dict.fromkeys(system.aged_tops[state] for state in shares))
        self.distributions: dict[tuple[str, int, str], Lifetime] = {}
        self.users: dict[Node, frozenset[Node]] = defaultdict(frozenset)
        self.start_numbers: dict[ItemStart, int] = {}
        self.worn = cache(self._worn)

    def _worn(self, node: Node, users: frozenset[Node]) -> Node:
        if isinstance(node, Shared) and users != self.users[node]:
            return self.worn(node, self.users[node])
        if not isinstance(node, Component):
            return with_children(node, (self.worn(child, users) for child in children(node)))
        time_shares = Counter[Lifetime]()
        for state, share in self.shares.items():
            if self.system.aged_tops[state] in users:
                time_shares[self.system.life_ahead(node, self.level, state)] += share  # type: ignore[assignment]
        is_plain = node.start == NEW_ITEM and self.system.as_new.is_plain(node.name)
        if len(time_shares) > 1 and not is_plain:
            raise ModelError("each mode of an item keeps a cumulative hazard of its own")
        start = self.start_numbers.setdefault(node.start, len(self.start_numbers))
        name = f"{node.distribution}\0{sorted(map(self.tops.index, users))}{start}"
        self.distributions[name, self.level, ""] = averaged(tuple(time_shares.items()))
        return replace(node, distribution_name=name, start=NEW_ITEM)

    def _rows(self, top: Node) -> Sequence[Part]:
        return top.parts if isinstance(top, Block) and not top.reserve else [Part(top)]

    def merged(self) -> Node:
        """Raises ModelError where an item's wear depends on more than whether it is used."""
        for top in self.tops:
            for node in walk(top):
                self.users[node] |= {top} if isinstance(node, Shared) else set()
        if len(self.tops) == 1:
            return self.worn(self.tops[0], frozenset(self.tops))
        counts: dict[Node, Counter[Node]] = defaultdict(Counter)
        for top in self.tops:
            for part in self._rows(top):
                counts[part.node][top] += part.copies
        named = [node for node in counts if not isinstance(node, Shared)]
        spared = [
            top
            for top in self.tops
            if isinstance(top, Block) and top.reserve and children(top.parts[0].node)
        ]
        if (
            spared
            or any(isinstance(top, Choice) for top in self.tops)
            or len({node.name for node in named}) < len(named)
        ):
            raise ModelError("a part is built differently in different operation states")
        pooled: list[Part] = []
        single: dict[Node, list[Node]] = {}
        for node, used in counts.items():
            ends = sorted({0, *used.values()})
            cohorts = [
                (b - a, frozenset(t for t, n in used.items() if n >= b))
                for a, b in zip(ends, ends[1:], strict=False)
            ]
            if all(_is_series(top) for top in used):
                pooled += [Part(self.worn(node, users), size) for size, users in cohorts]
            elif len(used) > 1 and not isinstance(node, Shared):
                if ends[-1] > MAX_TIED_ITEMS:
                    raise ModelError("too many items change their role with the operation state")
                each = [self.worn(node, users) for size, users in cohorts for _ in range(size)]
                single[node] = [
                    Shared(node.name, copies, index) for index, copies in enumerate(each)
                ]
        for top in self.tops:
            taken, parts = Counter[Node](), []
            for part in self._rows(top):
                if part.node in single:
                    copies = single[part.node][taken[part.node] : taken[part.node] + part.copies]
                    parts += [part._replace(node=item, copies=1) for item in copies]
                    taken[part.node] += part.copies
                elif not all(map(_is_series, counts[part.node])):
                    parts.append(part._replace(node=self.worn(part.node, frozenset([top]))))
            if _is_series(top):
                pooled += parts
            elif isinstance(top, Block):
                pooled.append(Part(replace(top, parts=tuple(parts))))
        return Block("", Series(), tuple(pooled))


def _is_series(top: Node) -> bool:
    return not isinstance(top, Block) or top.reserve or isinstance(top.arrangement, Series)


def _changes_role(top: Node) -> bool:
    """Whether an item that waits or shares load in one place has another place too."""
    mentions = Counter[Node](
        child for node in walk(top) for child in children(node) if isinstance(child, Shared)
    )
    modal = (
        n
        for n in walk(top)
        if isinstance(n, Block) and isinstance(n.arrangement, Standby | LoadSharing)
    )
    return any(mentions[child] > 1 for block in modal for child in children(block))


def switching_error(life: Lifetime, risk: float, cycle: float) -> float:
    """A bound on the time by which a process with this `cycle` moves a life from its fast limit.

    A failure is put off or brought forward by a cycle at most. Random stays also scatter the
    items' ages, which moves a quantile by up to a quarter of a cycle times the life's local
    Weibull shape. A third of the shape is allowed for that.
    """
    early, late = life.quantile([risk / 2, (1 + risk) / 2])
    shape = np.log(np.log1p(-(1 + risk) / 2) / np.log1p(-risk / 2)) / np.log(late / early)
    return float(cycle * max(1, shape / 3))


def fast_limit(system: System, shares: Mapping[str, float], level: int) -> System | None:
    """The system with the one state `MERGED`; None where only a simulation can tell."""
    merger = _Merger(system, entered(shares), level)
    try:
        top = merger.merged()
        merged = replace(system.as_new, tops={MERGED: top}, distributions=merger.distributions)
        merged.simulated_blocks([level])
    except ModelError:
        return None
    return None if len(merger.tops) > 1 and _changes_role(top) else merged
