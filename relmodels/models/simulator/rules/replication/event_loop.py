"""The event loop: one replication after another, each with random numbers of its own."""

import numpy as np

from relmodels.errors import ConvergenceError
from relmodels.models.simulator.rules.equipment.blocks import capacity_of
from relmodels.models.simulator.rules.maintenance.failures import end_process
from relmodels.models.simulator.rules.maintenance.jobs import advance_job, deliver
from relmodels.models.simulator.rules.maintenance.shifts import change_shift
from relmodels.models.simulator.rules.maintenance.shutdowns import begin_or_end_shutdown
from relmodels.models.simulator.rules.maintenance.tasks import do_task, reach_replacement_age
from relmodels.models.simulator.rules.mechanics.notes import finish_notes
from relmodels.models.simulator.rules.mechanics.random_numbers import advanced, mixed, uniform
from relmodels.models.simulator.rules.mechanics.timers import next_timer, set_timer
from relmodels.models.simulator.rules.production.buffers import reach_limit
from relmodels.models.simulator.rules.production.operation import (
    present_demand,
    switch,
    take_demand_step,
)
from relmodels.models.simulator.rules.replication.accounts import (
    pass_time,
    plant_capacity,
    settle_accounts,
)
from relmodels.models.simulator.rules.replication.making_new import (
    begin_replication,
    end_renovation,
    open_first_orders,
)
from relmodels.models.simulator.rules.replication.overhang import (
    begin_overhang,
    end_overhang,
    has_overhang,
)
from relmodels.models.simulator.rules.replication.stops import update_plant
from relmodels.models.simulator.runtime.addresses import address_of
from relmodels.models.simulator.runtime.compiling import compiled, entry_point, inlined
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.tables import State


class TooLongError(ConvergenceError):
    """A single replication takes more events than may be spent on it."""


@inlined
def _handle(state: State, event: int, subject: int) -> None:
    if event == Event.FAILURE:
        end_process(state, subject)
    elif event == Event.JOB_END:
        advance_job(state, subject)
    elif event == Event.SWITCH:
        switch(state)
    elif event == Event.BUFFER_LIMIT:
        reach_limit(state, subject)
    elif event == Event.SHIFT_CHANGE:
        change_shift(state, subject)
    elif event == Event.DEMAND_STEP:
        take_demand_step(state)
    elif event == Event.SHUTDOWN:
        begin_or_end_shutdown(state, subject)
    elif event == Event.TASK:
        do_task(state, subject)
    elif event == Event.REPLACEMENT_AGE:
        reach_replacement_age(state, subject)
    elif event == Event.DELIVERY:
        deliver(state, subject)
    elif event == Event.RENOVATION_END:
        end_renovation(state)
    else:
        raise NotImplementedError("the simulator has no rule for this kind of event")


@inlined
def _finish_trace_of_event(state: State) -> None:
    if state.run.tracing:
        finish_notes(state, min(plant_capacity(state), present_demand(state)))


@inlined
def _is_over(state: State) -> bool:
    run = state.run
    if run.is_past_end:
        return not has_overhang(state)
    return run.until_stop and run.stop_is_unplanned


@compiled
def _handle_events(state: State, most: float) -> int:
    """Handle the events before the next checkpoint, or `most` of them. Give their number."""
    events = 0
    while events < most and not _is_over(state):
        timer = state.timers[next_timer(state)]
        if timer.event == Event.CHECKPOINT:  # Its timer also comes first when none is set.
            break
        pass_time(state, timer.time)
        _handle(state, timer.event, timer.subject)
        update_plant(state)
        _finish_trace_of_event(state)
        events += 1
    return events


@compiled
def _replicate(state: State, seed: np.uint64, number: int, row: int) -> None:
    """The replication `number` of this seed fills the `row` of the results.

    It is observed from its first checkpoint to its last, and then followed through its overhang.
    """
    run, count = state.run, state.checkpoints.size
    seed = mixed(seed + mixed(np.uint64(number)))
    run.observed = False
    run.replication, run.totals_row = row, row * count
    begin_replication(state, seed, run.staggers and number % 2 == 1)
    delay = run.window_spread * uniform(advanced(seed))
    open_first_orders(state, count > 1 and state.checkpoints[0] + delay == 0)
    update_plant(state)
    _finish_trace_of_event(state)
    events = 0
    for passed in range(1, count + 1):
        checkpoint = state.checkpoints[passed - 1] + delay
        set_timer(state, Event.CHECKPOINT, 0, checkpoint)
        events += _handle_events(state, run.most_events - events)
        if _is_over(state):
            break
        events += 1
        if events > run.most_events:
            raise TooLongError("one replication takes more events than can be spent on it")
        pass_time(state, checkpoint)
        if run.has_line and passed < count:  # A buffer may have reached a limit just now.
            update_plant(state)
        if run.detailed and passed in (1, count):
            settle_accounts(state)
            run.observed = True
        run.totals_row += 1
    state.ends[row] = run.now
    # The events past the end are left out, so that they change the size of no sample.
    run.events += events + state.items.size
    begin_overhang(state)
    if run.events_past_end:
        _handle_events(state, run.events_past_end + events)
    end_overhang(state)


@entry_point
def simulate(tables: State, seed: np.uint64, first: int) -> None:
    """Runs a replication for each of `ends`, from the number `first` on."""
    state: State = address_of(tables)
    if state.run.has_output:
        for index in range(state.nodes.size):
            node = state.nodes[index]
            node.new_capacity = node.capacity = capacity_of(state, index)
    for row in range(state.ends.size):
        _replicate(state, seed, first + row, row)
