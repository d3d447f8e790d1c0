"""The tables of a repaired plant's crews, stocks, calendar and buffers."""

from dataclasses import replace

from relmodels.inputs.reading.columns import Column, Schema
from relmodels.inputs.reading.hours import looks_like_hours
from relmodels.inputs.schema.common import (
    FAILURE_MODE,
    TIME_UNIT,
    keyword_column,
    name_column,
    optional_name,
    price_column,
    recent,
    share_column,
    span_column,
)

CREWS = Schema(
    "crews",
    "Those who repair and replace. A crew serves by priority, then first come.",
    ("crew",),
    (
        name_column("crew", "Its name"),
        Column("size", "whole", "Jobs that it can do at once", True, least=1, most=10_000),
        Column(
            "call_out",
            "duration",
            "Delay before each job, during which the member is taken",
            if_empty="0",
        ),
        price_column("cost", "For each member, per unit of time on duty", per_time=True),
        Column(
            "hours",
            "hours",
            "When it is on duty, as in `Mon-Fri 06:00-18:00`",
            if_empty="always",
            is_recent=True,
            resembles=looks_like_hours,
        ),
        Column(
            "off_hours_size",
            "whole",
            "Members on duty outside the hours",
            most=10_000,
            default=0,
            is_recent=True,
        ),
        Column("max_size", "whole", "Limit of the search, which runs from 1", least=1, most=10_000),
        TIME_UNIT,
    ),
    200,
)

SPARES = Schema(
    "spares",
    "Stocks of parts. Taking one orders another.",
    ("spare",),
    (
        name_column("spare", "Its name"),
        Column("stock", "whole", "On hand when none is on order", True, most=100_000),
        Column("lead_time", "duration", "From order to delivery", if_empty="0"),
        price_column("price", "For each use"),
        price_column("holding_cost", "For each unit of `stock`, per unit of time", per_time=True),
        Column("max_stock", "whole", "Limit of the search, which runs from 0", most=100_000),
        TIME_UNIT,
    ),
    2000,
)

TASKS = Schema(
    "tasks",
    "Planned work on every item of a component. One that has a test has hidden failures.",
    ("component", "failure_mode", "task", "shutdown"),
    (
        name_column("component", "A component or a type"),
        replace(FAILURE_MODE, help="The mode that it is for", if_empty="all"),
        keyword_column("task", "What is done", "replace test inspect", True),
        span_column("interval", "The age, or the time between two dates"),
        replace(
            keyword_column("basis", "What its interval counts", "age calendar"),
            if_empty="age for a replacement, else calendar",
        ),
        Column("first", "moment", "A time or a date", if_empty="the interval"),
        Column("duration", "duration", "How long the item is down for it", if_empty="0"),
        price_column("cost", "For each item, each time"),
        span_column("min_interval", "Limit of the search"),
        span_column("max_interval", "Limit of the search"),
        *recent(
            name_column("shutdown", "In place of an interval: it is done as this begins", False),
            Column(
                "every",
                "whole",
                "It is done once in so many shutdowns",
                least=1,
                most=1000,
                default=1,
            ),
            span_column("pf_interval", "An inspection finds what would fail within this time"),
            share_column("detection", "Chance that it does", 1.0),
            Column(
                "finding_duration", "duration", "Downtime of the job that follows", if_empty="0"
            ),
            price_column("finding_cost", "Cost of that job"),
        ),
        TIME_UNIT,
    ),
    2000,
)

SHUTDOWNS = Schema(
    "shutdowns",
    "Planned stops of the plant or of a part of it.",
    ("shutdown",),
    (
        name_column("shutdown", "Its name"),
        optional_name("target", "A block, component or type", "the whole plant"),
        Column("first", "moment", "A time or a date", if_empty="the interval"),
        replace(
            span_column("interval", "From one start to the next"), if_empty="none: it comes once"
        ),
        span_column("duration", "How long it lasts", True),
        price_column("cost", "For each one"),
        span_column("min_interval", "Limit of the search"),
        span_column("max_interval", "Limit of the search"),
        TIME_UNIT,
    ),
    2000,
    is_recent=True,
)

DEMAND_PROFILE = Schema(
    "demand_profile",
    "How the demand changes over the horizon. Before the first start, the factor is 1.",
    ("start",),
    (
        Column("start", "moment", "A time or a date", True),
        Column("factor", "factor", "On the demand, until the next start", True),
        TIME_UNIT,
    ),
    1_000_000,
    is_recent=True,
)

BUFFERS = Schema(
    "buffers",
    "Stockpiles, bins and tanks. Each is a `part` of the top block, between two others.",
    ("buffer",),
    (
        name_column("buffer", "Its name"),
        Column("size", "amount", "In units of output", True),
        Column(
            "initial",
            "amount",
            "Its level at the start, or a percentage of the size",
            if_empty="half",
            share_of="size",
        ),
        replace(
            price_column(
                "holding_cost", "For each unit of `size`, per unit of time", per_time=True
            ),
            per_output=True,
        ),
        Column("max_size", "amount", "Limit of the search, which runs from 0"),
        TIME_UNIT,
    ),
    200,
    is_recent=True,
)
