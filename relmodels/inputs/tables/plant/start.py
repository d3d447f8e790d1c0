"""The start of the plant, from the ages in its tables, its tasks, and what its records leave."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from relmodels.inputs.tables.system.register import Register
from relmodels.models.plant.calendar import Shutdown
from relmodels.models.plant.maintenance import Task
from relmodels.models.structure.nodes import Node, component_names, walk
from relmodels.models.structure.start import NEW_ITEM, NEW_MODE, ItemStart, ModeStart, Start

_ROUNDING = 1e-9


class RecordedAge(NamedTuple):
    """What the work orders leave of one mode of one item.

    Its age is `age`, plus the share `kept_share` of the age that the tables state. `since_new` is
    the time since its last replacement, or else the time for which it was observed.
    """

    age: float
    kept_share: float
    since_new: float
    was_replaced: bool = False
    has_failed: bool = False
    asset: str = ""


RecordedAges: TypeAlias = Mapping[tuple[str, str], Sequence[RecordedAge]]  # By component and mode.


class Routine(NamedTuple):
    """The planned work of today's plant. It made the past, whatever a case does from now on."""

    tasks: Sequence[Task]
    shutdowns: Mapping[str, Shutdown]
    tops: Mapping[str, Node]

    def reaches(self, task: Task) -> bool:
        targets = self.shutdowns[task.shutdown].targets if task.shutdown else ()
        nodes = (node for node in walk(*self.tops.values()) if node.name in targets)
        return not targets or task.component in component_names(*nodes)

    def time_since(self, task: Task, service: float) -> float:
        """Since the task last replaced an item that has served so long; else all that time."""
        if task.by_age:
            return max((service / task.interval + _ROUNDING) % 1 - _ROUNDING, 0) * task.interval
        calendar = self.shutdowns[task.shutdown] if task.shutdown else task
        if calendar.first is None:  # The next is a whole interval ahead, so the last was just now.
            return 0.0 if service >= task.interval * (1 - _ROUNDING) else service
        has_begun = calendar.first <= calendar.interval < math.inf
        return min(calendar.interval - calendar.first, service) if has_begun else service


def has_own_age(register: Register, component: str, mode: str) -> bool:
    """Otherwise the mode's age follows from its component's time in service."""
    is_only_mode = not register.named_modes(component)
    return "age" in register.values(component, mode) and bool(mode or is_only_mode)


class _Starts:
    def __init__(
        self, register: Register, routine: Callable[[], Routine], recorded: RecordedAges
    ) -> None:
        self.register = register
        self.recorded = recorded
        self._read_routine = routine
        # An export without any replacement leaves planned work out, so the tasks tell of that.
        self.lists_replacements = any(
            age.was_replaced for ages in recorded.values() for age in ages
        )

    @cached_property
    def routine(self) -> Routine:
        return self._read_routine()

    @cached_property
    def replacements(self) -> dict[str, list[Task]]:
        tasks = defaultdict(list)
        for task in self.routine.tasks:
            if task.kind == "replace" and self.routine.reaches(task):
                tasks[task.component].append(task)
        return tasks

    def _since_planned(self, tasks: Iterable[Task], service: float) -> float:
        return min((self.routine.time_since(task, service) for task in tasks), default=service)

    def _tasks(self, component: str, mode: str) -> tuple[list[Task], float]:
        """The replacements that no failure puts off, and the age of one that a repair does."""
        register = self.register
        is_only_mode = len(register.modes_of(component)) == 1
        makes_new = register.values(component, mode).get("age_removed", 1) == 1
        makes_new = makes_new and register.is_repaired(component, mode)
        steady = []
        replacement_age = math.inf
        for task in self.replacements[component]:
            is_its_own = is_only_mode or (bool(mode) and task.mode == mode)
            if task.by_age and makes_new and is_its_own:
                replacement_age = task.interval
            elif task.mode in ("", mode):
                steady.append(task)
        return steady, replacement_age

    def _service(self, component: str) -> float:
        has_modes = self.register.named_modes(component)
        return self.register.values(component, "").get("age", 0.0) if has_modes else 0.0

    def _in_service(self, component: str, mode: str, service: float) -> ModeStart:
        if not self.register.is_repaired(component, mode):
            return ModeStart(age=service, since_new=service)
        _, replacement_age = self._tasks(component, mode)
        start = ModeStart(service=service, replacement_age=replacement_age, since_new=service)
        return start if service else NEW_MODE

    def stated(self, component: str, mode: str) -> ModeStart:
        if has_own_age(self.register, component, mode):
            age = self.register.values(component, mode)["age"]
            return ModeStart(age=age, since_new=age)
        if not (service := self._service(component)):
            return NEW_MODE
        steady, _ = self._tasks(component, mode)
        return self._in_service(component, mode, self._since_planned(steady, service))

    def _after_unlisted_replacements(
        self, component: str, mode: str, start: ModeStart, recorded: RecordedAge
    ) -> ModeStart:
        steady, replacement_age = self._tasks(component, mode)
        if recorded.age >= replacement_age:
            start = start._replace(age=start.age % replacement_age, service=0.0)
        since = self._since_planned(steady, recorded.since_new + self._service(component))
        if since < recorded.since_new:
            return start._replace(age=min(start.age, since), service=0.0, since_new=since)
        return start

    def _from_records(self, component: str, mode: str, recorded: RecordedAge) -> ModeStart:
        stated = self.stated(component, mode) if recorded.kept_share else NEW_MODE
        before = NEW_MODE if recorded.was_replaced else self.stated(component, mode)
        start = stated._replace(
            age=recorded.age + recorded.kept_share * stated.age,
            kept_share=recorded.kept_share if stated.service else 1.0,
            since_new=recorded.since_new + before.since_new,
            is_dated=self.lists_replacements,
            has_failed=recorded.has_failed,
        )
        if self.lists_replacements:
            return start
        return self._after_unlisted_replacements(component, mode, start, recorded)

    def _whole(self, component: str, recorded: Sequence[RecordedAge]) -> ModeStart:
        """Whatever replaces the whole item replaces each mode, so the oldest mode dates that."""
        service = self._service(component)
        if len(self.register.modes_of(component)) == 1 or not (service or recorded):
            return NEW_MODE
        tasks = [task for task in self.replacements[component] if not task.mode]
        observed = max((age.since_new for age in recorded), default=0.0)
        if recorded and all(age.was_replaced for age in recorded):
            since = observed
        elif self.lists_replacements:
            since = self._since_planned(tasks, service) + observed
        else:
            since = self._since_planned(tasks, service + observed)
        return ModeStart(since_new=since, is_dated=bool(recorded) and self.lists_replacements)

    def item(self, component: str, recorded: Mapping[str, RecordedAge | None]) -> ItemStart:
        """`recorded` is by mode."""
        modes = []
        for mode in self.register.modes_of(component):
            age = recorded.get(mode)
            start = (
                self._from_records(component, mode, age) if age else self.stated(component, mode)
            )
            if start != NEW_MODE:
                modes.append((mode, start))
        known = [age for age in recorded.values() if age]
        asset = next((age.asset for age in known if age.asset), "")
        return ItemStart(tuple(modes), self._whole(component, known), asset)

    def recorded_items(self, component: str) -> list[ItemStart]:
        modes = self.register.modes_of(component)
        by_item = list(zip_longest(*(self.recorded.get((component, mode), ()) for mode in modes)))
        starts = {
            ages: self.item(component, dict(zip(modes, ages, strict=True))) for ages in set(by_item)
        }
        return [starts[ages] for ages in by_item]


def read_start(
    register: Register,
    components: Iterable[str],
    routine: Callable[[], Routine],
    recorded: RecordedAges,
) -> Start:
    """`routine` is called only where the planned work can bear on an age."""
    starts = _Starts(register, routine, recorded)
    usual = {}
    assets = {}
    for component in components:
        items = starts.recorded_items(component)
        # Items that no order names come last, and stand for all further ones.
        last = items[-1] if items and not items[-1].asset else starts.item(component, {})
        while items and items[-1] == last:
            items.pop()
        if last != NEW_ITEM:
            usual[component] = last
        if items:
            assets[component] = items
    return Start(usual, assets, is_from_records=bool(recorded))
