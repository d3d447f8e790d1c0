"""Every result table, declared once. Names and columns are a promise to users' scripts."""

from typing import NamedTuple


class ResultTable(NamedTuple):
    columns: list[str]
    help: str


def _table(columns: str, help: str) -> ResultTable:
    return ResultTable(columns.split(), help)


_FIGURES = "reliability_state mean sd mean_in_state risk_time risk_at_horizon"
_CURVES = "scenario operation_state reliability_state time reliability risk hazard"
_LIMITS = "limit value last_gain largest_term"
_PROFIT = "profit_margin profit_timing profit_ownership"
TEXT_COLUMNS = frozenset(
    [
        "operation_state",
        "scenario",
        "from",
        "to",
        "event",
        "fleet",
        "job",
        "plan",
        "limit",
        "largest_term",
        "item",
        "kind",
        "upgrades",
        "component",
        "distribution",
        "quantity",
        "input",
        "method",
        "reason",
        "rule",
        "chosen_by",
        "severity",
        "text",
        "subject",
        "warning",
        "description",
        "time_unit",
        "reserve",
    ]
)
RESULT_TABLES = {
    "notes": _table("severity text", "Warnings and assumptions about the inputs."),
    "operation": _table(
        "operation_state embedded_probability mean_sojourn limit_probability time_in_horizon",
        "The operation process.",
    ),
    "sojourns": _table(
        "operation_state time probability", "The distribution function of each state's sojourn."
    ),
    "transition_means": _table("from to probability mean_sojourn", "The transitions as used."),
    "conditional": _table(f"scenario operation_state {_FIGURES}", "Life in one operation state."),
    "conditional_curves": _table(_CURVES, "The conditional part of `curves.csv`."),
    "unconditional": _table(f"scenario {_FIGURES}", "Life over all operation states."),
    "curves": _table(_CURVES, "An empty `operation_state` marks the unconditional curves."),
    "improvement": _table(
        "scenario reliability_state mean_ratio risk_time_ratio rate_factor_for_mean "
        "rate_factor_for_risk_time",
        "Each scenario against the baseline, and the factor on all hazards that would match it.",
    ),
    "availability": _table(
        "scenario cycle_mean cycle_variance renewal_rate count_variance_rate availability "
        "interval_availability failures_in_horizon failures_in_horizon_asymptotic",
        "The system when it is renovated after each failure.",
    ),
    "availability_curves": _table(
        "scenario time availability failures failures_asymptotic",
        "The renewal equation's solution up to the horizon, or else over five cycles.",
    ),
    "renewal_times": _table(
        "scenario event number mean variance", "Time of the N-th `failure` or `renovation`."
    ),
    "renewal_time_curves": _table(
        "scenario event number time probability", "Its asymptotic distribution function."
    ),
    "renewal_counts": _table(
        "scenario event time count count_to probability mean variance",
        "Asymptotic chance of `count` to `count_to` events, by the horizon and by ten cycles.",
    ),
    "fleet_options": _table(
        "fleet working hot_spares cold_spares repair_posts availability mean_uptime mean_downtime "
        "busy_posts queue share_working share_queued share_in_repair share_in_reserve duration "
        "profit best leanest today meets_requirement no_stop_probability short_handed_duration "
        f"mean_hot_spares mean_cold_spares {_PROFIT} profit_hot_spares profit_cold_spares "
        "profit_repairs profit_idle_posts profit_queue",
        "Every plan within the limits. The `profit_` terms sum to `profit`.",
    ),
    "fleet_summary": _table(
        "fleet machine_availability machines_needed required_availability mission_time work_time "
        "standard_time",
        "What holds for all plans. `machines_needed` is the crane paper's (19).",
    ),
    "fleet_states": _table(
        "fleet plan failed probability", "Machines out of order in today's, best and leanest plan."
    ),
    "fleet_limits": _table(
        f"fleet {_LIMITS}",
        "Search limits that the best plan lies on, what the last step gained, and chiefly "
        "from what.",
    ),
    "job_options": _table(
        "job working spares mean sd success_probability uptime reserve_time duration profit "
        "uptime_profit best leanest today meets_requirement assured_time profit_gain "
        f"probability_gain {_PROFIT} profit_spares",
        "`assured_time` is reached with the required probability; gains are those of the "
        "last spare.",
    ),
    "job_summary": _table(
        "job reserve required_probability work_time standard_time", "What holds for all plans."
    ),
    "job_limits": _table(f"job {_LIMITS}", "As `fleet_limits.csv`."),
    "importance": _table(
        "item birnbaum criticality risk_time_if_perfect kind",
        "Weak points, ranked. The time is empty if the risk would never reach the permitted level.",
    ),
    "upgrade_plans": _table(
        "cost upgrades risk_time mean best proven",
        "Plans that no other beats on both cost and risk time. Upgrades are parted by `; `.",
    ),
    "overhaul": _table(
        "scenario age cost_rate run_to_failure_cost_rate", "`age` is empty if no overhaul pays."
    ),
    "overhaul_curves": _table("scenario age cost_rate", "The cost rate against the age."),
    "best_operation": _table(
        "operation_state limit_probability best_probability best_mean_sojourn",
        "The shares of time that give the longest mean life.",
    ),
    "best_operation_gain": _table("quantity present best", "`mean` and `risk_time` with them."),
    "fits": _table(
        "component reliability_state operation_state distribution shape scale mean sd "
        "log_likelihood aic chosen failures units shape_low shape_high scale_low scale_high "
        "mean_low mean_high log_scale_variance log_shape_variance log_covariance warning",
        "`_low` and `_high` are 95 % confidence limits; `sd` is the scatter of the life itself. "
        "A lognormal law's `shape` is sigma and its `scale` the median.",
    ),
    "fit_points": _table(
        "component reliability_state operation_state time kaplan_meier fitted plotted",
        "The estimated and the fitted risk at up to 200 failure times. `plotted` is the middle of "
        "the estimate's step.",
    ),
    "estimated_transitions": _table(
        "from to probability distribution shape scale mean sd time_unit error_factor description",
        "The process that the log gives, ready to be used as `transitions.csv`.",
    ),
    "log_estimates": _table(
        "from to count probability probability_low probability_high distribution chosen_by mean "
        "mean_low mean_high kolmogorov_distance p_value",
        "The same with 95 % confidence limits and goodness of fit.",
    ),
    "log_initial": _table(
        "operation_state count probability probability_low probability_high",
        "The state in which each asset's log begins.",
    ),
    "log_rules": _table("rule rows", "How many rows of the log each rule touched."),
    "uncertainty": _table(
        "scenario quantity p05 p50 p95", "For `mean`, `risk_time` and `availability`."
    ),
    "uncertainty_curves": _table("scenario time p05 p50 p95", "The band on the risk curve."),
    "uncertainty_ranking": _table(
        "quantity kind input share", "Share of the baseline's variance that each input explains."
    ),
    "switching": _table(
        "scenario quantity mixture switching low high method lives reason",
        "`mean` and `risk_time` as simulated, with 95 % limits; or the `reason` why there "
        "are none.",
    ),
    "switching_curves": _table("scenario time mixture switching low high", "The risk curves."),
    "state_probabilities": _table(
        "operation_state time probability settled", "From the initial states, simulated."
    ),
    "limits": _table("limit subject required value met", "The limits that alert."),
}
