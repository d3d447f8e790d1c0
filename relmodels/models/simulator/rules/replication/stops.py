"""Whether the plant is down after an event, and what kind of stop that is. In compiled code."""

from relmodels.models.simulator.rules.equipment.ageing import freeze
from relmodels.models.simulator.rules.equipment.blocks import has_enough_parts
from relmodels.models.simulator.rules.equipment.items import is_beyond_repair
from relmodels.models.simulator.rules.production.flow import (
    first_linked_stage,
    last_stage,
    update_flow,
)
from relmodels.models.simulator.rules.replication.making_new import begin_renovation
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.tables import Form, State


@compiled
def _has_restorable_part(state: State, index: int) -> bool:
    """One that is down, and would come back."""
    block = state.nodes[index]
    for link in range(block.links, block.links + block.size):
        part = state.nodes[state.links[link].part]
        if part.supposed_up and not part.up:
            return True
    return False


@compiled
def _is_restorable(state: State, top: int) -> bool:
    """Whether the plant would work with every repair done."""
    for index in range(state.items.size):
        state.nodes[index].supposed_up = True
    for index in range(state.modes.size):
        if is_beyond_repair(state, index):
            state.nodes[state.modes[index].item].supposed_up = False
    for index in range(state.items.size, top + 1):
        stays_stuck = state.nodes[index].switch_failed and not _has_restorable_part(state, index)
        state.nodes[index].supposed_up = not stays_stuck and has_enough_parts(state, index, True)
    return state.nodes[top].supposed_up


@compiled
def _is_stopped_by_plan_alone(state: State, top: int) -> bool:
    """Whether the planned work would stop the plant if nothing had failed."""
    for index in range(state.items.size):
        state.nodes[index].supposed_up = state.items[index].planned == 0
    for index in range(state.items.size, top + 1):
        state.nodes[index].supposed_up = has_enough_parts(state, index, True)
    is_stopped = False
    for number in range(first_linked_stage(state), last_stage(state) + 1):
        is_stopped = is_stopped or not state.nodes[state.stages[number].node].supposed_up
    return is_stopped


@compiled
def _waits_for_planned_work(state: State) -> bool:
    """Whether an item in planned work is among those that keep the plant down."""
    height = 0
    for number in range(first_linked_stage(state), last_stage(state) + 1):
        if not state.nodes[state.stages[number].node].up:
            state.stack[height] = state.stages[number].node
            height += 1
    while height:
        height -= 1
        index = state.stack[height]
        node = state.nodes[index]
        if node.form == Form.ITEM and state.items[index].planned:
            return True
        for place in range(node.links, node.links + node.size - node.working):
            state.stack[height] = state.links[state.link_order[place]].part
            height += 1
    return False


@inlined
def _judge_stop(state: State, top: int, begun_by_failure: bool) -> None:
    """A stop is unplanned if a failure begins it, or once it waits for no planned work."""
    run = state.run
    is_lost = run.renovation != NONE and run.beyond_repair > 0 and not _is_restorable(state, top)
    if not run.stop_is_unplanned and (
        begun_by_failure or is_lost or not run.planned or not _waits_for_planned_work(state)
    ):
        run.stop_is_unplanned = True
        state.totals[run.totals_row].unplanned += 1
    if is_lost and not run.until_stop:
        begin_renovation(state)
        if run.has_line:
            update_flow(state)


@inlined
def update_plant(state: State) -> None:
    """Call this after each event."""
    run = state.run
    top = state.operation_states[run.operation_state].top
    up = (update_flow(state) if run.has_line else state.nodes[top].up) and not run.renovating
    begun_by_failure, begun_by_buffer = run.up and run.breakdown, run.up and run.ran_empty
    run.breakdown = run.ran_empty = False
    if up and run.up:
        return
    if up != run.up:
        run.up = up
        run.stop_is_unplanned = False
        if up:
            state.totals[run.stop_row].stop_time += run.now - run.stop_began
        else:
            state.totals[run.totals_row].stops += 1
            run.stop_began = run.now
            run.stop_row = run.totals_row
        if run.freezes:
            freeze(state, not up)
    run.planned_down = False
    if not up and not run.renovating:
        run.planned_down = run.planned > 0 and _is_stopped_by_plan_alone(state, top)
        _judge_stop(state, top, begun_by_failure or (begun_by_buffer and not run.planned_down))
