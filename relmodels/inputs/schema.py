"""Every input table, declared once. Reading, templates and the reference page follow from it."""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal[
    "name", "text", "keyword", "flag", "number", "whole", "duration", "money", "unit", "raw"
]
NUMERIC = ("number", "whole", "duration", "money")
MAX_COUNT = 10**12
MAX_MACHINES = 1_000_000
MAX_RELIABILITY_STATES = 50


@dataclass(frozen=True)
class Column:
    """`above` leaves the lower bound itself out, `below` the upper one."""

    name: str
    kind: Kind
    help: str
    required: bool = False
    choices: tuple[str, ...] = ()
    least: float = 0
    most: float = math.inf
    above: bool = False
    below: bool = False
    default: float | str | bool | None = None


@dataclass(frozen=True)
class Schema:
    """`key` tells one row from another when two runs are compared."""

    name: str
    help: str
    key: tuple[str, ...]
    own_columns: tuple[Column, ...]
    max_rows: int = 300_000

    @property
    def columns(self) -> dict[str, Column]:
        return {column.name: column for column in (*self.own_columns, *FREE_TEXT)}


def _name(name: str, help: str, required: bool = True) -> Column:
    return Column(name, "name", help, required)


def _share(name: str, help: str, default: float | None = None) -> Column:
    return Column(name, "number", help, most=1, default=default)


def _machines(name: str, help: str, least: int = 0, default: int | None = None) -> Column:
    return Column(name, "whole", help, least=least, most=MAX_MACHINES, default=default)


def _words(name: str, help: str, choices: str, required: bool = False) -> Column:
    return Column(name, "keyword", help, required, tuple(choices.split()))


FREE_TEXT = (
    Column("description", "text", "Free text, shown in the report"),
    Column("source", "text", "Where the figures come from, shown in the report"),
)
_TIME_UNIT = Column("time_unit", "unit", "Overrides the study's unit for this row")
_LEVEL = Column(
    "reliability_state", "whole", "1 to z, higher is better", least=1, most=MAX_RELIABILITY_STATES
)
_ERROR_FACTOR = Column(
    "error_factor", "number", "95th percentile over median of the time scale", least=1, most=1000
)
_COUNT = Column("count", "whole", "Independent copies", least=1, most=MAX_COUNT, default=1)
_DORMANCY = _share("dormancy", "Speed of ageing while waiting, as a share of that at work")
_LAWS = "exponential weibull gamma lognormal normal"
LAW_PARAMETERS = (
    Column("mean", "duration", "Mean time"),
    Column("sd", "duration", "Standard deviation"),
    Column("rate", "number", "Exponential rate, or 1 / scale of a Weibull law"),
    Column("shape", "number", "Weibull shape", least=0.05, most=1000),
    Column("scale", "duration", "Weibull scale", above=True),
    Column("coefficient", "number", "c in the Weibull law exp(-c t^shape)", above=True),
)


def _law(more: str = "") -> tuple[Column, ...]:
    return (_words("distribution", "The law", f"{_LAWS} {more}"), *LAW_PARAMETERS, _TIME_UNIT)


_CHANGE = (
    _words("change", "What is done", "hot_reserve cold_reserve rate_factor load_sharing", True),
    _name("target", "A component, a block, a path such as `S1/belt`, `*`, or `system`"),
    Column("value", "number", "Spares for each copy (default 1), or the rate factor", above=True),
)
_WORK = (
    Column("cargo", "number", "Amount of work, such as tonnes", above=True),
    Column(
        "productivity", "number", "Cargo that one machine handles in a unit of time", above=True
    ),
    Column("standard_time", "duration", "Time allowed for the work", above=True),
)
_WORKING = _machines("working", "Machines needed; if empty, from cargo and standard_time", 1)
PRICES_PER_TIME = (
    "bonus penalty operating_cost hot_spare_income hot_spare_cost cold_spare_cost repair_cost "
    "idle_post_cost queue_cost ownership_cost"
)

SETTINGS = {
    column.name: column
    for column in (
        Column("title", "text", "Heads the report; the folder's name if not given"),
        Column("notice", "text", "A remark printed on page one"),
        Column("time_unit", "unit", "Unit of all times and rates", required=True),
        replace(_LEVEL, name="critical_state", help="Falling below it is a failure", default=1),
        replace(_share("permitted_risk", "The risk level", 0.05), above=True, below=True),
        Column("horizon", "duration", "Planning period", above=True),
        Column("repair_mean", "duration", "Mean renovation time; turns availability on"),
        Column("repair_sd", "duration", "Its standard deviation; 0 means a fixed time"),
        _words("repair_distribution", "Gamma with an sd, else exponential", f"{_LAWS} fixed"),
        replace(_ERROR_FACTOR, name="repair_error_factor"),
        Column("mission_time", "duration", "Interval to be got through without a stop"),
        Column("currency", "text", "Label for money"),
        Column("planned_cost", "money", "Cost of a planned overhaul", above=True),
        Column("failure_cost", "money", "Cost of a renewal after a failure", above=True),
        Column("budget", "money", "Limit for upgrades"),
        Column("min_risk_time", "duration", "Least acceptable risk time", above=True),
        _share("min_availability", "Least acceptable availability"),
        Column("samples", "whole", "Samples for uncertainty", least=16, most=65536, default=2048),
        Column("seed", "whole", "For uncertainty and simulation", most=2**53, default=0),
        _words("decimal_separator", "Settles cells such as 1,250", "point comma"),
        _words("encoding", "Code page of files that are not Unicode", "cp1250 cp1251 cp1252"),
        _words(
            "date_format", "Settles the log's times", "day_first month_first spreadsheet number"
        ),
        Column("time_zone", "text", "Zone of log times that name none, such as Europe/Warsaw"),
        _words("log_overlaps", "Settles log rows that overlap", "later_wins earlier_wins"),
        Column(
            "log_gap", "duration", "Longest pause in the log that is no gap; 1 minute for dates"
        ),
    )
}

_SCHEMAS = (
    Schema(
        "settings",
        "One row for each setting.",
        ("setting",),
        (
            Column("setting", "keyword", "Its name", True, tuple(SETTINGS)),
            Column("value", "raw", "Its value"),
        ),
    ),
    Schema(
        "reliability_states",
        "Names for the reliability states, used in the report.",
        ("reliability_state",),
        (replace(_LEVEL, required=True, least=0), _name("name", "A short name", False)),
    ),
    Schema(
        "components",
        "The law of the time that each kind of component stays in a reliability state or better.",
        ("component", "reliability_state", "operation_state"),
        (
            _name("component", "The kind of component"),
            _LEVEL,
            _name("operation_state", "If empty, wherever no more specific row applies", False),
            *_law("best"),
            _ERROR_FACTOR,
        ),
    ),
    Schema(
        "structure",
        "One row for each part of a block, as in a bill of materials.",
        ("block", "part", "from", "to"),
        (
            _name("block", "The block that the part belongs to"),
            _words(
                "arrangement",
                "On the block's first row",
                "series parallel k_out_of_n load_sharing standby consecutive network",
            ),
            Column("k", "whole", "On the block's first row", least=1, most=MAX_COUNT),
            _name("part", "A component or another block"),
            _COUNT,
            Column("shared", "flag", "The part is one physical item wherever it is named"),
            _DORMANCY,
            replace(_share("switch_probability", "Chance that switching to it works"), above=True),
            _name("from", "One end of a network's link", False),
            _name("to", "Its other end", False),
        ),
    ),
    Schema(
        "operation_states",
        "The ways in which the system is used.",
        ("operation_state",),
        (
            _name("operation_state", "Its name"),
            _name("system", "The top block in this state; may be empty if there is one", False),
            _share("probability", "Long-run share of time, where there are no transitions or log"),
            _share("initial_probability", "Chance of starting in this state"),
            _share("min_probability", "Least share that operation allows; 0 if empty"),
            _share("max_probability", "Greatest share that operation allows; 1 if empty"),
        ),
        2000,
    ),
    Schema(
        "transitions",
        "The operation process. The law is that of the sojourn in `from` when `to` comes next.",
        ("from", "to"),
        (
            _name("from", "An operation state"),
            _name("to", "The next one"),
            replace(_share("probability", "Chance that `to` comes next"), required=True),
            *_law("fixed"),
            _ERROR_FACTOR,
        ),
    ),
    Schema(
        "scenarios",
        "Changes to compare with the baseline. Rows with one name form one scenario.",
        ("scenario", "change", "target"),
        (_name("scenario", "Its name"), *_CHANGE),
    ),
    Schema(
        "upgrades",
        "Options to buy. Options with the same target exclude each other.",
        ("upgrade",),
        (_name("upgrade", "Its name"), *_CHANGE, Column("cost", "money", "Its price", True)),
        200,
    ),
    Schema(
        "lifetimes",
        "Life data, for rows of components.csv that name a distribution and no parameters.",
        (),
        (
            _name("component", "The kind of component"),
            _LEVEL,
            _name("operation_state", "Where it was used", False),
            Column(
                "time", "duration", "Age at failure, or when last seen working", True, above=True
            ),
            Column("failed", "flag", "No for a unit that was still working", default=True),
            replace(_COUNT, help="Units with this record"),
            Column("entry", "duration", "Age at which observation began"),
            _TIME_UNIT,
        ),
        1_500_000,
    ),
    Schema(
        "operation_log",
        "Records from which the operation process is estimated.",
        (),
        (
            _name("operation_state", "The state"),
            Column("start", "raw", "A date and time, or a number", True),
            Column("end", "raw", "If empty, the row lasts until the asset's next"),
            _name("asset", "The machine or site that the row is about", False),
        ),
        1_500_000,
    ),
    Schema(
        "fleets",
        "Like machines that are repaired. The search runs from no spares and one post.",
        ("fleet",),
        (
            _name("fleet", "Its name"),
            _WORKING,
            Column("mean_time_to_failure", "duration", "Of one working machine", above=True),
            Column("failure_rate", "number", "In place of mean_time_to_failure", above=True),
            Column("mean_repair_time", "duration", "Of one machine at one post", above=True),
            Column("repair_rate", "number", "In place of mean_repair_time", above=True),
            _machines("hot_spares", "Today's spares that run", 0, 0),
            _machines("cold_spares", "Today's spares that wait", 0, 0),
            _machines("repair_posts", "Today's posts", 1, 1),
            _machines("max_hot_spares", "Limit of the search; today's if empty"),
            _machines("max_cold_spares", "Limit of the search; today's if empty"),
            _machines("max_repair_posts", "Limit of the search; today's if empty", 1),
            replace(_DORMANCY, default=0.0),
            _share("required_availability", "Plans below it are not advised"),
            Column("mission_time", "duration", "Overrides the setting for this fleet"),
            *_WORK,
            _TIME_UNIT,
        ),
        100,
    ),
    Schema(
        "jobs",
        "Like machines on a job that leaves no time for repair. The law is that of one machine.",
        ("job",),
        (
            _name("job", "Its name"),
            _words("reserve", "Whether the spares run or wait", "hot cold", True),
            _WORKING,
            Column("spares", "whole", "Today's spares, for comparison", most=1000),
            Column("max_spares", "whole", "Limit of the search; today's if empty", most=1000),
            replace(
                _share("required_probability", "Least chance of finishing without a stop", 0.9),
                above=True,
                below=True,
            ),
            *(replace(column, required=column.name != "standard_time") for column in _WORK),
            *_law(),
        ),
        100,
    ),
    Schema(
        "prices",
        "`tariff` is per unit of cargo, all others per unit of time. A price not given is 0.",
        ("price", "applies_to"),
        (
            _words("price", "Its name", f"tariff {PRICES_PER_TIME}", True),
            Column("value", "money", "The amount", True),
            _name("applies_to", "A fleet or job; empty for all", False),
            _TIME_UNIT,
        ),
    ),
)
TABLES = {schema.name: schema for schema in _SCHEMAS}
