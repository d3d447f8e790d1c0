"""The named structure of a system, apart from any distribution. Nodes compare by identity."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple, TypeAlias

from relmodels.models.structure import arrangements
from relmodels.models.structure.decision_diagram import distances
from relmodels.models.structure.start import NEW_ITEM, ItemStart


@dataclass(frozen=True, eq=False, slots=True)
class Component:
    """It follows the distribution of its `name`, or that of `distribution_name`.

    `is_cause` marks a common cause. An item that a case has put in is new, and `replaces` names the
    component whose place it takes. `placing.py` fills in the `start`.
    """

    name: str
    hazard_factor: float = 1.0
    distribution_name: str = ""
    is_cause: bool = False
    replaces: str = ""
    start: ItemStart = NEW_ITEM

    @property
    def distribution(self) -> str:
        return self.distribution_name or self.name


class Part(NamedTuple):
    node: "Node"
    copies: int = 1
    dormancy: float = 0.0
    switch_probability: float = 1.0
    link: tuple[str, str] = ("", "")
    added: int = 0  # So many of the copies, the last ones, are a case's. They start as new.


@dataclass(frozen=True, eq=False, slots=True)
class Block:
    """`reserve` marks an item together with the spares that a scenario gave it.

    Each copy of the block has its own copy of the shared parts with its `scope`. A top block
    may have `buffers`: for each, the number of parts before it, and its name.
    """

    name: str
    arrangement: arrangements.Arrangement
    parts: tuple[Part, ...]
    reserve: bool = False
    scope: int = 0
    buffers: tuple[tuple[int, str], ...] = ()

    @property
    def size(self) -> int:
        return sum(part.copies for part in self.parts)


@dataclass(frozen=True, eq=False, slots=True)
class Shared:
    """One physical item, wherever it is named. `index` tells several of one name apart."""

    name: str
    node: "Node"
    index: int = 0
    scope: int = 0


@dataclass(frozen=True, eq=False, slots=True)
class Choice:
    """An item that purchase decision number `decision` turns into one of `alternatives`."""

    name: str
    decision: int
    alternatives: tuple["Node", ...]


Node: TypeAlias = Component | Block | Shared | Choice


def children(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Block):
        return tuple(part.node for part in node.parts)
    if isinstance(node, Choice):
        return node.alternatives
    return (node.node,) if isinstance(node, Shared) else ()


def with_children(node: Node, new: Iterable[Node]) -> Node:
    """`node` over other children; the very same object if none of them differs."""
    new = tuple(new)
    if new == children(node):
        return node
    if isinstance(node, Block):
        parts = (part._replace(node=child) for part, child in zip(node.parts, new, strict=True))
        return replace(node, parts=tuple(parts))
    if isinstance(node, Choice):
        return replace(node, alternatives=new)
    return replace(node, node=new[0]) if isinstance(node, Shared) else node


def walk(*tops: Node) -> Iterator[Node]:
    """Each node once, parts before their blocks."""
    seen: set[Node] = set()
    stack = [(top, False) for top in reversed(tops)]
    while stack:
        node, opened = stack.pop()
        if opened:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend((child, False) for child in reversed(children(node)))


def rewritten(top: Node, rule: Callable[[Node], Node]) -> Node:
    """`top` with `rule` applied to every node, from the components upward."""
    return all_rewritten([top], rule)[0]


def all_rewritten(tops: Sequence[Node], rule: Callable[[Node], Node]) -> list[Node]:
    """What they have in common stays one node."""
    done: dict[Node, Node] = {}
    for node in walk(*tops):
        done[node] = rule(with_children(node, (done[child] for child in children(node))))
    return [done[top] for top in tops]


def bought_new(node: Node) -> Node:
    """A rule for `rewritten`, which puts a new item in the place of each component."""
    return replace(node, replaces=node.name) if isinstance(node, Component) else node


def works(top: Node, is_up: Callable[[Component], bool]) -> bool:
    """The structure function, where all items of a component are alike up or down."""
    up: dict[Node, bool] = {}
    for node in walk(top):
        if not isinstance(node, Block):
            up[node] = is_up(node) if isinstance(node, Component) else up[children(node)[0]]
        elif isinstance(node.arrangement, arrangements.Network):
            up[node] = "out" in distances([part.link for part in node.parts if up[part.node]])
        elif isinstance(node.arrangement, arrangements.Consecutive):
            runs = groupby(node.parts, lambda part: up[part.node])
            lengths = (sum(part.copies for part in run) for sound, run in runs if not sound)
            up[node] = max(lengths, default=0) < node.arrangement.k
        else:
            working = sum(part.copies for part in node.parts if up[part.node])
            up[node] = working >= arrangements.needed(node.arrangement, node.size)
    return up[top]


def item_counts(top: Node) -> Counter[str]:
    """How many items of each component the node holds."""
    within: dict[Node, Counter[str]] = {}
    shared = Counter[str]()
    for node in walk(top):
        within[node] = Counter([node.name] if isinstance(node, Component) else [])
        if isinstance(node, Shared):
            shared += within[node.node]
        for part in node.parts if isinstance(node, Block) else ():
            within[node].update(
                {name: count * part.copies for name, count in within[part.node].items()}
            )
    return within[top] + shared


def item_versions(top: Node) -> dict[Component, int]:
    """The number of items of each version of a component, which may differ in factor or start."""
    versions = {f"{id(node)}": node for node in walk(top) if isinstance(node, Component)}
    marked = rewritten(top, lambda n: Component(f"{id(n)}") if isinstance(n, Component) else n)
    return {versions[key]: count for key, count in item_counts(marked).items()}


def decided(top: Node, decisions: Mapping[int, int]) -> Node:
    """`top` with the given decisions made."""

    def rule(node: Node) -> Node:
        if isinstance(node, Choice) and node.decision in decisions:
            return node.alternatives[decisions[node.decision]]
        return node

    return rewritten(top, rule)


def component_names(*tops: Node) -> list[str]:
    return list(dict.fromkeys(node.name for node in walk(*tops) if isinstance(node, Component)))


def buffer_names(*tops: Node) -> set[str]:
    return {name for top in tops if isinstance(top, Block) for _, name in top.buffers}


def stages_of(top: Node) -> list[Block]:
    """The runs of parts between its buffers, in the order of flow. None if it has no buffer."""
    if not isinstance(top, Block) or not top.buffers:
        return []
    ends = [0, *(place for place, _ in top.buffers), len(top.parts)]
    return [Block("", top.arrangement, top.parts[first:end]) for first, end in pairwise(ends)]


def blocks_to_report(*tops: Node) -> list[Block]:
    """The blocks of the tables, each together with any spares that a scenario gave it."""
    blocks = [node for node in walk(*tops) if isinstance(node, Block) and node.name]
    within_spares = {part for block in blocks if block.reserve for part in children(block)}
    components = set(component_names(*tops))
    return [b for b in blocks if b not in within_spares and b.name not in components]
