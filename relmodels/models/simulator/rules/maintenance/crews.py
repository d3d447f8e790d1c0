"""Who of each crew is on duty, and its queue of jobs: by priority, and then first come."""

import math

from relmodels.models.simulator.rules.mechanics.timers import set_timer
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.tables import State

_ROUNDING = 1e-11


@inlined
def count_busy_time(state: State, number: int) -> None:
    """Call this before the number of busy members changes."""
    crew, run = state.crews[number], state.run
    if run.observed:
        state.crew_statistics[number].busy_time += crew.busy * (run.now - crew.busy_since)
    crew.busy_since = run.now


@inlined
def _goes_before(state: State, one: int, other: int) -> bool:
    """Whether the job `one` is ranked before the job `other`."""
    priority = state.kinds[state.modes[one].kind].priority
    other_priority = state.kinds[state.modes[other].kind].priority
    if priority != other_priority:
        return priority < other_priority
    return state.jobs[one].ticket < state.jobs[other].ticket


@inlined
def join_queue(state: State, number: int, index: int) -> None:
    crew = state.crews[number]
    before, after = NONE, crew.first_in_queue
    if after != NONE and _goes_before(state, crew.last_in_queue, index):
        before, after = crew.last_in_queue, NONE
    while after != NONE and _goes_before(state, after, index):
        before, after = after, state.jobs[after].next_in_queue
    state.jobs[index].next_in_queue = after
    if before == NONE:
        crew.first_in_queue = index
    else:
        state.jobs[before].next_in_queue = index
    if after == NONE:
        crew.last_in_queue = index


@inlined
def assign_member(state: State, number: int) -> int:
    """Take a free member for the first job in the queue, and give that job's row."""
    crew = state.crews[number]
    index = crew.first_in_queue
    crew.first_in_queue = state.jobs[index].next_in_queue
    count_busy_time(state, number)
    if crew.change_count:
        state.teams[crew.team + crew.busy] = index
    crew.busy += 1
    return index


@inlined
def release_member(state: State, number: int, index: int) -> None:
    """Free the member who is at the job `index`."""
    crew = state.crews[number]
    count_busy_time(state, number)
    crew.busy -= 1
    if crew.change_count:
        for place in range(crew.team, crew.team + crew.busy):
            if state.teams[place] == index:
                state.teams[place] = state.teams[crew.team + crew.busy]


@inlined
def same_instant(state: State, number: int) -> float:
    """Times that differ by less are one instant, for the crew's changes of shift."""
    return _ROUNDING * (state.crews[number].week + state.run.now)


@compiled
def enter_shift(state: State, number: int, time: float) -> None:
    """Puts those on duty who are at that time, and sets the timer for the next change."""
    crew = state.crews[number]
    week_began = math.floor(time / crew.week) * crew.week
    passed = 0
    while passed < crew.change_count and week_began + state.numbers[crew.changes + passed] <= time:
        passed += 1
    crew.on_duty = crew.starts_on_duty == (passed % 2 == 0)
    crew.size = crew.full_size if crew.on_duty else crew.off_hours_size
    if passed == crew.change_count:
        week_began, passed = week_began + crew.week, 0
    crew.shift_ends = week_began + state.numbers[crew.changes + passed]
    crew.follows_shifts = True
    set_timer(state, Event.SHIFT_CHANGE, number, max(crew.shift_ends, state.run.now))
