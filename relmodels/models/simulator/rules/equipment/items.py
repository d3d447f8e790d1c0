"""How an item's condition follows from its modes and its planned work, in compiled code."""

from relmodels.models.simulator.rules.equipment.ageing import follow_blocks, start_processes
from relmodels.models.simulator.rules.equipment.blocks import set_item_up, update_capacities
from relmodels.models.simulator.rules.mechanics.timers import start_timer
from relmodels.models.simulator.rules.mechanics.waits import end_call
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.tables import Condition, JobStatus, State, Work


@inlined
def count_item_down_time(state: State, index: int) -> None:
    """Call this before the item's loss changes."""
    item, run = state.items[index], state.run
    if run.observed and item.loss >= 1:
        state.mode_statistics[item.kind].down_time += run.now - item.failed_since
    item.failed_since = run.now


@inlined
def count_failed_time(state: State, index: int) -> None:
    """Call this before the mode fails or is mended."""
    mode, run = state.modes[index], state.run
    if run.observed and mode.condition != Condition.SOUND:
        state.mode_statistics[mode.kind].failed_time += run.now - mode.failed_since
    mode.failed_since = run.now


@inlined
def is_idle(state: State, index: int) -> bool:
    """It works, but does not age, as none of its stages runs."""
    return state.run.idles and state.items[index].running_stages == 0


@inlined
def update_item(state: State, index: int) -> None:
    """Call this after any change to its modes, its planned work or its running stages."""
    item, loss, has_running_process = state.items[index], 0.0, False
    for number in range(item.modes, item.modes + item.mode_count):
        mode = state.modes[number]
        loss = max(loss, mode.loss)
        if mode.grades and state.processes[mode.process].running:
            has_running_process = True
    count_item_down_time(state, index)
    item.loss = loss
    up = loss < 1 and item.planned == 0
    if item.paused != (has_running_process and (not up or is_idle(state, index))):
        item.paused = not item.paused
        follow_blocks(state, index)
    if up != state.nodes[index].up:
        set_item_up(state, index, up)
    if state.run.has_output:
        update_capacities(state, index)


@inlined
def set_taken_out(state: State, index: int, takes_out: bool) -> None:
    """Whether the mode's job keeps its item down as planned work."""
    job = state.jobs[index]
    if job.takes_out != takes_out:
        job.takes_out = takes_out
        change = 1 if takes_out else -1
        state.items[state.modes[index].item].planned += change
        state.run.planned += change


@inlined
def is_beyond_repair(state: State, index: int) -> bool:
    mode = state.modes[index]
    return mode.loss >= 1 and state.kinds[mode.kind].repair == NONE


@inlined
def mend_mode(state: State, index: int) -> None:
    """It works again, at the age that its processes have kept."""
    mode = state.modes[index]
    if is_beyond_repair(state, index):
        state.run.beyond_repair -= 1
    count_failed_time(state, index)
    mode.condition = Condition.SOUND
    mode.loss = 0.0
    state.jobs[index].found_by = NONE
    if mode.grades > 1:
        state.items[mode.item].grade = mode.grades - 1
    if mode.grades:
        start_processes(state, mode.process, mode.grades)


@inlined
def renew_mode(state: State, index: int) -> None:
    mode = state.modes[index]
    for row in range(mode.process, mode.process + mode.grades):
        state.processes[row].kept_age = 0.0
    mend_mode(state, index)
    end_call(state, index, state.run.now)
    state.jobs[index].replacement_due = False
    age = state.kinds[mode.kind].replacement_age
    if age > 0:
        start_timer(state, Event.REPLACEMENT_AGE, index, age)


@inlined
def has_own_job(state: State, index: int) -> bool:
    """Whether the mode has a job other than a test or an inspection."""
    job = state.jobs[index]
    return job.status != JobStatus.NO_JOB and job.work != Work.CHECK


@compiled
def renew_covered_modes(state: State, index: int) -> None:
    """Those that a task of this mode is for. One that has a job of its own is left to that."""
    mode = state.modes[index]
    for covered in range(mode.covers, mode.covers + mode.cover_count):
        if not has_own_job(state, covered):
            renew_mode(state, covered)
