"""The flow through a line of stages and buffers, in compiled code.

Between two events every rate is constant, so each buffer's timer is set to the exact moment at
which it runs empty or full.
"""

import math

from relmodels.models.plant.description import MEETS_DEMAND
from relmodels.models.simulator.rules.equipment.items import update_item
from relmodels.models.simulator.rules.mechanics.timers import start_timer
from relmodels.models.simulator.rules.production.operation import present_demand
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.tables import UNLIMITED, State

_BEYOND_ANY_RATE = UNLIMITED / 1e100  # A part of an unlimited capacity is unlimited too.


@inlined
def last_stage(state: State) -> int:
    line = state.operation_states[state.run.operation_state]
    return line.stages + line.stage_count - 1


@inlined
def stage_capacity(state: State, number: int) -> float:
    return max(state.nodes[state.stages[number].node].capacity, 0.0)


@inlined
def _set_rates(state: State, first: int, last: int) -> None:
    """Empty buffers pass a limit on downstream, and then full ones pass it upstream."""
    for number in range(first, last + 1):
        stage = state.stages[number]
        stage.rate = 0.0 if state.run.renovating else stage_capacity(state, number)
        if number == first:
            stage.rate = min(stage.rate, state.operation_states[state.run.operation_state].supply)
        elif state.buffers[stage.buffer].level == 0:
            stage.rate = min(stage.rate, state.stages[number - 1].rate)
    state.stages[last].rate = min(state.stages[last].rate, present_demand(state))
    for number in range(last, first, -1):
        stage, before = state.stages[number], state.stages[number - 1]
        if state.buffers[stage.buffer].level == state.buffers[stage.buffer].size:
            before.rate = min(before.rate, stage.rate)


@compiled
def _move_at_once(state: State, start: int) -> None:
    """Stages that nothing limits, from `start` on, empty the buffer before or fill the next."""
    end = start
    while state.stages[end].rate > _BEYOND_ANY_RATE:
        end += 1
    sink = state.buffers[state.stages[end].buffer]
    amount = room = sink.size - sink.level
    if start > state.operation_states[state.run.operation_state].stages:
        source = state.buffers[state.stages[start].buffer]
        amount = min(room, source.level)
        source.level -= amount
        source.net_rate = math.nan  # So that its timer is set anew.
    sink.level = sink.size if amount == room else sink.level + amount
    sink.net_rate = math.nan
    if state.run.observed:
        for number in range(start, end):
            state.stage_statistics[number].throughput += amount


@inlined
def _set_net_rates(state: State, first: int, last: int) -> None:
    for number in range(state.buffers.size):
        state.buffers[number].next_net_rate = 0.0
    for number in range(first + 1, last + 1):
        entering, leaving = state.stages[number - 1].rate, state.stages[number].rate
        if min(entering, leaving) < max(entering, leaving) * MEETS_DEMAND:
            state.buffers[state.stages[number].buffer].next_net_rate = entering - leaving
    for number in range(state.buffers.size):
        buffer = state.buffers[number]
        if buffer.next_net_rate != buffer.net_rate:
            buffer.net_rate, time = buffer.next_net_rate, math.inf
            if buffer.net_rate > 0:
                time = (buffer.size - buffer.level) / buffer.net_rate
            elif buffer.net_rate < 0:
                time = buffer.level / -buffer.net_rate
            start_timer(state, Event.BUFFER_LIMIT, number, time)


@inlined
def _link_to_the_last(state: State, first: int, last: int) -> None:
    """Finds the stages that the output depends on now, as only empty buffers lie between."""
    run, linked = state.run, last
    capacity = stage_capacity(state, last)
    while linked > first:
        buffer = state.buffers[state.stages[linked].buffer]
        if buffer.level > 0 or buffer.net_rate > 0:
            break
        linked -= 1
        capacity = min(capacity, stage_capacity(state, linked))
    if linked == first:
        capacity = min(capacity, state.operation_states[run.operation_state].supply)
    run.first_linked, run.line_capacity = linked, capacity


@compiled
def _tell_items_which_stages_run(state: State, first: int, last: int) -> None:
    for number in range(state.stages.size):
        stage = state.stages[number]
        if stage.runs != (first <= number <= last and stage.rate > 0):
            stage.runs = not stage.runs
            for place in range(stage.items, stage.items + stage.item_count):
                state.items[state.lists[place]].running_stages += 1 if stage.runs else -1
                update_item(state, state.lists[place])


@compiled
def update_flow(state: State) -> bool:
    """Call this after each event. False if the last stage is down, or cut off from one that is."""
    run = state.run
    first, last = state.operation_states[run.operation_state].stages, last_stage(state)
    _set_rates(state, first, last)
    number = first
    while number < last:
        if state.stages[number].rate > _BEYOND_ANY_RATE:
            _move_at_once(state, number)
            _set_rates(state, first, last)
            number = first
        else:
            number += 1
    _set_net_rates(state, first, last)
    _link_to_the_last(state, first, last)
    if run.idles and not run.renovating:
        _tell_items_which_stages_run(state, first, last)
    up = True
    for number in range(run.first_linked, last + 1):
        up = up and state.nodes[state.stages[number].node].up
    return up


@inlined
def first_linked_stage(state: State) -> int:
    return state.run.first_linked if state.run.has_line else last_stage(state)
