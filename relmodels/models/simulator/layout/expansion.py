"""From a structure with counts to its single items and blocks, over all operation states.

An item is known by its path below the top block, so the same path in two states is one item.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from relmodels.errors import ModelError
from relmodels.models.plant.description import Plant
from relmodels.models.structure.arrangements import LoadSharing, Series, Standby
from relmodels.models.structure.nodes import Block, Component, Node, Part, Shared, stages_of, walk
from relmodels.models.structure.shared_parts import sharing_in

MAX_ITEMS = 200_000
_POOLED_FROM = 16  # Fewer like items are followed one by one, so that each failure is counted.
Path: TypeAlias = tuple[Hashable, ...]
_Route: TypeAlias = tuple[tuple["Assembly", int], ...]


@dataclass(eq=False)
class ExpandedItem:
    """`pooled` stands for a whole part, of like items that are never repaired, in so many copies.

    By the number of each top block that uses it, `factors` holds its hazard factor, and `routes`
    the standby and load-sharing links above it.
    """

    path: Path
    component: Component
    pooled: tuple[Node, int] | None
    group: Path | None
    factors: dict[int, float] = field(default_factory=dict)
    routes: dict[tuple[int, _Route], None] = field(default_factory=dict)


@dataclass(eq=False)
class Assembly:
    """One copy of a block, with a link for each copy of each part."""

    path: Path
    block: Block
    links: list[tuple[Part, "ExpandedItem | Assembly"]] = field(default_factory=list)


class _Place(NamedTuple):
    """`scopes` gives the path of the copy that a shared part or a common cause belongs to."""

    path: Path
    scopes: tuple[tuple[Hashable, Path], ...] = ()
    is_top: bool = False


class Expansion:
    """`tops` are the distinct top blocks, and `assemblies` come after their parts."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.causes = {name: cause for cause in plant.system.causes for name in cause.members}
        self.items: dict[Path, ExpandedItem] = {}
        self.assemblies: list[Assembly] = []
        self._made: dict[tuple[Node, _Place], ExpandedItem | Assembly] = {}
        self._looked_after = {task.component for task in plant.tasks} | self.causes.keys()
        self._like = cache(self._like_items)
        tops = plant.system.started_tops
        self.structures = list(dict.fromkeys(tops[state] for state in plant.used_states))
        self._counts: dict[str, set[int]] = defaultdict(set)
        versions: dict[str, set[Node]] = defaultdict(set)
        for node in walk(*self.structures):
            for part in node.parts if isinstance(node, Block) and not node.reserve else ():
                self._counts[part.node.name].add(part.copies)
                versions[part.node.name].add(part.node)
        self._settled = {name for name, nodes in versions.items() if len(nodes) == 1}
        self._only_in_series = self._settled - {
            part.node.name
            for top in self.structures
            for block in _top_blocks(top)
            for part in block.parts
            if not isinstance(block.arrangement, Series)
        }
        self.tops = []
        for number, top in enumerate(self.structures):
            self._top = top
            self.tops.append(self._expanded(top, _Place((), is_top=True)))
            self._trace(self.tops[-1], number, (), set())

    def _like_items(self, node: Node) -> tuple[Component, int] | None:
        """The one component that the node is made of and its number, if they can be pooled."""
        if isinstance(node, Component):
            maintenance = self.plant.maintenance_of(node.name)
            alone = maintenance.repair or maintenance.capacities or node.name in self._looked_after
            alone = alone or not self.plant.system.is_plain(node.name)
            alone = alone or bool(self.plant.shutdowns)
            return None if alone or node.is_cause else (node, 1)
        if not isinstance(node, Block) or isinstance(node.arrangement, Standby):
            return None
        parts = [(self._like(part.node), part.copies) for part in node.parts]
        likes = [(like[0], like[1] * copies) for like, copies in parts if like]
        if len(likes) < len(parts) or len({component for component, _ in likes}) > 1:
            return None
        return likes[0][0], sum(count for _, count in likes)

    def _item(
        self, place: _Place, component: Component, pooled: tuple[Node, int] | None
    ) -> ExpandedItem:
        if place.path not in self.items:
            if len(self.items) >= MAX_ITEMS:
                raise ModelError(
                    f"the plant has over {MAX_ITEMS:,} items that must be followed singly"
                )
            cause = self.causes.get(component.name)
            group = cause and (dict(place.scopes).get(cause.within) if cause.within else ())
            self.items[place.path] = ExpandedItem(place.path, component, pooled, group)
        return self.items[place.path]

    def _expanded(self, node: Node, place: _Place) -> ExpandedItem | Assembly:
        if isinstance(node, Shared):
            scope = dict(place.scopes).get(node.scope or node, ())
            inner = _Place((*scope, "shared", node.name, node.index), place.scopes)
            return self._expanded(node.node, inner)
        key = node, place
        if key not in self._made:
            self._made[key] = self._new(node, place)
        return self._made[key]

    def _new(self, node: Node, place: _Place) -> ExpandedItem | Assembly:
        if isinstance(node, Component):
            path = (*place.path, (node.name, 0)) if place.is_top else place.path
            item = self._item(place._replace(path=path), node, None)
            return self._used(item, node)
        assert isinstance(node, Block)
        scopes = place.scopes
        if node.scope or any(cause.within == node.name for cause in self.causes.values()):
            name = node.scope or node.name
            if name not in dict(scopes):
                scopes += ((name, place.path),)
        assembly, taken = Assembly(place.path, node), Counter[str]()
        links_before = []
        for part in node.parts:
            links_before.append(len(assembly.links))
            for copies, inner in self._copies(node, part, place._replace(scopes=scopes), taken):
                like = self._like(part.node) if copies else None
                if like:
                    item = self._item(inner, like[0], (part.node, copies))
                    assembly.links.append((part, self._used(item, like[0])))
                else:
                    assembly.links.append((part, self._expanded(part.node, inner)))
        if node.buffers and self.plant.buffers:
            self._split_into_stages(assembly, [links_before[place] for place, _ in node.buffers])
        self.assemblies.append(assembly)
        return assembly

    def _split_into_stages(self, top: Assembly, cuts: list[int]) -> None:
        """The top block then holds one block for each stage."""
        runs = pairwise([0, *cuts, len(top.links)])
        stages = [
            Assembly(top.path, block, top.links[first:end])
            for block, (first, end) in zip(stages_of(top.block), runs, strict=True)
        ]
        self.assemblies += stages
        top.links = [(Part(stage.block), stage) for stage in stages]

    def _used(self, item: ExpandedItem, component: Component) -> ExpandedItem:
        item.factors[len(self.tops)] = component.hazard_factor
        return item

    def _copies(
        self, block: Block, part: Part, place: _Place, taken: Counter[str]
    ) -> Iterator[tuple[int, _Place]]:
        """The place of each copy, with 0; or of each pool, with its size."""
        name, like = part.node.name, self._like(part.node)
        first = taken[name]
        taken[name] += part.copies
        poolable = like and not block.reserve and name in self._settled
        if poolable and like and like[1] * max(self._counts[name]) >= _POOLED_FROM:
            if isinstance(block.arrangement, Series) and (
                not place.is_top or name in self._only_in_series
            ):
                # Another state may use only the first of them.
                ends = sorted(
                    n
                    for n in self._counts[name]
                    if n <= part.copies and (place.is_top or n == part.copies)
                )
                for low, high in zip([0, *ends], ends, strict=False):
                    yield high - low, _Place((*place.path, (name, low)), place.scopes)
                return
            if like[1] >= _POOLED_FROM and part.copies <= MAX_ITEMS:
                for copy in range(first, taken[name]):
                    yield 1, _Place((*place.path, (name, copy)), place.scopes)
                return
        if part.copies > MAX_ITEMS:
            raise ModelError(f"the plant has over {MAX_ITEMS:,} items that must be followed singly")
        for copy in range(first, taken[name]):
            if not block.reserve:
                yield 0, _Place((*place.path, (name, copy)), place.scopes)
            elif copy == 0:
                yield 0, place
            else:
                path = (*place.path, ("spare", type(block.arrangement).__name__, copy))
                enclosed = sharing_in(self._top).enclosed(part.node)
                scopes = place.scopes + tuple((shared, path) for shared in enclosed)
                yield 0, _Place(path, scopes, is_top=place.is_top)

    def _trace(
        self, unit: ExpandedItem | Assembly, top: int, route: _Route, seen: set[object]
    ) -> None:
        if (unit, route) in seen:
            return
        seen.add((unit, route))
        if isinstance(unit, ExpandedItem):
            unit.factors.setdefault(top, next(reversed(unit.factors.values())))
            unit.routes[top, () if unit.component.is_cause else route] = None
            return
        modal = isinstance(unit.block.arrangement, Standby | LoadSharing)
        for number, (_, part) in enumerate(unit.links):
            self._trace(part, top, (*route, (unit, number)) if modal else route, seen)


def items_below(unit: ExpandedItem | Assembly) -> list[ExpandedItem]:
    """Each once, in the order of the structure."""
    seen: dict[ExpandedItem | Assembly, None] = {}
    stack = [unit]
    while stack:
        if (unit := stack.pop()) not in seen:
            seen[unit] = None
            if isinstance(unit, Assembly):
                stack += [part for _, part in reversed(unit.links)]
    return [unit for unit in seen if isinstance(unit, ExpandedItem)]


def _top_blocks(top: Node) -> list[Block]:
    """The top block within any spares that a scenario gave it."""
    while isinstance(top, Block) and top.reserve:
        top = top.parts[0].node
    return [top] if isinstance(top, Block) else []
