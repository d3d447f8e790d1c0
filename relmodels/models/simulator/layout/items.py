"""The items of the simulation state, with their modes and their common causes."""

from collections import defaultdict

from relmodels.models.plant.maintenance import Mode, Task
from relmodels.models.simulator.layout.blocks import BlockLayout
from relmodels.models.simulator.layout.draft import Draft, Row, stream_key
from relmodels.models.simulator.layout.expansion import ExpandedItem, Path
from relmodels.models.simulator.layout.kinds import KindLayout
from relmodels.models.simulator.layout.processes import ProcessLayout
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.structure.failure_modes import FailureMode
from relmodels.models.structure.start import ModeStart


def _failure_of(item: ExpandedItem, mode: Mode) -> FailureMode:
    """An item of a merged system names its distribution itself."""
    return mode.failure._replace(life=item.component.distribution_name or mode.failure.life)


def _start_cells(start: ModeStart) -> Row:
    return {
        "start_age": start.age,
        "service": start.service,
        "kept_share": start.kept_share,
        "past_replacement_age": start.replacement_age,
        "since_new": start.since_new,
        "starts_failed": start.has_failed,
    }


class ItemLayout:
    """`moved` are the items whose routes change with the operation state."""

    def __init__(self, draft: Draft, blocks: BlockLayout) -> None:
        self.draft, self.blocks, self.plant = draft, blocks, draft.plant
        self.kinds, self.processes = KindLayout(draft), ProcessLayout(draft)
        self.items, self.modes, self.routes = list[Row](), list[Row](), list[Row]()
        self.moved: list[int] = []
        self.starts: list[ModeStart] = []  # For each row of `modes`.
        self._modes_of_kind: dict[int, list[int]] = defaultdict(list)
        groups: dict[tuple[str, Path], list[int]] = defaultdict(list)
        for number, item in enumerate(draft.items):
            self._add_item(item)
            if item.group is not None:
                cause = draft.expansion.causes[item.component.name]
                groups[cause.component, item.group].append(number)
        for group, members in groups.items():
            self._add_common_causes(group, members)

    def modes_of(self, task: Task) -> list[int]:
        """The one of each item that the task is done on."""
        if not (kinds := self.kinds.of.get(task.component)):
            return []
        named = (kind for mode, kind in kinds.modes if task.mode and task.covers(mode))
        return self._modes_of_kind[next(named, kinds.whole)]

    def _levels(self, mode: Mode) -> list[int]:
        return self.kinds.of[mode.component].levels if mode.failure.has_levels else [1]

    def _add_routes(self, item: ExpandedItem) -> Row:
        """None is needed where no standby or load-sharing block lies above the item."""
        paths = list(dict.fromkeys(path for _, path in item.routes))
        if len(paths) > 1:
            routes = list(item.routes)
            self.moved.append(len(self.items))
        else:
            routes = [(NONE, path) for path in paths if path]
        first = len(self.routes)
        for top, path in routes:
            links, count = self.draft.listed(self.blocks.link_of[step] for step in path)
            self.routes.append({"top": top, "links": links, "link_count": count})
        return {"routes": first, "route_count": len(routes)}

    def _add_mode(self, kind: int, start: ModeStart, row: Row) -> None:
        self._modes_of_kind[kind].append(len(self.modes))
        self.starts.append(start)
        place = {"item": len(self.items), "kind": kind, "covers": len(self.modes)}
        self.modes.append(place | _start_cells(start) | row)

    def _add_item(self, item: ExpandedItem) -> None:
        name, first = item.component.name, len(self.modes)
        kinds = self.kinds.of[name]
        share = 1.0 if item.group is None else self.draft.expansion.causes[name].own_share
        factors = {top: factor * share for top, factor in item.factors.items()}
        for mode, kind in kinds.modes:
            path = item.path if len(kinds.modes) == 1 else (*item.path, mode.failure.name)
            owner, levels = {"mode": len(self.modes), "key": stream_key(path)}, self._levels(mode)
            failure = _failure_of(item, mode)
            start = item.component.start.of(mode.failure.name)
            process = self.processes.add(
                failure, levels, factors, item.pooled, owner, start.is_aged
            )
            row: Row = {
                "process": process,
                "grades": len(levels),
                "key": stream_key("repair", path),
            }
            self._add_mode(kind, start, row)
        if kinds.has_whole_tasks:
            covered = {"covers": first, "cover_count": len(kinds.modes)}
            covered["key"] = stream_key("whole", item.path)
            self._add_mode(kinds.whole, item.component.start.whole, covered)
        row = {"kind": kinds.whole, "modes": first, "mode_count": len(self.modes) - first}
        row |= {"capacities": kinds.capacities, "grade": len(kinds.levels) - 1}
        self.items.append(row | self._add_routes(item))

    def _add_common_causes(self, group: tuple[str, Path], members: list[int]) -> None:
        """Each mode has one of its own."""
        first = self.draft.items[members[0]]
        name = first.component.name
        beta, modes = self.draft.expansion.causes[name].beta, self.plant.modes_of(name)
        factors: dict[int, float] = {}
        for member in members:
            for top, factor in self.draft.items[member].factors.items():
                factors[top] = max(factors.get(top, 0.0), factor)
        for place, mode in enumerate(modes):
            # Waiting units fail first, so that no switch to them is tried.
            start, count = self.draft.listed(
                self.items[i]["modes"] + place for i in reversed(members)
            )
            owner: Row = {"members": start, "member_count": count}
            failure, levels = _failure_of(first, mode), self._levels(mode)
            label = group if len(modes) == 1 else (*group, failure.name)
            if self.plant.is_renewed(mode):
                self.processes.add_steady_cause(failure, levels, factors, beta, label, owner)
            else:
                age = first.component.start.of(failure.name).age
                owner |= {"key": stream_key(("cause", label)), "start_age": age}
                shared = {top: factor * beta for top, factor in factors.items()}
                self.processes.add(failure, levels, shared, first.pooled, owner, age > 0)
