"""Planned work that falls due, in compiled code."""

from relmodels.models.simulator.rules.equipment.ageing import time_to_failure
from relmodels.models.simulator.rules.equipment.items import has_own_job, set_taken_out, update_item
from relmodels.models.simulator.rules.maintenance.jobs import needs_repair, open_job
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.random_numbers import advanced, uniform
from relmodels.models.simulator.rules.mechanics.timers import set_timer, start_timer, stop_timer
from relmodels.models.simulator.rules.mechanics.waits import count_due_date
from relmodels.models.simulator.runtime.compiling import compiled
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import Condition, JobStatus, State, TaskKind, Work


@compiled
def _call_for_replacement(state: State, index: int) -> None:
    """A job that is open does it, if that makes the mode new. Else another follows."""
    note(state, Happening.REPLACEMENT_DUE, index)
    count_due_date(state, index)
    state.jobs[index].replacement_due = True
    open_job(state, index)


@compiled
def reach_replacement_age(state: State, index: int) -> None:
    stop_timer(state, Event.REPLACEMENT_AGE, index)
    _call_for_replacement(state, index)


@compiled
def _take_out_for_check(state: State, index: int, duration: float) -> None:
    mode = state.modes[index]
    job = state.jobs[index]
    if duration > 0 and job.status == JobStatus.NO_JOB and state.items[mode.item].loss < 1:
        job.status = JobStatus.AT_WORK
        job.work = Work.CHECK
        state.items[mode.item].checks += 1
        set_taken_out(state, index, True)
        update_item(state, mode.item)
        start_timer(state, Event.JOB_END, index, duration)


@compiled
def _reveal(state: State, index: int) -> None:
    if state.modes[index].condition == Condition.HIDDEN:
        note(state, Happening.FAILURE_FOUND, index)
        state.modes[index].condition = Condition.FAILED
        if needs_repair(state, index):
            open_job(state, index)


@compiled
def _inspect(state: State, number: int, index: int) -> None:
    task, mode = state.tasks[number], state.modes[index]
    job = state.jobs[index]
    if mode.condition != Condition.SOUND or has_own_job(state, index) or job.found_by != NONE:
        return
    if time_to_failure(state, mode.process) > task.pf_interval:
        return
    mode.inspection_stream = advanced(mode.inspection_stream)
    if uniform(mode.inspection_stream) < task.detection:
        note(state, Happening.FINDING, index)
        job.found_by = number
        if state.run.observed:
            state.mode_statistics[mode.kind].findings += 1
        open_job(state, index)


@compiled
def _check(state: State, number: int, index: int) -> None:
    """A test or an inspection of one item."""
    task, mode = state.tasks[number], state.modes[index]
    is_test = task.kind == TaskKind.test
    note(state, Happening.TEST if is_test else Happening.INSPECTION, index)
    state.totals[state.run.totals_row].planned += task.cost
    _take_out_for_check(state, index, task.duration)
    for covered in range(mode.covers, mode.covers + mode.cover_count):
        if is_test:
            _reveal(state, covered)
        else:
            _inspect(state, number, covered)


@compiled
def do_task(state: State, number: int) -> None:
    """On each of its items. A date that falls into a renovation is passed over."""
    task = state.tasks[number]
    task.times_done += 1
    set_timer(state, Event.TASK, number, task.start + task.times_done * task.interval)
    if state.run.renovating:
        return
    for place in range(task.modes, task.modes + task.mode_count):
        if task.kind == TaskKind.replace:
            _call_for_replacement(state, state.lists[place])
        else:
            _check(state, number, state.lists[place])
