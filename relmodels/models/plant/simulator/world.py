"""The arrays that hold a plant and its state. Records refer to each other by index; -1 is none."""

from typing import NamedTuple

import numpy as np

from relmodels.models.numerics import Array


def _record(floats: str = "", integers: str = "", streams: str = "") -> np.dtype[np.void]:
    kinds = ((floats, "f8"), (streams, "u8"), (integers, "i4"))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# A law gives the time at which its cumulative hazard H is reached.
POWER, TABLE, STEPS, CONSTANT = range(4)
LAW = _record("scale power", "form start size")
# A table holds log time at even steps of log H. Beyond its ends it goes on in a straight line.
TABLE_LEVELS = np.linspace(-30.0, 4.0, 2049)
TABLE_LOW, TABLE_STEP = float(TABLE_LEVELS[0]), float(TABLE_LEVELS[1] - TABLE_LEVELS[0])

# A wear ends an item's stay in one reliability state (`grade` 0 is the critical one), or fails a
# common-cause group. It ends when H reaches `target`, at the age `end`; `left` of that remains.
# Its `clock` then reads `due`. `speed` is from waiting, and `load` from sharing load.
WEAR = _record(
    "target end left due speed load",
    "law laws threshold clock owner members count grade spent parked",
    "key stream",
)
SOUND, UNSEEN, FAILED, TAKEN_OUT = range(4)
NO_JOB, NEEDS_SPARE, NEEDS_CREW, CALLED_OUT, AT_WORK, ON_TEST = range(6)
ITEM = _record(
    "since down_since",
    "kind node wear grades grade routes route_count condition job next",
    "key stream",
)
KIND = _record(
    "repair_cost replace_cost replace_time age failures down downtime loss",
    "repair crew priority spare tested replaced capacities",
)
LEAF, LEAST, SUM, STANDBY, SHARED_LOAD, RUN, NETWORK = range(7)
# `capacity` is -1 while it is down. The first `size - working` of its `order` are the down links.
NODE = _record(
    "capacity new_capacity",
    "form needed size links parents parent_count item below below_count working active up stuck "
    "hope",
    "key stream",
)
WORKING, WAITING, OUT = range(3)
LINK = _record("dormancy switch", "parent child role place one other")
# One way down from a top block to an item: the standby and load-sharing links that it passes.
ROUTE = _record("", "top links count")
CREW = _record("call_out busy waited jobs changed", "size free first last")
SPARE = _record(
    "lead_time price demands filled waited held changed",
    "stock on_hand first last orders room oldest ordered",
)
TASK = _record("start interval duration cost", "tests items count done")
STATE = _record("demand", "top top_number ways way_count")
# Chances are cumulative. The `first_` ones pick the sojourn in which a history begins.
WAY = _record("chance first_chance", "source target law first_law")
RUN_STATE = _record(
    "now since counted next_switch bin_width events",
    "state following up frozen renovating stopped planned dead parked detailed started "
    "renovation freezes has_output start_dead until_stop leaves spare_timers task_timers "
    "job_timers wear_timers age_timers touchy touchy_count moved moved_count",
    "stream renovation_stream",
)
MARK_TIMER, SWITCH_TIMER, RENOVATION_TIMER = range(3)
TOTALS = ("down", "stops", "unplanned", "lost", "short", "demand", "repairs", "parts", "planned")
DOWN, STOPS, UNPLANNED, LOST, SHORT, DEMAND, REPAIRS, PARTS, PLANNED = range(len(TOTALS))
CAUSES = ("repair", "unseen", "waiting_for_crew", "waiting_for_spare", "planned", "renovation")
BY_REPAIR, BY_UNSEEN, BY_CREW, BY_SPARE, BY_PLAN, BY_RENOVATION = range(len(CAUSES))
CAPACITY_BINS = 2000
UNLIMITED = 1e250


class World(NamedTuple):
    """`lists` and `numbers` hold the runs of integers and floats that the records point into.

    `speeds` has a row for each clock, with a column for each operation state and then its greatest
    speed. `times` and `timers` are a tournament tree, whose root is the next event.
    """

    run: Array
    laws: Array
    wears: Array
    items: Array
    kinds: Array
    nodes: Array
    links: Array
    routes: Array
    crews: Array
    spares: Array
    tasks: Array
    states: Array
    ways: Array
    lists: Array
    numbers: Array
    speeds: Array
    readings: Array
    order: Array
    parked: Array
    times: Array
    timers: Array
    stack: Array
    weights: Array
    flows: Array
    totals: Array
    causes: Array
    capacities: Array
