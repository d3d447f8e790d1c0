"""The tables that say what the system is made of, and how it is used."""

from dataclasses import replace

from relmodels.inputs.reading.columns import Column, Schema
from relmodels.inputs.schema.common import (
    COUNT,
    DEMAND,
    DORMANCY,
    ERROR_FACTOR,
    FAILURE_MODE,
    LEVEL,
    MAX_COUNT,
    SUPPLY,
    keyword_column,
    machines_column,
    name_column,
    optional_name,
    recent,
    share_column,
    state_column,
    with_words,
)
from relmodels.inputs.schema.distributions import REPAIR_COLUMNS, distribution_columns
from relmodels.models.structure.arrangements import BY_NAME

_LOSS_AND_AGE = (
    replace(
        share_column("capacity_loss", "Share of the item's capacity lost until work begins"),
        if_empty="100%",
    ),
    replace(
        share_column("repair_capacity_loss", "Share lost during the repair"),
        if_empty="the capacity_loss",
    ),
    Column("age", "duration", "At the start; with modes, the time in service", if_empty="new"),
    replace(
        share_column("age_removed", "Share of its age that a repair takes away"),
        if_empty="100%",
    ),
)

RELIABILITY_STATES = Schema(
    "reliability_states",
    "Names for the reliability states, used in the report.",
    ("reliability_state",),
    (replace(LEVEL, required=True, least=0), name_column("name", "A short name", False)),
    describes_plant=False,
)

COMPONENTS = Schema(
    "components",
    "The distribution of the time that each kind of component stays in a reliability "
    "state or better.",
    ("component", "failure_mode", "reliability_state", "operation_state"),
    (
        name_column("component", "A tagged machine, a kind of component, or a type"),
        LEVEL,
        state_column("If empty, wherever no more specific row applies"),
        *distribution_columns("fixed best"),
        ERROR_FACTOR,
        *REPAIR_COLUMNS,
        with_words(
            Column(
                "capacity",
                "flow",
                "Output per unit of time, in this reliability state",
                if_empty="unlimited",
            ),
            cues="throughput",
        ),
        replace(
            machines_column("population", "Assets observed, where some have no work order", 1),
            most=MAX_COUNT,
        ),
        *recent(name_column("type", "It takes its empty cells and its modes from this", False)),
        FAILURE_MODE,
        *recent(*_LOSS_AND_AGE),
    ),
)

FAILURE_MODES = Schema(
    "failure_modes",
    "The ways in which a component, or every component of a type, fails.",
    ("component", "failure_mode", "operation_state"),
    (
        name_column("component", "A component or a type"),
        name_column("failure_mode", "Its name"),
        replace(state_column("If empty, wherever no more specific row applies"), cues=()),
        *distribution_columns("fixed best"),
        ERROR_FACTOR,
        *REPAIR_COLUMNS,
        *_LOSS_AND_AGE,
    ),
    is_recent=True,
)

STRUCTURE = Schema(
    "structure",
    "One row for each part of a block, as in a bill of materials.",
    ("block", "part", "from", "to"),
    (
        name_column("block", "The block that the part belongs to"),
        keyword_column(
            "arrangement",
            "On the block's first row",
            " ".join(BY_NAME),
        ),
        Column("k", "whole", "On the block's first row", least=1, most=MAX_COUNT),
        name_column("part", "A component, a type, another block or a buffer"),
        COUNT,
        Column(
            "shared",
            "flag",
            "The part, with its `count`, is the same items wherever named",
            if_empty="no",
        ),
        DORMANCY,
        replace(
            share_column("switch_probability", "Chance that switching to it works"),
            above=True,
            if_empty="1, or that of the block's first row",
        ),
        name_column("from", "One end of a network's link", False),
        name_column("to", "Its other end", False),
    ),
)

OPERATION_STATES = Schema(
    "operation_states",
    "The ways in which the system is used.",
    ("operation_state",),
    (
        name_column("operation_state", "Its name"),
        name_column("system", "The top block in this state; may be empty if there is one", False),
        share_column(
            "probability", "Long-run share of time, where there are no transitions or log"
        ),
        replace(
            share_column("initial_probability", "Chance of starting in this state"),
            if_empty="0; if all are empty, as in the log or in the steady state",
        ),
        DEMAND,
        SUPPLY,
        replace(share_column("min_probability", "Least share that operation allows"), if_empty="0"),
        replace(
            share_column("max_probability", "Greatest share that operation allows"), if_empty="1"
        ),
    ),
    2000,
)

TRANSITIONS = Schema(
    "transitions",
    "The operation process. The distribution is that of the sojourn in `from` when "
    "`to` comes next.",
    ("from", "to"),
    (
        name_column("from", "An operation state"),
        name_column("to", "The next one"),
        replace(share_column("probability", "Chance that `to` comes next"), required=True),
        *distribution_columns("fixed"),
        ERROR_FACTOR,
    ),
)

COMMON_CAUSES = Schema(
    "common_causes",
    "Groups of like items that can all fail at once.",
    ("component",),
    (
        name_column("component", "The kind of component"),
        replace(share_column("beta", "Share of an item's hazard that is common"), required=True),
        optional_name("within", "Each copy of this block is a group", "the whole system"),
    ),
    2000,
)
