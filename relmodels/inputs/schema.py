"""Every input table, declared once. Reading, templates and the reference page follow from it."""

from dataclasses import replace

from relmodels.inputs.reading.columns import Column, Schema, meaning
from relmodels.inputs.reading.decoding import CODE_PAGES
from relmodels.inputs.reading.hours import looks_like_hours
from relmodels.models.structure.arrangements import BY_NAME

MAX_COUNT = 10**12
MAX_MACHINES = 1_000_000
MAX_RELIABILITY_STATES = 50
RECORDS = ("lifetimes", "operation_log", "work_orders")
# Headers that must not be taken for the mean, with what to do instead.
NOT_READ = {
    "median": "A median is not a mean: give the mean, or a Weibull shape and scale.",
    "b10": "A B10 life is not a mean: give the mean, or a Weibull shape and scale.",
    "l10": "An L10 life is not a mean: give the mean, or a Weibull shape and scale.",
    "alpha": "Books differ on whether alpha is the shape or the scale: call the columns so.",
    "eta": "Eta is a Weibull scale, and this table takes no Weibull distribution.",
    "mu": "Give the mean and sd of the time itself, not of its logarithm.",
}


def _also(column: Column, aliases: str = "", cues: str = "", **more: object) -> Column:
    """Aliases and cues are parted by commas."""
    both = [tuple(filter(None, words.split(", "))) for words in (aliases, cues)]
    return replace(column, aliases=both[0], cues=both[1], **more)  # type: ignore[arg-type]


def _name(name: str, help: str, required: bool = True) -> Column:
    return Column(name, "name", help, required)


def _share(name: str, help: str, default: float | None = None) -> Column:
    return Column(name, "number", help, most=1, default=default)


def _machines(name: str, help: str, least: int = 0, default: int | None = None) -> Column:
    return Column(name, "whole", help, least=least, most=MAX_MACHINES, default=default)


def _words(name: str, help: str, choices: str, required: bool = False) -> Column:
    return Column(name, "keyword", help, required, tuple(choices.split()))


_TIME_UNIT = Column("time_unit", "unit", "Overrides the study's unit for this row")
_LEVEL = Column(
    "reliability_state", "whole", "1 to z, higher is better", least=1, most=MAX_RELIABILITY_STATES
)
_ERROR_FACTOR = Column(
    "error_factor", "number", "95th percentile over median of the time scale", least=1, most=1000
)
_COUNT = _also(
    Column("count", "whole", "Independent copies", least=1, most=MAX_COUNT, default=1),
    "qty, quantity, # units, # of units, number of units",
    "units, copies, pieces, pcs, frequency, installed, n",
)
_DORMANCY = replace(
    _share("dormancy", "Speed of ageing while waiting, as a share of that at work"),
    if_empty="0, or that of the block's first row",
)
_DISTRIBUTIONS = "exponential weibull gamma lognormal normal"
_DISTRIBUTION_WORDS = meaning(lognormal="log_normal", normal="gaussian", exponential="exp")
_MEAN_LIFE = "MTBF, MTTF, mean life"
_RATE = "lambda, λ, FIT, FPMH, failures per million hours"
DISTRIBUTION_PARAMETERS = (
    _also(Column("mean", "duration", "Mean time"), _MEAN_LIFE, "life, lifetime, average"),
    _also(
        Column("sd", "duration", "Standard deviation"), "standard deviation", "std, stdev, sigma"
    ),
    _also(
        Column("rate", "rate", "Exponential rate, or 1 / scale of a Weibull distribution"),
        f"failure rate, {_RATE}",
    ),
    _also(
        Column("shape", "number", "Weibull shape", least=0.05, most=1000),
        "beta, β, Weibull beta, Weibull shape",
        "slope",
    ),
    _also(
        Column("scale", "duration", "Weibull scale", above=True),
        "eta, η, Weibull eta, Weibull scale, characteristic life",
    ),
    Column("coefficient", "number", "c in the Weibull distribution exp(-c t^shape)", above=True),
)


def _distribution(more: str = "") -> tuple[Column, ...]:
    family = replace(
        _words("distribution", "The distribution", f"{_DISTRIBUTIONS} {more}"),
        words=_DISTRIBUTION_WORDS,
    )
    return family, *DISTRIBUTION_PARAMETERS, _TIME_UNIT


def _state(help: str, required: bool = False) -> Column:
    column = _name("operation_state", help, required)
    return _also(column, "", "operating state, mode, regime, duty", carries=not required)


_ASSET = _also(
    _name("asset", "The machine or site that the row is about", False),
    cues="machine, equipment, node, tag, serial, unit, site, id",
    carries=True,
)
_START = _also(
    Column("start", "moment", "A date and time, or a number", True),
    cues="begin, started, from, opened, failed, timestamp, datetime, date, time",
)
_END = _also(
    Column("end", "moment", "If empty, the row lasts until the asset's next"),
    cues="ended, finish, finished, stop, until, to, closed, completed, restored",
)
_DURATION = _also(
    Column("duration", "duration", "For a row without an `end`", is_recent=True),
    cues="downtime, down time, outage, length, elapsed, ttr",
)


CHANGES_OF_STRUCTURE = ("hot_reserve", "cold_reserve", "rate_factor", "load_sharing")
_FAILURE_MODE = replace(_name("failure_mode", "One way in which it fails", False), is_recent=True)
_CHANGE = (
    _name("change", f"A column, a setting, or one of {', '.join(CHANGES_OF_STRUCTURE)}"),
    _name("target", "The row or the part that changes, or `*`; empty for a setting", False),
    replace(_FAILURE_MODE, help="The mode that changes; all if empty"),
    Column("value", "raw", "The new cell, a factor such as `x0.75`, or the number of spares"),
)
_WORK = (
    Column("cargo", "number", "Amount of work, such as tonnes", above=True),
    Column(
        "productivity",
        "number",
        "Cargo that one machine handles in a unit of time",
        above=True,
        per_time=True,
    ),
    Column("standard_time", "duration", "Time allowed for the work", above=True),
)
_WORKING = _machines("working", "Machines needed; if empty, from cargo and standard_time", 1)
PRICES_PER_TIME = (
    "bonus penalty operating_cost hot_spare_income hot_spare_cost cold_spare_cost repair_cost "
    "idle_post_cost queue_cost ownership_cost"
)


def _price(name: str, help: str, per_time: bool = False) -> Column:
    return Column(name, "money", help, default=0.0, per_time=per_time)


def _span(name: str, help: str, required: bool = False) -> Column:
    return Column(name, "duration", help, required, above=True)


_DEMAND = Column(
    "demand",
    "number",
    "Output wanted per unit of time; else the baseline's capacity when new",
    per_time=True,
    if_empty="the setting, or else the new plant's capacity",
)
_SUPPLY = Column(
    "supply",
    "number",
    "The most that can enter the plant per unit of time",
    per_time=True,
    if_empty="the setting, or else unlimited",
    is_recent=True,
)
_REPAIR_MEAN = _also(
    Column(
        "repair_mean", "duration", "Mean repair time; without it, no repair", if_empty="no repair"
    ),
    "MTTR, mean repair time",
    "repair, downtime",
)
_REPAIR_SD = Column("repair_sd", "duration", "Its standard deviation; 0 means a fixed time")
_REPAIR_DISTRIBUTION = replace(
    _words("repair_distribution", "Gamma with an sd, else exponential", f"{_DISTRIBUTIONS} fixed"),
    words=_DISTRIBUTION_WORDS,
)


def _recent(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, is_recent=True) for column in columns)


_REPAIR = (
    _REPAIR_MEAN,
    _REPAIR_SD,
    replace(
        _REPAIR_DISTRIBUTION,
        choices=(*_REPAIR_DISTRIBUTION.choices, "best"),
        help="As the setting; without a mean it is fitted to work orders",
    ),
    replace(_ERROR_FACTOR, name="repair_error_factor", help="The same, of the repair time"),
    _name("crew", "Who repairs it; if empty, it never waits for anyone", False),
    Column(
        "priority",
        "whole",
        "In its crew's queue; 1 is first",
        least=1,
        most=1000,
        if_empty="1, the first",
    ),
    _name("spare", "What each repair or replacement takes from stock", False),
    Column("repair_cost", "money", "For each repair", if_empty="0"),
)
_LOSS_AND_AGE = (
    replace(
        _share(
            "capacity_loss", "Share of the item's capacity lost until work begins; 100% if empty"
        ),
        if_empty="100%",
    ),
    replace(
        _share("repair_capacity_loss", "Share lost during the repair; the same if empty"),
        if_empty="the capacity_loss",
    ),
    Column("age", "duration", "At the start; with modes, the time in service", if_empty="new"),
    replace(
        _share("age_removed", "Share of its age that a repair takes away; 100% if empty"),
        if_empty="100%",
    ),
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
            _words("method", "What page one, the targets and the advice follow", "process mixture"),
            default="process",
        ),
        Column("time_unit", "unit", "Unit of all times and rates", required=True),
        replace(_LEVEL, name="critical_state", help="Falling below it is a failure", default=1),
        replace(_share("permitted_risk", "The risk level", 0.05), above=True, below=True),
        Column("horizon", "duration", "Planning period", above=True, if_empty="none"),
        replace(
            _REPAIR_MEAN,
            help="Mean time to renovate the whole system, once nothing else can bring it back",
        ),
        _REPAIR_SD,
        _REPAIR_DISTRIBUTION,
        replace(_ERROR_FACTOR, name="repair_error_factor"),
        Column("mission_time", "duration", "Interval to be got through without a stop"),
        Column("currency", "text", "Label for money"),
        Column("planned_cost", "money", "Cost of a planned overhaul", above=True),
        Column("failure_cost", "money", "Cost of a renewal after a failure", above=True),
        Column("budget", "money", "Limit for upgrades", if_empty="unlimited"),
        Column("min_risk_time", "duration", "Least acceptable risk time", above=True),
        _share("min_availability", "Least acceptable availability"),
        _share("min_production_availability", "Least acceptable output over demand"),
        _words(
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
        _DEMAND,
        _SUPPLY,
        Column("start_date", "moment", "The date and time of time 0; else it is a Monday at 00:00"),
        replace(
            _words(
                "start_from",
                "With `records`, time 0 is the end of the work orders",
                "tables records",
            ),
            default="tables",
        ),
        _span("forecast_period", "The span of the forecast; one year if not given"),
        Column(
            "closes_at_horizon",
            "flag",
            "Whether advice may rest on the plant's closing at the horizon",
            default=False,
        ),
        Column("output_unit", "text", "Label for output, such as t"),
        _price("downtime_cost", "Per unit of time that the plant is down", per_time=True),
        _price("lost_output_cost", "Per unit of output that is lost"),
        _share("discount_rate", "Per year", 0.0),
        Column(
            "precision",
            "number",
            "Half-width of a simulated 95 % interval, as a share",
            least=0.0005,
            most=0.5,
            default=0.01,
        ),
        Column("samples", "whole", "Samples for uncertainty", least=16, most=65536, default=2048),
        Column("seed", "whole", "For uncertainty and simulation", most=2**53, default=0),
        replace(
            _words("decimal_separator", "Settles cells such as 1,250", "point comma"),
            words=meaning(point="dot .", comma=","),
        ),
        replace(
            _words("encoding", "Code page of files that are not Unicode", " ".join(CODE_PAGES)),
            words={f"{stem}{page[2:]}": page for page in CODE_PAGES for stem in ("", "windows_")},
        ),
        _words(
            "date_format",
            "Settles the times in records",
            "day_first month_first spreadsheet yyyymmdd unix number",
        ),
        Column("records_from", "moment", "When the observation of work orders and logs began"),
        Column("records_to", "moment", "When it ended. A date alone means its 00:00"),
        Column("time_zone", "text", "Zone of times that name none, such as Europe/Warsaw"),
        _words("log_overlaps", "Settles log rows that overlap", "later_wins earlier_wins"),
        Column(
            "log_gap", "duration", "Longest pause in the log that is no gap; 1 minute for dates"
        ),
    )
}

_SCHEMAS = (
    Schema(
        "settings",
        "One row for each setting.",
        ("setting",),
        (
            _name("setting", "Its name"),
            Column("value", "raw", "Its value"),
        ),
    ),
    Schema(
        "reliability_states",
        "Names for the reliability states, used in the report.",
        ("reliability_state",),
        (replace(_LEVEL, required=True, least=0), _name("name", "A short name", False)),
    ),
    Schema(
        "components",
        "The distribution of the time that each kind of component stays in a reliability "
        "state or better.",
        ("component", "failure_mode", "reliability_state", "operation_state"),
        (
            _name("component", "A tagged machine, a kind of component, or a type"),
            _LEVEL,
            _state("If empty, wherever no more specific row applies"),
            *_distribution("fixed best"),
            _ERROR_FACTOR,
            *_REPAIR,
            _also(
                Column(
                    "capacity",
                    "number",
                    "Output per unit of time, in this reliability state",
                    per_time=True,
                    if_empty="unlimited",
                ),
                cues="throughput",
            ),
            replace(
                _machines("population", "Assets observed, where some have no work order", 1),
                most=MAX_COUNT,
            ),
            *_recent(_name("type", "It takes its empty cells and its modes from this", False)),
            _FAILURE_MODE,
            *_recent(*_LOSS_AND_AGE),
        ),
    ),
    Schema(
        "failure_modes",
        "The ways in which a component, or every component of a type, fails.",
        ("component", "failure_mode", "operation_state"),
        (
            _name("component", "A component or a type"),
            _name("failure_mode", "Its name"),
            replace(_state("If empty, wherever no more specific row applies"), cues=()),
            *_distribution("fixed best"),
            _ERROR_FACTOR,
            *_REPAIR,
            *_LOSS_AND_AGE,
        ),
        is_recent=True,
    ),
    Schema(
        "structure",
        "One row for each part of a block, as in a bill of materials.",
        ("block", "part", "from", "to"),
        (
            _name("block", "The block that the part belongs to"),
            _words(
                "arrangement",
                "On the block's first row",
                " ".join(BY_NAME),
            ),
            Column("k", "whole", "On the block's first row", least=1, most=MAX_COUNT),
            _name("part", "A component, a type, another block or a buffer"),
            _COUNT,
            Column(
                "shared", "flag", "The part, with its `count`, is the same items wherever named"
            ),
            _DORMANCY,
            replace(
                _share("switch_probability", "Chance that switching to it works"),
                above=True,
                if_empty="1, or that of the block's first row",
            ),
            _name("from", "One end of a network's link", False),
            _name("to", "Its other end", False),
        ),
    ),
    Schema(
        "operation_states",
        "The ways in which the system is used.",
        ("operation_state",),
        (
            _name("operation_state", "Its name"),
            _name("system", "The top block in this state; may be empty if there is one", False),
            _share("probability", "Long-run share of time, where there are no transitions or log"),
            _share("initial_probability", "Chance of starting in this state"),
            _DEMAND,
            _SUPPLY,
            _share("min_probability", "Least share that operation allows; 0 if empty"),
            _share("max_probability", "Greatest share that operation allows; 1 if empty"),
        ),
        2000,
    ),
    Schema(
        "transitions",
        "The operation process. The distribution is that of the sojourn in `from` when "
        "`to` comes next.",
        ("from", "to"),
        (
            _name("from", "An operation state"),
            _name("to", "The next one"),
            replace(_share("probability", "Chance that `to` comes next"), required=True),
            *_distribution("fixed"),
            _ERROR_FACTOR,
        ),
    ),
    Schema(
        "crews",
        "Those who repair and replace. A crew serves by priority, then first come.",
        ("crew",),
        (
            _name("crew", "Its name"),
            Column("size", "whole", "Jobs that it can do at once", True, least=1, most=10_000),
            Column(
                "call_out",
                "duration",
                "Delay before each job, during which the member is taken",
                if_empty="0",
            ),
            _price("cost", "For each member, per unit of time on duty", per_time=True),
            Column(
                "hours",
                "text",
                "When it is on duty, as in `Mon-Fri 06:00-18:00`; always if empty",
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
            Column(
                "max_size", "whole", "Limit of the search, which runs from 1", least=1, most=10_000
            ),
            _TIME_UNIT,
        ),
        200,
    ),
    Schema(
        "spares",
        "Stocks of parts. Taking one orders another.",
        ("spare",),
        (
            _name("spare", "Its name"),
            Column("stock", "whole", "On hand when none is on order", True, most=100_000),
            Column("lead_time", "duration", "From order to delivery; 0 if empty", if_empty="0"),
            _price("price", "For each use"),
            _price("holding_cost", "For each unit of `stock`, per unit of time", per_time=True),
            Column("max_stock", "whole", "Limit of the search, which runs from 0", most=100_000),
            _TIME_UNIT,
        ),
        2000,
    ),
    Schema(
        "tasks",
        "Planned work on every item of a component. One that has a test has hidden failures.",
        ("component", "failure_mode", "task", "shutdown"),
        (
            _name("component", "A component or a type"),
            replace(_FAILURE_MODE, help="The mode that it is for; all if empty"),
            _words("task", "What is done", "replace test inspect", True),
            _span("interval", "The age, or the time between two dates"),
            _words(
                "basis",
                "By default, replacements are by age and all else by the calendar",
                "age calendar",
            ),
            Column("first", "duration", "The first date; `interval` if empty"),
            Column(
                "duration", "duration", "How long the item is down for it; 0 if empty", if_empty="0"
            ),
            _price("cost", "For each item, each time"),
            _span("min_interval", "Limit of the search"),
            _span("max_interval", "Limit of the search"),
            *_recent(
                _name("shutdown", "In place of an interval: it is done as this begins", False),
                Column(
                    "every",
                    "whole",
                    "It is done once in so many shutdowns",
                    least=1,
                    most=1000,
                    default=1,
                ),
                _span("pf_interval", "An inspection finds what would fail within this time"),
                _share("detection", "Chance that it does", 1.0),
                Column(
                    "finding_duration", "duration", "Downtime of the job that follows", if_empty="0"
                ),
                _price("finding_cost", "Cost of that job"),
            ),
            _TIME_UNIT,
        ),
        2000,
    ),
    Schema(
        "shutdowns",
        "Planned stops of the plant or of a part of it.",
        ("shutdown",),
        (
            _name("shutdown", "Its name"),
            _name("target", "A block, component or type; the whole plant if empty", False),
            Column("first", "moment", "A time or a date; `interval` if empty"),
            _span("interval", "From one start to the next; if empty, it takes place once"),
            _span("duration", "How long it lasts", True),
            _price("cost", "For each one"),
            _span("min_interval", "Limit of the search"),
            _span("max_interval", "Limit of the search"),
            _TIME_UNIT,
        ),
        2000,
        is_recent=True,
    ),
    Schema(
        "demand_profile",
        "How the demand changes over the horizon.",
        ("start",),
        (
            Column("start", "moment", "A time or a date", True),
            Column("factor", "number", "On the demand, until the next start", True),
            _TIME_UNIT,
        ),
        1_000_000,
        is_recent=True,
    ),
    Schema(
        "buffers",
        "Stockpiles, bins and tanks. Each is a `part` of the top block, between two others.",
        ("buffer",),
        (
            _name("buffer", "Its name"),
            Column("size", "number", "In units of output", True),
            Column("initial", "number", "Its level at the start; half if empty", if_empty="half"),
            _price("holding_cost", "For each unit of `size`, per unit of time", per_time=True),
            Column("max_size", "number", "Limit of the search, which runs from 0"),
            _TIME_UNIT,
        ),
        200,
        is_recent=True,
    ),
    Schema(
        "common_causes",
        "Groups of like items that can all fail at once.",
        ("component",),
        (
            _name("component", "The kind of component"),
            replace(_share("beta", "Share of an item's hazard that is common"), required=True),
            _name("within", "Each copy of this block is a group; the whole system if empty", False),
        ),
        2000,
    ),
    Schema(
        "scenarios",
        "Changes to compare with the baseline. Rows with one name form one scenario.",
        ("scenario", "change", "target", "failure_mode"),
        (_name("scenario", "Its name"), *_CHANGE),
    ),
    Schema(
        "upgrades",
        "Options to buy. Two exclude each other if they change the same cell, or the structure at "
        "the same target.",
        ("upgrade",),
        (_name("upgrade", "Its name"), *_CHANGE, Column("cost", "money", "Its price", True)),
        200,
    ),
    Schema(
        "lifetimes",
        "Life data, for rows of components.csv that name a distribution and no parameters.",
        (),
        (
            _name("component", "The kind of component"),
            _LEVEL,
            replace(_FAILURE_MODE, help="The mode by which it failed"),
            _state("Where it was used"),
            _also(
                Column("time", "duration", "Age at failure, or when last seen working", True),
                cues="age, life, ttf, hours, days, months, years, cycles, km, distance, duration",
                if_dated="Ages belong here. Dates of failures go into work_orders.csv.",
            ),
            _also(
                Column("failed", "flag", "No for a unit that was still working", default=True),
                cues="status, event, censored, censoring, suspended, failure, outcome, state",
                words=meaning(
                    yes="failed failure fail f broken breakdown",
                    no="censored suspended suspension s c survived running working in_service",
                ),
                no_blanks=True,
            ),
            replace(_COUNT, help="Units with this record"),
            _also(
                Column("entry", "duration", "Age at which observation began"),
                cues="truncation, start",
            ),
            _also(
                Column("failed_after", "duration", "Age at which it was last seen working"),
                cues="last good, last seen, lower, left, inspection",
            ),
            _TIME_UNIT,
        ),
        1_500_000,
    ),
    Schema(
        "operation_log",
        "Records from which the operation process is estimated.",
        (),
        (
            _also(_name("operation_state", "The state"), cues="state, status, mode, activity"),
            _START,
            _END,
            _DURATION,
            _ASSET,
        ),
        1_500_000,
    ),
    Schema(
        "work_orders",
        "Failures and replacements, from which lives and repair times are found.",
        (),
        (
            _name("component", "A component or a type"),
            replace(_FAILURE_MODE, help="The mode that failed or was replaced"),
            _ASSET,
            _also(
                _words(
                    "event", "What happened", "failure repaired replacement installed last_seen"
                ),
                cues="status, type, kind, action",
                words=meaning(
                    failure="failed fault breakdown corrective f",
                    repaired="restored",
                    replacement="planned preventive",
                    installed="commissioned",
                    last_seen="censored suspended s",
                ),
                default="failure",
                carries=True,
            ),
            _START,
            replace(_END, help="When it worked again"),
            _DURATION,
        ),
        1_500_000,
    ),
    Schema(
        "fleets",
        "Like machines that are repaired. The search runs from no spares and one post.",
        ("fleet",),
        (
            _name("fleet", "Its name"),
            _WORKING,
            _also(
                Column("mean_time_to_failure", "duration", "Of one working machine", above=True),
                _MEAN_LIFE,
            ),
            _also(
                Column("failure_rate", "rate", "In place of mean_time_to_failure", above=True),
                _RATE,
            ),
            _also(
                Column("mean_repair_time", "duration", "Of one machine at one post", above=True),
                "MTTR",
            ),
            Column("repair_rate", "rate", "In place of mean_repair_time", above=True),
            _machines("hot_spares", "Today's spares that run", 0, 0),
            _machines("cold_spares", "Today's spares that wait", 0, 0),
            _machines("repair_posts", "Today's posts", 1, 1),
            _machines("max_hot_spares", "Limit of the search; today's if empty"),
            _machines("max_cold_spares", "Limit of the search; today's if empty"),
            _machines("max_repair_posts", "Limit of the search; today's if empty", 1),
            replace(_DORMANCY, default=0.0),
            _share("required_availability", "Plans below it are not advised"),
            Column("mission_time", "duration", "Overrides the setting for this fleet"),
            *_WORK,
            _TIME_UNIT,
        ),
        100,
    ),
    Schema(
        "jobs",
        "Like machines on a job that leaves no time for repair. The distribution is that "
        "of one machine.",
        ("job",),
        (
            _name("job", "Its name"),
            _words("reserve", "Whether the spares run or wait", "hot cold", True),
            _WORKING,
            Column("spares", "whole", "Today's spares, for comparison", most=1000),
            Column("max_spares", "whole", "Limit of the search; today's if empty", most=1000),
            replace(
                _share("required_probability", "Least chance of finishing without a stop", 0.9),
                above=True,
                below=True,
            ),
            *(replace(column, required=column.name != "standard_time") for column in _WORK),
            *_distribution("fixed"),
        ),
        100,
    ),
    Schema(
        "prices",
        "`tariff` is per unit of cargo, all others per unit of time. A price not given is 0.",
        ("price", "applies_to"),
        (
            _words("price", "Its name", f"tariff {PRICES_PER_TIME}", True),
            Column("value", "money", "The amount", True),
            replace(_name("applies_to", "A fleet or job; empty for all", False), carries=True),
            _TIME_UNIT,
        ),
    ),
)
_IMPORTS = Schema(
    "imports",
    "How an export's headers and codes map to a table. See [records](records.md).",
    ("file", "sheet", "table", "column", "header", "when"),
    (
        Column("file", "text", "The export, or a pattern such as `exports/*.csv`; or as above"),
        Column("sheet", "text", "Its sheet, if it is a workbook"),
        _words("table", "The table that it feeds", " ".join(s.name for s in _SCHEMAS[1:])),
        Column("column", "text", "The table's column; empty in a row that only leaves rows out"),
        Column("header", "text", "The export's column, or `(file name)`"),
        Column("when", "text", "A code in that column; `(blank)` for an empty cell"),
        Column("value", "text", "What the code is read as, or with no header a constant"),
    ),
)
TABLES = {schema.name: schema for schema in (*_SCHEMAS, _IMPORTS)}
