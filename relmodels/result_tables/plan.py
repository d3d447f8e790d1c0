"""The tables of the one plan."""

from relmodels.result_tables.declaration import Column, Unit, table
from relmodels.result_tables.shared_columns import METHOD, QUANTITY, SINCE_START, TASK, interval

_CHANGE = (
    Column(
        "kind",
        Unit.CODE,
        "`upgrade`, `spare`, `crew`, `buffer`, `interval`, `overhaul` or `operation`",
    ),
    Column("subject", Unit.NAME, "What is bought or changed"),
)
_VALUES = (
    Column("today", Unit.OF_KIND, "Its value today"),
    Column("advised", Unit.OF_KIND, "Its new value; for an overhaul, the age"),
)
_OUTLAY = Column("outlay", Unit.MONEY, "What is paid at the start")
_SAVING = Column("saving", Unit.MONEY_PER_TIME, "The mean fall in the running cost over the period")
_NPV = Column(
    "npv", Unit.MONEY, "The discounted savings, less the purchases, plus what is left at the end"
)
_RESIDUAL = Column("residual", Unit.MONEY, "The part of `npv` that is left at the end")
_PAYBACK = Column(
    "payback",
    Unit.TIME,
    "When the savings so far reach the outlay, undiscounted; empty if not within the period",
)
_GAIN = Column("gain", Unit.SHARE, "What it gains in the objective, as a share of today's figure")
_MEETS = Column("meets_targets", Unit.TRUTH, "Every target is then met; empty if there is none")

TABLES = {
    "plan": table(
        "The plan, with a row for each change. Each rank is valued after those above it, so they "
        "add up. A rank's first row holds its saving, value, payback and gain.",
        Column("rank", Unit.COUNT, "Its place, from 1. Changes that pay only together share one"),
        *_CHANGE,
        *_VALUES,
        _OUTLAY,
        _SAVING,
        *interval(Unit.MONEY_PER_TIME, "saving"),
        _NPV,
        *interval(Unit.MONEY, "npv"),
        _PAYBACK,
        Column("availability", Unit.SHARE, "The availability after this rank"),
        Column("production_availability", Unit.SHARE, "The output then, as a share of the demand"),
        Column(
            "needed_for_target",
            Unit.TRUTH,
            "Without it, the plan would miss a target or worsen a target's figure",
        ),
        QUANTITY,
        Column("value", Unit.OF_QUANTITY, "The objective's figure after this rank"),
        _GAIN,
        *interval(Unit.SHARE, "gain"),
        METHOD,
        Column(
            "switching_gain",
            Unit.SHARE,
            "With the method `mixture`: `gain` where the operation states switch",
        ),
        Column("life", Unit.TIME, "How long an upgrade lasts; empty for the whole period"),
        _RESIDUAL,
        Column("first_due", Unit.TIME, "When the first overhaul is due"),
        Column("interim_age", Unit.TIME, "The overhaul's age until the later steps are made"),
        Column("interim_first_due", Unit.TIME, "When the first is due without those steps"),
        Column("after_risk_time", Unit.TRUTH, "The overhaul's age lies beyond the risk time"),
        *TASK,
    ),
    "options": table(
        "Each upgrade, and the next step of each other variable, that is not in the plan. It is "
        "valued after the plan, and in place of any step that it excludes.",
        *_CHANGE,
        Column("outlay", Unit.MONEY, "What it adds to the plan's outlay"),
        _SAVING,
        _NPV,
        _PAYBACK,
        Column(
            "reason",
            Unit.CODE,
            "[Why it is left out](methods/advice.md#what-is-left-out): `no_gain`, `within_error`, "
            "`slight`, `other_objective`, `over_budget`, `beyond_limit`, `target`, `unpriced`, "
            "`horizon_end`, `not_followed`, `no_figure` or `search_ended`",
        ),
        *interval(Unit.MONEY, "npv"),
        Column("today", Unit.OF_KIND, "Its value in the plan"),
        Column("advised", Unit.OF_KIND, "The value that was tried"),
        Column("in_place_of", Unit.NAME, "The steps of the plan that it excludes, parted by `; `"),
        QUANTITY,
        _GAIN,
        _MEETS,
        Column(
            "long_run_before",
            Unit.OF_QUANTITY,
            "For `horizon_end`: the plan's figure in the long run",
        ),
        Column("long_run_after", Unit.OF_QUANTITY, "The same with this option"),
        Column("long_run_breaks", Unit.CODE, "The quantities whose targets it breaks there"),
        *TASK,
    ),
    "plan_summary": table(
        "The plan as a whole, and the terms on which it was found.",
        QUANTITY,
        Column("before", Unit.OF_QUANTITY, "The objective's figure today"),
        _OUTLAY,
        _SAVING,
        _NPV,
        *interval(Unit.MONEY, "npv"),
        _RESIDUAL,
        _PAYBACK,
        _GAIN,
        _MEETS,
        Column("period_length", Unit.TIME, "The horizon, or else ten years"),
        Column("at_long_run_rates", Unit.TRUTH, "The savings are taken as even over the period"),
        Column("stops_have_a_price", Unit.TRUTH, "Downtime, lost output or a stop has a price"),
        Column("may_cut", Unit.TRUTH, "Crews, stocks and buffers may be cut"),
        Column("plans_tried", Unit.COUNT, "How many plans were tried one by one"),
        Column("complete", Unit.TRUTH, "Every plan within the limits was tried"),
        Column("proven", Unit.TRUTH, "That was by formula, so no better plan was missed"),
    ),
    "plan_cash": table(
        "What each rank of the plan has brought so far: its savings less its purchases.",
        Column("rank", Unit.COUNT, "The rank"),
        SINCE_START,
        Column("cash", Unit.MONEY, "Undiscounted"),
        Column("present_cash", Unit.MONEY, "Discounted; the last has what is left at the end"),
    ),
    "budgets": table(
        "The best plan that was found for each size of budget, with a row for each change.",
        Column("outlay", Unit.MONEY, "The outlay of the whole plan"),
        *_CHANGE,
        *_VALUES,
        _NPV,
        QUANTITY,
        _GAIN,
        _MEETS,
        Column("best", Unit.TRUTH, "It is the plan that is advised"),
        *TASK,
    ),
}
