"""Which items, and which causes, the plant's downtime and lost output go to. In compiled code."""

from relmodels.models.outcomes.statistics import Cause
from relmodels.models.plant.description import MEETS_DEMAND
from relmodels.models.simulator.rules.production.flow import (
    first_linked_stage,
    last_stage,
    stage_capacity,
)
from relmodels.models.simulator.rules.production.operation import present_demand
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.tables import UNLIMITED, Condition, Form, JobStatus, State
from relmodels.models.structure.arrangements import Carrying

_CAUSES = len(Cause)
_RESERVE_WEIGHT = 1e-6  # Of capacity beyond any flow. It decides only where no other is lacking.


@inlined
def _cause_of(state: State, index: int) -> int:
    mode = state.modes[index]
    job = state.jobs[index]
    if job.takes_out:
        return Cause.planned
    if mode.condition == Condition.HIDDEN:
        return Cause.unseen
    if job.status == JobStatus.NEEDS_SPARE:
        return Cause.waiting_for_spare
    if job.status == JobStatus.NEEDS_CREW and not state.crews[state.kinds[mode.kind].crew].on_duty:
        return Cause.off_shift
    if job.status != JobStatus.NO_JOB and job.status != JobStatus.AT_WORK:
        return Cause.waiting_for_crew
    return Cause.repair


@inlined
def _holds_back(state: State, index: int) -> bool:
    """Whether the mode is among the reasons for its item's present capacity."""
    mode = state.modes[index]
    item = state.items[mode.item]
    if item.planned:
        return state.jobs[index].takes_out or mode.loss >= 1
    return mode.loss > 0 and mode.loss == item.loss


@inlined
def _charge(
    state: State, kind: int, cause: int, downtime: float, loss: float, lack: float, depth: int
) -> None:
    """Also to the `depth` blocks of the `trail`, through which the share has come down."""
    state.charge_statistics[kind * _CAUSES + cause].loss += loss
    state.charge_statistics[kind * _CAUSES + cause].lack += lack
    state.cause_statistics[cause].downtime += downtime
    state.cause_statistics[cause].loss += loss
    is_planned, of_mode = (
        cause in (Cause.planned.value, Cause.shutdown.value),
        state.mode_statistics[kind],
    )
    of_mode.downtime += downtime
    of_mode.loss += loss
    if is_planned:
        of_mode.planned_downtime += downtime
        of_mode.planned_loss += loss
    for place in range(depth):
        of_block = state.block_statistics[state.trail[place]]
        of_block.downtime += downtime
        of_block.loss += loss
        if is_planned:
            of_block.planned_downtime += downtime
            of_block.planned_loss += loss


@compiled
def _charge_item(
    state: State, index: int, downtime: float, loss: float, lack: float, depth: int
) -> None:
    """In equal shares to the modes that hold it back."""
    item, reasons = state.items[index], 0
    if item.shutdowns:
        _charge(state, item.kind, Cause.shutdown.value, downtime, loss, lack, depth)
        return
    for mode in range(item.modes, item.modes + item.mode_count):
        if _holds_back(state, mode):
            reasons += 1
    if not reasons:  # It is in a lower reliability state.
        _charge(state, item.kind, Cause.repair.value, downtime, loss, lack, depth)
        return
    for mode in range(item.modes, item.modes + item.mode_count):
        if _holds_back(state, mode):
            kind, cause = state.modes[mode].kind, _cause_of(state, mode)
            _charge(state, kind, cause, downtime / reasons, loss / reasons, lack / reasons, depth)
            if cause != Cause.planned:
                state.item_statistics[mode].downtime += downtime / reasons
                state.item_statistics[mode].loss += loss / reasons


@inlined
def _lack_of(state: State, block: int, part: int) -> float:
    """The weight of a part in the loss of a block that works."""
    whole, node = state.nodes[block], state.nodes[part]
    is_weakest = 0 <= node.capacity * MEETS_DEMAND <= whole.capacity
    if whole.carrying == Carrying.LEAST and not is_weakest:
        return 0.0
    return min(node.new_capacity, whole.new_capacity) - max(node.capacity, 0.0)


@compiled
def _pass_down(state: State, stage: int, downtime: float, loss: float, lack: float) -> None:
    """A block that is down passes its share on to its parts that are down, in equal shares.

    A block that carries too little passes it on to its weakest parts if they are in series, and
    else to all its parts in proportion to what they lack.
    """
    top, depth = state.operation_states[state.run.operation_state].top, 0
    if top != stage and state.nodes[top].reported_as != NONE:
        state.trail[0], depth = state.nodes[top].reported_as, 1
    state.stack[0], state.weights[0], state.depths[0], height = stage, 1.0, depth, 1
    while height:
        height -= 1
        index, share, depth = state.stack[height], state.weights[height], state.depths[height]
        node = state.nodes[index]
        if node.form == Form.ITEM:
            _charge_item(state, index, share * downtime, share * loss, share * lack, depth)
            continue
        if node.reported_as != NONE:
            state.trail[depth] = node.reported_as
            depth += 1
        first, total = height, 0.0
        candidates = node.size if node.up else node.size - node.working
        for place in range(node.links, node.links + candidates):
            part = state.links[state.link_order[place]].part
            weight = _lack_of(state, index, part) if node.up else 1.0
            if weight > 0:
                state.stack[height], state.weights[height] = part, weight
                state.depths[height] = depth
                height += 1
                total += weight
        for place in range(first, height):
            state.weights[place] *= share / total


@inlined
def _count_bottleneck(state: State, time: float, loss: float) -> float:
    """Gives the part of the loss that the linked stages would have even if they were new."""
    line, first = state.operation_states[state.run.operation_state], first_linked_stage(state)
    demand = present_demand(state)
    most, narrowest = line.supply if first == line.stages else UNLIMITED, NONE
    for number in range(first, last_stage(state) + 1):
        carried = state.nodes[state.stages[number].node].new_capacity
        if carried < most:
            most, narrowest = carried, number
    if most >= demand * MEETS_DEMAND:
        return 0.0
    unexplained = min((demand - most) * time, loss)
    state.cause_statistics[Cause.bottleneck].loss += unexplained
    if narrowest == NONE:
        state.stage_statistics[first].lack_of_supply += unexplained
    else:
        state.stage_statistics[narrowest].bottleneck += unexplained
    return unexplained


@inlined
def _limits_flow(state: State, number: int) -> bool:
    run = state.run
    if not run.up:
        return not state.nodes[state.stages[number].node].up
    return not run.has_line or stage_capacity(state, number) * MEETS_DEMAND <= run.line_capacity


@compiled
def attribute(state: State, time: float, downtime: float, loss: float) -> None:
    """In equal shares to the stages that limit the flow, through empty buffers."""
    if loss > 0:
        loss -= _count_bottleneck(state, time, loss)
    if state.run.renovating:
        state.cause_statistics[Cause.renovation].downtime += downtime
        state.cause_statistics[Cause.renovation].loss += loss
        return
    if downtime == 0 and loss == 0:
        return
    first, last, limiting = first_linked_stage(state), last_stage(state), 0
    for number in range(first, last + 1):
        if _limits_flow(state, number):
            limiting += 1
    for number in range(first, last + 1):
        if _limits_flow(state, number):
            _pass_down(state, state.stages[number].node, downtime / limiting, loss / limiting, 0.0)


@compiled
def count_lack(state: State, time: float) -> None:
    """Charges what each stage lacks of its capacity, as far as the line could use that."""
    line = state.operation_states[state.run.operation_state]
    last = last_stage(state)
    for number in range(line.stages, last + 1):
        node = state.stages[number].node
        when_new = state.nodes[node].new_capacity
        capacity = stage_capacity(state, number)
        if capacity >= when_new * MEETS_DEMAND:
            continue
        useful = min(when_new, state.run.peak_flow)
        if number == line.stages:
            useful = min(useful, line.supply)
        if number == last:
            useful = min(useful, present_demand(state))
        lack = max(useful - capacity, _RESERVE_WEIGHT * useful * (1 - capacity / when_new))
        _pass_down(state, node, 0.0, 0.0, lack * time)
