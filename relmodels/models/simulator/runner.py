"""Runs replications on threads. They are cut into the same pieces however many there are."""

import hashlib
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from typing import Any, NamedTuple, cast

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.operation.process import Process
from relmodels.models.outcomes import statistics
from relmodels.models.plant.description import Plant
from relmodels.models.simulator.layout.plant import Layout
from relmodels.models.simulator.request import Request
from relmodels.models.simulator.rules.replication.event_loop import simulate
from relmodels.models.simulator.runtime.records import blank_table
from relmodels.models.simulator.runtime.threads import allowed_threads
from relmodels.models.simulator.state.happenings import Note
from relmodels.models.simulator.state.tables import State

_LEAST_PIECES = 8
_PIECE_CELLS = 500_000  # Of its totals.
_THREADED_EVENTS = 20_000  # Fewer are not worth a thread.
_NEVER_WRITTEN = ("distributions", "lists", "numbers", "transitions", "demand_profile")


class Piece(NamedTuple):
    """The results of some replications.

    `totals` has an axis for the replications, one for the checkpoints, and one for the running sums
    of `statistics.TOTALS`. `tables` is the state as the last replication left it.
    """

    totals: Array
    ends: Array
    events: float
    tables: dict[str, Array]


def _digest_of(parts: Iterable[object]) -> str:
    total = hashlib.blake2b(digest_size=20)
    for part in parts:
        if isinstance(part, np.ndarray):
            # Field by field, since the padding between them holds anything.
            for name in part.dtype.names or (None,):
                total.update(np.ascontiguousarray(part[name] if name else part).tobytes() + b"|")
        else:
            total.update(repr(part).encode() + b"|")
    return total.hexdigest()


class Simulator:
    def __init__(self, plant: Plant, process: Process | None) -> None:
        self.layout = Layout(plant, process)
        self._events_each = np.inf

    @cached_property
    def _digest(self) -> str:
        return _digest_of(self.layout.tables.values())

    def key_of(self, request: Request, *more: object) -> str:
        """Equal keys mean equal results."""
        return _digest_of([self._digest, *request, *more])

    def _results(self, request: Request, count: int) -> dict[str, Array]:
        tables = self.layout.tables
        return {
            "checkpoints": np.array(request.checkpoints, float),
            "ends": np.zeros(count),
            "totals": blank_table(statistics.Totals, count * request.checkpoints.size + 1),
            "cause_statistics": blank_table(statistics.CauseStatistics, len(statistics.Cause)),
            "charge_statistics": blank_table(
                statistics.ChargeStatistics, tables["kinds"].size * len(statistics.Cause)
            ),
            "mode_statistics": blank_table(statistics.ModeStatistics, tables["kinds"].size),
            "block_statistics": blank_table(
                statistics.BlockStatistics, len(self.layout.blocks.copies)
            ),
            "crew_statistics": blank_table(statistics.CrewStatistics, tables["crews"].size),
            "spare_statistics": blank_table(statistics.SpareStatistics, tables["spares"].size),
            "item_statistics": blank_table(statistics.ItemModeStatistics, tables["modes"].size),
            "spares_used": np.zeros((count if request.detailed else 0, tables["spares"].size)),
            "spares_lacking": np.zeros((count if request.detailed else 0, tables["spares"].size)),
            "stage_statistics": blank_table(statistics.StageStatistics, tables["stages"].size),
            "buffer_statistics": blank_table(statistics.BufferStatistics, tables["buffers"].size),
            "level_statistics": blank_table(
                statistics.LevelBin, tables["buffers"].size * statistics.LEVEL_BINS
            ),
            "noted_levels": np.zeros((request.room_for_notes, tables["buffers"].size)),
            "capacity_bins": blank_table(statistics.CapacityBin, statistics.CAPACITY_BINS + 1),
            "notes": blank_table(Note, request.room_for_notes),
        }

    def _piece(self, request: Request, replications: range) -> Piece:
        tables = self._results(request, len(replications))
        for name, table in self.layout.tables.items():
            tables[name] = table if name in _NEVER_WRITTEN else table.copy()
        for name in {*Request._fields} & {*(tables["run"].dtype.names or ())}:
            tables["run"][name] = getattr(request, name)
        state = State(**cast(dict[str, Any], tables))
        with np.errstate(all="ignore"):  # As in compiled code, when it runs as plain Python.
            simulate(state, np.uint64(request.seed), replications.start)
        events = float(tables["run"]["events"])
        self._events_each = events / len(replications)
        totals = tables["totals"][:-1].view(float)
        totals = totals.reshape(len(replications), -1, len(statistics.TOTALS))
        return Piece(totals.cumsum(axis=1), tables["ends"], events, tables)

    def run(self, request: Request, replications: range) -> Iterator[Piece]:
        """A replication's number and the seed decide its random numbers."""
        fitting = _PIECE_CELLS // (request.checkpoints.size * len(statistics.TOTALS))
        size = max(min(int(np.ceil(len(replications) / _LEAST_PIECES)), fitting), 1)
        pieces = [replications[start : start + size] for start in range(0, len(replications), size)]
        threads = allowed_threads()
        if threads == 1 or self._events_each * len(replications) < _THREADED_EVENTS:
            yield from map(partial(self._piece, request), pieces)
            return
        at_once = 8 * threads  # So that few results wait in memory.
        with ThreadPoolExecutor(threads) as pool:
            for start in range(0, len(pieces), at_once):
                yield from pool.map(partial(self._piece, request), pieces[start : start + at_once])
