"""What a trace tells. One event can bring several happenings, such as a failure and its job."""

from enum import IntEnum, auto
from typing import Literal


class Happening(IntEnum):
    START = 0
    SWITCH = auto()
    FAILURE = auto()
    HIDDEN_FAILURE = auto()
    LOWER_STATE = auto()
    COMMON_CAUSE = auto()
    TAKES_OVER = auto()
    FAILED_SWITCH = auto()
    TEST = auto()
    INSPECTION = auto()
    CHECK_END = auto()
    FINDING = auto()
    FINDING_WORK = auto()
    FAILURE_FOUND = auto()
    REPLACEMENT_DUE = auto()
    TAKES_SPARE = auto()
    WAITS_FOR_SPARE = auto()
    DELIVERY = auto()
    WAITS_FOR_CREW = auto()
    CALL_OUT = auto()
    REPAIR = auto()
    REPAIR_END = auto()
    REPLACEMENT = auto()
    PLANNED_END = auto()
    RENOVATION = auto()
    RENOVATION_END = auto()
    JOB_PAUSES = auto()
    JOB_GOES_ON = auto()
    SHUTDOWN = auto()
    SHUTDOWN_END = auto()
    SHUTDOWN_REPLACEMENT = auto()
    DEMAND_STEP = auto()
    RUNS_EMPTY = auto()
    RUNS_FULL = auto()


Subject = Literal["plant", "mode", "node", "spare", "shutdown", "buffer"]
WORDS: dict[Happening, tuple[Subject, str]] = {
    Happening.START: ("plant", "starts"),
    Happening.SWITCH: ("plant", "operation state changes"),
    Happening.FAILURE: ("mode", "fails"),
    Happening.HIDDEN_FAILURE: ("mode", "fails, hidden"),
    Happening.LOWER_STATE: ("mode", "falls to a lower reliability state"),
    Happening.COMMON_CAUSE: ("mode", "is struck by a common cause"),
    Happening.TAKES_OVER: ("node", "takes over"),
    Happening.FAILED_SWITCH: ("node", "fails to take over"),
    Happening.TEST: ("mode", "is tested"),
    Happening.INSPECTION: ("mode", "is inspected"),
    Happening.CHECK_END: ("mode", "test or inspection ends"),
    Happening.FINDING: ("mode", "is found to be near failure"),
    Happening.FINDING_WORK: ("mode", "work on the finding begins"),
    Happening.FAILURE_FOUND: ("mode", "is found failed"),
    Happening.REPLACEMENT_DUE: ("mode", "is due for replacement"),
    Happening.TAKES_SPARE: ("mode", "takes a spare"),
    Happening.WAITS_FOR_SPARE: ("mode", "waits for a spare"),
    Happening.DELIVERY: ("spare", "is delivered"),
    Happening.WAITS_FOR_CREW: ("mode", "waits for the crew"),
    Happening.CALL_OUT: ("mode", "crew is called out"),
    Happening.REPAIR: ("mode", "repair begins"),
    Happening.REPAIR_END: ("mode", "repair ends"),
    Happening.REPLACEMENT: ("mode", "replacement begins"),
    Happening.PLANNED_END: ("mode", "planned work ends"),
    Happening.RENOVATION: ("plant", "renovation begins"),
    Happening.RENOVATION_END: ("plant", "renovation ends"),
    Happening.JOB_PAUSES: ("mode", "job pauses"),
    Happening.JOB_GOES_ON: ("mode", "job goes on"),
    Happening.SHUTDOWN: ("shutdown", "begins"),
    Happening.SHUTDOWN_END: ("shutdown", "ends"),
    Happening.SHUTDOWN_REPLACEMENT: ("mode", "is replaced in the shutdown"),
    Happening.DEMAND_STEP: ("plant", "demand changes"),
    Happening.RUNS_EMPTY: ("buffer", "runs empty"),
    Happening.RUNS_FULL: ("buffer", "runs full"),
}


class Note:
    """One happening, and the plant as it is when the whole event is over."""

    time: float
    happening: int
    subject: int
    operation_state: int
    up: bool
    stop_is_unplanned: bool
    output: float  # Per unit of time.
