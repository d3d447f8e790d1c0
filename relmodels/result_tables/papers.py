"""The tables of the papers' formulas, in which no component is repaired."""

from relmodels.result_tables.declaration import Column, Unit, table
from relmodels.result_tables.shared_columns import (
    OPERATION_STATE,
    SCENARIO,
    SINCE_START,
    TRANSITION,
)

_LIFE = (
    Column(
        "reliability_state",
        Unit.COUNT,
        "The life lasts while the system is in this state or better",
    ),
    Column("mean", Unit.TIME, "The expected life"),
    Column("sd", Unit.TIME, "The standard deviation of the life"),
    Column("mean_in_state", Unit.TIME, "The expected time in exactly this reliability state"),
    Column("risk_time", Unit.TIME, "When the risk reaches `permitted_risk`"),
    Column("risk_at_horizon", Unit.SHARE, "The chance that the life has ended by the horizon"),
)
_CURVES = (
    SCENARIO,
    OPERATION_STATE,
    Column(
        "reliability_state",
        Unit.COUNT,
        "The life lasts while the system is in this state or better",
    ),
    SINCE_START,
    Column("reliability", Unit.SHARE, "The chance that the life lasts until then"),
    Column("risk", Unit.SHARE, "The chance that it has ended by then"),
    Column("hazard", Unit.PER_TIME, "The failure rate of a system that has lasted until then"),
)
_EVENT = (
    SCENARIO,
    Column("event", Unit.CODE, "`failure`, or `renovation` for the end of one"),
)

TABLES = {
    "operation": table(
        "The operation process.",
        OPERATION_STATE,
        Column("embedded_probability", Unit.SHARE, "Its share of all visits in the long run"),
        Column("mean_sojourn", Unit.TIME, "The mean length of a stay"),
        Column("limit_probability", Unit.SHARE, "Its share of the time in the long run"),
        Column("time_in_horizon", Unit.TIME, "That share of the horizon"),
        Column(
            "far_from_log",
            Unit.TRUTH,
            "Of all states, its long-run share is furthest from that in the log, and by over 2 "
            "points",
        ),
    ),
    "sojourns": table(
        "The distribution function of each state's sojourn.",
        OPERATION_STATE,
        Column("time", Unit.TIME, "A length of stay"),
        Column("probability", Unit.SHARE, "The chance that a stay has ended by then"),
    ),
    "transition_means": table(
        "The transitions as used.",
        *TRANSITION,
        Column("probability", Unit.SHARE, "The chance that `to` comes next"),
        Column("mean_sojourn", Unit.TIME, "The mean stay in `from` when `to` comes next"),
    ),
    "conditional": table(
        "Life in one operation state.",
        SCENARIO,
        OPERATION_STATE,
        *_LIFE,
    ),
    "conditional_curves": table(
        "The conditional part of `curves.csv`.",
        *_CURVES,
    ),
    "unconditional": table(
        "Life over all operation states.",
        SCENARIO,
        *_LIFE,
    ),
    "curves": table(
        "Life against time. An empty `operation_state` marks the unconditional curves.",
        *_CURVES,
    ),
    "improvement": table(
        "Each scenario against the baseline, and the factor on all hazards that would match it.",
        SCENARIO,
        Column(
            "reliability_state",
            Unit.COUNT,
            "The life lasts while the system is in this state or better",
        ),
        Column("mean_ratio", Unit.FACTOR, "The expected life over the baseline's"),
        Column("risk_time_ratio", Unit.FACTOR, "The risk time over the baseline's"),
        Column(
            "rate_factor_for_mean",
            Unit.FACTOR,
            "The factor that would give the baseline this expected life; empty if there is none",
        ),
        Column(
            "rate_factor_for_risk_time", Unit.FACTOR, "The factor that would give it this risk time"
        ),
    ),
    "availability": table(
        "The system when it is renovated after each failure.",
        SCENARIO,
        Column("cycle_mean", Unit.TIME, "The mean length of one life and the renovation after it"),
        Column("cycle_variance", Unit.TIME_SQUARED, "The variance of that length"),
        Column("renewal_rate", Unit.PER_TIME, "Renovations in the long run"),
        Column("count_variance_rate", Unit.PER_TIME, "How fast the variance of their number grows"),
        Column("availability", Unit.SHARE, "The share of the time up, in the long run"),
        Column(
            "interval_availability",
            Unit.SHARE,
            "The chance of no stop in a given `mission_time`, in the long run",
        ),
        Column(
            "failures_in_horizon",
            Unit.COUNT,
            "The expected failures from the start until the horizon",
        ),
        Column("failures_in_horizon_asymptotic", Unit.COUNT, "The same by the long-run formula"),
        Column("cycle_sd", Unit.TIME, "The standard deviation of a cycle's length"),
    ),
    "availability_curves": table(
        "The renewal equation's solution up to the horizon, or else over five cycles.",
        SCENARIO,
        SINCE_START,
        Column("availability", Unit.SHARE, "The chance that the system is up at that moment"),
        Column("failures", Unit.COUNT, "The expected failures until then"),
        Column("failures_asymptotic", Unit.COUNT, "The same by the long-run formula"),
    ),
    "renewal_times": table(
        "The time of the N-th failure or renovation.",
        *_EVENT,
        Column("number", Unit.COUNT, "Which one it is, from 1"),
        Column("mean", Unit.TIME, "Its mean time from the start"),
        Column("variance", Unit.TIME_SQUARED, "The variance of that time"),
        Column("sd", Unit.TIME, "Its standard deviation"),
    ),
    "renewal_time_curves": table(
        "The asymptotic distribution function of that time.",
        *_EVENT,
        Column("number", Unit.COUNT, "Which one it is, from 1"),
        SINCE_START,
        Column("probability", Unit.SHARE, "The chance that it has come by then"),
    ),
    "renewal_counts": table(
        "The asymptotic distribution of the number of events.",
        *_EVENT,
        Column("time", Unit.TIME, "The period from the start: the horizon, or ten cycles"),
        Column("count", Unit.COUNT, "The least number of events in this class"),
        Column("count_to", Unit.COUNT, "The greatest"),
        Column("probability", Unit.SHARE, "The chance of `count` to `count_to` events"),
        Column("mean", Unit.COUNT, "The mean number of events in the period"),
        Column("variance", Unit.NUMBER, "The variance of that number"),
    ),
}
