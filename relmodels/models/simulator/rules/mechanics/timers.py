"""The timers, in compiled code: a tournament tree whose root is the next event.

A key is the bits of the time, with the timer's row in place of the last few. So one comparison of
integers decides a match, and of timers that are due together the lowest row goes first.
"""

import math

import numpy as np

from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.state.tables import State


@inlined
def set_timer(state: State, event: int, subject: int, time: float) -> None:
    row, count = state.first_timers[event] + subject, state.timers.size
    state.timers[row].time = time
    key = (int(np.float64(time).view(np.int64)) & ~(count - 1)) | row
    place = count + row
    state.tournament[place] = key
    while place > 1:
        rival = place ^ 1
        key = min(key, state.tournament[rival])
        place >>= 1
        state.tournament[place] = key


@inlined
def start_timer(state: State, event: int, subject: int, delay: float) -> None:
    set_timer(state, event, subject, state.run.now + delay)


@inlined
def stop_timer(state: State, event: int, subject: int) -> None:
    set_timer(state, event, subject, math.inf)


@compiled
def stop_all_timers(state: State, event: int) -> None:
    first = state.first_timers[event]
    for row in range(first, state.first_timers[event + 1]):
        if state.timers[row].time < math.inf:
            stop_timer(state, event, row - first)


@inlined
def ringing_time(state: State, event: int, subject: int) -> float:
    return state.timers[state.first_timers[event] + subject].time


@inlined
def next_timer(state: State) -> int:
    return state.tournament[1] & (state.timers.size - 1)
