"""Sums that tell how lucky a history has been, in compiled code. They serve as control variates.

Every term is a weight that is known beforehand, times a surprise whose mean is exactly zero. So a
poor weight costs precision, and never biases a figure.
"""

from relmodels.models.plant.simulator import world as kinds
from relmodels.models.plant.simulator.ageing import reading
from relmodels.models.plant.simulator.chance import level_at, rough_hazard, time_at
from relmodels.models.plant.simulator.compiling import inlined
from relmodels.models.plant.simulator.world import World

_MOST_WATCHED = 12  # Beyond so many parts, looking costs more than it saves.


@inlined
def _wait(w: World, index: int) -> float:
    """Roughly how long the item that has just failed will wait for its repair to begin."""
    run, item = w.run[0], w.items[index]
    kind, start = w.kinds[item.kind], run.now
    if kind.test >= 0:
        start = w.times[run.task_timers + kind.test]
    elif item.job == kinds.NEEDS_SPARE:
        start = w.times[run.spare_timers + kind.spare]
    elif kind.crew >= 0:
        crew = w.crews[kind.crew]
        cleared = max(crew.cleared, run.now)
        crew.cleared = cleared + (crew.call_out + item.repair_time) / crew.size
        start = (cleared if item.job == kinds.NEEDS_CREW else run.now) + crew.call_out
    return float(start - run.now)


@inlined
def _early_failure(w: World, index: int, time: float) -> float:
    """The share of the coming `time` that the wear's end would take away, less its mean.

    The hazard x that the wear has yet to bear is exponential, with its load as the rate. So
    f(x) - load * (the integral of f from 0 to x) has the mean zero, for any f.
    """
    wear = w.wears[index]
    law, ageing = w.laws[wear.law], time * wear.speed * w.speeds[wear.clock, w.run[0].state]
    if wear.threshold >= 0 or law.form > kinds.TABLE or ageing <= 0:
        return 0.0
    age = wear.end - (wear.due - reading(w, wear.clock)) * wear.speed
    coming, share = ageing * rough_hazard(w, wear.law, max(age, 0.0) + ageing / 3), 1.0
    if wear.target <= coming or time_at(w, wear.law, wear.target - coming) < age:
        share = (wear.target - level_at(w, wear.law, age)) / coming
    return float(1 - share - wear.load * coming * share * (1 - share / 2))


@inlined
def _watch_the_brink(w: World, leaf: int, time: float) -> None:
    """This leaf has failed. Another's failure within `time` may now stop the plant."""
    index = holder = leaf
    while w.nodes[index].parent >= 0:
        index = w.nodes[index].parent
        if w.nodes[index].working > w.nodes[index].needed:
            return
        holder = holder if w.nodes[holder].up else index
    w.stack[0], height, watched = holder, 1, 0
    while height:
        height -= 1
        index = w.stack[height]
        node = w.nodes[index]
        if index < w.items.size:
            w.totals[kinds.BRINK] += time * _early_failure(w, w.items[index].wear, time)
        elif node.working == node.needed and watched + node.working <= _MOST_WATCHED:
            watched += node.working
            for place in range(node.links + node.size - node.working, node.links + node.size):
                w.stack[height] = w.links[w.order[place]].child
                height += 1


@inlined
def note_failure(w: World, index: int, level: float) -> None:
    """`level` is the unit exponential from which its repair time was made."""
    item = w.items[index]
    mean, wait = w.kinds[item.kind].mean_repair, _wait(w, index)
    if w.nodes[w.states[w.run[0].state].top].up:
        w.totals[kinds.REPAIR_WHILE_UP] += (level - 1) * mean * (wait + mean)
    else:
        w.totals[kinds.REPAIR_WHILE_DOWN] += (level - 1) * mean
    _watch_the_brink(w, index, wait + item.repair_time)


@inlined
def note_new_life(w: World, index: int) -> None:
    """After a repair, and before the plant is judged anew."""
    item = w.items[index]
    wear, luck = w.wears[item.wear], kinds.LIFE_WHILE_UP if w.run[0].up else kinds.LIFE_WHILE_DOWN
    w.totals[luck] += (wear.target * wear.load - 1) * w.kinds[item.kind].mean_repair
