"""What happens when a failure process ends, in compiled code."""

from relmodels.models.simulator.rules.equipment.ageing import (
    is_due,
    keep_ages,
    set_failure_timer,
    start_processes,
    stop_processes,
)
from relmodels.models.simulator.rules.equipment.blocks import update_capacities
from relmodels.models.simulator.rules.equipment.items import (
    count_failed_time,
    is_beyond_repair,
    is_idle,
    update_item,
)
from relmodels.models.simulator.rules.maintenance.jobs import needs_repair, open_job
from relmodels.models.simulator.rules.mechanics.distributions import time_at
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.random_numbers import advanced, exponential
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import Condition, State, Work


@inlined
def _fail(state: State, index: int, is_new: bool) -> None:
    """A failure that is not new happened before the start, and is not counted."""
    mode, run = state.modes[index], state.run
    kind = state.kinds[mode.kind]
    if mode.condition != Condition.SOUND or state.jobs[index].work != Work.NOT_BEGUN:
        return
    note(state, Happening.HIDDEN_FAILURE if kind.is_hidden else Happening.FAILURE, index)
    if kind.age_removed < 1:
        keep_ages(state, mode.process, mode.grades, 1 - kind.age_removed)
    stop_processes(state, mode.process, mode.grades)
    count_failed_time(state, index)
    mode.condition = Condition.HIDDEN if kind.is_hidden else Condition.FAILED
    mode.loss = kind.capacity_loss
    if mode.loss >= 1:
        run.breakdown = True
    if run.observed and is_new:
        state.mode_statistics[mode.kind].failures += 1
        state.item_statistics[index].failures += 1
        if not mode.has_failed_yet:
            state.item_statistics[index].first_failures += 1
        mode.has_failed_yet = True
    if is_beyond_repair(state, index):
        run.beyond_repair += 1
    update_item(state, mode.item)
    if kind.repair != NONE:
        mode.stream = advanced(mode.stream)
        state.jobs[index].repair_time = time_at(state, kind.repair, exponential(mode.stream))
        if not kind.is_hidden:
            open_job(state, index)


@compiled
def start_failed(state: State, index: int) -> None:
    """Its order is open, so the failure is known."""
    _fail(state, index, False)
    state.modes[index].condition = Condition.FAILED
    if needs_repair(state, index):
        open_job(state, index)


@inlined
def _fall_below(state: State, index: int, grade: int) -> None:
    """The mode's item falls below the reliability state of this grade."""
    item = state.modes[index].item
    if grade == 0:
        _fail(state, index, True)
    elif grade <= state.items[item].grade:
        note(state, Happening.LOWER_STATE, index)
        state.items[item].grade = grade - 1
        update_capacities(state, item)


@compiled
def _strike_group(state: State, index: int) -> None:
    process = state.processes[index]
    for place in range(process.members, process.members + process.member_count):
        member = state.lists[place]
        note(state, Happening.COMMON_CAUSE, member)
        item = state.modes[member].item
        if state.nodes[item].up and not is_idle(state, item):
            _fall_below(state, member, process.grade)
    start_processes(state, index, 1)


@inlined
def end_process(state: State, index: int) -> None:
    """Its timer has rung, which may be too early."""
    process = state.processes[index]
    if not is_due(state, index):
        set_failure_timer(state, index)
        return
    stop_processes(state, index, 1)
    if process.mode == NONE:
        _strike_group(state, index)
    else:
        _fall_below(state, process.mode, process.grade)
