"""A job's course, in compiled code: it gets a spare, then a crew member, and then the work is done.

A job has the same row as its mode.
"""

from relmodels.models.simulator.rules.equipment.ageing import stop_processes
from relmodels.models.simulator.rules.equipment.items import (
    mend_mode,
    renew_covered_modes,
    renew_mode,
    set_taken_out,
    update_item,
)
from relmodels.models.simulator.rules.maintenance.crews import (
    assign_member,
    enter_shift,
    join_queue,
    release_member,
    same_instant,
)
from relmodels.models.simulator.rules.maintenance.spares import receive_spare, take_spare
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.timers import start_timer, stop_timer
from relmodels.models.simulator.rules.mechanics.waits import begin_wait, end_call, end_wait
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import Condition, JobStatus, State, Work


@inlined
def needs_repair(state: State, index: int) -> bool:
    mode = state.modes[index]
    return mode.condition == Condition.FAILED and state.kinds[mode.kind].repair != NONE


@compiled
def _begin_planned_work(state: State, index: int) -> None:
    mode = state.modes[index]
    job = state.jobs[index]
    totals = state.totals[state.run.totals_row]
    if job.replacement_due:
        job.work = Work.REPLACEMENT
        job.work_left = state.kinds[mode.kind].replacement_time
        totals.planned += state.kinds[mode.kind].replacement_cost
        note(state, Happening.REPLACEMENT, index)
    else:
        job.work = Work.FINDING
        job.work_left = state.tasks[job.found_by].finding_duration
        totals.planned += state.tasks[job.found_by].finding_cost
        note(state, Happening.FINDING_WORK, index)
    # An item that this mode has stopped is down by failure, not by plan.
    if job.work_left > 0 and mode.loss < 1:
        stop_processes(state, mode.process, mode.grades)
        set_taken_out(state, index, True)
        update_item(state, mode.item)


@compiled
def _take_capacity_for_repair(state: State, index: int) -> None:
    mode = state.modes[index]
    mode.loss = state.kinds[mode.kind].repair_capacity_loss
    if mode.loss >= 1:
        state.run.breakdown = True
    update_item(state, mode.item)


@inlined
def _work(state: State, index: int) -> None:
    """It is a repair if the mode is known to have failed by the time that it begins."""
    mode = state.modes[index]
    job = state.jobs[index]
    run = state.run
    kind = state.kinds[mode.kind]
    if needs_repair(state, index):
        job.work = Work.REPAIR
        job.work_left = job.repair_time
        state.totals[run.totals_row].repairs += kind.repair_cost
        note(state, Happening.REPAIR, index)
        if mode.loss != kind.repair_capacity_loss:
            _take_capacity_for_repair(state, index)
    else:
        _begin_planned_work(state, index)
    end_wait(state, index, run.now)
    job.work_began = run.now
    job.status = JobStatus.AT_WORK
    start_timer(state, Event.JOB_END, index, job.work_left)


@inlined
def _take_up_job(state: State, index: int) -> None:
    """A member comes to it. A job that was paused goes on where it stopped."""
    job = state.jobs[index]
    if job.call_out_left > 0:
        job.status = JobStatus.CALLED_OUT
        start_timer(state, Event.JOB_END, index, job.call_out_left)
        note(state, Happening.CALL_OUT, index)
    elif job.work == Work.NOT_BEGUN:
        _work(state, index)
    else:
        job.status = JobStatus.AT_WORK
        start_timer(state, Event.JOB_END, index, job.work_left)
        note(state, Happening.JOB_GOES_ON, index)


@inlined
def serve_queue(state: State, number: int) -> None:
    """Gives the crew's free members to the first jobs that wait.

    At the instant of a change of shift, that change does it.
    """
    crew = state.crews[number]
    if crew.change_count and crew.shift_ends <= state.run.now + same_instant(state, number):
        return
    while crew.busy < crew.size and crew.first_in_queue != NONE:
        index = assign_member(state, number)
        if state.jobs[index].status == JobStatus.NEEDS_CREW:
            _take_up_job(state, index)


@inlined
def _ask_for_crew(state: State, index: int) -> None:
    job = state.jobs[index]
    run = state.run
    number = state.kinds[state.modes[index].kind].crew
    if number == NONE:
        _work(state, index)
        return
    crew = state.crews[number]
    if crew.change_count and not crew.follows_shifts:
        enter_shift(state, number, max(run.now - same_instant(state, number), 0.0))
    run.tickets += 1
    begin_wait(state, index, JobStatus.NEEDS_CREW)
    if run.observed:
        state.crew_statistics[number].jobs += 1
    job.ticket = run.tickets
    job.call_out_left = crew.call_out
    join_queue(state, number, index)
    serve_queue(state, number)
    if job.status == JobStatus.NEEDS_CREW:
        note(state, Happening.WAITS_FOR_CREW, index)


@compiled
def open_job(state: State, index: int) -> None:
    """Open a job for this mode, unless it has one or its item is being tested or inspected."""
    mode = state.modes[index]
    if state.jobs[index].status != JobStatus.NO_JOB or state.items[mode.item].checks:
        return
    spare = state.kinds[mode.kind].spare
    if spare == NONE or take_spare(state, spare, index):
        _ask_for_crew(state, index)


@compiled
def deliver(state: State, number: int) -> None:
    index = receive_spare(state, number)
    if index != NONE:
        _ask_for_crew(state, index)


@inlined
def _close_job(state: State, index: int) -> None:
    job = state.jobs[index]
    stop_timer(state, Event.JOB_END, index)
    set_taken_out(state, index, False)
    job.status = JobStatus.NO_JOB
    job.work = Work.NOT_BEGUN


@compiled
def _finish_check(state: State, index: int) -> None:
    item = state.items[state.modes[index].item]
    note(state, Happening.CHECK_END, index)
    _close_job(state, index)
    item.checks -= 1
    update_item(state, state.modes[index].item)
    for other in range(item.modes, item.modes + item.mode_count):
        job = state.jobs[other]
        if job.replacement_due or job.found_by != NONE or needs_repair(state, other):
            open_job(state, other)


@inlined
def _finish_work(state: State, index: int) -> None:
    mode = state.modes[index]
    job = state.jobs[index]
    work = job.work
    _close_job(state, index)
    note(state, Happening.REPAIR_END if work == Work.REPAIR else Happening.PLANNED_END, index)
    if work == Work.REPAIR and state.kinds[mode.kind].age_removed < 1:
        mend_mode(state, index)
    else:
        end_call(state, index, job.work_began)
        renew_mode(state, index)
    if not mode.grades:
        renew_covered_modes(state, index)
    update_item(state, mode.item)
    crew = state.kinds[mode.kind].crew
    if crew != NONE:
        release_member(state, crew, index)
        serve_queue(state, crew)
    if job.replacement_due:  # The repair has not made it new.
        open_job(state, index)


@inlined
def advance_job(state: State, index: int) -> None:
    """Its call-out or its work is over."""
    job = state.jobs[index]
    if job.status == JobStatus.CALLED_OUT:
        job.call_out_left = 0.0
        _work(state, index)
    elif job.work == Work.CHECK:
        _finish_check(state, index)
    else:
        _finish_work(state, index)
