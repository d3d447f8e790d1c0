"""Columns that mean the same in the tables of several topics."""

from relmodels.result_tables.declaration import Column, Unit

SCENARIO = Column("scenario", Unit.NAME, "The scenario, or `baseline`")
OPERATION_STATE = Column("operation_state", Unit.NAME, "The operation state")
COMPONENT = Column("component", Unit.NAME, "The component")
FAILURE_MODE = Column("failure_mode", Unit.NAME, "The failure mode, if there is one")
BUFFER = Column("buffer", Unit.NAME, "The buffer")
SINCE_START = Column("time", Unit.TIME, "The time since the start")
QUANTITY = Column("quantity", Unit.CODE, "Which figure the row is about")
METHOD = Column(
    "method", Unit.CODE, "`exact`, `numerical`, `simulated`, `mixture` or `approximate`"
)
MEASURABLE = Column("measurable", Unit.TRUTH, "The change differs from 0 by more than its error")
TRANSITION = (
    Column("from", Unit.NAME, "An operation state"),
    Column("to", Unit.NAME, "The next one"),
)
TASK = (
    Column("task_kind", Unit.CODE, "For a task: `replace`, `test` or `inspect`"),
    Column("component", Unit.NAME, "The component or the type that the task is for"),
    Column("failure_mode", Unit.NAME, "The mode that it is for; empty for all"),
)


def interval(unit: Unit, name: str = "") -> tuple[Column, Column]:
    """The columns for the interval of the column `name`, or else of the row's one figure."""
    lead = f"{name}_" if name else ""
    whose = f"`{name}`" if name else "the figure"
    return (
        Column(f"{lead}low", unit, f"The lower end of the interval of {whose}"),
        Column(f"{lead}high", unit, "The upper end"),
    )
