"""The operation process and the demand, in compiled code."""

import math

from relmodels.models.simulator.rules.equipment.ageing import (
    change_process,
    follow_blocks,
    read_clocks,
)
from relmodels.models.simulator.rules.mechanics.distributions import time_at
from relmodels.models.simulator.rules.mechanics.notes import note
from relmodels.models.simulator.rules.mechanics.random_numbers import advanced, exponential, uniform
from relmodels.models.simulator.rules.mechanics.timers import set_timer
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.happenings import Happening
from relmodels.models.simulator.state.tables import State


@inlined
def _begin_stay(state: State, transition: int, stay: int) -> None:
    run = state.run
    read_clocks(state)
    run.stream = advanced(run.stream)
    run.operation_state = state.transitions[transition].source
    run.next_state = state.transitions[transition].target
    run.next_switch = run.now + time_at(state, stay, exponential(run.stream))
    set_timer(state, Event.SWITCH, 0, run.next_switch)


@compiled
def start_operation(state: State) -> None:
    if state.transitions.size:
        row, chance = 0, uniform(state.run.stream)
        while row < state.transitions.size - 1 and state.transitions[row].first_chance < chance:
            row += 1
        _begin_stay(state, row, state.transitions[row].first_stay)


@compiled
def follow_operation_state(state: State) -> None:
    """For the few processes that no clock serves: their shape, or their item's place, changes."""
    run = state.run
    for place in range(run.state_dependent, run.state_dependent + run.state_dependent_count):
        index = state.lists[place]
        process = state.processes[index]
        distribution = state.lists[process.by_state + run.operation_state]
        if distribution not in (NONE, process.distribution):
            change_process(state, index, distribution, process.speed, process.load)
    for place in range(run.moved, run.moved + run.moved_count):
        follow_blocks(state, state.lists[place])


@inlined
def switch(state: State) -> None:
    run = state.run
    entered = state.operation_states[run.next_state]
    row, last = entered.transitions, entered.transitions + entered.transition_count - 1
    if row < last:
        run.stream = advanced(run.stream)
        chance = uniform(run.stream)
        while row < last and state.transitions[row].chance < chance:
            row += 1
    _begin_stay(state, row, state.transitions[row].stay)
    note(state, Happening.SWITCH, NONE)
    if run.state_dependent_count or run.moved_count:
        follow_operation_state(state)


@inlined
def present_demand(state: State) -> float:
    return state.operation_states[state.run.operation_state].demand * state.run.demand_factor


@compiled
def await_demand_step(state: State) -> None:
    run = state.run
    is_left = run.demand_steps < state.demand_profile.size
    start = state.demand_profile[run.demand_steps].start if is_left else math.inf
    set_timer(state, Event.DEMAND_STEP, 0, start)


@compiled
def take_demand_step(state: State) -> None:
    run = state.run
    run.demand_factor = state.demand_profile[run.demand_steps].factor
    run.demand_steps += 1
    note(state, Happening.DEMAND_STEP, NONE)
    await_demand_step(state)
