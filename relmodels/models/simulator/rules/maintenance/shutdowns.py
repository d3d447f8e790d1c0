"""Shutdowns, and the replacements that are done in them. In compiled code."""

from relmodels.models.simulator.rules.equipment.items import (
    has_own_job,
    renew_covered_modes,
    renew_mode,
    update_item,
)
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.timers import set_timer
from relmodels.models.simulator.runtime.compiling import compiled
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import State


@compiled
def _replace(state: State, index: int, cost: float) -> None:
    """It takes no crew, no time and nothing from stock. A mode that has a job is left to that."""
    mode, totals = state.modes[index], state.totals[state.run.totals_row]
    has_work = False
    for covered in range(mode.covers, mode.covers + mode.cover_count):
        if not has_own_job(state, covered):
            has_work = True
    if not has_work or has_own_job(state, index):
        return
    note(state, Happening.SHUTDOWN_REPLACEMENT, index)
    totals.planned += cost
    if state.kinds[mode.kind].spare != NONE:
        totals.parts += state.spares[state.kinds[mode.kind].spare].price
    if not mode.grades:
        renew_mode(state, index)
    renew_covered_modes(state, index)
    update_item(state, mode.item)


@compiled
def _count_shutdown(state: State, index: int, change: int) -> None:
    item = state.items[index]
    item.shutdowns += change
    item.planned += change
    state.run.planned += change
    if not state.run.renovating:
        update_item(state, index)


@compiled
def _begin(state: State, number: int) -> None:
    shutdown, run = state.shutdowns[number], state.run
    note(state, Happening.SHUTDOWN, number)
    state.totals[run.totals_row].planned += shutdown.cost
    run.shuts_down = True
    # Waiting units come last in their blocks, and so go down first.
    for place in range(shutdown.items + shutdown.item_count - 1, shutdown.items - 1, -1):
        _count_shutdown(state, state.lists[place], 1)
    run.shuts_down = False
    for row in range(shutdown.tasks, shutdown.tasks + shutdown.task_count):
        task = state.tasks[row]
        if shutdown.times_begun % task.every == 0 and not run.renovating:
            for place in range(task.modes, task.modes + task.mode_count):
                _replace(state, state.lists[place], task.cost)


@compiled
def begin_or_end_shutdown(state: State, number: int) -> None:
    shutdown = state.shutdowns[number]
    shutdown.is_on = not shutdown.is_on
    start = shutdown.start
    if shutdown.times_begun:
        start += shutdown.times_begun * shutdown.interval
    if shutdown.is_on:
        shutdown.times_begun += 1
        set_timer(state, Event.SHUTDOWN, number, start + shutdown.duration)
        _begin(state, number)
    else:
        set_timer(state, Event.SHUTDOWN, number, start)
        note(state, Happening.SHUTDOWN_END, number)
        for place in range(shutdown.items, shutdown.items + shutdown.item_count):
            _count_shutdown(state, state.lists[place], -1)
