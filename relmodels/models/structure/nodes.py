"""The named structure of a system, apart from any law. Nodes compare by identity."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias


@dataclass(frozen=True, eq=False, slots=True)
class Component:
    name: str
    hazard_factor: float = 1.0


class Part(NamedTuple):
    node: "Node"
    copies: int = 1
    dormancy: float = 0.0
    switch_probability: float = 1.0
    link: tuple[str, str] = ("", "")


@dataclass(frozen=True, eq=False, slots=True)
class Block:
    """`reserve` marks an item together with the spares that a scenario gave it."""

    name: str
    arrangement: str
    parts: tuple[Part, ...]
    k: int = 1
    reserve: bool = False

    @property
    def size(self) -> int:
        return sum(part.copies for part in self.parts)


@dataclass(frozen=True, eq=False, slots=True)
class Shared:
    """One physical item, wherever it is named."""

    name: str
    node: "Node"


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
    return Shared(node.name, new[0])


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
    done: dict[Node, Node] = {}
    for node in walk(top):
        done[node] = rule(with_children(node, (done[child] for child in children(node))))
    return done[top]


def decided(top: Node, decisions: Mapping[int, int]) -> Node:
    """`top` with the given decisions made."""

    def rule(node: Node) -> Node:
        if isinstance(node, Choice) and node.decision in decisions:
            return node.alternatives[decisions[node.decision]]
        return node

    return rewritten(top, rule)


def component_names(*tops: Node) -> list[str]:
    return list(dict.fromkeys(node.name for node in walk(*tops) if isinstance(node, Component)))
