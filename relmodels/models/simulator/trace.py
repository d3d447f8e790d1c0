"""One replication, told event by event."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.numerics import Array
from relmodels.models.plant import followed_process
from relmodels.models.plant.description import Plant
from relmodels.models.simulator.layout.expansion import ExpandedItem
from relmodels.models.simulator.request import Request
from relmodels.models.simulator.runner import Simulator
from relmodels.models.simulator.state.happenings import WORDS, Happening, Subject
from relmodels.models.simulator.state.tables import UNLIMITED
from relmodels.models.structure.failure_modes import mode_key, spoken_key

MAX_LINES = 2_000_000


class TraceLine(NamedTuple):
    """The last four fields describe the plant once all that happens at this event is over."""

    time: float
    item: str
    event: str
    operation_state: str
    plant: str  # Up, in a planned stop or in an unplanned stop.
    output: float | None  # Per unit of time; None if the plant has no capacities.
    levels: Mapping[str, float]  # Of the buffers.


class _Teller:
    def __init__(self, plant: Plant) -> None:
        self.plant, self.simulator = plant, Simulator(plant, followed_process.as_written(plant))
        self.layout = self.simulator.layout

    @cached_property
    def _node_names(self) -> list[str]:
        """Several copies of one component or block are numbered in the order of the structure."""
        units = self.layout.draft.units
        names = [u.component.name if isinstance(u, ExpandedItem) else u.block.name for u in units]
        counts, seen, numbered = Counter(names), Counter[str](), []
        for unit, name in zip(units, names, strict=True):
            seen[name] += 1
            label = f"{name} {seen[name]}" if counts[name] > 1 else name
            is_pool = isinstance(unit, ExpandedItem) and unit.pooled
            numbered.append(f"{label} (like items, pooled)" if is_pool else label)
        return numbered

    def _name(self, subject: Subject, row: int) -> str:
        if subject == "mode":
            mode = self.layout.items.modes[row]
            _, failure_mode = self.layout.items.kinds.names[mode["kind"]]
            return spoken_key(mode_key(self._node_names[mode["item"]], failure_mode))
        if subject == "node":
            return self._node_names[row]
        if subject == "spare":
            return list(self.plant.spares)[row]
        if subject == "shutdown":
            return sorted(self.plant.shutdowns)[row]
        if subject == "buffer":
            return list(self.plant.buffers)[row]
        return ""

    def line(self, note: np.void, levels: Array) -> TraceLine:
        subject, words = WORDS[Happening(note["happening"])]
        stop = "unplanned stop" if note["stop_is_unplanned"] else "planned stop"
        output = float(note["output"]) if note["output"] < UNLIMITED else np.inf
        # A process that makes no difference is not followed.
        is_known = self.layout.process is not None or len(self.plant.used_states) == 1
        return TraceLine(
            float(note["time"]),
            self._name(subject, note["subject"]),
            words,
            self.layout.draft.states[note["operation_state"]] if is_known else "",
            "up" if note["up"] else stop,
            output if self.plant.has_output else None,
            dict(zip(self.plant.buffers, levels.tolist(), strict=True)),
        )


def trace(plant: Plant, seed: int, end: float) -> list[TraceLine]:
    """All that happens before `end` in the first replication of this seed."""
    teller = _Teller(plant)
    request = Request(seed, np.array([end]), most_events=100 * MAX_LINES, tracing=True)
    [counted] = teller.simulator.run(request, range(1))
    count = int(counted.tables["run"]["note_count"])
    if count > MAX_LINES:
        raise ModelError(f"the trace would have {count:,} lines; choose an earlier end")
    [piece] = teller.simulator.run(request._replace(room_for_notes=count), range(1))
    return list(map(teller.line, piece.tables["notes"], piece.tables["noted_levels"]))
