"""The buffers' levels and their statistics, in compiled code."""

from relmodels.models.outcomes.statistics import LEVEL_BINS
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.timers import ringing_time, stop_timer
from relmodels.models.simulator.rules.production.flow import last_stage
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import State

_ROUNDING = 1e-13


@compiled
def _count_level(state: State, number: int, before: float, time: float) -> None:
    """The level has moved evenly from `before` to where it is."""
    buffer, statistics = state.buffers[number], state.buffer_statistics[number]
    low, high = min(before, buffer.level), max(before, buffer.level)
    statistics.level_time += (low + high) / 2 * time
    if high == 0:
        statistics.empty_time += time
    if low == buffer.size:
        statistics.full_time += time
    if high == 0 or low == buffer.size:
        return
    low, high = low / buffer.size * LEVEL_BINS, high / buffer.size * LEVEL_BINS
    for step in range(min(int(low), LEVEL_BINS - 1), min(int(high), LEVEL_BINS - 1) + 1):
        share = (min(high, step + 1) - max(low, step)) / (high - low) if high > low else 1.0
        state.level_statistics[number * LEVEL_BINS + step].time += share * time


@compiled
def reach_limit(state: State, number: int) -> None:
    buffer = state.buffers[number]
    if buffer.net_rate == 0:  # The passing of time has seen to it.
        return
    if buffer.net_rate > 0:
        buffer.level = buffer.size
        note(state, Happening.RUNS_FULL, number)
    else:
        buffer.level = 0.0
        state.run.ran_empty = True
        note(state, Happening.RUNS_EMPTY, number)
    buffer.net_rate = 0.0
    stop_timer(state, Event.BUFFER_LIMIT, number)


@inlined
def move_levels(state: State, time: float) -> None:
    """Over the `time` that has just passed.

    A limit that falls on the present instant is reached now, so that every event sees it.
    """
    run = state.run
    for number in range(state.buffers.size):
        buffer = state.buffers[number]
        before = buffer.level
        buffer.level = min(max(before + buffer.net_rate * time, 0.0), buffer.size)
        if buffer.size > 0:
            state.totals[run.totals_row].stored += (before + buffer.level) / 2 / buffer.size * time
        if run.observed:
            _count_level(state, number, before, time)
        if ringing_time(state, Event.BUFFER_LIMIT, number) <= run.now * (1 + _ROUNDING):
            reach_limit(state, number)
    if run.observed:
        first = state.operation_states[run.operation_state].stages
        for number in range(first, last_stage(state) + 1):
            state.stage_statistics[number].throughput += state.stages[number].rate * time


@compiled
def fill_buffers(state: State, staggered: bool) -> None:
    """For the long run, the replications start empty and full by turns."""
    for number in range(state.buffers.size):
        buffer = state.buffers[number]
        buffer.level = buffer.initial
        if state.run.staggers:
            buffer.level = buffer.size if staggered else 0.0
        buffer.net_rate = 0.0
        stop_timer(state, Event.BUFFER_LIMIT, number)
