"""The timers, in compiled code: a tournament tree whose root is the next event.

A key is the time's bits, with the timer's number in place of the last few. So one comparison of
integers decides a match, and of timers that are due together the lowest number goes first.
"""

import numpy as np

from relmodels.models.plant.simulator.compiling import inlined
from relmodels.models.plant.simulator.world import World


@inlined
def set_timer(w: World, timer: int, time: float) -> None:
    place = w.times.size + timer
    key = np.float64(time).view(np.int64) & -w.times.size | timer
    w.times[timer], w.tree[place] = time, key
    while place > 1:
        key = min(key, w.tree[place ^ 1])
        place >>= 1
        w.tree[place] = key


@inlined
def start_timer(w: World, timer: int, delay: float) -> None:
    set_timer(w, timer, w.run[0].now + delay)


@inlined
def next_timer(w: World) -> int:
    return int(w.tree[1] & (w.times.size - 1))
