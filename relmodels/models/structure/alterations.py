"""Alterations at a named place in a structure: a reserve, shared load or a factor on the hazard."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from relmodels.errors import ModelError
from relmodels.models.structure.arrangements import KOutOfN, LoadSharing, Parallel, Standby, needed
from relmodels.models.structure.nodes import (
    Block,
    Choice,
    Component,
    Node,
    Part,
    Shared,
    bought_new,
    children,
    walk,
    with_children,
)

EVERY_COMPONENT = ("*",)
WHOLE_SYSTEM = ()
# Distributions change before spares are added, so that a spare is as good as the item it backs up.
KINDS = ("load_sharing", "rate_factor", "cold_reserve", "hot_reserve")
# (index of an alteration, names of its target path that have been matched so far)
_Progress: TypeAlias = frozenset[tuple[int, int]]


@dataclass(frozen=True)
class Alteration:
    """With `option` = (decision, alternative, alternatives) it is left open as a choice.

    A factor that `renews` comes with new items in place of today's.
    """

    kind: str
    target: tuple[str, ...]
    value: float = 1.0
    option: tuple[int, int, int] | None = None
    renews: bool = False


def _applied(alteration: Alteration, node: Node) -> Node:
    if alteration.kind in ("hot_reserve", "cold_reserve"):
        arrangement = Parallel() if alteration.kind == "hot_reserve" else Standby()
        spares = int(alteration.value)
        return Block(node.name, arrangement, (Part(node, spares + 1, added=spares),), reserve=True)
    if isinstance(node, Choice) or (isinstance(node, Block) and node.reserve):
        return with_children(node, (_applied(alteration, child) for child in children(node)))
    if alteration.kind == "rate_factor":
        assert isinstance(node, Component)
        changed = replace(node, hazard_factor=node.hazard_factor * alteration.value)
        return bought_new(changed) if alteration.renews else changed
    if not isinstance(node, Block) or not isinstance(
        node.arrangement, KOutOfN | Parallel | LoadSharing
    ):
        raise ModelError(f"only a k_out_of_n or parallel block can share load, not '{node.name}'")
    if len({part.node.name for part in node.parts}) > 1:
        raise ModelError(f"load sharing needs like parts, and those of '{node.name}' differ")
    return replace(node, arrangement=LoadSharing(needed(node.arrangement, node.size)))


def _offered(alteration: Alteration, node: Node) -> Node:
    if alteration.option is None:
        return _applied(alteration, node)
    decision, alternative, count = alteration.option
    is_open = isinstance(node, Choice) and node.decision == decision
    options = list(children(node)) if is_open else [node] * count
    options[alternative] = _applied(alteration, options[alternative])
    return Choice(node.name, decision, tuple(options))


class _Rewriter:
    def __init__(self, alterations: Sequence[Alteration]) -> None:
        self.alterations = alterations
        self.starts: dict[str, list[int]] = {}
        for index, alteration in enumerate(alterations):
            if alteration.target:
                self.starts.setdefault(alteration.target[0], []).append(index)
        self.matched: set[int] = set()
        self.reaching_shared: dict[str, _Progress] = {}
        self.done: dict[tuple[Node, _Progress], Node] = {}

    def visit(self, node: Node, progress: _Progress) -> Node:
        if isinstance(node, Shared):
            # It is one item, so an alteration that reaches it by any path holds on all of them.
            progress |= self.reaching_shared.get(node.name, frozenset())
            self.reaching_shared[node.name] = progress
        key = (node, progress)
        if key not in self.done:
            if isinstance(node, Shared):
                self.done[key] = with_children(node, [self.visit(node.node, progress)])
            else:
                self.done[key] = self._changed(node, progress)
        return self.done[key]

    def _changed(self, node: Node, progress: _Progress) -> Node:
        is_component = isinstance(node, Component)
        hits = set(self.starts.get("*", []) if is_component else [])
        onward = set()
        for index, step in [*progress, *((index, 0) for index in self.starts.get(node.name, []))]:
            target = self.alterations[index].target
            if step < len(target) and target[step] != node.name:
                continue
            if step + 1 < len(target):
                onward.add((index, step + 1))
            elif self.alterations[index].kind == "rate_factor" and not is_component:
                onward.add((index, len(target)))
            else:
                hits.add(index)
        self.matched |= hits
        below = frozenset(onward)
        node = with_children(node, [self.visit(child, below) for child in children(node)])
        for index in sorted(hits, key=lambda i: (KINDS.index(self.alterations[i].kind), i)):
            node = _offered(self.alterations[index], node)
        return node


def apply_alterations(tops: Sequence[Node], alterations: Sequence[Alteration]) -> list[Node]:
    """The structures of all operation states after `alterations`. An absent target is an error."""
    rewriter = _Rewriter(alterations)
    whole = frozenset(
        (index, 0) for index, alteration in enumerate(alterations) if not alteration.target
    )
    while True:
        before = dict(rewriter.reaching_shared)
        rewriter.done.clear()
        changed = [rewriter.visit(top, whole) for top in tops]
        if rewriter.reaching_shared == before:
            break
    for index, alteration in enumerate(alterations):
        if index not in rewriter.matched:
            raise ModelError(f"the system holds no '{'/'.join(alteration.target)}'")
    return changed


def is_held(tops: Sequence[Node], path: tuple[str, ...]) -> bool:
    """Whether each name of the path is a part of the one before."""
    nodes = [node for node in walk(*tops) if node.name == path[0]]
    for name in path[1:]:
        opened = (
            child if isinstance(node, Shared) else node
            for node in nodes
            for child in children(node)[:1]
        )
        nodes = [part for node in opened for part in children(node) if part.name == name]
    return bool(nodes)
