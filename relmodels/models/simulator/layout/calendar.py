"""The crews, tasks, shutdowns and demand profile of the simulation state."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.plant.calendar import Shutdown
from relmodels.models.plant.maintenance import Task
from relmodels.models.simulator.layout.draft import Draft, Row
from relmodels.models.simulator.layout.expansion import ExpandedItem, items_below
from relmodels.models.simulator.layout.items import ItemLayout
from relmodels.models.simulator.runtime.records import blank_table
from relmodels.models.simulator.state.tables import DemandStep, TaskKind


class CalendarLayout:
    """The shutdowns are in the order of their names."""

    def __init__(self, draft: Draft, items: ItemLayout) -> None:
        self.draft, self.items, self.plant = draft, items, draft.plant
        self.team_places = 0
        self.crews = [self._crew(name) for name in self.plant.crews]
        self.tasks: list[Row] = []
        # The items of a type share one timer, unless their records give them different dates.
        for _, alike in groupby(self.plant.calendar_tasks, lambda task: task.name):
            task, *others = alike
            by_date = defaultdict(list)
            for mode in (mode for one in (task, *others) for mode in items.modes_of(one)):
                by_date[task.next_due(items.starts[mode])].append(mode)
            for date, modes in by_date.items():
                self._add_task(task, modes, date)
        self.shutdowns = [self._shutdown(name) for name in sorted(self.plant.shutdowns)]

    def _crew(self, name: str) -> Row:
        crew = self.plant.crews[name]
        row: Row = {"size": crew.size, "call_out": crew.call_out}
        if crew.shifts:
            row |= {
                "full_size": crew.size,
                "off_hours_size": crew.off_hours_size,
                "week": crew.shifts.week,
                "changes": self.draft.distributions.store(np.array(crew.shifts.changes)),
                "change_count": len(crew.shifts.changes),
                "starts_on_duty": crew.shifts.starts_on_duty,
                "team": self.team_places,
            }
            self.team_places += crew.size
        return row

    def _add_task(self, task: Task, modes: Sequence[int], first_date: float) -> None:
        row: Row = {
            "kind": TaskKind[task.kind],
            "start": first_date,
            "interval": task.interval,
            "every": task.every,
            "duration": task.duration,
            "cost": task.cost,
        }
        row["modes"], row["mode_count"] = self.draft.listed(modes)
        self.tasks.append(row | (task.inspection._asdict() if task.inspection else {}))

    def _items_of(self, shutdown: Shutdown) -> list[int]:
        draft = self.draft
        if not shutdown.targets:
            return list(range(len(draft.items)))
        named = [
            unit
            for unit in draft.units
            if (unit.component if isinstance(unit, ExpandedItem) else unit.block).name
            in shutdown.targets
        ]
        return sorted({draft.node_of[item] for unit in named for item in items_below(unit)})

    def _shutdown(self, name: str) -> Row:
        shutdown, first_task = self.plant.shutdowns[name], len(self.tasks)
        items = self._items_of(shutdown)
        within = set(items)
        for task in self.plant.tasks:
            if task.shutdown == name:
                modes = self.items.modes_of(task)
                modes = [mode for mode in modes if self.items.modes[mode]["item"] in within]
                self._add_task(task, modes, first_date=np.inf)
        row: Row = {
            "start": shutdown.start,
            "interval": shutdown.interval,
            "duration": shutdown.duration,
            "cost": shutdown.cost,
            "tasks": first_task,
            "task_count": len(self.tasks) - first_task,
        }
        row["items"], row["item_count"] = self.draft.listed(items)
        return row

    def demand_profile(self) -> Array:
        profile = self.plant.demand_profile
        table = blank_table(DemandStep, profile.starts.size if profile else 0)
        if profile:
            table["start"], table["factor"] = profile.starts, profile.factors
        return table
