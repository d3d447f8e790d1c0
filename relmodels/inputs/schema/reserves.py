"""The tables of fleets and jobs of like machines."""

from dataclasses import replace

from relmodels.inputs.reading.columns import Column, Schema
from relmodels.inputs.schema.common import (
    DORMANCY,
    TIME_UNIT,
    keyword_column,
    machines_column,
    name_column,
    share_column,
    with_words,
)
from relmodels.inputs.schema.distributions import MEAN_LIFE_WORDS, RATE_WORDS, distribution_columns

_WORK = (
    Column("cargo", "amount", "Amount of work, such as tonnes", above=True),
    Column(
        "productivity",
        "flow",
        "Cargo that one machine handles in a unit of time",
        above=True,
    ),
    Column("standard_time", "duration", "Time allowed for the work", above=True),
)
_WORKING = replace(
    machines_column("working", "Machines needed", 1), if_empty="what cargo and standard_time need"
)
REQUIRED_PROBABILITY = 0.9
PRICES_PER_TIME = (
    "bonus penalty operating_cost hot_spare_income hot_spare_cost cold_spare_cost repair_cost "
    "idle_post_cost queue_cost ownership_cost"
)


def _limit(column: Column) -> Column:
    return replace(column, if_empty="today's")


FLEETS = Schema(
    "fleets",
    "Like machines that are repaired. The search runs from no spares and one post.",
    ("fleet",),
    (
        name_column("fleet", "Its name"),
        _WORKING,
        with_words(
            Column("mean_time_to_failure", "duration", "Of one working machine", above=True),
            MEAN_LIFE_WORDS,
        ),
        with_words(
            Column("failure_rate", "rate", "In place of mean_time_to_failure", above=True),
            RATE_WORDS,
        ),
        with_words(
            Column("mean_repair_time", "duration", "Of one machine at one post", above=True),
            "MTTR",
        ),
        Column("repair_rate", "rate", "In place of mean_repair_time", above=True),
        machines_column("hot_spares", "Today's spares that run", 0, 0),
        machines_column("cold_spares", "Today's spares that wait", 0, 0),
        machines_column("repair_posts", "Today's posts", 1, 1),
        _limit(machines_column("max_hot_spares", "Limit of the search")),
        _limit(machines_column("max_cold_spares", "Limit of the search")),
        _limit(machines_column("max_repair_posts", "Limit of the search", 1)),
        replace(DORMANCY, default=0.0, if_empty=""),
        share_column("required_availability", "Plans below it are not advised"),
        Column("mission_time", "duration", "Overrides the setting for this fleet"),
        *_WORK,
        TIME_UNIT,
    ),
    100,
)

JOBS = Schema(
    "jobs",
    "Like machines on a job that leaves no time for repair. The distribution is that "
    "of one machine.",
    ("job",),
    (
        name_column("job", "Its name"),
        keyword_column("reserve", "Whether the spares run or wait", "hot cold", True),
        _WORKING,
        Column("spares", "whole", "Today's spares, for comparison", most=1000),
        _limit(Column("max_spares", "whole", "Limit of the search", most=1000)),
        replace(
            share_column(
                "required_probability",
                "Least chance of finishing without a stop",
                REQUIRED_PROBABILITY,
            ),
            above=True,
            below=True,
        ),
        *(replace(column, required=column.name != "standard_time") for column in _WORK),
        *distribution_columns("fixed"),
    ),
    100,
)

PRICES = Schema(
    "prices",
    "`tariff` is per unit of cargo, all others per unit of time. A price not given is 0, but "
    "`queue_cost` is then half of `operating_cost`.",
    ("price", "applies_to"),
    (
        keyword_column("price", "Its name", f"tariff {PRICES_PER_TIME}", True),
        Column("value", "money", "The amount", True, per_time=True, per_output=True),
        replace(name_column("applies_to", "A fleet or job; empty for all", False), carries=True),
        TIME_UNIT,
    ),
)
