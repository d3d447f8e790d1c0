"""A plant: a system, how it is operated, and how it is kept going."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import or_
from typing import Literal, NamedTuple

import numpy as np

from relmodels.models.lifetimes.distributions import Distribution
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array
from relmodels.models.operation.process import Process
from relmodels.models.plant.calendar import DemandProfile, Shutdown, Year
from relmodels.models.plant.maintenance import Crew, Maintenance, Mode, Spare, Task
from relmodels.models.plant.new_capacity import limiting_parts, new_capacity
from relmodels.models.structure.arrangements import Standby
from relmodels.models.structure.failure_modes import mode_key
from relmodels.models.structure.nodes import (
    Block,
    Node,
    component_names,
    item_counts,
    walk,
    works,
)
from relmodels.models.structure.start import ModeStart
from relmodels.models.structure.system import System

# A capacity of this share of the demand meets it: sums of capacities have rounding errors.
MEETS_DEMAND = 1 - 1e-9
_TASK_ORDER = ("test", "inspect", "replace")


class Buffer(NamedTuple):
    """A stockpile, bin or tank. Its size and levels are in units of output."""

    size: float
    initial: float
    holding_cost: float = 0.0  # For each unit of its size, per unit of time.
    max_size: float | None = None

    def resized(self, size: float) -> "Buffer":
        """It starts no fuller than today's, or a larger one would seem to bring free stock."""
        return self._replace(size=size, initial=min(self.initial, size))


class Money(NamedTuple):
    """`discount` is continuous, per unit of time."""

    downtime_cost: float = 0.0
    lost_output_cost: float = 0.0
    discount: float = 0.0


@dataclass(frozen=True)
class Plant:
    """It works while it is in the reliability state `level` or better.

    Without a `process`, only the `shares` of time are known. `demands` are by operation state.
    Where one is missing, it is the baseline's capacity when new, which a changed plant keeps in
    `default_demands`; or the supply, if nothing has a capacity. `renovation` renews all of a plant
    that no repair can bring back. `year` is a year's length, if the study counts in time.
    """

    system: System
    level: int
    shares: Mapping[str, float]
    process: Process | None = None
    initial: Array | None = None
    maintenance: Mapping[str, Maintenance] = field(default_factory=dict)
    crews: Mapping[str, Crew] = field(default_factory=dict)
    spares: Mapping[str, Spare] = field(default_factory=dict)
    tasks: Sequence[Task] = ()
    renovation: Distribution | None = None
    ageing_while_down: bool = True
    demands: Mapping[str, float] = field(default_factory=dict)
    default_demands: Mapping[str, float] = field(default_factory=dict)
    money: Money = field(default_factory=Money)
    horizon: float | None = None
    year: float | None = None
    types: Mapping[str, str] = field(default_factory=dict)  # Of the components that have one.
    shutdowns: Mapping[str, Shutdown] = field(default_factory=dict)
    demand_profile: DemandProfile | None = None
    buffers: Mapping[str, Buffer] = field(default_factory=dict)
    supplies: Mapping[str, float] = field(default_factory=dict)  # By operation state.
    years: Sequence[Year] = ()  # Of the horizon.
    cycle: float | None = None  # Of states that have only shares, if a run is to keep to one.

    @cached_property
    def components(self) -> list[str]:
        return component_names(*self.system.tops.values())

    @cached_property
    def item_counts(self) -> Counter[str]:
        """Of each kind, in the operation state that uses most."""
        return reduce(or_, map(item_counts, dict.fromkeys(self.system.tops.values())))

    @cached_property
    def _components_by_top(self) -> dict[Node, dict[str, None]]:
        tops = dict.fromkeys(self.system.tops.values())
        return {top: dict.fromkeys(component_names(top)) for top in tops}

    def components_in(self, state: str) -> Collection[str]:
        return self._components_by_top[self.system.tops[state]].keys()

    def maintenance_of(self, component: str) -> Maintenance:
        return self.maintenance.get(component, Maintenance())

    def modes_of(self, component: str) -> list[Mode]:
        failures = self.system.modes_of(component)
        if len(failures) == 1:
            return [Mode(component, component, failures[0], self.maintenance_of(component))]
        keys = [mode_key(component, failure.name) for failure in failures]
        return [
            Mode(key, component, failure, self.maintenance_of(key))
            for key, failure in zip(keys, failures, strict=True)
        ]

    @cached_property
    def modes(self) -> dict[str, Mode]:
        """Of all components, by key."""
        return {mode.key: mode for name in self.components for mode in self.modes_of(name)}

    def new_life(self, mode: Mode, state: str, level: int | None = None) -> Lifetime:
        return self.system.new_life(mode.failure, level or self.level, state)

    @cached_property
    def _tasks_by_component(self) -> dict[str, list[Task]]:
        tasks: dict[str, list[Task]] = {}
        for task in self.tasks:
            tasks.setdefault(task.component, []).append(task)
        return tasks

    def tasks_on(self, component: str) -> list[Task]:
        return self._tasks_by_component.get(component, [])

    def interval_of(self, mode: Mode, kind: str) -> float | None:
        """The shortest of the tasks of that kind that cover the mode."""
        tasks = (t for t in self.tasks_on(mode.component) if t.kind == kind and t.covers(mode))
        return min((task.interval for task in tasks), default=None)

    def is_renewed(self, mode: Mode) -> bool:
        """Whether it is mended item by item, by repair or by replacement."""
        return mode.maintenance.repair is not None or self.interval_of(mode, "replace") is not None

    def maintenance_for(self, task: Task) -> Maintenance:
        """Whose crew, priority and spare a replacement takes."""
        modes = [mode for mode in self.modes_of(task.component) if task.covers(mode)]
        return modes[0].maintenance if len(modes) == 1 else self.maintenance_of(task.component)

    @cached_property
    def calendar_tasks(self) -> list[Task]:
        """In the order in which they are done at one instant, whatever the order of the rows."""

        def order(task: Task) -> tuple[object, ...]:
            kind, priority = _TASK_ORDER.index(task.kind), self.maintenance_for(task).priority
            return kind, priority, task.duration, task.interval, task.name, task.component

        return sorted(
            (task for task in self.tasks if not (task.by_age or task.shutdown)), key=order
        )

    def _new_capacity_of(self, component: str) -> float:
        return (np.inf, *self.maintenance_of(component).capacities)[-1]

    def new_capacity(self, node: Node) -> float:
        """What the node carries with every item in its best state."""
        return new_capacity(node, self._new_capacity_of)

    def limiting_parts(self, node: Node) -> tuple[str, ...]:
        """The names of the parts that set the node's `new_capacity`."""
        return limiting_parts(node, self._new_capacity_of)

    def demand_in(self, state: str) -> float:
        if state in self.demands:
            return self.demands[state]
        if state in self.default_demands:
            return self.default_demands[state]
        capacity = self.new_capacity(self.system.tops[state])
        return capacity if capacity < np.inf else self.supplies.get(state, np.inf)

    def takes_all_supply(self, state: str) -> bool:
        """Whether the supply stands for the demand, since nothing else sets a limit."""
        is_stated = state in self.demands or state in self.default_demands
        is_unlimited = self.new_capacity(self.system.tops[state]) == np.inf
        return state in self.supplies and is_unlimited and not is_stated

    @cached_property
    def demand_varies(self) -> bool:
        """Or the supply does, with the operation state."""
        states = self.used_states if self.has_output else []
        return len({(self.demand_in(s), self.supplies.get(s)) for s in states}) > 1

    @cached_property
    def used_states(self) -> list[str]:
        """Those that can be entered."""
        if self.process is None or self.initial is None:
            return [state for state, share in self.shares.items() if share > 0]
        reached, process = self.initial > 0, self.process
        while not reached[process.targets[reached[process.sources]]].all():
            reached[process.targets[reached[process.sources]]] = True
        return [process.states[index] for index in np.flatnonzero(reached).tolist()]

    @cached_property
    def switches(self) -> bool:
        """Whether the operation state makes any difference to what fails."""
        system, [first, *others] = self.system, self.used_states
        if any(system.tops[state] is not system.tops[first] for state in others):
            return True
        last = system.reliability_states.stop if self.has_output else self.level + 1
        varying = {life for life, _, state in system.distributions if state}
        return any(
            repr(self.new_life(mode, state, level)) != repr(self.new_life(mode, first, level))
            for name in (self.components_in(first) if varying else ())
            for mode in self.modes_of(name)
            if mode.failure.life in varying
            for level in range(self.level, last)
            for state in others
        )

    @cached_property
    def is_repaired(self) -> bool:
        return any(mode.maintenance.repair for mode in self.modes.values())

    @cached_property
    def can_break_down(self) -> bool:
        """False if failures only slow it."""
        stopping = {mode.component for mode in self.modes.values() if mode.can_stop}
        tops = {self.system.tops[state] for state in self.used_states}
        return not all(works(top, lambda item: item.name not in stopping) for top in tops)

    @property
    def is_maintained(self) -> bool:
        return self.is_repaired or bool(self.tasks or self.shutdowns)

    @cached_property
    def has_waiting(self) -> bool:
        blocks = (node for node in walk(*self.system.tops.values()) if isinstance(node, Block))
        return any(isinstance(block.arrangement, Standby) for block in blocks)

    @cached_property
    def has_output(self) -> bool:
        return bool(self.demands or self.default_demands or self.supplies) or any(
            self.maintenance_of(n).capacities for n in self.components
        )

    @cached_property
    def has_prices(self) -> bool:
        prices = [self.money.downtime_cost, self.money.lost_output_cost]
        prices += [kind.repair_cost for kind in self.maintenance.values()] + [
            t.cost for t in self.tasks
        ]
        prices += [task.inspection.finding_cost for task in self.tasks if task.inspection]
        prices += [crew.cost for crew in self.crews.values()]
        prices += [shutdown.cost for shutdown in self.shutdowns.values()]
        prices += [buffer.holding_cost for buffer in self.buffers.values()]
        return any(prices) or any(
            spare.price or spare.holding_cost for spare in self.spares.values()
        )

    @property
    def leading_period(self) -> Literal["horizon", "long_run"]:
        is_dated = self.is_repaired or self.demand_profile
        return "horizon" if self.horizon and is_dated else "long_run"

    def starts_of(self, mode: Mode) -> list[ModeStart]:
        return self.system.starts_of(mode.component, mode.failure.name)

    def starts_for(self, task: Task) -> list[ModeStart]:
        """Of what the task is done on: one mode, or the whole of items that have several."""
        modes = [mode for mode in self.modes_of(task.component) if task.covers(mode)]
        if len(modes) == 1:
            return self.starts_of(modes[0])
        return [start.whole for start in self.system.item_starts(task.component)]

    def as_new(self) -> "Plant":
        """With every item new, as after an overhaul or a renovation."""
        return self if self.system.start.is_new else replace(self, system=self.system.as_new)

    def in_the_long_run(self) -> "Plant":
        """Without what passes: the start, and shutdowns that take place once."""
        shutdowns = {name: one for name, one in self.shutdowns.items() if one.recurs}
        tasks = [task for task in self.tasks if not task.shutdown or task.shutdown in shutdowns]
        return replace(self.as_new(), shutdowns=shutdowns, tasks=tasks)

    def unmaintained(self) -> "Plant":
        """Just the system and its operation."""
        return Plant(self.system, self.level, self.shares, self.process, self.initial)

    def with_stocks_of(self, baseline: "Plant", restocked: Collection[str]) -> "Plant":
        """What is added to a buffer is empty room, unless it is among the `restocked`."""
        buffers = {
            name: buffer._replace(initial=baseline.buffers[name].resized(buffer.size).initial)
            for name, buffer in self.buffers.items()
            if name in baseline.buffers and name not in restocked
            if buffer.size > baseline.buffers[name].size
        }
        return replace(self, buffers={**self.buffers, **buffers})

    def with_default_demand_of(self, baseline: "Plant") -> "Plant":
        """Keeps the baseline's default demand, which more capacity must not raise."""
        if not baseline.has_output:
            return self
        unstated = (state for state in baseline.system.tops if state not in baseline.demands)
        defaults = {
            state: baseline.demand_in(state)
            for state in unstated
            if not baseline.takes_all_supply(state)
        }
        return replace(self, default_demands=defaults)
