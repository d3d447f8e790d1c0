"""The tables of changes to compare and of options to buy."""

from dataclasses import replace

from relmodels.inputs.reading.columns import Column, Schema
from relmodels.inputs.schema.common import (
    FAILURE_MODE,
    name_column,
)

CHANGES_OF_STRUCTURE = ("hot_reserve", "cold_reserve", "rate_factor", "load_sharing")
_CHANGE = (
    name_column("change", f"A column, a setting, or one of {', '.join(CHANGES_OF_STRUCTURE)}"),
    name_column("target", "The row or the part that changes, or `*`; empty for a setting", False),
    replace(FAILURE_MODE, help="The mode that changes; all if empty"),
    Column(
        "value",
        "raw",
        "The new cell, a change such as `x0.75`, `+10%` or `+1`, or the number of spares",
    ),
)

SCENARIOS = Schema(
    "scenarios",
    "Changes to compare with the baseline. Rows with one name form one scenario.",
    ("scenario", "change", "target", "failure_mode"),
    (name_column("scenario", "Its name"), *_CHANGE),
    describes_plant=False,
)

UPGRADES = Schema(
    "upgrades",
    "Options to buy. Two exclude each other if they change the same cell, or the life or the "
    "structure at the same target.",
    ("upgrade",),
    (
        name_column("upgrade", "Its name"),
        *_CHANGE,
        Column("cost", "money", "Its price", True),
        Column("life", "duration", "How long it lasts", above=True, if_empty="the whole period"),
        Column(
            "renews",
            "flag",
            "The components that it changes are new once it is bought",
            if_empty="yes, if it changes the life of a named component or type",
        ),
    ),
    200,
    describes_plant=False,
)
