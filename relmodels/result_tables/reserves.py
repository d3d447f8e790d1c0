"""The tables of spare machines and repair posts."""

from relmodels.result_tables.declaration import Column, Unit, table

_FLEET = Column("fleet", Unit.NAME, "The fleet")
_JOB = Column("job", Unit.NAME, "The job")
_ROLES = (
    Column("best", Unit.TRUTH, "It has the most profit of the plans that meet the requirement"),
    Column(
        "leanest",
        Unit.TRUTH,
        "It is the smallest of them within 1 % of that profit; without prices, the smallest "
        "of them",
    ),
    Column("today", Unit.TRUTH, "It is today's plan"),
    Column("meets_requirement", Unit.TRUTH, "It meets the required availability or probability"),
)
_PROFIT_TERMS = (
    Column("profit_margin", Unit.MONEY, "The tariff less the operating cost, for the whole cargo"),
    Column(
        "profit_timing",
        Unit.MONEY,
        "The bonus for ending early, or as a negative amount the penalty",
    ),
    Column("profit_ownership", Unit.MONEY, "The cost of owning the machines, as a negative amount"),
)
_AGAINST_THE_BEST = (
    Column("below_best", Unit.MONEY, "The best plan's profit less this plan's"),
    Column(
        "recommended",
        Unit.TRUTH,
        "It is the best plan; without prices, the leanest that meets a requirement",
    ),
)
_WORK = (
    Column("work_time", Unit.TIME, "How long the work takes if it never stops"),
    Column("standard_time", Unit.TIME, "The time that is allowed for it"),
)
_ON_LIMIT = (
    Column("limit", Unit.CODE, "The column of the plans that lies on its limit"),
    Column("value", Unit.COUNT, "That limit"),
    Column("last_gain", Unit.MONEY, "The profit that the last step up to it gained"),
    Column("largest_term", Unit.CODE, "The `profit_` term that gained most by that step"),
)

TABLES = {
    "fleet_options": table(
        "Every plan within the limits. The `profit_` terms add up to `profit`.",
        _FLEET,
        Column("working", Unit.COUNT, "The machines that the work needs"),
        Column("hot_spares", Unit.COUNT, "The spares that run"),
        Column("cold_spares", Unit.COUNT, "The spares that wait"),
        Column("repair_posts", Unit.COUNT, "The repair posts"),
        Column("availability", Unit.SHARE, "The share of the time with enough machines to work"),
        Column("mean_uptime", Unit.TIME, "The mean time from the end of a stop until the next"),
        Column("mean_downtime", Unit.TIME, "The mean length of a stop"),
        Column("busy_posts", Unit.COUNT, "The mean number of posts at work"),
        Column("queue", Unit.COUNT, "The mean number of machines that wait for a post"),
        Column("share_working", Unit.SHARE, "A machine's share of the time at work"),
        Column("share_queued", Unit.SHARE, "Its share of the time in the queue"),
        Column("share_in_repair", Unit.SHARE, "Its share of the time under repair"),
        Column("share_in_reserve", Unit.SHARE, "Its share of the time in reserve"),
        Column("duration", Unit.TIME, "How long the work takes, with its stops"),
        Column("profit", Unit.MONEY, "The profit of the whole work"),
        *_ROLES,
        Column(
            "no_stop_probability", Unit.SHARE, "The chance of no stop within the `mission_time`"
        ),
        Column(
            "short_handed_duration",
            Unit.TIME,
            "How long the work takes if it goes on with too few machines",
        ),
        Column("mean_hot_spares", Unit.COUNT, "The mean number of sound machines in hot reserve"),
        Column("mean_cold_spares", Unit.COUNT, "The same in cold reserve"),
        *_PROFIT_TERMS,
        Column("profit_hot_spares", Unit.MONEY, "The income of the hot spares less their cost"),
        Column(
            "profit_cold_spares", Unit.MONEY, "The cost of the cold spares, as a negative amount"
        ),
        Column("profit_repairs", Unit.MONEY, "The cost of the repairs, as a negative amount"),
        Column("profit_idle_posts", Unit.MONEY, "The cost of idle posts, as a negative amount"),
        Column("profit_queue", Unit.MONEY, "The cost of the queue, as a negative amount"),
        *_AGAINST_THE_BEST,
    ),
    "fleet_summary": table(
        "What holds for all plans of a fleet.",
        _FLEET,
        Column(
            "machine_availability",
            Unit.SHARE,
            "The availability of one machine with a post of its own",
        ),
        Column(
            "machines_needed",
            Unit.COUNT,
            "The machines that the standard time calls for: the crane paper's (19)",
        ),
        Column("required_availability", Unit.SHARE, "The least acceptable availability"),
        Column("mission_time", Unit.TIME, "The interval to be got through without a stop"),
        *_WORK,
    ),
    "fleet_states": table(
        "The machines that are out of order, in the named plans.",
        _FLEET,
        Column("plan", Unit.CODE, "`today`, `best` or `leanest`"),
        Column("failed", Unit.COUNT, "A number of machines out of order"),
        Column("probability", Unit.SHARE, "The share of the time with exactly so many"),
    ),
    "fleet_limits": table(
        "The search limits that a fleet's best plan lies on.",
        _FLEET,
        *_ON_LIMIT,
    ),
    "job_options": table(
        "Every number of spares within the limit. The terms from `profit_margin` to "
        "`profit_spares` add up to `profit`.",
        _JOB,
        Column("working", Unit.COUNT, "The machines that the work needs"),
        Column("spares", Unit.COUNT, "The spare machines"),
        Column("mean", Unit.TIME, "The mean time until too few machines are left"),
        Column("sd", Unit.TIME, "The standard deviation of that time"),
        Column(
            "success_probability", Unit.SHARE, "The chance of finishing the work without a stop"
        ),
        Column("uptime", Unit.TIME, "The mean time worked before a stop, within the `work_time`"),
        Column("reserve_time", Unit.TIME, "The mean time that the spares together spend waiting"),
        Column(
            "duration",
            Unit.TIME,
            "How long the work is taken to last: `work_time` squared, over `uptime`",
        ),
        Column("profit", Unit.MONEY, "The profit of the whole work"),
        Column(
            "uptime_profit",
            Unit.MONEY,
            "The profit over the `uptime` alone: the crane paper's (32)",
        ),
        *_ROLES,
        Column("assured_time", Unit.TIME, "The time that is reached with the required probability"),
        Column("profit_gain", Unit.MONEY, "The profit that the last spare adds"),
        Column("probability_gain", Unit.SHARE, "What it adds to `success_probability`"),
        *_PROFIT_TERMS,
        Column("profit_spares", Unit.MONEY, "The income of the spares less their cost"),
        *_AGAINST_THE_BEST,
    ),
    "job_summary": table(
        "What holds for all plans of a job.",
        _JOB,
        Column("reserve", Unit.CODE, "`hot` or `cold`"),
        Column("required_probability", Unit.SHARE, "The least acceptable chance of no stop"),
        *_WORK,
    ),
    "job_limits": table(
        "The search limit that a job's best plan lies on.",
        _JOB,
        *_ON_LIMIT,
    ),
}
