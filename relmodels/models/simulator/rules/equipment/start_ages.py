"""The ages at which a replication begins, in compiled code."""

from relmodels.models.simulator.rules.equipment.ageing import (
    add_age,
    equivalent_age,
    start_processes,
)
from relmodels.models.simulator.rules.mechanics.distributions import hazard_at, time_at
from relmodels.models.simulator.rules.mechanics.random_numbers import advanced, exponential, uniform
from relmodels.models.simulator.rules.mechanics.timers import start_timer
from relmodels.models.simulator.runtime.compiling import compiled
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.tables import Shape, State

_ROUNDING = 1e-12


@compiled
def _age_after_service(state: State, index: int) -> float:
    """Runs the mode for its time in service, with instant repairs and replacements."""
    mode = state.modes[index]
    kind = state.kinds[mode.kind]
    life = state.processes[mode.process].past_distribution
    age = 0.0
    time_left = mode.service
    stream = ~mode.inspection_stream
    while kind.age_removed > 0:
        stream = advanced(stream)
        last_age = max(time_at(state, life, hazard_at(state, life, age) + exponential(stream)), age)
        last_age = min(last_age, mode.past_replacement_age)
        if last_age - age > time_left + _ROUNDING * mode.service:
            break
        time_left -= last_age - age
        age = last_age * (1 - kind.age_removed)
    return age + max(time_left, 0.0)


@compiled
def _start_at_age(state: State, first: int, count: int, age: float) -> None:
    for row in range(first, first + count):
        process = state.processes[row]
        process.kept_age = equivalent_age(
            state, age, process.past_distribution, process.distribution
        )
    if count:
        start_processes(state, first, count)


@compiled
def give_start_ages(state: State) -> None:
    """To a plant that has just been made new."""
    for index in range(state.modes.size):
        mode = state.modes[index]
        kind = state.kinds[mode.kind]
        age = mode.start_age
        if mode.service > 0:
            age += mode.kept_share * _age_after_service(state, index)
        if age > 0:
            _start_at_age(state, mode.process, mode.grades, age)
        # A repair that leaves some of the age does not put off the replacement.
        used = age if mode.grades and kind.age_removed == 1 else mode.since_new
        if kind.replacement_age > 0 and used > 0:
            start_timer(state, Event.REPLACEMENT_AGE, index, max(kind.replacement_age - used, 0.0))
    for row in range(state.processes.size):
        if state.processes[row].mode == NONE and state.processes[row].start_age > 0:
            _start_at_age(state, row, 1, state.processes[row].start_age)


@compiled
def stagger(state: State, index: int) -> None:
    """Gives a new mode a random age, so that no two items are in step."""
    mode = state.modes[index]
    oldest = replacement_age = state.kinds[mode.kind].replacement_age
    if mode.grades:
        process = state.processes[mode.process]
        life = state.distributions[process.distribution]
        if replacement_age > 0:
            oldest = min(process.last_age, replacement_age)
        elif life.shape != Shape.LINEAR or life.delay > 0 or mode.grades > 1:
            oldest = process.last_age
    if oldest == 0:
        return
    age = uniform(~mode.stream) * oldest
    if replacement_age > 0:
        start_timer(state, Event.REPLACEMENT_AGE, index, replacement_age - age)
    for row in range(mode.process, mode.process + mode.grades):
        add_age(state, row, age)
