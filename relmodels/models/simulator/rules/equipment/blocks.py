"""How a change of one item passes up through the blocks above it, in compiled code."""

from relmodels.models.simulator.rules.equipment.ageing import follow_blocks
from relmodels.models.simulator.rules.equipment.network_flow import (
    add_link,
    clear_network,
    greatest_flow,
    has_path,
)
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.random_numbers import advanced, uniform
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import UNLIMITED, Form, Role, State
from relmodels.models.structure.arrangements import Carrying

DOWN = -1.0  # The capacity of a node that is down.


@inlined
def _is_part_up(state: State, link: int, supposed: bool) -> bool:
    part = state.nodes[state.links[link].part]
    return part.supposed_up if supposed else part.up


@compiled
def has_enough_parts(state: State, index: int, supposed: bool) -> bool:
    """Whether the block's arrangement holds, with its parts as they are or as `supposed`."""
    block = state.nodes[index]
    if block.form == Form.NETWORK:
        clear_network(state, block.needed)
        for link in range(block.links, block.links + block.size):
            if _is_part_up(state, link, supposed):
                add_link(state, link, 1.0)
        return has_path(state, block.needed, 0.0)
    working = gap = longest_gap = 0
    for link in range(block.links, block.links + block.size):
        if _is_part_up(state, link, supposed):
            working += 1
            gap = 0
        else:
            gap += 1
            longest_gap = max(longest_gap, gap)
    if block.form == Form.CONSECUTIVE:
        return longest_gap < block.needed
    return working >= block.needed


@compiled
def _put_to_work(state: State, number: int) -> None:
    link = state.links[number]
    link.role = Role.WORKING
    state.nodes[link.block].active += 1


@compiled
def _hand_over(state: State, number: int, up: bool) -> None:
    """A standby unit has gone down or come back. A failed switch holds until a unit comes back."""
    link = state.links[number]
    block = state.nodes[link.block]
    needs_switch = not up and link.role == Role.WORKING
    if needs_switch:
        block.active -= 1
    link.role = Role.WAITING if up else Role.OUT
    if up:
        block.switch_failed = False
        if block.active < block.needed:
            _put_to_work(state, number)
    for other in range(block.links, block.links + block.size):
        if block.switch_failed or block.active >= block.needed:
            return
        waiting = state.links[other]
        if waiting.role != Role.WAITING:
            continue
        if needs_switch and waiting.switch_probability < 1 and not state.run.shuts_down:
            block.stream = advanced(block.stream)
            block.switch_failed = uniform(block.stream) > waiting.switch_probability
        if block.switch_failed:
            state.run.breakdown = True
            note(state, Happening.FAILED_SWITCH, waiting.part)
        else:
            _put_to_work(state, other)
            note(state, Happening.TAKES_OVER, waiting.part)


@compiled
def _works_after_change(state: State, number: int, up: bool) -> bool:
    """Whether the link's block works, for the arrangements that do more than count."""
    index = state.links[number].block
    block = state.nodes[index]
    if block.form != Form.STANDBY and block.form != Form.SHARED_LOAD:
        return has_enough_parts(state, index, False)
    if block.form == Form.STANDBY:
        _hand_over(state, number, up)
    for place in range(block.below, block.below + block.below_count):
        follow_blocks(state, state.lists[place])
    return (block.active if block.form == Form.STANDBY else block.working) >= block.needed


@inlined
def _count_link(state: State, number: int, up: bool) -> None:
    """Moves it across the border between the block's down links and its up links."""
    link = state.links[number]
    block = state.nodes[link.block]
    first_up = block.links + block.size - block.working
    border = first_up - 1 if up else first_up
    other = state.link_order[border]
    state.link_order[link.place] = other
    state.links[other].place = link.place
    state.link_order[border] = number
    link.place = border
    block.working += 1 if up else -1


@inlined
def count_down_time(state: State, index: int) -> None:
    """Call this before a block goes down or comes back."""
    block, run = state.nodes[index], state.run
    if run.observed and not block.up and block.reported_as != NONE:
        state.block_statistics[block.reported_as].down_time += run.now - block.down_since
    block.down_since = run.now


@inlined
def set_item_up(state: State, item: int, up: bool) -> None:
    state.nodes[item].up = up
    state.stack[0], height = item, 1
    while height:
        height -= 1
        number = state.nodes[state.stack[height]].link_upward
        while number != NONE:
            link = state.links[number]
            block = state.nodes[link.block]
            _count_link(state, number, up)
            if block.form == Form.VOTE:
                works = block.working >= block.needed
            else:
                works = _works_after_change(state, number, up)
            if works != block.up:
                count_down_time(state, link.block)
                block.up = works
                state.stack[height] = link.block
                height += 1
            number = link.next_upward


@compiled
def capacity_of(state: State, index: int) -> float:
    """From the capacities of its parts."""
    node = state.nodes[index]
    if not node.up:
        return DOWN
    if node.form == Form.ITEM:
        item = state.items[index]
        return state.numbers[item.capacities + item.grade] * (1 - item.loss)
    if node.carrying == Carrying.FLOW:
        clear_network(state, node.needed)
        for link in range(node.links, node.links + node.size):
            add_link(state, link, max(state.nodes[state.links[link].part].capacity, 0.0))
        return greatest_flow(state, node.needed)
    least, total = UNLIMITED, 0.0
    for link in range(node.links, node.links + node.size):
        carried = state.nodes[state.links[link].part].capacity
        if carried != DOWN and state.links[link].role == Role.WORKING:
            least = min(least, carried)
            total += carried
    return least if node.carrying == Carrying.LEAST else min(total, UNLIMITED)


@compiled
def update_capacities(state: State, item: int) -> None:
    """Of the item, and of the blocks above it as far as they change."""
    state.stack[0], height = item, 1
    while height:
        height -= 1
        index = state.stack[height]
        node, capacity = state.nodes[index], capacity_of(state, index)
        if capacity != node.capacity:
            node.capacity = capacity
            number = node.link_upward
            while number != NONE:
                state.stack[height] = state.links[number].block
                height += 1
                number = state.links[number].next_upward
