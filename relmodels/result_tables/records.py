"""The tables that come from a plant's records."""

from relmodels.result_tables.declaration import Column, Unit, table
from relmodels.result_tables.shared_columns import (
    COMPONENT,
    FAILURE_MODE,
    OPERATION_STATE,
    TRANSITION,
)

_RECORDED = Column("component", Unit.NAME, "The component or the type that the records are of")


def _confidence(name: str, unit: Unit) -> tuple[Column, Column]:
    """The columns for the confidence limits of the column `name`."""
    return (
        Column(f"{name}_low", unit, f"The lower 95 % confidence limit of `{name}`"),
        Column(f"{name}_high", unit, "The upper limit"),
    )


_LIFE_OF = (
    _RECORDED,
    Column(
        "reliability_state", Unit.COUNT, "The life lasts while the item is in this state or better"
    ),
    Column("operation_state", Unit.NAME, "The operation state; empty for all"),
)
_FIT = (
    Column("distribution", Unit.CODE, "The distribution"),
    Column("shape", Unit.NUMBER, "Its shape; sigma if it is lognormal"),
    Column("scale", Unit.TIME, "Its scale; the median if it is lognormal"),
    Column("mean", Unit.TIME, "Its mean"),
    Column("sd", Unit.TIME, "Its standard deviation: the scatter from one unit to the next"),
    Column("log_likelihood", Unit.LOG_LIKELIHOOD, "The logarithm of the likelihood at its peak"),
    Column("aic", Unit.LOG_LIKELIHOOD, "Akaike's criterion; lower is better"),
    Column("chosen", Unit.TRUTH, "This distribution is the one that is chosen"),
    Column("failures", Unit.COUNT, "The records that were seen to end"),
    Column("units", Unit.COUNT, "All records, with those that had not ended"),
    *_confidence("shape", Unit.NUMBER),
    *_confidence("scale", Unit.TIME),
    *_confidence("mean", Unit.TIME),
    Column(
        "log_scale_variance", Unit.NUMBER, "The variance of the estimated logarithm of the scale"
    ),
    Column(
        "log_shape_variance", Unit.NUMBER, "The same of the shape; 0 if the shape is not fitted"
    ),
    Column("log_covariance", Unit.NUMBER, "The covariance of those two logarithms"),
    Column("warning", Unit.TEXT, "What is doubtful about the fit"),
    Column("longest_record", Unit.TIME, "The longest record"),
    Column(
        "mean_beyond_records", Unit.SHARE, "The share of the mean that lies past the longest record"
    ),
)

TABLES = {
    "estimated_transitions": table(
        "The process that the log gives, ready to be used as `transitions.csv`.",
        *TRANSITION,
        Column("probability", Unit.SHARE, "The chance that `to` comes next"),
        Column("distribution", Unit.CODE, "The distribution of the stay in `from`"),
        Column("shape", Unit.NUMBER, "The shape of a Weibull distribution"),
        Column("scale", Unit.TIME, "Its scale"),
        Column("mean", Unit.TIME, "The mean of any other distribution"),
        Column("sd", Unit.TIME, "The standard deviation of a gamma or a lognormal one"),
        Column("time_unit", Unit.CODE, "The study's unit of time"),
        Column("error_factor", Unit.FACTOR, "The 95th percentile of the mean stay over its median"),
        Column("description", Unit.TEXT, "What the estimate rests on"),
    ),
    "log_estimates": table(
        "The same with confidence limits, and with the best distribution's goodness of fit.",
        *TRANSITION,
        Column("count", Unit.COUNT, "The stays that ended with this transition"),
        Column("probability", Unit.SHARE, "The chance that `to` comes next"),
        *_confidence("probability", Unit.SHARE),
        Column("distribution", Unit.CODE, "The distribution of the stay; `observed` if none fits"),
        Column(
            "chosen_by",
            Unit.CODE,
            "`aic`, `mean` where the stays are too few, `constant` or `no_distribution_fits`",
        ),
        Column("mean", Unit.TIME, "The mean stay"),
        *_confidence("mean", Unit.TIME),
        Column(
            "kolmogorov_distance",
            Unit.SHARE,
            "The largest gap between the fitted and the observed distribution function",
        ),
        Column("p_value", Unit.SHARE, "The p-value of the test of the fit"),
        Column("assumed", Unit.COUNT, "How many of the `count` were assumed, and not seen"),
    ),
    "observed_sojourns": table(
        "The distribution that is used where no other fits the stays.",
        *TRANSITION,
        Column("time", Unit.TIME, "A length of stay"),
        Column("probability", Unit.SHARE, "The chance of exactly that length"),
    ),
    "log_shares": table(
        "The time in each state, summed from the log.",
        OPERATION_STATE,
        Column("time", Unit.TIME, "The time logged in it"),
        Column("share", Unit.SHARE, "Its share of all logged time"),
        Column("visits", Unit.COUNT, "The stays that ended"),
        Column("censored", Unit.COUNT, "The stays that were cut short"),
    ),
    "log_initial": table(
        "The state in which each asset's log begins.",
        OPERATION_STATE,
        Column("count", Unit.COUNT, "The assets whose log begins in it"),
        Column("probability", Unit.SHARE, "Their share of all assets"),
        *_confidence("probability", Unit.SHARE),
    ),
    "log_rules": table(
        "How the log was read.",
        Column("rule", Unit.CODE, "The rule; `rows` stands for all that was read"),
        Column("rows", Unit.COUNT, "The rows or the stays that it touched"),
        Column("time", Unit.TIME, "Their time"),
        Column(
            "share",
            Unit.SHARE,
            "For `overlap` and `open_end`, that time over the logged time; for `gap`, over the "
            "logged time with the gaps",
        ),
        Column("material", Unit.TRUTH, "That share is over 5 %"),
    ),
    "log_summary": table(
        "What the estimated process rests on.",
        Column("stays", Unit.COUNT, "The stays that ended"),
        Column("assets", Unit.COUNT, "The assets in the log"),
    ),
    "recorded": table(
        "What the work orders record. Rates and shares are for one asset.",
        _RECORDED,
        Column("assets", Unit.COUNT, "The assets that were observed"),
        Column("observed_time", Unit.TIME, "The time for which they were, added up"),
        Column("failures", Unit.COUNT, "Their failures"),
        Column("replacements", Unit.COUNT, "Their planned replacements"),
        Column("failure_rate", Unit.PER_TIME, "The failures over the observed time"),
        *_confidence("failure_rate", Unit.PER_TIME),
        Column("share_down", Unit.SHARE, "The share of the observed time down by failures"),
        Column("share_planned", Unit.SHARE, "The share of it down for planned work"),
        Column("mean_repair", Unit.TIME, "The mean length of the repairs that were finished"),
        Column(
            "laplace",
            Unit.NUMBER,
            "Laplace's statistic; it is above 0 if failures come faster with age",
        ),
        Column("laplace_p_value", Unit.SHARE, "Its p-value"),
        Column("power_law_shape", Unit.NUMBER, "The shape of the fitted power-law process"),
        Column(
            "power_law_scale", Unit.TIME, "Its scale: the time by which one failure is expected"
        ),
        Column("power_law_p_value", Unit.SHARE, "The p-value against a shape of 1"),
        Column(
            "trend", Unit.CODE, "`worsening`, `improving` or `none`; empty with under five failures"
        ),
        Column("assets_named", Unit.COUNT, "The assets that the orders name"),
        Column(
            "modelled_failure_rate", Unit.PER_TIME, "The failure rate that the study's model gives"
        ),
        Column("modelled_share_down", Unit.SHARE, "The share of the time down that it gives"),
        Column(
            "agrees",
            Unit.TRUTH,
            "The model agrees with the records; empty if the study has no model of it",
        ),
        Column("likely_cause", Unit.TEXT, "Why they may disagree"),
        Column(
            "could_change_verdict",
            Unit.TRUTH,
            "With the recorded figures a verdict would differ, or without targets the headline "
            "by a tenth",
        ),
        FAILURE_MODE,
        Column("assets_unnamed", Unit.COUNT, "The assets that were observed and have no order"),
        Column(
            "share_still_open",
            Unit.SHARE,
            "The share of the downtime that comes from orders that are still open",
        ),
        Column("much_still_open", Unit.TRUTH, "That share is over 10 %"),
        Column("incomplete_outages", Unit.COUNT, "The outages that lack a start or an end"),
        Column("many_incomplete", Unit.TRUTH, "They are over 5 % of the failures"),
    ),
    "cumulative_failures": table(
        "One asset's failures against its time under observation.",
        _RECORDED,
        Column("time", Unit.TIME, "The time under observation"),
        Column("failures", Unit.COUNT, "The mean number of recorded failures until then"),
        Column("power_law", Unit.COUNT, "The same by the fitted power-law process"),
        FAILURE_MODE,
    ),
    "observation": table(
        "When the assets were observed, with a row for each way in which that was decided.",
        _RECORDED,
        Column("assets", Unit.COUNT, "The assets in this row"),
        Column("observed_from", Unit.DATE, "The earliest start of their observation"),
        Column("observed_to", Unit.DATE, "Its latest end"),
        Column("observed_time", Unit.TIME, "Their observed time, added up"),
        Column(
            "opened_by",
            Unit.CODE,
            "What set the start: `installed`, a `setting`, the `export`'s first time, `age_0`, or "
            "a `silence`",
        ),
        Column(
            "closed_by",
            Unit.CODE,
            "What set the end: `last_seen`, `retired`, a `setting`, the `export`'s last time, or a "
            "`silence`",
        ),
        FAILURE_MODE,
    ),
    "silences": table(
        "The times without orders that are far too long to be chance, and do not count as service.",
        Column("asset", Unit.NAME, "The machine or the tag; empty if all are silent"),
        Column(
            "kind",
            Unit.CODE,
            "`before` the first order, `between` two, `after` the last, or `throughout`; "
            "`open_at_start` or `open_at_end` where open orders alone reach beyond the export",
        ),
        Column("silent_from", Unit.DATE, "The start of the time that is left out"),
        Column("silent_to", Unit.DATE, "Its end"),
        Column("time", Unit.TIME, "The time that is left out, added up over the machines"),
        Column(
            "expected_orders", Unit.COUNT, "The orders that it would have had at the usual rate"
        ),
    ),
    "work_order_rules": table(
        "How the work orders were read.",
        _RECORDED,
        Column("rule", Unit.CODE, "The rule; `rows` stands for all that was read"),
        Column("rows", Unit.COUNT, "The orders or the lives that it touched"),
        Column("time", Unit.TIME, "Their time; for `rows`, the observed time"),
        FAILURE_MODE,
    ),
    "fits": table(
        "The distributions that were fitted to lives.",
        *_LIFE_OF,
        *_FIT,
        FAILURE_MODE,
        Column("extrapolated", Unit.TRUTH, "The mean lies beyond twice the longest record"),
        Column("few_failures", Unit.TRUTH, "The fit rests on under ten failures"),
        Column("failure_free_time", Unit.TIME, "Its failure-free time, typed or fitted"),
        *_confidence("failure_free_time", Unit.TIME),
        Column(
            "failure_free_in_doubt",
            Unit.TRUTH,
            "The failure-free time is fitted, and the records allow that there is none",
        ),
    ),
    "repair_fits": table(
        "The distributions that were fitted to repair times. Each has the recorded mean.",
        _RECORDED,
        *_FIT,
        FAILURE_MODE,
    ),
    "fit_points": table(
        "The estimated and the fitted risk at up to 200 failure times.",
        *_LIFE_OF,
        Column("time", Unit.TIME, "The age"),
        Column(
            "kaplan_meier",
            Unit.SHARE,
            "The risk by that age, as the `estimator` finds it in the records",
        ),
        Column("fitted", Unit.SHARE, "The risk by the chosen distribution"),
        Column(
            "plotted",
            Unit.SHARE,
            "The middle of the estimate's step; with inspections, the estimate itself",
        ),
        Column("estimator", Unit.CODE, "`kaplan_meier`, or `turnbull` with inspections"),
        FAILURE_MODE,
    ),
    "fit_likelihood": table(
        "The parameters at steps of the likelihood's signed root, from which ranges are drawn.",
        *_LIFE_OF,
        Column("distribution", Unit.CODE, "The distribution"),
        Column("weight", Unit.SHARE, "Its Akaike weight"),
        Column("shape_step", Unit.NUMBER, "The step of the shape, in standard deviations"),
        Column("scale_step", Unit.NUMBER, "The step of the scale for that shape"),
        Column("log_shape", Unit.NUMBER, "The natural logarithm of the shape there"),
        Column("log_scale", Unit.LOG_TIME, "The natural logarithm of the scale there"),
        FAILURE_MODE,
        Column("failure_free_step", Unit.NUMBER, "The step of a fitted failure-free time, or 0"),
        Column("failure_free_time", Unit.TIME, "The failure-free time there"),
    ),
    "start_ages": table(
        "The ages and the open failures that the work orders leave.",
        COMPONENT,
        FAILURE_MODE,
        Column("asset", Unit.NAME, "The asset, if the orders name one"),
        Column("count", Unit.COUNT, "The items that start like this"),
        Column("age", Unit.TIME, "The age that the orders give"),
        Column(
            "kept_share",
            Unit.SHARE,
            "The share of the age stated in the tables that is added to `age`",
        ),
        Column("failed", Unit.TRUTH, "An order for a failure is still open"),
        Column("as_of", Unit.DATE, "The end of the records; empty if they have no dates"),
        Column(
            "since_new",
            Unit.TIME,
            "The time since its last replacement, or else the time for which it was observed",
        ),
        Column("replaced", Unit.TRUTH, "A replacement of it is recorded"),
    ),
    "forecast": table(
        "The watch list: each item and mode over the forecast period, the greatest loss first.",
        COMPONENT,
        FAILURE_MODE,
        Column("age", Unit.TIME, "Its age at the start; empty if that is not known"),
        Column("failure_probability", Unit.SHARE, "The chance that it fails at least once"),
        Column("expected_failures", Unit.COUNT, "The mean number of its failures"),
        Column(
            "expected_loss",
            Unit.OUTPUT_OR_TIME,
            "The output that it loses, or the downtime if the plant has no output",
        ),
        Column("asset", Unit.NAME, "The asset, or which copy it is"),
        Column("expected_downtime", Unit.TIME, "The plant's downtime that it causes"),
        Column("is_down", Unit.TRUTH, "It has failed at the start"),
        Column("age_matters", Unit.TRUTH, "Its age bears on its chance of failing"),
        Column(
            "method",
            Unit.CODE,
            "How that chance was found: `exact`, or `simulated` where lives or inputs were drawn",
        ),
    ),
    "spares_forecast": table(
        "The spares over the forecast period.",
        Column("spare", Unit.NAME, "The spare"),
        Column("stock", Unit.COUNT, "Its stock"),
        Column("expected_use", Unit.COUNT, "The mean number used, by orders open at the start too"),
        Column("use_p90", Unit.COUNT, "More are used at most one time in ten"),
        Column("stockout_probability", Unit.SHARE, "The chance that some job finds none in stock"),
    ),
    "output_forecast": table(
        "The plant over the forecast period.",
        Column("period_length", Unit.TIME, "The forecast period"),
        Column("demand", Unit.OUTPUT, "The mean demand within it"),
        Column("output", Unit.OUTPUT, "The mean output within it"),
        Column("output_p10", Unit.OUTPUT, "The output is lower one time in ten"),
        Column("output_p90", Unit.OUTPUT, "The output is higher one time in ten"),
        Column("availability", Unit.SHARE, "The mean share of the time up"),
        Column("availability_p10", Unit.SHARE, "That share is lower one time in ten"),
        Column("availability_p90", Unit.SHARE, "It is higher one time in ten"),
        Column("replications", Unit.COUNT, "The replications that were simulated"),
    ),
    "backtest": table(
        "The last quarter of the records, as predicted from the first three.",
        _RECORDED,
        Column("quantity", Unit.CODE, "`failures` or `downtime`"),
        Column("predicted", Unit.OF_QUANTITY, "The mean of the prediction"),
        Column("low", Unit.OF_QUANTITY, "The lower end of its 90 % range"),
        Column("high", Unit.OF_QUANTITY, "The upper end"),
        Column("recorded", Unit.OF_QUANTITY, "What the orders record"),
        Column("inside", Unit.TRUTH, "That lies within the range"),
        Column(
            "chance_inside",
            Unit.SHARE,
            "The chance of that if the model holds; over 90 % for whole failures",
        ),
        Column(
            "replaced_by",
            Unit.CODE,
            "How planned replacements were followed: on the recorded `dates`, at the recorded "
            "`age`, or as the `tasks` give them; empty if there are none",
        ),
    ),
    "backtest_summary": table(
        "The verdict on the backtest.",
        Column("cut", Unit.DATE, "When the last quarter begins"),
        Column("predictions", Unit.COUNT, "The rows of `backtest.csv`"),
        Column("held", Unit.COUNT, "Those whose range held"),
        Column("expected", Unit.COUNT, "How many should hold by chance"),
        Column("verdict", Unit.CODE, "`holds` or `fails`; empty if the records are too few"),
        Column("reason", Unit.TEXT, "What was left out, and why"),
    ),
}
