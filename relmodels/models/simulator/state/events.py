"""The kinds of event, and the timers that each needs."""

from collections.abc import Callable, Mapping
from enum import IntEnum, auto

from relmodels.models.numerics import Array


class Event(IntEnum):
    """Events that fall on the same instant happen in this order."""

    CHECKPOINT = 0
    SWITCH = auto()
    DEMAND_STEP = auto()
    RENOVATION_END = auto()
    SHUTDOWN = auto()  # Its start or its end.
    DELIVERY = auto()
    TASK = auto()
    JOB_END = auto()  # Of its call-out, or of its work.
    FAILURE = auto()  # Those of single items come before those of common causes.
    REPLACEMENT_AGE = auto()
    SHIFT_CHANGE = auto()
    BUFFER_LIMIT = auto()  # It runs empty or full.


# From the tables of the simulation state. Fewer timers make every event cheaper.
TIMER_COUNTS: dict[Event, Callable[[Mapping[str, Array]], int]] = {
    Event.CHECKPOINT: lambda _: 1,
    Event.SWITCH: lambda _: 1,
    Event.RENOVATION_END: lambda _: 1,
    Event.DEMAND_STEP: lambda tables: min(tables["demand_profile"].size, 1),
    Event.SHUTDOWN: lambda tables: tables["shutdowns"].size,
    Event.SHIFT_CHANGE: lambda tables: (
        tables["crews"].size if tables["crews"]["change_count"].any() else 0
    ),
    Event.BUFFER_LIMIT: lambda tables: tables["buffers"].size,
    Event.DELIVERY: lambda tables: tables["spares"].size,
    Event.TASK: lambda tables: tables["tasks"].size,
    Event.JOB_END: lambda tables: tables["jobs"].size,
    Event.FAILURE: lambda tables: tables["processes"].size,
    Event.REPLACEMENT_AGE: lambda tables: (
        tables["modes"].size if tables["kinds"]["replacement_age"].any() else 0
    ),
}


class Timer:
    time: float  # When it rings; infinite if it is not set.
    event: int
    subject: int  # The row of the thing that it is for, such as a spare, a job or a crew.
