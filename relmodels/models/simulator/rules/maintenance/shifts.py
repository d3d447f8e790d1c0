"""A change of shift, in compiled code. All of the crew's jobs are ranked anew."""

from relmodels.models.simulator.rules.maintenance.crews import (
    count_busy_time,
    enter_shift,
    join_queue,
    same_instant,
)
from relmodels.models.simulator.rules.maintenance.jobs import serve_queue
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.timers import ringing_time, set_timer, stop_timer
from relmodels.models.simulator.runtime.compiling import compiled
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import JobStatus, State


@compiled
def _pause(state: State, index: int) -> None:
    """The job keeps the call-out or the work that it has left."""
    job = state.jobs[index]
    left = ringing_time(state, Event.JOB_END, index) - state.run.now
    if job.status == JobStatus.CALLED_OUT:
        job.call_out_left = left
    else:
        job.work_left = left
    job.status = JobStatus.NEEDS_CREW
    stop_timer(state, Event.JOB_END, index)
    note(state, Happening.JOB_PAUSES, index)


@compiled
def change_shift(state: State, number: int) -> None:
    crew, this_instant = state.crews[number], state.run.now + same_instant(state, number)
    if not crew.busy and crew.first_in_queue == NONE:
        crew.follows_shifts = False
        stop_timer(state, Event.SHIFT_CHANGE, number)
        return
    for place in range(crew.team, crew.team + crew.busy):
        end = ringing_time(state, Event.JOB_END, state.teams[place])
        if end <= this_instant:  # Only rounding has put the change before it.
            set_timer(state, Event.SHIFT_CHANGE, number, end)
            return
    for place in range(crew.team, crew.team + crew.busy):
        join_queue(state, number, state.teams[place])
    count_busy_time(state, number)
    crew.busy = 0
    enter_shift(state, number, this_instant)
    serve_queue(state, number)
    index = crew.first_in_queue
    while index != NONE:
        if state.jobs[index].status != JobStatus.NEEDS_CREW:
            _pause(state, index)
        index = state.jobs[index].next_in_queue
