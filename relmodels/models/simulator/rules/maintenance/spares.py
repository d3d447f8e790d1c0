"""Stocks of spares, in compiled code. Taking one orders another."""

from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.timers import set_timer, start_timer, stop_timer
from relmodels.models.simulator.rules.mechanics.waits import begin_wait, end_wait
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import JobStatus, State


@inlined
def count_stock_time(state: State, number: int) -> None:
    """Call this before the stock on hand changes."""
    spare, run = state.spares[number], state.run
    if run.observed:
        state.spare_statistics[number].stock_time += spare.on_hand * (run.now - spare.on_hand_since)
    spare.on_hand_since = run.now


@compiled
def _order(state: State, number: int) -> None:
    spare = state.spares[number]
    place = (spare.oldest_order + spare.on_order) % spare.ring_size
    state.deliveries[spare.ring + place] = state.run.now + spare.lead_time
    spare.on_order += 1
    if spare.on_order == 1:
        start_timer(state, Event.DELIVERY, number, spare.lead_time)


@compiled
def _wait_for_spare(state: State, number: int, index: int) -> None:
    spare = state.spares[number]
    begin_wait(state, index, JobStatus.NEEDS_SPARE)
    state.jobs[index].next_in_queue = NONE
    if spare.first_in_queue == NONE:
        spare.first_in_queue = index
    else:
        state.jobs[spare.last_in_queue].next_in_queue = index
    spare.last_in_queue = index
    note(state, Happening.WAITS_FOR_SPARE, index)


@compiled
def take_spare(state: State, number: int, index: int) -> bool:
    """Take one for the job `index`. Give False if it must wait for a delivery."""
    spare, run = state.spares[number], state.run
    is_there = spare.lead_time == 0 or spare.on_hand > 0
    state.totals[run.totals_row].parts += spare.price
    if run.observed:
        state.spare_statistics[number].demands += 1
        state.spares_used[run.replication, number] += 1
        if is_there:
            state.spare_statistics[number].filled += 1
        else:
            state.spares_lacking[run.replication, number] += 1
    if spare.lead_time > 0:
        _order(state, number)
        if not is_there:
            _wait_for_spare(state, number, index)
            return False
        count_stock_time(state, number)
        spare.on_hand -= 1
    note(state, Happening.TAKES_SPARE, index)
    return True


@compiled
def receive_spare(state: State, number: int) -> int:
    """Give the job that has waited longest for it, or NONE if it goes into stock."""
    spare, run = state.spares[number], state.run
    note(state, Happening.DELIVERY, number)
    spare.oldest_order = (spare.oldest_order + 1) % spare.ring_size
    spare.on_order -= 1
    if spare.on_order:
        set_timer(state, Event.DELIVERY, number, state.deliveries[spare.ring + spare.oldest_order])
    else:
        stop_timer(state, Event.DELIVERY, number)
    index = spare.first_in_queue
    if index == NONE:
        count_stock_time(state, number)
        spare.on_hand += 1
        return NONE
    spare.first_in_queue = state.jobs[index].next_in_queue
    end_wait(state, index, run.now)
    note(state, Happening.TAKES_SPARE, index)
    return index


@compiled
def cancel_waiting_orders(state: State, number: int) -> None:
    """The newest orders go, one for each job that waits."""
    spare = state.spares[number]
    while spare.first_in_queue != NONE:
        spare.first_in_queue = state.jobs[spare.first_in_queue].next_in_queue
        spare.on_order -= 1
    if not spare.on_order:
        stop_timer(state, Event.DELIVERY, number)
