"""Gives each item of a structure its own start, and marks the copies that a case has added.

Copies of a part that start differently become parts of their own. So the formulas and the
simulator need only read `Component.start`.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache, reduce
from itertools import groupby
from operator import or_
from typing import TypeAlias

from relmodels.models.structure.nodes import (
    Block,
    Component,
    Node,
    Part,
    Shared,
    all_rewritten,
    bought_new,
    children,
    rewritten,
    walk,
    with_children,
)
from relmodels.models.structure.shared_parts import sharing_in
from relmodels.models.structure.start import NEW_ITEM, ItemStart, Start

# An item is known by its path below the top block. None stands for any item after the assets.
_Path: TypeAlias = tuple[Hashable, ...] | None


class _Placing:
    """Equal nodes are made once, so what the operation states have in common stays one node."""

    def __init__(self, start: Start) -> None:
        self.start = start
        self.assets_taken = Counter[str]()
        self.start_at: dict[_Path, ItemStart] = {}
        self.opened: set[_Path] = set()
        self.made: dict[Hashable, Node] = {}
        self.placed = cache(self._placed)
        self.with_assets = cache(self._with_assets)

    def top(self, top: Node) -> Node:
        self.current_top = top
        return self.placed(top, ())

    def _with_assets(self, node: Node) -> set[str]:
        """The components below the node whose items have starts of their own."""
        if isinstance(node, Component):
            return {node.replaces or node.name} & self.start.assets.keys()
        return set().union(*map(self.with_assets, children(node)))

    def _has_assets_left(self, node: Node) -> bool:
        assets = self.start.assets
        return any(self.assets_taken[name] < len(assets[name]) for name in self.with_assets(node))

    def _start_of(self, name: str, path: _Path) -> ItemStart:
        usual = self.start.usual.get(name, NEW_ITEM)
        if path is None or name not in self.start.assets:
            return usual
        path = path or ((name, 0),)
        if path not in self.start_at:
            assets = self.start.assets[name]
            number = self.assets_taken[name]
            self.start_at[path] = assets[number] if number < len(assets) else usual
            self.assets_taken[name] += 1
        return self.start_at[path]

    def _over(self, node: Node, new_children: Sequence[Node]) -> Node:
        over = with_children(node, new_children)
        content = over.parts if isinstance(over, Block) else children(over)
        return self.made.setdefault((node, content), over)

    def _placed(self, node: Node, path: _Path) -> Node:
        if isinstance(node, Component):
            # An item that replaces another is new, and the next asset is still the next item's.
            start = self._start_of(node.replaces or node.name, path)
            if node.replaces or start == NEW_ITEM:
                return node
            return self.made.setdefault((node, start), replace(node, start=start))
        if isinstance(node, Shared):
            return self._over(node, [self.placed(node.node, ("shared", node.name, node.index))])
        if isinstance(node, Block):
            return self._block(node, path)
        return self._over(node, [self.placed(option, path) for option in children(node)])

    def _present_copies(
        self, block: Block, part: Part, path: _Path, first: int
    ) -> Iterator[tuple[Node, int]]:
        """Those that the baseline has too. They are taken singly only while assets are left."""
        count = part.copies - part.added
        for copy in range(count):
            if path is None or block.reserve:
                yield self.placed(part.node, path), count
                return
            inner = (*path, (part.node.name, first + copy))
            if inner not in self.opened and not self._has_assets_left(part.node):
                yield self.placed(part.node, None), count - copy
                return
            self.opened.add(inner)
            yield self.placed(part.node, inner), 1

    def _new_copy(self, node: Node, own: set[Shared]) -> Node:
        """All of it is new but the parts that it shares with what is there."""
        if isinstance(node, Shared) and node not in own:
            return self.placed(node, None)
        if isinstance(node, Component):
            return node
        return self._over(node, [self._new_copy(child, own) for child in children(node)])

    def _added_copy(self, block: Block, part: Part, path: _Path) -> Node:
        """A reserve brings its own copy of what is shared only within it."""
        own = sharing_in(self.current_top).enclosed(part.node) if block.reserve else set()
        added = self._new_copy(part.node, own)
        if not own or added is self.placed(part.node, path):
            return added
        names = {(shared.name, shared.index) for shared in own}

        def as_another_item(node: Node) -> Node:
            is_own = isinstance(node, Shared) and (node.name, node.index) in names
            return replace(node) if is_own else node

        return self.made.setdefault(("added", added), rewritten(added, as_another_item))

    def _block(self, block: Block, path: _Path) -> Node:
        parts: list[Part] = []
        parts_before = [0]
        taken = Counter[str]()
        for part in block.parts:
            copies = list(self._present_copies(block, part, path, taken[part.node.name]))
            taken[part.node.name] += part.copies
            if part.added:
                copies.append((self._added_copy(block, part, path), part.added))
            runs = [
                part._replace(node=node, copies=sum(count for _, count in run), added=0)
                for node, run in groupby(copies, lambda copy: copy[0])
            ]
            parts += [part._replace(node=runs[0].node)] if len(runs) == 1 else runs
            parts_before.append(len(parts))
        if tuple(parts) == block.parts:
            return block
        buffers = tuple((parts_before[place], name) for place, name in block.buffers)
        placed = replace(block, parts=tuple(parts), buffers=buffers)
        return self.made.setdefault((block, placed.parts), placed)


@lru_cache(maxsize=256)
def _placed_tops(tops: tuple[Node, ...], start: Start) -> list[Node]:
    placing = _Placing(start)
    return [placing.top(top) for top in tops]


def with_starts(tops: Mapping[str, Node], start: Start) -> Mapping[str, Node]:
    """The structure of each operation state, with the start of each item."""
    if start.is_new:
        return tops
    return dict(zip(tops, _placed_tops(tuple(tops.values()), start), strict=True))


def _copies_by_name(block: Block) -> Counter[str]:
    copies = Counter[str]()
    for part in block.parts:
        copies[part.node.name] += part.copies
    return copies


def with_added_copies(tops: Mapping[str, Node], baseline: Mapping[str, Node]) -> dict[str, Node]:
    """Marks the copies by which a part's count exceeds that in the `baseline`.

    A part that a case puts in place of another is no such copy: it starts as its own row says.
    """
    nodes = list(walk(*baseline.values()))
    before = {node.name: _copies_by_name(node) for node in nodes if isinstance(node, Block)}
    # The top blocks of all operation states draw on the same items.
    top_names = [top.name for top in baseline.values() if isinstance(top, Block)]
    before |= dict.fromkeys(top_names, reduce(or_, map(before.__getitem__, top_names), Counter()))
    shared = Counter(node.name for node in nodes if isinstance(node, Shared))

    def marked(node: Node) -> Node:
        if isinstance(node, Shared) and 0 < shared[node.name] <= node.index:
            return rewritten(node, bought_new)
        if not isinstance(node, Block) or node.name not in before:
            return node
        left = before[node.name].copy()
        parts = []
        for part in node.parts:
            name = part.node.name
            present = part.copies
            if name in left and not isinstance(part.node, Shared):
                present = min(present, left[name])
                left[name] -= present
            parts.append(part._replace(added=part.copies - present))
        return node if tuple(parts) == node.parts else replace(node, parts=tuple(parts))

    return dict(zip(tops, all_rewritten(list(tops.values()), marked), strict=True))
