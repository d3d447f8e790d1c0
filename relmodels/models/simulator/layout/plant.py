"""Writes a plant into the tables of the simulation state."""

from collections import defaultdict
from typing import Any

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.operation.process import Process, normalised
from relmodels.models.outcomes.statistics import CAPACITY_BINS
from relmodels.models.plant.description import Plant
from relmodels.models.simulator.layout.blocks import BlockLayout
from relmodels.models.simulator.layout.calendar import CalendarLayout
from relmodels.models.simulator.layout.draft import Draft, Row
from relmodels.models.simulator.layout.items import ItemLayout
from relmodels.models.simulator.layout.line import LineLayout
from relmodels.models.simulator.runtime.records import blank_table, table_of
from relmodels.models.simulator.state import tables as records
from relmodels.models.simulator.state.events import TIMER_COUNTS, Event, Timer


def _timer_tables(tables: dict[str, Array]) -> dict[str, Array]:
    """The tournament needs a power of two, so the last timers are never set."""
    counts = [TIMER_COUNTS[event](tables) for event in Event]
    rows: list[Row] = [
        {"time": np.inf, "event": event, "subject": subject}
        for event, count in zip(Event, counts, strict=True)
        for subject in range(count)
    ]
    size = 1 << (len(rows) - 1).bit_length()
    return {
        "timers": table_of(Timer, rows + [{"time": np.inf}] * (size - len(rows))),
        "first_timers": np.cumsum([0, *counts], dtype=np.int64),
        "tournament": np.full(2 * size, np.iinfo(np.int64).max),
    }


class Layout:
    """`process` is the operation process to follow; None if the operation state never changes."""

    def __init__(self, plant: Plant, process: Process | None) -> None:
        self.plant, self.process = plant, process
        self.draft = Draft(plant, list(process.states) if process else plant.used_states[:1])
        self.blocks = BlockLayout(self.draft)
        self.items = ItemLayout(self.draft, self.blocks)
        self.line, self.calendar = LineLayout(self.draft), CalendarLayout(self.draft, self.items)
        self.tables = self._tables()

    def _spares(self) -> list[Row]:
        rows, ring = [], 0
        users = [self.items.kinds.rows[mode["kind"]]["spare"] for mode in self.items.modes]
        for number, spare in enumerate(self.plant.spares.values()):
            ring_size = spare.stock + users.count(number) + 1
            terms = {"stock": spare.stock, "lead_time": spare.lead_time, "price": spare.price}
            rows.append(terms | {"ring": ring, "ring_size": ring_size})
            ring += ring_size
        return rows

    def _transitions(self, process: Process) -> Array:
        """Without initial probabilities, a replication starts at a random moment of the long
        run."""
        initial = self.plant.initial if self.plant.process else None
        rows, chances = [], defaultdict[int, float](float)
        numbered = sorted(enumerate(process.transitions), key=lambda pair: pair[1].source)
        for number, (source, target, probability, stay) in numbered:
            chances[source] += probability
            row = {"source": source, "target": target, "chance": chances[source]}
            row["stay"] = row["first_stay"] = self.draft.distributions.index(stay)
            if initial is not None:
                row["first_chance"] = initial[source] * probability
            elif share := process.embedded[source] * process.means[number]:
                row["first_chance"] = share * probability
                row["first_stay"] = self.draft.distributions.residual(stay)
            rows.append(row)
        table = table_of(records.TransitionRecord, rows)
        table["first_chance"] = np.cumsum(normalised(table["first_chance"]))
        return table

    def _operation_states(self, transitions: Array) -> list[Row]:
        rows, plant, draft = [], self.plant, self.draft
        for place, (name, top) in enumerate(zip(draft.states, draft.top_numbers, strict=True)):
            first, end = np.searchsorted(transitions["source"], [place, place + 1])
            row = {"transitions": first, "transition_count": end - first, "top_number": top}
            row["top"] = draft.node_of[draft.expansion.tops[top]]
            if plant.has_output and name in plant.used_states:
                row["demand"] = plant.demand_in(name)
            if name in plant.supplies:
                row["supply"] = plant.supplies[name]
            rows.append(row | self.line.of_top[top])
        return rows

    def _bin_width(self) -> float:
        """The bins reach to twice the greatest capacity or demand that is finite."""
        plant = self.plant
        if not plant.has_output:
            return 1.0
        amounts = [plant.new_capacity(top) for top in self.draft.expansion.structures]
        amounts += map(plant.demand_in, plant.used_states)
        greatest = max((amount for amount in amounts if amount < np.inf), default=0) or 1.0
        return 2 * greatest / CAPACITY_BINS

    def _peak_flow(self) -> float:
        plant = self.plant
        if not plant.has_output:
            return 0.0
        growth = plant.demand_profile.factors.max(initial=1.0) if plant.demand_profile else 1.0
        flows = [growth * plant.demand_in(state) for state in plant.used_states]
        return max(
            (flow for flow in [*flows, *plant.supplies.values()] if flow < np.inf), default=0
        )

    def _run(self) -> Array:
        plant, draft, items = self.plant, self.draft, self.items
        row: dict[str, Any] = {
            "has_output": plant.has_output,
            "has_line": bool(plant.buffers or plant.supplies),
            "freezes": not plant.ageing_while_down and not plant.buffers,
            "idles": self.line.idles,
            "renovation": draft.distributions.index(plant.renovation),
            "bin_width": self._bin_width(),
            "peak_flow": self._peak_flow(),
        }
        row["state_dependent"], row["state_dependent_count"] = draft.listed(
            index for index, process in enumerate(items.processes.rows) if "by_state" in process
        )
        row["moved"], row["moved_count"] = draft.listed(items.moved)
        return table_of(records.Run, [row]).reshape(())

    def _tables(self) -> dict[str, Array]:
        """All of the state but the request and its results."""
        draft, blocks, items = self.draft, self.blocks, self.items
        transitions = table_of(records.TransitionRecord, [])
        if self.process:
            transitions = self._transitions(self.process)
        for number, count in self.line.stage_counts.items():
            items.items[number]["stage_count"] = count
        tables = {
            "run": self._run(),
            "processes": table_of(records.FailureProcess, items.processes.rows),
            "kinds": table_of(records.ModeKind, items.kinds.rows),
            "modes": table_of(records.ModeRecord, items.modes),
            "jobs": blank_table(records.JobRecord, len(items.modes)),
            "items": table_of(records.ItemRecord, items.items),
            "routes": table_of(records.Route, items.routes),
            "nodes": table_of(records.NodeRecord, blocks.nodes),
            "links": table_of(records.Link, blocks.links),
            "crews": table_of(records.CrewRecord, self.calendar.crews),
            "spares": table_of(records.SpareRecord, self._spares()),
            "tasks": table_of(records.TaskRecord, self.calendar.tasks),
            "shutdowns": table_of(records.ShutdownRecord, self.calendar.shutdowns),
            "demand_profile": self.calendar.demand_profile(),
            "buffers": table_of(records.BufferRecord, self.line.buffers),
            "stages": table_of(records.StageRecord, self.line.stages),
            "transitions": transitions,
            "operation_states": table_of(
                records.OperationState, self._operation_states(transitions)
            ),
        }
        speeds = np.array(list(items.processes.clocks))
        depth = len(blocks.nodes) + len(blocks.links) + 1
        return {
            **tables,
            **_timer_tables(tables),
            "distributions": table_of(records.DistributionRecord, draft.distributions.rows),
            "lists": np.array(draft.lists, np.int32),
            "numbers": np.concatenate(draft.distributions.numbers),
            "deliveries": np.zeros(tables["spares"]["ring_size"].sum()),
            "link_order": np.arange(len(blocks.links), dtype=np.int32),
            "clock_speeds": np.column_stack([speeds, speeds.max(axis=1)]).copy(order="C"),
            "clock_readings": np.zeros(len(speeds)),
            "parked": np.zeros(len(items.processes.rows), np.int32),
            "stack": np.zeros(depth, np.int32),
            "weights": np.zeros(depth),
            "depths": np.zeros(depth, np.int32),
            "trail": np.zeros(depth, np.int32),
            "teams": np.zeros(self.calendar.team_places, np.int32),
            "flows": np.zeros((blocks.most_vertices + 2, blocks.most_vertices + 2)),
            "path": np.zeros(2 * blocks.most_vertices, np.int32),
        }
