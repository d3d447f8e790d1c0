"""Measures the waits that begin while a replication is observed, in compiled code.

Each counts with its whole length, whenever it ends. A job waits for its spare and then for its
crew, and a call for a replacement waits until the mode is made new.
"""

import math

from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.state.tables import JobStatus, State


@inlined
def begin_wait(state: State, index: int, status: int) -> None:
    """Let the job wait for its spare or for its crew, as `status` says."""
    job = state.jobs[index]
    job.status = status
    job.waiting_since = state.run.now
    if state.run.observed:
        job.wait_is_observed = True
        state.run.open_waits += 1


@inlined
def end_wait(state: State, index: int, time: float) -> None:
    """Count the job's wait as ending at that time. Call this before its status changes."""
    job = state.jobs[index]
    if not job.wait_is_observed:
        return
    job.wait_is_observed = False
    state.run.open_waits -= 1
    kind = state.kinds[state.modes[index].kind]
    if job.status == JobStatus.NEEDS_SPARE:
        state.spare_statistics[kind.spare].waiting_time += time - job.waiting_since
    else:
        state.crew_statistics[kind.crew].waiting_time += time - job.waiting_since


@compiled
def count_due_date(state: State, index: int) -> None:
    """Count a date of the mode's replacement. If a call is still open, the date joins that one."""
    job = state.jobs[index]
    of_mode = state.mode_statistics[state.modes[index].kind]
    if not job.replacement_due:
        job.due_since = state.run.now
        if state.run.observed:
            job.call_is_observed = True
            state.run.open_waits += 1
            of_mode.replacement_calls += 1
    if job.call_is_observed:
        of_mode.replacement_dates += 1


@inlined
def end_call(state: State, index: int, time: float) -> None:
    """Count the call for a replacement as met by work that began at that time."""
    job = state.jobs[index]
    if job.call_is_observed:
        job.call_is_observed = False
        state.run.open_waits -= 1
        delay = max(time - job.due_since, 0.0)
        state.mode_statistics[state.modes[index].kind].replacement_delay += delay


@compiled
def give_up_waits(state: State) -> None:
    """Count each wait that is still open as endless."""
    for index in range(state.jobs.size):
        end_wait(state, index, math.inf)
        end_call(state, index, math.inf)
