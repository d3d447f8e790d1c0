"""What the simulator counts. A new statistic is a field here, and a line that adds to it.

Times are in the study's unit, output in its unit of output, and money in its currency.
"""

import math
from enum import IntEnum
from typing import get_type_hints

CAPACITY_BINS = 2000
LEVEL_BINS = 20


class Totals:
    """Of one replication, between two checkpoints. Their spread gives the intervals."""

    down: float  # Time for which the plant is down.
    planned_down: float  # The part of it for which planned work alone would keep it down.
    stops: float
    unplanned: float  # The number of unplanned stops.
    lost: float  # Output that is wanted and not delivered.
    short: float  # Time for which the demand is not met.
    demand: float  # Output that is wanted.
    stored: float  # The integral over time of the buffers' levels, each as a share of its size.
    repairs: float  # Money spent on repairs.
    parts: float  # Money spent on spares.
    planned: float  # Money spent on planned work.
    stop_time: float  # The whole length of the stops that begin. It is infinite if one never ends.


TOTALS = tuple(get_type_hints(Totals))


class Cause(IntEnum):
    """Why the plant is down, or loses output. The names stand in `downtime.csv`."""

    repair = 0
    unseen = 1
    waiting_for_crew = 2
    waiting_for_spare = 3
    planned = 4
    renovation = 5
    off_shift = 6
    shutdown = 7
    bottleneck = 8


# The records below are summed over the observation windows of all replications. A wait or a delay
# counts in full if it begins in the window, and is infinite if it is not seen to end.


class CauseStatistics:
    downtime: float  # The plant's.
    loss: float


class ChargeStatistics:
    """Of one cause, in one failure mode of all the items of a component."""

    loss: float  # The output that is lost while it holds the flow back.
    lack: float  # What its stage could not have carried, whether or not output is lost then.


class ModeStatistics:
    """Of one failure mode of all the items of a component."""

    failures: float
    findings: float
    replacement_calls: float  # The times that one fell due while none was.
    replacement_dates: float  # Those, and the dates that came before such a call was met.
    replacement_delay: float  # From those calls until the work began that met them.
    failed_time: float
    down_time: float  # Of items, by any failure. It is kept with the component's own kind.
    downtime: float  # The plant's downtime that is attributed to it.
    loss: float  # The lost output that is attributed to it.
    planned_downtime: float  # The part of it that is planned work or a shutdown.
    planned_loss: float


class ItemModeStatistics:
    """Of one failure mode of one item."""

    failures: float
    first_failures: float  # The replications in which it failed at all.
    downtime: float
    loss: float


class BlockStatistics:
    """Of all copies of a block."""

    down_time: float
    downtime: float  # The plant's downtime that is attributed to the block's parts.
    loss: float
    planned_downtime: float
    planned_loss: float


class StageStatistics:
    throughput: float
    bottleneck: float  # The output that is lost because it carries too little even when new.
    lack_of_supply: float  # The output that is lost because too little reaches the first stage.


class BufferStatistics:
    level_time: float  # The integral of its level over time.
    empty_time: float
    full_time: float


class LevelBin:
    time: float  # For which the level lay in the bin, and was neither empty nor full.


class CrewStatistics:
    busy_time: float  # Of all members together.
    waiting_time: float  # Of all jobs, from when they have their spare until the work begins.
    jobs: float


class SpareStatistics:
    demands: float
    filled: float  # Demands that were met from stock.
    waiting_time: float  # Of all demands.
    stock_time: float  # The integral over time of the stock on hand.


class CapacityBin:
    time: float  # For which the plant's capacity lay in the bin.
    least: float = math.inf  # The least capacity that did.
