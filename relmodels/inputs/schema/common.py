"""The kinds of column, and the columns, that several tables have."""

from dataclasses import replace

from relmodels.inputs.reading.columns import Column

MAX_COUNT = 10**12
MAX_MACHINES = 1_000_000
MAX_RELIABILITY_STATES = 50


def with_words(column: Column, aliases: str = "", cues: str = "", **more: object) -> Column:
    """Aliases and cues are parted by commas."""
    both = [tuple(filter(None, words.split(", "))) for words in (aliases, cues)]
    return replace(column, aliases=both[0], cues=both[1], **more)  # type: ignore[arg-type]


def name_column(name: str, help: str, required: bool = True) -> Column:
    return Column(name, "name", help, required)


def optional_name(name: str, help: str, if_empty: str) -> Column:
    return Column(name, "name", help, if_empty=if_empty)


def share_column(name: str, help: str, default: float | None = None) -> Column:
    return Column(name, "share", help, most=1, default=default)


def machines_column(name: str, help: str, least: int = 0, default: int | None = None) -> Column:
    return Column(name, "whole", help, least=least, most=MAX_MACHINES, default=default)


def keyword_column(name: str, help: str, choices: str, required: bool = False) -> Column:
    return Column(name, "keyword", help, required, tuple(choices.split()))


def price_column(name: str, help: str, per_time: bool = False) -> Column:
    return Column(name, "money", help, default=0.0, per_time=per_time)


def span_column(name: str, help: str, required: bool = False) -> Column:
    return Column(name, "duration", help, required, above=True)


def recent(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, is_recent=True) for column in columns)


def state_column(help: str, required: bool = False) -> Column:
    column = name_column("operation_state", help, required)
    return with_words(column, "", "operating state, mode, regime, duty", carries=not required)


TIME_UNIT = Column("time_unit", "unit", "Overrides the study's unit for this row")
LEVEL = Column(
    "reliability_state", "whole", "1 to z, higher is better", least=1, most=MAX_RELIABILITY_STATES
)
ERROR_FACTOR = Column(
    "error_factor", "factor", "95th percentile over median of the time scale", least=1, most=1000
)
COUNT = with_words(
    Column("count", "whole", "Independent copies", least=1, most=MAX_COUNT, default=1),
    "qty, quantity, # units, # of units, number of units",
    "units, copies, pieces, pcs, frequency, installed, n",
)
DORMANCY = replace(
    share_column("dormancy", "Speed of ageing while waiting, as a share of that at work"),
    if_empty="0, or that of the block's first row",
)
FAILURE_MODE = replace(
    name_column("failure_mode", "One way in which it fails", False), is_recent=True
)
DEMAND = Column(
    "demand",
    "flow",
    "Output wanted per unit of time",
    if_empty="the setting, or else the new plant's capacity",
)
SUPPLY = Column(
    "supply",
    "flow",
    "The most that can enter the plant per unit of time",
    if_empty="the setting, or else unlimited",
    is_recent=True,
)
