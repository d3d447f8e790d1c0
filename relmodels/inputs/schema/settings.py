"""The settings of a study."""

from dataclasses import replace

from relmodels.inputs.reading.columns import Column, Schema, meaning
from relmodels.inputs.reading.decoding import CODE_PAGES
from relmodels.inputs.schema.common import (
    DEMAND,
    ERROR_FACTOR,
    LEVEL,
    SUPPLY,
    keyword_column,
    name_column,
    price_column,
    share_column,
    span_column,
)
from relmodels.inputs.schema.distributions import (
    REPAIR_BOUNDS,
    REPAIR_DISTRIBUTION,
    REPAIR_MEAN,
    REPAIR_SD,
)

SETTINGS = {
    column.name: column
    for column in (
        Column("title", "text", "Heads the report; the folder's name if not given"),
        Column("notice", "text", "A remark printed on page one"),
        Column("as_of", "text", "The date of the figures, for page one"),
        Column("revision", "text", "For page one"),
        Column("prepared_by", "text", "For page one"),
        replace(
            keyword_column(
                "method", "What page one, the targets and the advice follow", "process mixture"
            ),
            default="process",
        ),
        Column("time_unit", "unit", "Unit of all times and rates", required=True),
        replace(LEVEL, name="critical_state", help="Falling below it is a failure", default=1),
        replace(share_column("permitted_risk", "The risk level", 0.05), above=True, below=True),
        Column("horizon", "duration", "Planning period", above=True, if_empty="none"),
        replace(
            REPAIR_MEAN,
            help="Mean time to renovate the whole system, once nothing else can bring it back",
        ),
        REPAIR_SD,
        *REPAIR_BOUNDS,
        REPAIR_DISTRIBUTION,
        replace(ERROR_FACTOR, name="repair_error_factor"),
        Column("mission_time", "duration", "Interval to be got through without a stop"),
        Column("currency", "text", "Label for money"),
        Column("planned_cost", "money", "Cost of a planned overhaul", above=True),
        Column("failure_cost", "money", "Cost of a renewal after a failure", above=True),
        Column(
            "budget", "money", "Limit for the outlay on upgrades and stock", if_empty="unlimited"
        ),
        Column("min_risk_time", "duration", "Least acceptable risk time", above=True),
        share_column("min_availability", "Least acceptable availability"),
        share_column("min_production_availability", "Least acceptable output over demand"),
        keyword_column(
            "objective",
            "What advice aims at; see [advice](methods/advice.md)",
            "risk_time availability production cost",
        ),
        Column(
            "ageing_while_down",
            "flag",
            "Whether items go on ageing while the plant is down",
            default=True,
        ),
        replace(DEMAND, if_empty="the new plant's capacity, or else the supply"),
        replace(SUPPLY, if_empty="unlimited"),
        Column("start_date", "moment", "The date and time of time 0", if_empty="a Monday at 00:00"),
        replace(
            keyword_column(
                "start_from",
                "With `records`, time 0 is the end of the work orders",
                "tables records",
            ),
            default="tables",
        ),
        span_column("forecast_period", "The span of the forecast; one year if not given"),
        Column(
            "closes_at_horizon",
            "flag",
            "Whether advice may rest on the plant's closing at the horizon",
            default=False,
        ),
        Column("output_unit", "text", "Label for output, such as t"),
        price_column("downtime_cost", "Per unit of time that the plant is down", per_time=True),
        replace(
            price_column("lost_output_cost", "Per unit of output that is lost"), per_output=True
        ),
        share_column("discount_rate", "Per year", 0.0),
        Column(
            "precision",
            "share",
            "Half-width of a simulated 95 % interval, as a share",
            least=0.0005,
            most=0.5,
            default=0.01,
        ),
        Column("samples", "whole", "Samples for uncertainty", least=16, most=65536, default=2048),
        Column("seed", "whole", "For uncertainty and simulation", most=2**53, default=0),
        replace(
            keyword_column("decimal_separator", "Settles cells such as 1,250", "point comma"),
            words=meaning(point="dot .", comma=","),
        ),
        replace(
            keyword_column(
                "encoding", "Code page of files that are not Unicode", " ".join(CODE_PAGES)
            ),
            words={f"{stem}{page[2:]}": page for page in CODE_PAGES for stem in ("", "windows_")},
        ),
        keyword_column(
            "date_format",
            "Settles the times in records",
            "day_first month_first spreadsheet yyyymmdd unix number",
        ),
        Column("records_from", "moment", "When the observation of work orders and logs began"),
        Column("records_to", "moment", "When it ended. A date alone means its 00:00"),
        Column(
            "count_silences",
            "flag",
            "Yes if assets were at work even where their orders are silent for very long",
            default=False,
        ),
        Column("time_zone", "text", "Zone of times that name none, such as Europe/Warsaw"),
        keyword_column("log_overlaps", "Settles log rows that overlap", "later_wins earlier_wins"),
        Column(
            "log_gap", "duration", "Longest pause in the log that is no gap; 1 minute for dates"
        ),
    )
}

SETTINGS_TABLE = Schema(
    "settings",
    "One row for each setting.",
    ("setting",),
    (
        name_column("setting", "Its name"),
        Column("value", "raw", "Its value"),
    ),
)
