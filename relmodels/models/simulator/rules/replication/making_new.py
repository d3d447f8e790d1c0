"""Making the whole plant new: at the start of a replication, and by a renovation. Compiled code."""

import math

import numpy as np

from relmodels.models.simulator.rules.equipment.ageing import follow_blocks, start_processes
from relmodels.models.simulator.rules.equipment.blocks import count_down_time
from relmodels.models.simulator.rules.equipment.items import renew_mode, update_item
from relmodels.models.simulator.rules.equipment.start_ages import give_start_ages, stagger
from relmodels.models.simulator.rules.maintenance.failures import start_failed
from relmodels.models.simulator.rules.maintenance.spares import cancel_waiting_orders
from relmodels.models.simulator.rules.mechanics.distributions import time_at
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.random_numbers import advanced, exponential, mixed
from relmodels.models.simulator.rules.mechanics.timers import (
    start_timer,
    stop_all_timers,
    stop_timer,
)
from relmodels.models.simulator.rules.mechanics.waits import end_call, end_wait
from relmodels.models.simulator.rules.production.buffers import fill_buffers
from relmodels.models.simulator.rules.production.operation import (
    await_demand_step,
    follow_operation_state,
    start_operation,
)
from relmodels.models.simulator.rules.replication.accounts import settle_accounts
from relmodels.models.simulator.runtime.compiling import compiled
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import Condition, Form, JobStatus, Role, State, Work


@compiled
def _halt(state: State) -> None:
    """Ends every job and all ageing."""
    run = state.run
    settle_accounts(state)
    stop_all_timers(state, Event.JOB_END)
    stop_all_timers(state, Event.FAILURE)
    stop_all_timers(state, Event.REPLACEMENT_AGE)
    stop_all_timers(state, Event.SHIFT_CHANGE)
    for index in range(state.processes.size):
        state.processes[index].running = False
        state.processes[index].kept_age = 0.0
    for index in range(state.modes.size):
        mode = state.modes[index]
        mode.condition = Condition.SOUND
        mode.loss = 0.0
        job = state.jobs[index]
        end_wait(state, index, run.now)
        end_call(state, index, job.work_began if job.work == Work.REPLACEMENT else run.now)
        job.status = JobStatus.NO_JOB
        job.work = Work.NOT_BEGUN
        job.takes_out = False
    run.planned = 0
    for index in range(state.items.size):
        item = state.items[index]
        item.loss = 0.0
        item.checks = 0
        item.planned = item.shutdowns
        run.planned += item.shutdowns
    for number in range(state.spares.size):
        cancel_waiting_orders(state, number)
    for number in range(state.crews.size):
        state.crews[number].busy = 0
        state.crews[number].first_in_queue = NONE
        state.crews[number].follows_shifts = False
    run.beyond_repair = 0
    run.planned_down = False


@compiled
def _make_blocks_new(state: State) -> None:
    for index in range(state.nodes.size):
        node = state.nodes[index]
        count_down_time(state, index)
        node.up = True
        node.switch_failed = False
        node.working = node.size
        node.active = node.needed
        node.capacity = node.new_capacity
        if node.form == Form.STANDBY:
            for place in range(node.size):
                role = Role.WORKING if place < node.needed else Role.WAITING
                state.links[node.links + place].role = role


@compiled
def _make_new(state: State) -> None:
    """After `_halt`."""
    _make_blocks_new(state)
    if state.run.state_dependent_count:
        follow_operation_state(state)
    for index in range(state.items.size):
        item = state.items[index]
        item.running_stages = item.stage_count
        if item.route_count or item.paused:
            item.paused = False
            follow_blocks(state, index)
    for number in range(state.stages.size):
        state.stages[number].runs = True
    for index in range(state.modes.size):
        renew_mode(state, index)
    for index in range(state.processes.size):
        if state.processes[index].mode == NONE:
            start_processes(state, index, 1)


@compiled
def begin_renovation(state: State) -> None:
    run = state.run
    note(state, Happening.RENOVATION, NONE)
    _halt(state)
    run.renovating = True
    run.renovation_stream = advanced(run.renovation_stream)
    length = time_at(state, run.renovation, exponential(run.renovation_stream))
    start_timer(state, Event.RENOVATION_END, 0, length)


@compiled
def end_renovation(state: State) -> None:
    note(state, Happening.RENOVATION_END, NONE)
    stop_timer(state, Event.RENOVATION_END, 0)
    state.run.renovating = False
    _make_new(state)
    state.run.shuts_down = True
    for index in range(state.items.size):
        if state.items[index].shutdowns:
            update_item(state, index)
    state.run.shuts_down = False


@compiled
def _wear_out_unless_renewed(state: State, index: int) -> None:
    mode = state.modes[index]
    kind = state.kinds[mode.kind]
    if mode.grades and kind.repair == NONE and not kind.is_replaced:
        state.processes[mode.process].due = -1.0
        start_timer(state, Event.FAILURE, mode.process, 0.0)


@compiled
def _start_streams(state: State, seed: np.uint64) -> None:
    state.run.stream = mixed(seed)
    state.run.renovation_stream = mixed(~seed)
    for index in range(state.processes.size):
        state.processes[index].stream = mixed(seed + state.processes[index].key)
    for index in range(state.modes.size):
        mode = state.modes[index]
        mode.stream = mixed(seed + mode.key)
        mode.inspection_stream = mixed(mode.stream)
    for index in range(state.nodes.size):
        state.nodes[index].stream = seed + state.nodes[index].key


@compiled
def _turn_back_time(state: State) -> None:
    run = state.run
    run.now = run.clocks_read_at = 0.0
    run.next_switch = math.inf
    run.up = True
    run.frozen = run.renovating = run.stop_is_unplanned = run.ran_empty = False
    run.parked_count = 0
    for index in range(state.processes.size):
        state.processes[index].parked = False
    for clock in range(state.clock_readings.size):
        state.clock_readings[clock] = 0.0
    stop_timer(state, Event.RENOVATION_END, 0)
    stop_all_timers(state, Event.DELIVERY)
    for number in range(state.spares.size):
        state.spares[number].on_hand = state.spares[number].stock
        state.spares[number].on_order = 0


@compiled
def _start_calendar(state: State) -> None:
    for number in range(state.tasks.size):
        state.tasks[number].times_done = 0
        start_timer(state, Event.TASK, number, state.tasks[number].start)
    for number in range(state.shutdowns.size):
        state.shutdowns[number].times_begun = 0
        state.shutdowns[number].is_on = False
        start_timer(state, Event.SHUTDOWN, number, state.shutdowns[number].start)
    if state.demand_profile.size:
        state.run.demand_factor = 1.0
        state.run.demand_steps = 0
        await_demand_step(state)


@compiled
def begin_replication(state: State, seed: np.uint64, staggered: bool) -> None:
    for index in range(state.items.size):
        state.items[index].shutdowns = 0
    _halt(state)
    _turn_back_time(state)
    _start_calendar(state)
    fill_buffers(state, staggered)
    _start_streams(state, seed)
    start_operation(state)
    _make_new(state)
    give_start_ages(state)
    note(state, Happening.START, NONE)
    for index in range(state.modes.size):
        if staggered:
            stagger(state, index)
        if state.run.starts_worn_out:
            _wear_out_unless_renewed(state, index)
        state.modes[index].has_failed_yet = False


@compiled
def open_first_orders(state: State, are_counted: bool) -> None:
    """Open the jobs of the orders that are open at the start.

    If they `are_counted`, their spares, waits and costs belong to the first observed step.
    """
    run = state.run
    first_row = run.totals_row
    for index in range(state.modes.size):
        if not state.modes[index].starts_failed:
            continue
        if are_counted and run.totals_row == first_row:
            settle_accounts(state)
            run.observed = run.detailed
            run.totals_row += 1
        start_failed(state, index)
    run.observed = False
    run.totals_row = first_row
