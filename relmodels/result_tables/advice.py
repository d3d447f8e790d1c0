"""The tables of verdicts and advice."""

from relmodels.result_tables.declaration import Column, Unit, table
from relmodels.result_tables.shared_columns import (
    BUFFER,
    MEASURABLE,
    METHOD,
    OPERATION_STATE,
    QUANTITY,
    SCENARIO,
    SINCE_START,
    TASK,
    interval,
)

_GAIN = (
    Column("gain", Unit.SHARE, "The gain against today's figure"),
    *interval(Unit.SHARE, "gain"),
)

TABLES = {
    "limits": table(
        "The targets, and whether they are met today.",
        Column("limit", Unit.CODE, "The setting: `min_` and the quantity"),
        Column("subject", Unit.NAME, "The fleet; empty for the plant"),
        Column("required", Unit.OF_QUANTITY, "The least acceptable value"),
        Column("value", Unit.OF_QUANTITY, "The figure"),
        Column("met", Unit.TRUTH, "The verdict is `met`"),
        Column("verdict", Unit.CODE, "`met`, `not_met`, `too_close` or `unknown`"),
        *interval(Unit.OF_QUANTITY),
        Column(
            "never_switching",
            Unit.OF_QUANTITY,
            "The figure if the operation states never changed, where that is in doubt",
        ),
        Column(
            "needs_switching",
            Unit.TRUTH,
            "`value` reaches the target, and `never_switching` does not",
        ),
        Column("period", Unit.CODE, "`long_run` or `horizon`, where the plant's figure has one"),
        Column("other_value", Unit.OF_QUANTITY, "The figure over the period that does not lead"),
        Column("other_verdict", Unit.CODE, "The verdict on that figure; empty if there is none"),
    ),
    "actions": table(
        "The steps of `plan.csv`, added up by kind, and what to do with each fleet and job. "
        "What is not advised comes last.",
        Column("rank", Unit.COUNT, "Its place, from 1"),
        Column(
            "kind", Unit.CODE, "`upgrades`, `support`, `operation`, `overhaul`, `fleet` or `job`"
        ),
        Column("subject", Unit.NAME, "The fleet or the job, or what is not advised"),
        Column("advised", Unit.TRUTH, "It is advised"),
        Column("cost", Unit.MONEY, "The outlay, which is paid once; for an overhaul, each time"),
        QUANTITY,
        Column(
            "before",
            Unit.OF_QUANTITY,
            "The figure today, or that of the plan which `against` names",
        ),
        Column("after", Unit.OF_QUANTITY, "That, changed by this action's steps"),
        *_GAIN,
        METHOD,
        Column("saving", Unit.MONEY_PER_TIME, "The fall in the running cost"),
        Column(
            "payback", Unit.TIME, "When the savings so far reach `cost`; empty without an outlay"
        ),
        Column(
            "breaks",
            Unit.CODE,
            "`permitted_risk` for an overhaul after the risk time",
        ),
        Column("mends", Unit.CODE, "The quantities whose targets hold only then"),
        Column(
            "risk_time_gain", Unit.SHARE, "The gain in the risk time, where the quantity is `mean`"
        ),
        Column("age", Unit.TIME, "The age for an overhaul in the plan"),
        Column("age_with_others", Unit.TIME, "The same, if the plan has other steps"),
        Column("pays_with_others", Unit.TRUTH, "An overhaul still pays with them"),
        Column("upgrades", Unit.NAME, "The upgrades to buy, parted by `; `"),
        Column(
            "long_run_before",
            Unit.OF_QUANTITY,
            "The plan's figure in the long run, where the gain rests on the horizon's end",
        ),
        Column("long_run_after", Unit.OF_QUANTITY, "The same with this action"),
        Column(
            "long_run_breaks", Unit.CODE, "The quantities whose targets it breaks in the long run"
        ),
        Column("change", Unit.OF_QUANTITY, "`after` less `before`"),
        Column(
            "against",
            Unit.CODE,
            "For a fleet or a job: `today`, or the `least` plan that can do the work",
        ),
        Column("largest_term", Unit.CODE, "The term of its profit that grows most"),
        Column("is_less_available", Unit.TRUTH, "Its best plan stops more often than that one"),
        Column(
            "why_not",
            Unit.CODE,
            "Why its best plan is not advised: the gain is `slight`, or a delay is `unpriced`",
        ),
    ),
    "action_steps": table(
        "The steps of each action, as `plan.csv` has them.",
        Column("rank", Unit.COUNT, "The action's `rank`"),
        Column("subject", Unit.NAME, "What is changed or bought"),
        Column("today", Unit.OF_KIND, "Its value today"),
        Column("advised", Unit.OF_KIND, "Its value in the action"),
        Column("gain", Unit.SHARE, "Its gain after the steps above it in the plan"),
        *interval(Unit.SHARE, "gain"),
        Column("outlay", Unit.MONEY, "What the step costs once"),
        Column(
            "kind", Unit.CODE, "`crew`, `spare`, `interval`, `buffer`, `upgrade` or `operation`"
        ),
        Column("saving", Unit.MONEY_PER_TIME, "Its saving after those steps"),
        Column("payback", Unit.TIME, "When the savings so far reach `outlay`"),
        Column(
            "cost_gain", Unit.MONEY_PER_TIME, "`gain` in money, where the action aims at the cost"
        ),
        *interval(Unit.MONEY_PER_TIME, "cost_gain"),
        *TASK,
    ),
    "together": table(
        "The figures with the whole plan.",
        QUANTITY,
        Column("before", Unit.OF_QUANTITY, "The figure today"),
        Column("value", Unit.OF_QUANTITY, "The figure with the plan"),
        *interval(Unit.OF_QUANTITY),
        *_GAIN,
        Column("verdict", Unit.CODE, "On its target, as in `limits.csv`; empty if it has none"),
        Column(
            "switching_before",
            Unit.OF_QUANTITY,
            "With the method `mixture`: today's figure where the operation states switch",
        ),
        Column("switching_value", Unit.OF_QUANTITY, "The same with the plan"),
        Column("switching_gain", Unit.SHARE, "The gain from the one to the other"),
        Column("switching_differs", Unit.TRUTH, "That differs from `gain` by over a tenth of it"),
    ),
    "importance": table(
        "Weak points, the greatest gain first. All copies of an item are taken together.",
        Column("item", Unit.NAME, "The component or the block"),
        Column(
            "birnbaum",
            Unit.FACTOR,
            "The derivative of the system's reliability by the item's, without repair",
        ),
        Column("criticality", Unit.FACTOR, "That times the item's risk, over the system's risk"),
        Column(
            "risk_time_if_perfect",
            Unit.TIME,
            "The risk time if it never failed, without repair unless that is the `quantity`; "
            "empty if it is never reached or was not tried",
        ),
        Column("kind", Unit.CODE, "`component` or `block`"),
        QUANTITY,
        Column(
            "value_if_perfect",
            Unit.OF_QUANTITY,
            "The figure if it never failed; empty if that was not tried",
        ),
        *_GAIN,
        Column("removes_all", Unit.TRUTH, "The risk would then never reach the permitted level"),
        Column("failure_mode", Unit.NAME, "Its worst failure mode"),
        Column("mode_share", Unit.SHARE, "That mode's share of what the item's failures lose"),
        Column(
            "failure_cost_rate",
            Unit.MONEY_PER_TIME,
            "`gain` in money, where the quantity is `cost_rate`",
        ),
    ),
    "cut_sets": table(
        "All single points of failure and the likeliest minimal cut sets, by kind.",
        OPERATION_STATE,
        Column("order", Unit.COUNT, "How many items must be down together"),
        Column("components", Unit.NAME, "Their components, parted by `; `"),
        Column("count", Unit.COUNT, "How many such sets there are"),
        Column("share", Unit.SHARE, "Their share of the summed chances of all cut sets"),
    ),
    "sensitivity": table(
        "What 20 % better in one input would change.",
        Column("subject", Unit.NAME, "The type, component, spare or buffer"),
        Column("input", Unit.CODE, "`MTBF`, `MTTR`, `lead_time` or `size`"),
        QUANTITY,
        Column("change", Unit.OF_QUANTITY, "The figure with the better input, less today's"),
        *interval(Unit.OF_QUANTITY, "change"),
        MEASURABLE,
    ),
    "upgrade_plans": table(
        "The baskets of upgrades that no other beats on both the price and the objective. "
        "Each has the plan's other steps.",
        Column("cost", Unit.MONEY, "The plan's price"),
        Column("upgrades", Unit.NAME, "Its upgrades, parted by `; `"),
        Column("risk_time", Unit.TIME, "The risk time with them"),
        Column("mean", Unit.TIME, "The mean time to the first stop with them"),
        Column("best", Unit.TRUTH, "It is the basket of the plan"),
        Column("proven", Unit.TRUTH, "The search is proven to have missed no better plan"),
        QUANTITY,
        Column("value", Unit.OF_QUANTITY, "The objective's figure with them"),
        *interval(Unit.OF_QUANTITY),
        Column(
            "for_limits",
            Unit.TRUTH,
            "It is the plan's basket, and a target needs one of its upgrades",
        ),
        Column(
            "beaten",
            Unit.TRUTH,
            "Another basket beats it, and it is listed only as the plan's",
        ),
    ),
    "support_plans": table(
        "The leading crews, stocks, intervals and buffers that were tried with the plan's other "
        "steps, and today's plant. Each `subject` of `support_levers.csv` has a further column.",
        Column("plan", Unit.NAME, "The plan's number"),
        Column("availability", Unit.SHARE, "The availability with it"),
        Column("cost_rate", Unit.MONEY_PER_TIME, "The running cost with it"),
        Column("best", Unit.TRUTH, "It is the best plan"),
        Column("today", Unit.TRUTH, "It is today's plan"),
        *interval(Unit.SHARE, "availability"),
        *interval(Unit.MONEY_PER_TIME, "cost_rate"),
        Column(
            "production_availability", Unit.SHARE, "The output with it, as a share of the demand"
        ),
        Column("meets_limits", Unit.TRUTH, "It meets the targets"),
        Column("tied_with_best", Unit.TRUTH, "It cannot be told from the best"),
        Column("complete", Unit.TRUTH, "Every plan within the limits was tried"),
    ),
    "support_levers": table(
        "Each thing that was searched, and its limits.",
        Column(
            "subject", Unit.NAME, "The crew, spare, buffer, shutdown or task, as in `replace pump`"
        ),
        Column("kind", Unit.CODE, "`crew`, `spare`, `interval` or `buffer`"),
        Column("today", Unit.OF_KIND, "Its value today"),
        Column("best", Unit.OF_KIND, "Its value in the best plan"),
        Column("least", Unit.OF_KIND, "The least value that was searched"),
        Column("most", Unit.OF_KIND, "The greatest"),
        Column("on_limit", Unit.TRUTH, "The best value lies on a limit of the search"),
        Column(
            "real_interval", Unit.TIME, "How often a replacement is really done in the best plan"
        ),
        Column("late", Unit.TRUTH, "That is over 15 % longer than `best`"),
        *TASK,
    ),
    "buffer_sizes": table(
        "Each size of a buffer up to its `max_size`, on the same random numbers.",
        BUFFER,
        Column("size", Unit.OUTPUT, "The size that was tried"),
        Column(
            "production_availability", Unit.SHARE, "The output with it, as a share of the demand"
        ),
        *interval(Unit.SHARE),
        Column("cost_rate", Unit.MONEY_PER_TIME, "The running cost with it"),
        Column("today", Unit.TRUTH, "It is today's size"),
    ),
    "overhaul": table(
        "The cheapest age for an overhaul.",
        SCENARIO,
        Column("age", Unit.TIME, "That age; empty if no overhaul pays"),
        Column(
            "cost_rate",
            Unit.MONEY_PER_TIME,
            "The long-run cost of overhauls and failures at that age",
        ),
        Column(
            "run_to_failure_cost_rate",
            Unit.MONEY_PER_TIME,
            "The cost of failures with no overhauls; over the horizon where there is no long run",
        ),
        Column("advised", Unit.TRUTH, "The plan has an overhaul; in a scenario, one would pay"),
        METHOD,
        Column("risk_time", Unit.TIME, "The age at which the risk reaches `permitted_risk`"),
        Column(
            "cost_rate_at_risk_time", Unit.MONEY_PER_TIME, "The cost with an overhaul at that time"
        ),
        Column("gain", Unit.SHARE, "The gain against running to failure"),
        Column("after_risk_time", Unit.TRUTH, "`age` lies beyond the risk time"),
        Column(
            "why_none",
            Unit.CODE,
            "Why no overhaul pays: `no_cheaper` than a failure, or `too_little_ageing`",
        ),
        Column(
            "first_due",
            Unit.TIME,
            "When the first overhaul is due, given the ages at the start; 0 for at once",
        ),
    ),
    "overhaul_curves": table(
        "The cost against the age at overhaul.",
        SCENARIO,
        Column("age", Unit.TIME, "The age at overhaul"),
        Column("cost_rate", Unit.MONEY_PER_TIME, "The long-run cost of overhauls and failures"),
    ),
    "best_operation": table(
        "The best shares of time within their bounds.",
        OPERATION_STATE,
        Column("limit_probability", Unit.SHARE, "Its share of the time today"),
        Column("best_probability", Unit.SHARE, "Its best share"),
        Column(
            "best_mean_sojourn",
            Unit.TIME,
            "The mean stay that gives that share, with as many switches as today",
        ),
        Column(
            "change", Unit.SHARE, "The best share less today's; 0 if that is within a millionth"
        ),
    ),
    "best_operation_gain": table(
        "The figures with the best shares of time.",
        QUANTITY,
        Column("present", Unit.OF_QUANTITY, "The figure today"),
        Column("best", Unit.OF_QUANTITY, "The figure with the best shares"),
        Column("aim", Unit.TRUTH, "The shares were chosen for this quantity"),
        Column("advised", Unit.TRUTH, "The gain in the aim is large enough to be advised"),
        Column("gain", Unit.SHARE, "The gain against today's figure"),
    ),
    "uncertainty": table(
        "The ranges of the headline figures under the uncertainty of the inputs.",
        SCENARIO,
        QUANTITY,
        Column("p05", Unit.OF_QUANTITY, "The figure is lower one time in twenty"),
        Column("p50", Unit.OF_QUANTITY, "Its median"),
        Column("p95", Unit.OF_QUANTITY, "It is higher one time in twenty"),
        Column("samples", Unit.COUNT, "The samples of the inputs"),
    ),
    "uncertainty_curves": table(
        "The band on the risk curve.",
        SCENARIO,
        SINCE_START,
        Column("p05", Unit.SHARE, "The risk by then is lower one time in twenty"),
        Column("p50", Unit.SHARE, "Its median"),
        Column("p95", Unit.SHARE, "It is higher one time in twenty"),
    ),
    "uncertainty_ranking": table(
        "What causes the uncertainty of the baseline's figures.",
        QUANTITY,
        Column("kind", Unit.CODE, "`component`, `repair`, `sojourn` or `transitions`"),
        Column("input", Unit.NAME, "The uncertain input"),
        Column(
            "share",
            Unit.SHARE,
            "The share of the variance that it explains alone: of the figure's logarithm, or of "
            "a share's log odds",
        ),
    ),
    "chances": table(
        "How sure the verdicts and the advice are, under the uncertainty of the inputs.",
        Column("claim", Unit.CODE, "A target's setting, `advice` for the whole plan, or `step`"),
        Column(
            "probability",
            Unit.SHARE,
            "The chance that the target is met, or that the plan or step pays",
        ),
        Column("rank", Unit.COUNT, "The step's rank in `plan.csv`"),
    ),
}
