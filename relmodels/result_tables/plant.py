"""The tables of the plant as it is run."""

from relmodels.result_tables.declaration import Column, Unit, table
from relmodels.result_tables.shared_columns import (
    BUFFER,
    COMPONENT,
    FAILURE_MODE,
    MEASURABLE,
    METHOD,
    OPERATION_STATE,
    QUANTITY,
    SCENARIO,
    SINCE_START,
    TASK,
    interval,
)

_FIGURE = (
    QUANTITY,
    Column("period", Unit.CODE, "`long_run` or `horizon`; empty for the time to the first stop"),
    Column("value", Unit.OF_QUANTITY, "The figure"),
    *interval(Unit.OF_QUANTITY),
    METHOD,
)
_FIGURE_IN_A_SCENARIO = (
    SCENARIO,
    *_FIGURE,
    Column("leading", Unit.TRUTH, "Page one, the targets and the advice follow this period"),
    Column(
        "never_switching",
        Unit.OF_QUANTITY,
        "The figure if the operation states never changed, where only their shares of time "
        "are given",
    ),
    Column("reason", Unit.TEXT, "Why the figure is missing, approximate or rough"),
)
_SHARED_OUT = (
    Column("downtime_share", Unit.SHARE, "Its share of the downtime that equipment causes"),
    Column("loss_share", Unit.SHARE, "Its share of the lost output that equipment causes"),
)
_PLANNED_DOWNTIME = Column(
    "planned_downtime_share", Unit.SHARE, "The part of `downtime_share` that is planned work"
)
_PLANNED_LOSS = Column(
    "planned_loss_share", Unit.SHARE, "The part of `loss_share` that is planned work"
)
_NEVER_STOPS = Column(
    "never_stops", Unit.TRUTH, "There is no first stop, since failures only slow the plant"
)
_LOST = Column(
    "quantity", Unit.CODE, "`lost_output`, or `share_down` if the baseline has no output"
)

TABLES = {
    "headline": table(
        "The figures of page one, by the study's `method`.",
        *_FIGURE_IN_A_SCENARIO,
        Column(
            "caution",
            Unit.CODE,
            "`extrapolated` beyond twice the longest record of a fitted distribution, and "
            "`withheld` beyond a hundred times",
        ),
        Column("records_of", Unit.NAME, "The component whose records end too early"),
        Column("records_end", Unit.TIME, "Its longest record"),
        _NEVER_STOPS,
        Column("gain", Unit.SHARE, "Of a main figure that leads: its gain against the baseline's"),
        Column(
            "period_matters",
            Unit.TRUTH,
            "Of a figure that does not lead: it lies over 10 % from the one that does, and their "
            "intervals do not meet. A share is compared by what it lacks",
        ),
        Column(
            "scaled_up",
            Unit.TRUTH,
            "It is a rate over a horizon under a year, so its amount for a year is scaled up",
        ),
    ),
    "baseline_figures": table(
        "The baseline's rows of `plant_figures.csv`. All advice starts from them.",
        *_FIGURE,
    ),
    "plant_figures": table(
        "As `headline.csv`, but always for the plant as it is run.",
        *_FIGURE_IN_A_SCENARIO,
        Column("histories", Unit.COUNT, "The replications or lives that were simulated"),
        _NEVER_STOPS,
    ),
    "scenario_changes": table(
        "Each scenario against the baseline, with the interval of the difference.",
        SCENARIO,
        QUANTITY,
        Column("before", Unit.OF_QUANTITY, "The baseline's figure"),
        Column("after", Unit.OF_QUANTITY, "The scenario's figure"),
        Column("change", Unit.OF_QUANTITY, "`after` less `before`"),
        *interval(Unit.OF_QUANTITY, "change"),
        METHOD,
        MEASURABLE,
        Column(
            "rank",
            Unit.COUNT,
            "The scenario's place, from 1: by cost, or else by production, or else by availability",
        ),
        Column(
            "best", Unit.TRUTH, "The scenario is the first, and measurably better than the baseline"
        ),
    ),
    "case_cells": table(
        "What each scenario and each upgrade changes.",
        Column("kind", Unit.CODE, "`scenario` or `upgrade`"),
        Column("case", Unit.NAME, "The scenario or the upgrade"),
        Column("table", Unit.CODE, "The input table that it changes"),
        Column("subject", Unit.NAME, "The row or the part that it changes"),
        Column(
            "column", Unit.CODE, "The column, the setting, or the kind of change to the structure"
        ),
        Column("old_cell", Unit.TEXT, "The cell before the change"),
        Column("new_cell", Unit.TEXT, "The cell after it"),
    ),
    "first_stop_curves": table(
        "The risk against time.",
        SCENARIO,
        SINCE_START,
        Column("risk", Unit.SHARE, "The chance of an unplanned stop by then"),
    ),
    "plant_curves": table(
        "The plant from the start, in even steps of time.",
        SCENARIO,
        Column("time", Unit.TIME, "The end of the step"),
        Column("availability", Unit.SHARE, "The share of the step for which the plant is up"),
        Column("stop_rate", Unit.PER_TIME, "The mean rate of stops within the step"),
    ),
    "years": table(
        "The availability and the output of single years.",
        SCENARIO,
        Column("p10", Unit.SHARE, "One year in ten has a lower availability"),
        Column("p50", Unit.SHARE, "The availability of the middle year"),
        Column("p90", Unit.SHARE, "One year in ten has a higher availability"),
        Column("output_p10", Unit.OUTPUT, "One year in ten has less output"),
        Column("output_p50", Unit.OUTPUT, "The output of the middle year"),
        Column("output_p90", Unit.OUTPUT, "One year in ten has more output"),
    ),
    "production_years": table(
        "Each year of the horizon. Without a horizon there is one typical year.",
        SCENARIO,
        Column("year", Unit.COUNT, "Its number, or the calendar year; empty for the typical year"),
        Column("demand", Unit.OUTPUT, "The mean demand within it"),
        Column("output", Unit.OUTPUT, "The mean output within it"),
        Column("output_p10", Unit.OUTPUT, "The output is lower one time in ten"),
        Column("output_p50", Unit.OUTPUT, "The median output"),
        Column("output_p90", Unit.OUTPUT, "The output is higher one time in ten"),
        Column("availability", Unit.SHARE, "The mean share of the time up"),
        Column("length", Unit.SHARE, "Its length, as a share of a whole year"),
    ),
    "items": table(
        "Each component, with all its copies together.",
        SCENARIO,
        COMPONENT,
        Column("failure_rate", Unit.PER_TIME, "Its failures"),
        Column("mean_down", Unit.COUNT, "The mean number of copies that have failed"),
        *_SHARED_OUT,
        Column("count", Unit.COUNT, "Its copies"),
    ),
    "losses": table(
        "Where the downtime and the lost output that equipment causes come from, by component "
        "and mode. An empty mode is the component itself.",
        SCENARIO,
        COMPONENT,
        Column("type", Unit.NAME, "Its type"),
        FAILURE_MODE,
        Column("failure_rate", Unit.PER_TIME, "The failures of all its copies"),
        *_SHARED_OUT,
        _PLANNED_DOWNTIME,
        _PLANNED_LOSS,
        Column("mean_failed", Unit.COUNT, "The mean number of copies in which the mode has failed"),
        Column("finding_rate", Unit.PER_TIME, "The coming failures that inspections find"),
        Column("area", Unit.NAME, "The part of the top block that holds it"),
        _LOST,
        Column("failure_loss", Unit.OF_QUANTITY, "What its failures lose, without planned work"),
        Column("failure_share", Unit.SHARE, "That, as a share of the plant's whole loss"),
    ),
    "loss_summary": table(
        "The plant's whole loss: its lost output, or else its time down.",
        SCENARIO,
        _LOST,
        Column("loss", Unit.OF_QUANTITY, "The whole loss"),
        Column("demand", Unit.OUTPUT_PER_TIME, "The output and the lost output together"),
        Column("output", Unit.OUTPUT_PER_TIME, "What the plant delivers"),
        Column("output_share", Unit.SHARE, "The output as a share of the demand"),
        Column("failure_loss", Unit.OF_QUANTITY, "What failures lose"),
        Column("failure_share", Unit.SHARE, "That, as a share of the whole loss"),
        Column(
            "most_to_gain",
            Unit.CODE,
            "`reliability`, `capacity` or `supply`: the one that wins back most of the lost "
            "output; empty if none does beyond doubt",
        ),
        Column("has_planned_stops", Unit.TRUTH, "Planned work or a shutdown stops the plant"),
        Column(
            "downtime_precision",
            Unit.SHARE,
            "Half the 95 % interval of a simulated downtime, as a share of that downtime",
        ),
        *(
            Column(
                f"{name}_gain", Unit.OUTPUT_PER_TIME, f"With a bottleneck: what {full} would win"
            )
            for name, full in (
                ("reliability", "a plant without failures or tasks"),
                ("capacity", "ample capacity"),
                ("supply", "an unlimited supply"),
            )
        ),
    ),
    "tag_losses": table(
        "What the failures of each component lose, with all its modes. The greatest comes first.",
        SCENARIO,
        COMPONENT,
        Column("type", Unit.NAME, "Its type"),
        Column("area", Unit.NAME, "The part of the top block that holds it"),
        Column("failure_rate", Unit.PER_TIME, "The failures of all its copies"),
        _LOST,
        Column("loss", Unit.OF_QUANTITY, "What they lose, without planned work"),
        Column("share_of_loss", Unit.SHARE, "That, as a share of the plant's whole loss"),
        Column("loss_cost", Unit.MONEY_PER_TIME, "The price of their lost output and downtime"),
    ),
    "loss_parts": table(
        "The whole loss in parts, as page one and the waterfall show it. Each grouping of the "
        "failures adds up with the `other` rows to the whole loss.",
        SCENARIO,
        Column(
            "grouping",
            Unit.CODE,
            "The failures by `area`, `type`, `mode` or `reason`, the greatest first; or the "
            "`other` causes",
        ),
        Column("area", Unit.NAME, "The part of the top block, in the grouping `area`"),
        Column("type", Unit.NAME, "The type, or the component that has none, in `type` and `mode`"),
        Column("failure_mode", Unit.NAME, "The failure mode, in `mode`"),
        Column("cause", Unit.CODE, "As in `downtime.csv`, in `reason` and `other`"),
        _LOST,
        Column("loss", Unit.OF_QUANTITY, "What this part loses"),
        Column("share_of_loss", Unit.SHARE, "That, as a share of the whole loss"),
        Column("share_of_demand", Unit.SHARE, "That, as a share of the demand"),
        Column(
            "share_of_failures",
            Unit.SHARE,
            "That, as a share of what failures lose; empty in `other`",
        ),
        Column(
            "cumulative_share",
            Unit.SHARE,
            "This row and those above it, as a share of their grouping",
        ),
    ),
    "blocks": table(
        "The losses by block, and for each component that lies beside blocks. The shares of a "
        "`parent`'s rows add up to its own.",
        SCENARIO,
        Column("block", Unit.NAME, "The block, or the component"),
        Column("availability", Unit.SHARE, "The share of the time for which one copy is up"),
        Column("loss_share", Unit.SHARE, "Its share of the lost output that equipment causes"),
        Column("downtime_share", Unit.SHARE, "Its share of the downtime that equipment causes"),
        _PLANNED_LOSS,
        _PLANNED_DOWNTIME,
        Column("parent", Unit.NAME, "The block that it is a part of"),
        Column("share_of_loss", Unit.SHARE, "Its share of all lost output"),
        Column("share_of_downtime", Unit.SHARE, "Its share of all downtime"),
    ),
    "downtime": table(
        "Why the plant is down, and why it loses output.",
        SCENARIO,
        Column(
            "cause",
            Unit.CODE,
            "`repair`, `unseen`, `waiting_for_crew`, `waiting_for_spare`, `off_shift`, "
            "`planned`, `shutdown`, `renovation` or `bottleneck`",
        ),
        Column("share", Unit.SHARE, "Its share of all downtime"),
        Column("loss_share", Unit.SHARE, "Its share of all lost output"),
    ),
    "bottlenecks": table(
        "The parts that limit the output of a plant in which nothing fails or is stopped.",
        SCENARIO,
        Column("parts", Unit.NAME, "The parts that limit, parted by `; `; empty for the supply"),
        Column("loss_share", Unit.SHARE, "Its share of all lost output"),
    ),
    "crew_use": table(
        "How the crews are used, call-outs included.",
        SCENARIO,
        Column("crew", Unit.NAME, "The crew"),
        Column(
            "utilisation",
            Unit.SHARE,
            "The share of its members' time on duty for which they are busy",
        ),
        Column(
            "mean_wait",
            Unit.TIME,
            "A job's mean wait, from when it has its spare until the work begins. Each wait that "
            "begins in the period counts in full; empty if one does not end",
        ),
    ),
    "stock_use": table(
        "How the stocks are used.",
        SCENARIO,
        Column("spare", Unit.NAME, "The spare"),
        Column("fill_rate", Unit.SHARE, "The share of the jobs that find it in stock"),
        Column("mean_on_hand", Unit.COUNT, "The mean number on the shelf"),
        Column(
            "mean_wait",
            Unit.TIME,
            "The mean wait for it, over all jobs that need it in the period. Each wait counts in "
            "full",
        ),
    ),
    "task_use": table(
        "How often each replacement is really done.",
        SCENARIO,
        Column("task", Unit.NAME, "The task, as in `replace pump`"),
        Column("interval", Unit.TIME, "The planned age or interval"),
        Column(
            "real_interval",
            Unit.TIME,
            "The real one, with the waits for spares and crews: the age with the mean wait until "
            "the work begins, or by the calendar the mean time from start to start",
        ),
        Column("late", Unit.TRUTH, "The real one is over 15 % longer"),
        *TASK,
    ),
    "capacity": table(
        "The distribution of what the plant can carry.",
        SCENARIO,
        Column("capacity", Unit.OUTPUT_PER_TIME, "A capacity"),
        Column("probability", Unit.SHARE, "The share of the time with at least that capacity"),
    ),
    "costs": table(
        "What failures, maintenance and any bottleneck cost.",
        SCENARIO,
        Column(
            "kind",
            Unit.CODE,
            "`repairs`, `parts`, `planned`, `crews`, `holding`, `downtime` or `lost_output`",
        ),
        Column("cost_rate", Unit.MONEY_PER_TIME, "The mean cost over the leading period"),
        Column("present_value", Unit.MONEY, "The discounted cost over the horizon"),
        Column(
            "total_present_value",
            Unit.MONEY,
            "The same of all kinds that have a cost; alike in a scenario's rows",
        ),
        Column(
            "bottleneck_cost_rate",
            Unit.MONEY_PER_TIME,
            "For `lost_output`: what remains of `cost_rate` if nothing fails or is stopped",
        ),
    ),
    "buffer_use": table(
        "How the buffers are used.",
        SCENARIO,
        BUFFER,
        Column("mean_level", Unit.OUTPUT, "Its mean level"),
        Column("share_empty", Unit.SHARE, "The share of the time for which it is empty"),
        Column("share_full", Unit.SHARE, "The share of the time for which it is full"),
    ),
    "buffer_levels": table(
        "The distribution of each buffer's level.",
        SCENARIO,
        BUFFER,
        Column("level_from", Unit.OUTPUT, "The lower end of a class of levels"),
        Column("level_to", Unit.OUTPUT, "Its upper end"),
        Column(
            "share",
            Unit.SHARE,
            "The share of the time in that class, without the time empty or full",
        ),
    ),
    "buffer_sample": table(
        "The start of one replication of the baseline.",
        SINCE_START,
        BUFFER,
        Column("level", Unit.OUTPUT, "Its level at that moment"),
        Column("output", Unit.OUTPUT_PER_TIME, "What the plant delivers from that moment on"),
    ),
    "switching": table(
        "The life without repair as the process really switches, beside the mixture's.",
        SCENARIO,
        Column("quantity", Unit.CODE, "`mean` or `risk_time`"),
        Column("mixture", Unit.TIME, "The figure by the mixture formula"),
        Column("switching", Unit.TIME, "The figure with switching"),
        Column(
            "low",
            Unit.TIME,
            "The lower end of its 95 % interval, or the figure itself if it has none",
        ),
        Column("high", Unit.TIME, "The upper end"),
        Column(
            "method",
            Unit.CODE,
            "`simulated`, `approximate`, or `fast_limit` for the limit of short stays",
        ),
        Column("lives", Unit.COUNT, "The lives that were simulated"),
        Column("reason", Unit.TEXT, "Why there is no figure with switching"),
        Column("ratio", Unit.FACTOR, "`switching` over `mixture`"),
        Column("departs", Unit.TRUTH, "The whole interval lies over 10 % from `mixture`"),
        Column(
            "misses_target",
            Unit.TRUTH,
            "The whole interval of the risk time lies below `min_risk_time`",
        ),
    ),
    "switching_curves": table(
        "The risk curves of `switching.csv`.",
        SCENARIO,
        SINCE_START,
        Column("mixture", Unit.SHARE, "The risk by the mixture formula"),
        Column("switching", Unit.SHARE, "The risk with switching"),
        Column("low", Unit.SHARE, "The lower end of its 95 % interval"),
        Column("high", Unit.SHARE, "The upper end"),
    ),
    "state_probabilities": table(
        "The operation states over time, simulated from the initial ones.",
        OPERATION_STATE,
        SINCE_START,
        Column("probability", Unit.SHARE, "The chance of being in that state then"),
        Column(
            "settled",
            Unit.TRUTH,
            "From then on, all states stay within 2 points of their long-run shares",
        ),
    ),
    "data_used": table(
        "The failure and repair data. Components whose data are alike are one row.",
        Column("component", Unit.NAME, "The type, or the component if it has data of its own"),
        FAILURE_MODE,
        Column("count", Unit.COUNT, "The items that have these data"),
        Column("distribution", Unit.CODE, "The distribution of the life"),
        Column("mean", Unit.TIME, "The mean life of a new item"),
        Column("shape", Unit.NUMBER, "The shape of a Weibull distribution"),
        Column("life_from", Unit.CODE, "`typed` or `fitted`"),
        Column("repair_mean", Unit.TIME, "The mean repair time, without waiting"),
        Column("repair_from", Unit.CODE, "`typed` or `fitted`; empty without repair"),
        Column("crew", Unit.NAME, "The crew that repairs it"),
        Column("spare", Unit.NAME, "The spare that a repair takes"),
        Column(
            "capacity_loss", Unit.SHARE, "The share of the item's capacity that a failure takes"
        ),
        Column("age_removed", Unit.SHARE, "The share of its age that a repair removes"),
        Column(
            "operation_state", Unit.NAME, "The operation state, if the life differs between them"
        ),
        Column("failure_free_time", Unit.TIME, "The part of `mean` in which no item fails"),
        Column("min", Unit.TIME, "The least life, if it is uniform, triangular or PERT"),
        Column("most_likely", Unit.TIME, "Its most likely life"),
        Column("max", Unit.TIME, "Its greatest life"),
    ),
    "rules_used": table(
        "The rules and the defaults that apply to this plant.",
        Column("text", Unit.TEXT, "The rule"),
    ),
}
