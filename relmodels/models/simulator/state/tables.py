"""The simulation state: a plant and its condition, as tables of records.

Records refer to each other by their row. Where one refers to several, it gives the first and
their number: a run of rows, or a run of the indexes in `State.lists`. A record that stands for a
class of the models, such as `Crew`, has that name with `Record` added.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from relmodels.models.outcomes import statistics
from relmodels.models.simulator.runtime.records import NONE, Matrix, Table
from relmodels.models.simulator.state.events import Timer
from relmodels.models.simulator.state.happenings import Note

UNLIMITED = 1e250  # A capacity. It is finite, so that capacities can be subtracted.


class Shape(IntEnum):
    """How a distribution's time follows from its cumulative hazard."""

    LINEAR = 0  # The exponential distribution, after any failure-free time.
    TABLE = 1
    STEPS = 2  # Observed times.
    CONSTANT = 3


class DistributionRecord:
    shape: int
    scale: float  # The factor on the times of its table.
    rate: float  # 1 / scale.
    delay: float  # Its failure-free time, which is added to every time.
    start: int  # Its table, in `numbers`.
    size: int


class FailureProcess:
    """It ends a stay in one reliability state: of one mode, or of a group with a common cause.

    Its ages are on the scale of its present distribution.
    """

    distribution: int
    by_state: int = (
        NONE  # In `lists`: its distribution in each operation state, if no clock serves.
    )
    clock: int  # The row of `clock_speeds` that it ages by.
    threshold: int = NONE  # For pooled items: the distribution of the hazard that fails the pool.
    mode: int = NONE
    members: int  # In `lists`: the modes that a common cause fails.
    member_count: int
    grade: int  # 0 for the critical reliability state, and counting up.
    key: np.uint64  # Starts its random numbers, alike in every scenario.
    stream: np.uint64
    running: bool
    parked: bool  # Its timer rang while all ageing was frozen.
    speed: float = 1.0  # Below 1 while its item waits or is paused.
    load: float = 1.0  # The factor on its hazard from sharing load.
    failing_hazard: float  # The cumulative hazard at which it ends.
    start_age: float  # Of a common cause without repair, which ages as its items do.
    kept_age: float  # What it will start from next: what a repair leaves, or its age at the start.
    past_distribution: int = NONE  # That which the age at the start is measured by.
    last_age: float  # The age at which it ends.
    age_left: float  # As of the last change of speed.
    due: float  # The reading of its clock at which it ends.


class ModeKind:
    """What the items of one component have in common for one failure mode."""

    repair: int = NONE  # The distribution of the repair time.
    repair_cost: float
    crew: int = NONE
    priority: int
    spare: int = NONE
    capacity_loss: float = 1.0  # A share of the item's capacity, until the repair begins.
    repair_capacity_loss: float = 1.0
    age_removed: float = 1.0
    is_hidden: bool  # Only a test reveals a failure.
    is_replaced: bool
    replacement_age: float  # 0 if it is not replaced by age.
    replacement_time: float
    replacement_cost: float


class Condition(IntEnum):
    SOUND = 0
    HIDDEN = 1  # It has failed, and no one knows.
    FAILED = 2


class JobStatus(IntEnum):
    NO_JOB = 0
    NEEDS_SPARE = 1
    NEEDS_CREW = 2
    CALLED_OUT = 3
    AT_WORK = 4


class Work(IntEnum):
    NOT_BEGUN = 0
    REPAIR = 1
    REPLACEMENT = 2
    CHECK = 3  # A test or an inspection.
    FINDING = 4


class ModeRecord:
    """One way in which one item fails.

    An item with several may have one more, without a process, for the tasks that cover them all.
    """

    item: int
    kind: int
    process: int  # Its failure processes: one for each grade.
    grades: int
    covers: int  # The modes that its tasks are for: itself, or all of the item's.
    cover_count: int = 1
    key: np.uint64  # Starts the random numbers of its repair times.
    stream: np.uint64
    inspection_stream: np.uint64
    start_age: float  # This field and the next five are its `ModeStart`.
    service: float
    kept_share: float = 1.0
    past_replacement_age: float
    since_new: float
    starts_failed: bool
    has_failed_yet: bool  # In the present replication.
    condition: int
    loss: float  # The share of the item's capacity that its failure takes at present.
    failed_since: float


class JobRecord:
    """The work that the mode of the same row calls for, and the one job that can be open for it."""

    # What is called for.
    repair_time: float  # Drawn at the failure.
    replacement_due: bool
    due_since: float
    call_is_observed: bool  # The replacement fell due in the observation, and its delay counts.
    found_by: int = NONE  # The inspection whose finding is still to be worked on.

    # The open job.
    status: int
    work: int
    takes_out: bool  # It is planned work for which the item is down.
    waiting_since: float  # For its spare, and then for its crew.
    wait_is_observed: bool  # That wait began in the observation, and has not ended.
    work_began: float  # No pause moves it.
    call_out_left: float  # As of its last pause.
    work_left: float  # As of its last pause.
    ticket: float  # It counts up with each job that joins a crew's queue.
    next_in_queue: int


class ItemRecord:
    """One machine. It is also the node of the same row."""

    kind: int  # That of its component as a whole.
    modes: int
    mode_count: int
    routes: int
    route_count: int
    capacities: int  # In `numbers`: what it carries in each grade.
    grade: int
    loss: float  # The greatest of its modes'. It is down by failure at 1.
    failed_since: float
    planned: int  # The number of planned jobs for which it is down.
    checks: int  # Those of them that are tests or inspections. No job is opened meanwhile.
    shutdowns: int  # Those of them that are shutdowns.
    stage_count: int  # The stages that hold it, if it ages only while one of them runs.
    running_stages: int
    paused: bool  # It is down or idle, so its sound modes do not age.


class Form(IntEnum):
    ITEM = 0
    VOTE = 1  # Series, parallel or k out of n: only the number of working parts matters.
    STANDBY = 2
    SHARED_LOAD = 3
    CONSECUTIVE = 4
    NETWORK = 5


class NodeRecord:
    """An item or a block. Parts come before their blocks."""

    form: int
    carrying: int
    needed: int  # The arrangement's k; in a network, the number of vertices.
    links: int  # To its parts.
    size: int
    link_upward: int = NONE  # The first link to a block that holds it.
    below: int  # In `lists`: the items whose speed or load it decides.
    below_count: int
    new_capacity: float
    reported_as: int = NONE  # Its row of `block_statistics`.
    down_since: float
    key: np.uint64  # Starts the random numbers of its switches.
    stream: np.uint64
    up: bool = True
    capacity: float  # -1 while it is down.
    working: int  # Its parts that are up. The others come first in `link_order`.
    active: int  # The parts of a standby block that are at work.
    switch_failed: bool
    supposed_up: bool  # Scratch space for questions such as "what if all were repaired?".


class Role(IntEnum):
    WORKING = 0
    WAITING = 1
    OUT = 2


class Link:
    """From a block to one copy of a part."""

    block: int
    part: int
    next_upward: int = NONE  # The part's link to another block.
    dormancy: float
    switch_probability: float
    one_end: int  # Vertices of a network.
    other_end: int
    role: int
    place: int  # In `link_order`.


class Route:
    """One way down from a top block to an item."""

    top: int  # The number of the top block; NONE if the route is the same below all.
    links: int  # In `lists`: the standby and load-sharing links that it passes.
    link_count: int


class CrewRecord:
    size: int  # Those who are on duty now.
    call_out: float
    full_size: int
    off_hours_size: int
    week: float
    changes: int  # In `numbers`: the times of the week at which it goes on or off duty.
    change_count: int
    starts_on_duty: bool
    on_duty: bool = True
    follows_shifts: bool  # Its timer is set. It is not while no job is open.
    shift_ends: float = math.inf
    team: int  # In `teams`: the jobs of its busy members, if it has shifts.
    busy: int
    busy_since: float
    first_in_queue: int = NONE
    last_in_queue: int


class SpareRecord:
    stock: int
    lead_time: float
    price: float
    on_hand: int
    on_hand_since: float
    first_in_queue: int = NONE
    last_in_queue: int
    ring: int  # In `deliveries`: the times at which its orders arrive.
    ring_size: int
    oldest_order: int
    on_order: int


class TaskKind(IntEnum):
    replace = 0
    test = 1
    inspect = 2


class TaskRecord:
    """Planned work by the calendar."""

    kind: int
    start: float
    interval: float
    duration: float
    cost: float
    modes: int  # In `lists`.
    mode_count: int
    pf_interval: float
    detection: float
    finding_duration: float
    finding_cost: float
    every: int  # A task of a shutdown is done in one of so many.
    times_done: int


class ShutdownRecord:
    start: float
    interval: float
    duration: float
    cost: float
    items: int  # In `lists`.
    item_count: int
    tasks: int
    task_count: int
    times_begun: int
    is_on: bool


class DemandStep:
    start: float
    factor: float


class BufferRecord:
    size: float
    initial: float
    level: float
    net_rate: float  # What enters less what leaves, per unit of time.
    next_net_rate: float  # Scratch space.


class StageRecord:
    """The parts between two buffers. A top block without buffers is one stage."""

    node: int
    buffer: int = NONE  # The one before it.
    items: int  # In `lists`, if they age only while it runs.
    item_count: int
    rate: float  # Output per unit of time.
    runs: bool


class OperationState:
    top: int  # The node of its top block.
    top_number: int  # States with the same top block have the same number.
    demand: float  # Output per unit of time.
    supply: float = UNLIMITED
    stages: int
    stage_count: int
    transitions: int
    transition_count: int


class TransitionRecord:
    """The chances are cumulative. The `first_` fields pick the stay that a replication begins
    in."""

    source: int
    target: int
    chance: float
    stay: int  # A distribution.
    first_chance: float
    first_stay: int


class Run:
    """What there is only one of."""

    # Of the plant.
    has_output: bool
    has_line: bool  # It has buffers, or a limit on the supply.
    freezes: bool  # Nothing ages while the plant is down.
    idles: bool  # An item ages only while one of its stages runs.
    renovation: int = NONE  # The distribution of its length.
    state_dependent: int  # In `lists`: the failure processes that have `by_state`.
    state_dependent_count: int
    moved: int  # In `lists`: the items whose routes change with the operation state.
    moved_count: int
    bin_width: float  # Of capacity.
    peak_flow: float  # The greatest demand or supply that is finite.

    # Of the request. See `request.Request`.
    most_events: float
    events_past_end: float
    detailed: bool
    counts_lack: bool
    until_stop: bool
    starts_worn_out: bool
    staggers: bool
    window_spread: float
    tracing: bool

    # Of the replications so far. See `rules/replication/overhang.py`.
    has_endless_stop: bool
    has_endless_wait: bool

    # Of the present replication.
    now: float
    events: float  # Of all replications so far.
    replication: int  # Its row of the results.
    totals_row: int
    observed: bool  # The detailed statistics are being kept.
    is_past_end: bool  # It is being followed beyond its last checkpoint.
    open_waits: int  # Those that began in the observation.
    operation_state: int
    next_state: int
    next_switch: float = math.inf
    demand_factor: float = 1.0
    demand_steps: int  # Those that have been taken.
    first_linked: int  # The first stage that only empty buffers part from the last.
    line_capacity: float  # Of those stages together.
    ran_empty: bool  # A buffer has, at the present event.
    shuts_down: bool  # The present event is the start of a shutdown.
    tickets: float
    clocks_read_at: float
    frozen: bool
    parked_count: int
    up: bool
    breakdown: bool  # The present event is a failure.
    stop_began: float
    stop_row: int  # The row of the totals in which the present stop began.
    stop_is_unplanned: bool
    planned_down: bool
    planned: int  # Jobs for which an item is down.
    beyond_repair: int  # Modes that have stopped their item and are not repaired.
    renovating: bool
    stream: np.uint64  # Of the operation process.
    renovation_stream: np.uint64
    note_count: int
    finished_notes: int


class State(NamedTuple):
    run: Run
    distributions: Table[DistributionRecord]
    processes: Table[FailureProcess]
    kinds: Table[ModeKind]
    modes: Table[ModeRecord]
    jobs: Table[JobRecord]
    items: Table[ItemRecord]
    nodes: Table[NodeRecord]
    links: Table[Link]
    routes: Table[Route]
    crews: Table[CrewRecord]
    spares: Table[SpareRecord]
    tasks: Table[TaskRecord]
    shutdowns: Table[ShutdownRecord]
    demand_profile: Table[DemandStep]
    buffers: Table[BufferRecord]
    stages: Table[StageRecord]
    teams: Table[int]
    operation_states: Table[OperationState]
    transitions: Table[TransitionRecord]
    lists: Table[int]
    numbers: Table[float]
    deliveries: Table[float]
    link_order: Table[int]
    clock_speeds: Matrix  # A column for each operation state, and then the greatest speed.
    clock_readings: Table[float]
    parked: Table[int]
    timers: Table[Timer]
    first_timers: Table[int]  # Of each kind of event.
    tournament: Table[int]
    # Scratch space.
    stack: Table[int]
    weights: Table[float]
    depths: Table[int]
    trail: Table[int]
    flows: Matrix
    path: Table[int]
    # The request and its results.
    checkpoints: Table[float]
    ends: Table[float]  # Of each replication.
    # For each replication, up to each checkpoint from the last. One more row is scratch space.
    totals: Table[statistics.Totals]
    cause_statistics: Table[statistics.CauseStatistics]
    charge_statistics: Table[statistics.ChargeStatistics]  # For each kind, one for each cause.
    mode_statistics: Table[statistics.ModeStatistics]
    block_statistics: Table[statistics.BlockStatistics]
    crew_statistics: Table[statistics.CrewStatistics]
    spare_statistics: Table[statistics.SpareStatistics]
    item_statistics: Table[statistics.ItemModeStatistics]
    spares_used: Matrix  # Of each spare, in each replication.
    spares_lacking: Matrix  # The demands among them that found none in stock.
    stage_statistics: Table[statistics.StageStatistics]
    buffer_statistics: Table[statistics.BufferStatistics]
    level_statistics: Table[statistics.LevelBin]  # `LEVEL_BINS` for each buffer.
    capacity_bins: Table[statistics.CapacityBin]
    notes: Table[Note]
    noted_levels: Matrix  # Of each buffer, at each note.
