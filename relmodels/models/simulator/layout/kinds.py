"""What the items of each component have in common, for each of its failure modes."""

from typing import NamedTuple

import numpy as np

from relmodels.models.plant.maintenance import Maintenance, Mode, Task
from relmodels.models.simulator.layout.draft import Draft, Row
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.tables import UNLIMITED


class ComponentKinds(NamedTuple):
    """Rows of the state's `kinds`. With one mode, `whole` is that mode's."""

    modes: list[tuple[Mode, int]]
    whole: int
    has_whole_tasks: bool  # It has several modes, and a task that covers them all.
    levels: list[int]  # The critical state, and each higher one in which it carries more or less.
    capacities: int  # In `numbers`.


class KindLayout:
    """`names` has the component and the failure mode of each row."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.plant = draft, draft.plant
        self.rows: list[Row] = []
        self.names: list[tuple[str, str]] = []
        components = dict.fromkeys(item.component.name for item in draft.items)
        self.of = {name: self._component(name) for name in components}

    def _support(self, maintenance: Maintenance, replacement: Task | None) -> Row:
        plant = self.plant
        row: Row = {
            "priority": maintenance.priority,
            "crew": list(plant.crews).index(maintenance.crew) if maintenance.crew else NONE,
            "spare": list(plant.spares).index(maintenance.spare) if maintenance.spare else NONE,
        }
        if replacement:
            row["replacement_cost"], row["replacement_time"] = (
                replacement.cost,
                replacement.duration,
            )
            row["replacement_age"] = replacement.interval if replacement.by_age else 0
        return row

    def _added(self, component: str, mode: str, row: Row) -> int:
        self.rows.append(row)
        self.names.append((component, mode))
        return len(self.rows) - 1

    def _of_mode(self, mode: Mode, replacement: Task | None) -> int:
        plant, failure = self.plant, mode.failure
        row = {
            "repair": self.draft.distributions.index(mode.maintenance.repair),
            "repair_cost": mode.maintenance.repair_cost,
            "capacity_loss": failure.capacity_loss,
            "repair_capacity_loss": mode.loss_in_repair,
            "age_removed": failure.age_removed,
            "is_hidden": plant.interval_of(mode, "test") is not None,
            "is_replaced": plant.interval_of(mode, "replace") is not None,
        }
        return self._added(
            mode.component, failure.name, row | self._support(mode.maintenance, replacement)
        )

    def _levels(self, name: str) -> list[int]:
        carried, critical = self.plant.maintenance_of(name).capacities, self.plant.level
        if not any(mode.has_levels for mode in self.plant.system.modes_of(name)):
            return [len(carried) or critical]
        higher = range(critical + 1, len(carried) + 1)
        return [critical, *(level for level in higher if carried[level - 1] != carried[level - 2])]

    def _component(self, name: str) -> ComponentKinds:
        plant, modes, tasks = self.plant, self.plant.modes_of(name), self.plant.tasks_on(name)
        replacements = {
            task.mode: task for task in tasks if task.kind == "replace" and not task.shutdown
        }
        if len(modes) == 1:
            whole = self._of_mode(modes[0], next(iter(replacements.values()), None))
            kinds = [(modes[0], whole)]
        else:
            whole_replacement = replacements.pop("", None)
            kinds = [(m, self._of_mode(m, replacements.get(m.failure.name))) for m in modes]
            row = self._support(plant.maintenance_of(name), whole_replacement)
            whole = self._added(name, "", row)
        levels, given = self._levels(name), plant.maintenance_of(name).capacities
        carried = [given[level - 1] for level in levels] if given else [np.inf]
        capacities = self.draft.distributions.store(np.minimum(carried, UNLIMITED))
        has_whole_tasks = len(modes) > 1 and any(not task.mode for task in tasks)
        return ComponentKinds(kinds, whole, has_whole_tasks, levels, capacities)
