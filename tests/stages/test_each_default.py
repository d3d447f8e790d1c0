"""Each default, on a study where it matters: the figure that it gives, and its sentence."""

from collections.abc import Callable
from math import e, gamma, log, sqrt
from statistics import NormalDist
from typing import NamedTuple

import pytest
from studies import errors_of, make_reports, one, results_of, warnings_of

from relmodels.inputs.schema.settings import SETTINGS
from relmodels.inputs.schema.tables import TABLES


class Default(NamedTuple):
    """`@` marks the cell in the tables, and `empty` is what stands there if nothing is said.

    `typed` gives the figure for other cells, or None where only the sentence is looked for.
    Without `words`, the default is the plain sense of the table, and needs no sentence.
    """

    columns: str
    words: str
    figure: Callable
    expected: float
    typed: dict[str, float | None]
    tables: dict[str, str]
    empty: str


def default(columns, words, figure, expected, typed, settings="", empty="", **tables):
    return Default(columns, words, figure, expected, typed, tables | {"settings": settings}, empty)


def of_plant(quantity, period=None, turned=False):
    """A figure that is not exact counts with twice its interval, which must be narrow."""

    def figure(results):
        estimate = results.context("headline").model.figures().get(quantity, period)
        value = 1 - estimate.value if turned else estimate.value
        width = estimate.high - estimate.low if estimate.high > estimate.low else 0
        assert width <= 0.1 * value + 1e-3
        return pytest.approx(value, abs=max(width, 1e-4 * value, 1e-9))

    return figure


def in_table(table, column, **row):
    return lambda results: pytest.approx(one(results[table], **row)[column], rel=1e-4)


def count_of(table):
    return lambda results: len(results[table])


LIFE, OUTPUT, COST = of_plant("mean"), of_plant("output_rate"), of_plant("cost_rate")
UP, DOWN = of_plant("availability"), of_plant("availability", "horizon", turned=True)

UNIT = "component,distribution,mean\nunit,exponential,100"
THREE = "component,distribution,mean\nA,exponential,100\nB,exponential,100\nC,exponential,100"
TWO = THREE.rpartition("\n")[0]
MILL = "component,MTBF,MTTR,capacity\nmill,90,10,100"
SERIES = "block,arrangement,part\nline,series,A\nline,,B"
DAY_AND_NIGHT = "operation_state,probability,{}\nday,0.5,50\nnight,0.5,@"
LIGHT_AND_HEAVY = "component,operation_state,MTBF\nunit,light,200\nunit,heavy,100"


def fixed(*rows, more=""):
    """Rows are `name,life,repair time`, and then the cells of the columns `more`."""
    header = f"distribution,repair_sd,component,mean,repair_mean,{more}".rstrip(",")
    return "\n".join([header, *(f"fixed,0,{row}" for row in rows)])


PUMP, SOUND = fixed("pump,90,10"), fixed("pump,1000,10")
STEADY = fixed("pump,1000,10,100", more="capacity")
CREWED, STOCKED = fixed("pump,90,10,fitters", more="crew"), fixed("pump,90,10,kit", more="spare")
WEEKDAYS = "Mon-Fri 06:00-18:00"  # Hour 90 is Thursday 18:00, so the repair waits for 12 hours.
REPLACED = "component,task,interval\npump,replace,50"


def modes(more="", cells=""):
    rows = (f"pump,90,10,{mode},{cells}".rstrip(",") for mode in ("seal", "bearing"))
    return fixed(*rows, more=f"failure_mode,{more}")


def queue(first, second, third):
    """They fail at 100, 102 and 104, and one fitter needs 10 hours for each."""
    rows = (f"A,100,10,10,{first}", f"B,102,10,20,{second}", f"C,104,10,70,{third}")
    return {
        "settings": "horizon=140",
        "components": fixed(*(f"{row},fitters" for row in rows), more="capacity,priority,crew"),
        "structure": "block,arrangement,part\nall,parallel,A\nall,,B\nall,,C",
        "crews": "crew,size\nfitters,1",
    }


B_BEFORE_C = 100 - (10 * 10 + 20 * 18 + 70 * 26) / 140
C_BEFORE_B = 100 - (10 * 10 + 20 * 28 + 70 * 16) / 140
# The mean of the lesser of 10 and a repair time with the mean 10. The last two have the sd √50.
CUT_EXPONENTIAL, CUT_GAMMA = 10 * (1 - 1 / e), 5 * (2 - 4 / e**2)
CUT_LOGNORMAL = 20 * NormalDist().cdf(-sqrt(log(1.5)) / 2)

# fmt: off
OF_THE_SYSTEM = [
    default("components.distribution", "no distribution is named for the life of unit",
        of_plant("risk_time"), -100 * log(0.95), {"exponential": -100 * log(0.95), "fixed": 100},
        components="component,distribution,mean\nunit,@,100"),
    default("components.failure_free_time transitions.failure_free_time jobs.failure_free_time", "",
        LIFE, 100, {"50": 150},
        components="component,distribution,shape,scale,failure_free_time\nunit,weibull,1,100,@"),
    default("settings.critical_state", "only a fall below reliability state 1 is a failure",
        LIFE, 100, {"1": 100, "2": 50}, "critical_state=@",
        components="component,reliability_state,MTBF\nunit,1,100\nunit,2,50"),
    default("structure.count", "", LIFE, 100, {"2": 50},
        components=UNIT, structure="block,arrangement,part,count\nline,series,unit,@"),
    default("structure.k", "no k is given for group, so one unit works",
        LIFE, 300, {"1": 300, "2": 100},
        components=UNIT, structure="block,arrangement,k,part,count\ngroup,standby,@,unit,3"),
    default("structure.dormancy", "does not age while it waits in pair",
        LIFE, 200, {"0": 200, "1": 150},
        components=TWO, structure="block,arrangement,part,dormancy\npair,standby,A,\npair,,B,@"),
    default("structure.dormancy", "no dormancy takes that of the block's first row in pair",
        LIFE, 150, {"1": 150, "0": 200},
        components=TWO, structure="block,arrangement,part,dormancy\npair,standby,A,1\npair,,B,@"),
    default("structure.switch_probability", "never fails in pair",
        LIFE, 200, {"1": 200, "0.5": 150}, components=UNIT,
        structure="block,arrangement,part,count,switch_probability\npair,standby,unit,2,@"),
    default("structure.shared", "so each block has its own: C",
        LIFE, 100 * (2 - 4 / 3 + 1 / 4),
        {"no": 100 * (2 - 4 / 3 + 1 / 4), "yes": 100 * (1 + 1 / 2 - 1 / 3)}, components=THREE,
        structure="""block,arrangement,part,shared\nline,series,east,\nline,,west,
            east,parallel,A,\neast,,C,@\nwest,parallel,B,\nwest,,C,@"""),
    default("common_causes.within", "fails all such items in the system at once",
        LIFE, 200 * (4 / 3 - 1 + 1 / 5),
        {"line": 200 * (4 / 3 - 1 + 1 / 5), "pair": 200 * (1 - 4 / 5 + 1 / 6)}, components=UNIT,
        structure="block,arrangement,part,count\nline,series,pair,2\npair,parallel,unit,2",
        common_causes="component,beta,within\nunit,0.5,@"),
    default("scenarios.change", "the cold spares of twin do not age while they wait",
        in_table("headline", "value", scenario="twin", quantity="mean"), 200, {"hot_reserve": 150},
        empty="cold_reserve", components=UNIT,
        scenarios="scenario,change,target,value\ntwin,@,unit,1"),
]

OF_THE_OPERATION = [
    default("settings.method", "", LIFE, 1 / (0.5 / 200 + 0.5 / 100), {"mixture": 150}, "method=@",
        components=LIGHT_AND_HEAVY, operation_states="operation_state\nlight\nheavy",
        transitions="from,to,probability,mean\nlight,heavy,1,0.01\nheavy,light,1,0.01"),
    default("transitions.distribution", "no distribution is named for the sojourn in day, night",
        OUTPUT, 60 + 40 * (1 - e**-2) / 2, {"fixed": 100}, "horizon=10", components=STEADY,
        operation_states="operation_state,demand,initial_probability\nday,100,1\nnight,20,",
        transitions="from,to,probability,mean,distribution\nday,night,1,10,@\nnight,day,1,10,@"),
    default("operation_states.initial_probability", "the operation starts in its steady state",
        OUTPUT, 60, {"1": 100}, "horizon=10", components=STEADY,
        operation_states="operation_state,demand,initial_probability\nday,100,@\nnight,20,",
        transitions="""from,to,probability,mean,distribution
            day,night,1,10,fixed\nnight,day,1,10,fixed"""),
    default("operation_states.min_probability", "no min_probability is given for heavy",
        in_table("best_operation", "best_probability", operation_state="heavy"),
        0, {"0": 0, "0.2": 0.2},
        "method=mixture", components=LIGHT_AND_HEAVY,
        operation_states="operation_state,probability,min_probability\nlight,0.5,0.1\nheavy,0.5,@"),
    default("operation_states.max_probability", "no max_probability is given for light",
        in_table("best_operation", "best_probability", operation_state="light"),
        1, {"1": 1, "0.8": 0.8},
        "method=mixture", components=LIGHT_AND_HEAVY,
        operation_states="operation_state,probability,max_probability\nlight,0.5,@\nheavy,0.5,0.9"),
]

OF_REPAIRS = [
    default("settings.horizon", "those of the long run",
        UP, 0.9, {"150": 140 / 150}, "horizon=@", components=PUMP),
    default("components.repair_mean", "some components are repaired, but not B",
        DOWN, 60 / 150, {"0,B,90,10": 10 / 150}, "horizon=150", empty=",B,90,",
        components=fixed("A,1000,10") + "\nfixed,@", structure=SERIES),
    default("settings.repair_mean", "some components are repaired, but not B",
        DOWN, 60 / 150, {"10 repair_sd=0": 10 / 150}, "horizon=150 repair_mean=@",
        components=fixed("A,1000,10") + "\nfixed,,B,90,", structure=SERIES),
    default("components.repair_distribution", "no distribution, so the exponential was assumed",
        DOWN, CUT_EXPONENTIAL / 100, {"exponential": CUT_EXPONENTIAL / 100, "fixed": 0.1},
        "horizon=100", components="component,distribution,mean,MTTR,repair_distribution\n"
        "pump,fixed,90,10,@"),
    default("components.repair_distribution", "no distribution, so the gamma was assumed",
        DOWN, CUT_GAMMA / 100, {"gamma": CUT_GAMMA / 100, "lognormal": CUT_LOGNORMAL / 100},
        "horizon=100", components="component,distribution,mean,MTTR,repair_sd,repair_distribution\n"
        f"pump,fixed,90,10,{sqrt(50)},@"),
    default("settings.repair_distribution", "the repair time has no sd and no distribution",
        DOWN, CUT_EXPONENTIAL / 100, {"fixed": 0.1},
        "horizon=100 repair_mean=10 repair_distribution=@",
        components="component,distribution,mean\npump,fixed,90"),
    default("components.age_removed", "makes its failure mode as good as new.",
        UP, 1 / (1 + 0.1 / gamma(1.5)), {"50%": None},
        components="component,distribution,shape,scale,MTTR,age_removed\npump,weibull,2,100,10,@"),
    default("settings.ageing_while_down", "ages even while the plant is down",
        UP, 0.9**2, {"no": 1 / (1 + 2 / 9)}, "ageing_while_down=@",
        components="component,MTBF,MTTR\nA,90,10\nB,90,10", structure=SERIES),
    default("components.spare", "No spare is named for the repairs, so",
        DOWN, 10 / 150, {"kit": 20 / 150}, "horizon=150",
        components=fixed("pump,90,10,@", more="spare"), spares="spare,stock,lead_time\nkit,0,10"),
    default("spares.lead_time", "so they never run out: kit",
        DOWN, 10 / 150, {"0": 10 / 150, "10": 20 / 150}, "horizon=150",
        components=STOCKED, spares="spare,stock,lead_time\nkit,0,@"),
]

OF_CREWS = [
    default("components.crew", "No crew is named for the repairs of B, so",
        DOWN, 10 / 150, {"fitters": 20 / 150}, "horizon=150", structure=SERIES,
        components=fixed("A,90,10,fitters", "B,90,10,@", more="crew"), crews="crew,size\nfitters,1"),
    default("components.priority", "these crews take their jobs in turn: fitters",
        OUTPUT, B_BEFORE_C, {"2": C_BEFORE_B}, **queue("", "@", "")),
    default("components.priority", "they count as 1, which is first: B.",
        OUTPUT, B_BEFORE_C, {"1": B_BEFORE_C, "2": C_BEFORE_B}, **queue(1, "@", 1)),
    default("components.priority", "they count as 1, which is first: C.",
        OUTPUT, C_BEFORE_B, {"1": C_BEFORE_B, "2": B_BEFORE_C}, **queue(1, 2, "@")),
    default("crews.call_out", "they need no time to come: fitters",
        DOWN, 10 / 150, {"0": 10 / 150, "5": 15 / 150}, "horizon=150",
        components=CREWED, crews="crew,size,call_out\nfitters,1,@"),
    default("crews.hours", "so they work round the clock: fitters",
        DOWN, 10 / 150, {"24/7": 10 / 150, WEEKDAYS: 22 / 150}, "horizon=150",
        components=CREWED, crews="crew,size,hours\nfitters,1,@"),
    default("crews.off_hours_size", "nobody on duty outside their hours: fitters",
        DOWN, 22 / 150, {"0": 22 / 150, "1": 10 / 150}, "horizon=150",
        components=CREWED, crews=f"crew,size,hours,off_hours_size\nfitters,1,{WEEKDAYS},@"),
    default("settings.start_date", "starts on a Monday at midnight",
        DOWN, 22 / 150, {"2027-01-04": 22 / 150, "2027-01-05": 60 / 150},
        "horizon=150 start_date=@",
        components=CREWED, crews=f"crew,size,hours\nfitters,1,{WEEKDAYS}"),
]

OF_PLANNED_WORK = [
    default("tasks.duration", "take no time: replace pump",
        DOWN, 0, {"0": 0, "5": 10 / 150}, "horizon=150",
        components=PUMP, tasks="component,task,interval,duration\npump,replace,50,@"),
    default("tasks.basis", "by the item's age, and not by the calendar: replace pump",
        DOWN, 5 / 104, {"age": 5 / 104, "calendar": 9 / 104}, "horizon=104",
        components=PUMP, tasks="component,task,interval,duration,basis\npump,replace,50,5,@"),
    default("tasks.first", "first done after a whole interval: test pump",
        DOWN, 5 / 90, {"50": 5 / 90, "10": 10 / 90}, "horizon=90",
        components=SOUND, tasks="component,task,interval,duration,first\npump,test,50,5,@"),
    default("tasks.every", "each time that their shutdown comes: replace pump",
        COST, 24 / 120, {"1": 24 / 120, "2": 12 / 120}, "horizon=120",
        components=SOUND, shutdowns="shutdown,interval,duration\nstop,50,5",
        tasks="component,task,shutdown,cost,every\npump,replace,stop,12,@"),
    default("tasks.failure_mode", "so they are for all: replace pump",
        DOWN, 0, {"seal": 10 / 150}, "horizon=150",
        failure_modes=modes(), tasks="component,task,interval,failure_mode\npump,replace,50,@"),
    default("components.spare", "take no spare, since only single modes name one: replace pump",
        COST, 0, {"kit": 60 / 120}, "horizon=120", components="component,spare\npump,@",
        failure_modes=modes("spare", "kit"), spares="spare,stock,price\nkit,1,30", tasks=REPLACED),
    default("components.crew", "take no crew, since only single modes name one: replace pump",
        DOWN, 5 / 62, {"fitters": 2 / 62}, "horizon=62", components="component,crew\npump,@",
        failure_modes=modes("crew", "fitters"), crews="crew,size,call_out\nfitters,1,10",
        tasks="component,task,interval,duration\npump,replace,50,5"),
    default("tasks.detection", "miss nothing: inspect pump",
        DOWN, 0, {"1": 0, "0": 10 / 150}, "horizon=150", components=PUMP,
        tasks="component,task,interval,pf_interval,detection\npump,inspect,80,20,@"),
    default("tasks.finding_duration", "mended in no time: inspect pump",
        DOWN, 0, {"0": 0, "3": 3 / 150}, "horizon=150", components=PUMP,
        tasks="component,task,interval,pf_interval,finding_duration\npump,inspect,80,20,@"),
    default("shutdowns.first", "first take place after a whole interval: stop",
        DOWN, 5 / 90, {"50": 5 / 90, "10": 10 / 90}, "horizon=90",
        components=SOUND, shutdowns="shutdown,interval,duration,first\nstop,50,5,@"),
    default("shutdowns.interval", "take place once, and not in the long run: stop",
        DOWN, 5 / 90, {"50": 10 / 90}, "horizon=90",
        components=SOUND, shutdowns="shutdown,first,duration,interval\nstop,10,5,@"),
    default("shutdowns.target", "they stop the whole plant: stop",
        DOWN, 5 / 90, {"plant": 5 / 90, "A": 0}, "horizon=90",
        components=fixed("A,1000,10", "B,1000,10"), structure=SERIES.replace("series", "parallel"),
        shutdowns="shutdown,first,duration,target\nstop,10,5,@"),
]

OF_THE_OUTPUT = [
    default("components.capacity", "they limit nothing while they work: B.",
        OUTPUT, 81, {"50": 40.5}, "demand=100", structure=SERIES,
        components="component,MTBF,MTTR,capacity\nA,90,10,100\nB,90,10,@"),
    default("components.capacity_loss", "", OUTPUT, 90, {"50%": 95},
        components="component,MTBF,MTTR,capacity,capacity_loss\nmill,90,10,100,@"),
    default("components.repair_capacity_loss", "at their reduced rate during the repair: mill",
        OUTPUT, 95, {"50%": 95, "100%": 90},
        components="component,MTBF,MTTR,capacity,capacity_loss,repair_capacity_loss\n"
        "mill,90,10,100,50%,@"),
    default("settings.demand", "No demand is given, so it is what today's plant can carry",
        of_plant("production_availability"), 0.9, {"100": 0.9, "200": 0.45}, "demand=@",
        components=MILL),
    default("settings.demand", "so the demand is the supply",
        of_plant("production_availability"), 0.9, {"80": 0.9, "100": 0.72}, "supply=80 demand=@",
        components="component,MTBF,MTTR\nmill,90,10"),
    default("operation_states.demand", "No demand is given in night",
        OUTPUT, 67.5, {"100": 67.5, "50": 45},
        components=MILL, operation_states=DAY_AND_NIGHT.format("demand")),
    default("settings.supply", "The supply is unlimited.",
        OUTPUT, 90, {"80": 72}, "supply=@", components=MILL),
    default("operation_states.supply", "The supply is unlimited in night.",
        OUTPUT, 67.5, {"50": 45},
        components=MILL, operation_states=DAY_AND_NIGHT.format("supply")),
    default("demand_profile.start", "Before the first row of the demand profile, its factor is 1",
        OUTPUT, 75, {"0": 50}, "horizon=100", empty="50",
        components=STEADY, demand_profile="start,factor\n@,0.5"),
    default("buffers.initial", "start half full: bin",
        OUTPUT, 40, {"1000": 40, "50%": 40, "2000": 60}, "horizon=50",
        components=fixed("A,10,100,100", "B,1000,10,100", more="capacity"),
        structure="block,arrangement,part\nline,series,A\nline,,bin\nline,,B",
        buffers="buffer,size,initial\nbin,2000,@"),
]

# The pump is down for 10 of these 100 hours, which costs 1 for each hour of the horizon.
PRICED = "horizon=100 downtime_cost=10"
OF_MONEY = [
    default("settings.downtime_cost", "add nothing to the cost: downtime",
        COST, 1, {"0": 1, "10": 2}, "downtime_cost=@",
        components="component,MTBF,MTTR,repair_cost\nmill,90,10,100"),
    default("settings.lost_output_cost", "add nothing to the cost: lost output",
        COST, 1, {"0": 1, "0.1": 2}, "downtime_cost=10 lost_output_cost=@", components=MILL),
    default("components.repair_cost", "each repair of mill",
        COST, 1, {"0": 1, "100": 2}, "downtime_cost=10",
        components="component,MTBF,MTTR,repair_cost\nmill,90,10,@"),
    default("crews.cost", "the crew fitters", COST, 1, {"0": 1, "3": 7}, PRICED,
        components=CREWED, crews="crew,size,cost\nfitters,2,@"),
    default("spares.price", "the use of kit", COST, 1, {"0": 1, "100": 2}, PRICED,
        components=STOCKED, spares="spare,stock,price\nkit,2,@"),
    default("spares.holding_cost", "the stock of kit", COST, 1, {"0": 1, "3": 7}, PRICED,
        components=STOCKED, spares="spare,stock,holding_cost\nkit,2,@"),
    default("tasks.cost", "the task replace pump", COST, 0, {"0": 0, "100": 1}, PRICED,
        components=PUMP, tasks="component,task,interval,cost\npump,replace,60,@"),
    default("tasks.finding_cost", "the findings of inspect pump",
        COST, 0, {"0": 0, "100": 1}, PRICED, components=PUMP,
        tasks="component,task,interval,pf_interval,finding_cost\npump,inspect,80,20,@"),
    default("shutdowns.cost", "the shutdown stop", COST, 1, {"0": 1, "100": 2}, PRICED,
        components=SOUND, shutdowns="shutdown,first,duration,cost\nstop,50,10,@"),
    default("buffers.holding_cost", "the buffer bin", COST, 0, {"0": 0, "0.1": 2}, PRICED,
        components=fixed("A,1000,10,100", "B,1000,10,100", more="capacity"),
        structure="block,arrangement,part\nline,series,A\nline,,bin\nline,,B",
        buffers="buffer,size,holding_cost\nbin,20,@"),
    default("settings.discount_rate", "Money is not discounted",
        in_table("costs", "present_value", kind="crews"), 8760,
        {"0": 8760, "8%": 8760 * (1 - 1 / 1.08) / log(1.08)}, "horizon=8760 discount_rate=@",
        components=CREWED, crews="crew,size,cost\nfitters,1,1"),
]

FITTED = "component,distribution\nunit,exponential"
OF_RECORDS = [
    default("lifetimes.failed", "whether the unit failed count as failures (2 in all)",
        LIFE, 200, {",failed\nunit,100,yes\nunit,300,no": 400}, empty="\nunit,100\nunit,300",
        components=FITTED, lifetimes="component,time@"),
    default("lifetimes.count", "", LIFE, 200, {"3": 150},
        components=FITTED, lifetimes="component,time,count\nunit,100,@\nunit,300,1"),
    default("work_orders.event", "name no event count as failures (1 in all)",
        LIFE, 200, {"failure": 200, "replacement": 400}, "records_from=0 records_to=400",
        components=FITTED, work_orders="component,start,event\nunit,100,@\nunit,300,failure"),
]

RHO = 1 / 9  # A crane's repair time over its life.
WITH_HOT = (1 + 2 * RHO) / (1 + 2 * RHO + 2 * RHO**2)
WITH_COLD = (1 + RHO) / (1 + RHO + RHO**2)
FLEET_UP = in_table("fleet_options", "availability", today=True)
PROFIT = in_table("fleet_options", "profit", today=True)
FLEET = "fleet,MTBF,MTTR,working,{}\ncranes,90,10,{}"
JOB = "job,reserve,MTBF,cargo,productivity,{}\nship,cold,1000,1000,10,{}"
OF_RESERVES = [
    default("fleets.working", "so it is what the standard time needs",
        in_table("fleet_options", "working"), 3, {"3": 3, "2": 2},
        fleets=FLEET.format("cargo,productivity,standard_time", "@,1000,10,50")),
    default("fleets.hot_spares", "hot spares are not given for cranes, so there are none",
        FLEET_UP, 0.9, {"0": 0.9, "1": WITH_HOT}, fleets=FLEET.format("hot_spares", "1,@")),
    default("fleets.cold_spares", "cold spares are not given for cranes, so there are none",
        FLEET_UP, 0.9, {"0": 0.9, "1": WITH_COLD}, fleets=FLEET.format("cold_spares", "1,@")),
    default("fleets.repair_posts", "repair posts are not given for cranes, so there is one",
        FLEET_UP, WITH_COLD, {"1": WITH_COLD, "2": (1 + RHO) / (1 + RHO + RHO**2 / 2)},
        fleets=FLEET.format("cold_spares,repair_posts", "1,1,@")),
    default("fleets.dormancy", "a cold spare does not fail while it waits",
        FLEET_UP, WITH_COLD, {"0": WITH_COLD, "1": WITH_HOT},
        fleets=FLEET.format("cold_spares,dormancy", "1,1,@")),
    *(
        default(f"fleets.max_{column}", f"no max_{column} is given for cranes",
            count_of("fleet_options"), plans, {"2": plans, "3": plans + 1},
            fleets=FLEET.format(f"{column},max_{column}", "1,2,@"))
        for column, plans in (("hot_spares", 3), ("cold_spares", 3), ("repair_posts", 2))
    ),
    default("prices.value", "so they are 0: operating_cost, repair_cost, idle_post_cost, "
        "queue_cost, ownership_cost",
        PROFIT, 5000, {"ownership_cost,0": 5000, "ownership_cost,9": 4000},
        fleets=FLEET.format("cargo,productivity", "1,1000,10"), prices="price,value\ntariff,5\n@"),
    default("prices.value", "no queue cost is given for cranes, so it is half",
        PROFIT, 4000 - 500 * RHO**2, {"queue_cost,5": 4000 - 500 * RHO**2, "queue_cost,0": 4000},
        fleets=FLEET.format("cargo,productivity", "2,1000,10"),
        prices="price,value\ntariff,5\noperating_cost,10\n@"),
    default("jobs.working", "so it is what the standard time needs",
        in_table("job_options", "working"), 2, {"2": 2, "3": 3},
        jobs=JOB.format("spares,standard_time,working", "0,50,@")),
    default("jobs.max_spares", "no max_spares is given for ship",
        count_of("job_options"), 2, {"1": 2, "2": 3},
        jobs=JOB.format("working,spares,max_spares", "1,1,@")),
    default("jobs.required_probability", "is given for ship, so it is 90 %",
        in_table("job_options", "spares", leanest=True), 0, {"0.9": 0, "0.99": 1},
        jobs=JOB.format("working,max_spares,required_probability", "1,2,@")),
    default("jobs.distribution", "no distribution is named for the machines of ship",
        in_table("job_options", "success_probability"), e**-0.1, {"exponential": e**-0.1, "fixed": 1},
        jobs=JOB.format("working,spares,distribution", "1,0,@")),
]
# fmt: on

DEFAULTS = [
    *OF_THE_SYSTEM,
    *OF_THE_OPERATION,
    *OF_REPAIRS,
    *OF_CREWS,
    *OF_PLANNED_WORK,
    *OF_THE_OUTPUT,
    *OF_MONEY,
    *OF_RECORDS,
    *OF_RESERVES,
]
NOT_IN_THE_LIST = {
    "settings.permitted_risk": "The report words it, and a test below reads that.",
    "settings.precision": "The report words it, and a test below reads that.",
    "settings.samples": "It moves a figure only within its sampling error.",
    "settings.seed": "It moves a figure only within its sampling error.",
    "settings.count_silences": "The tests of the silences try it.",
    "settings.budget": "The tests of the advice try it.",
    "settings.closes_at_horizon": "The tests of the advice try it.",
    "settings.start_from": "The tests of the ages at the start try it.",
    "upgrades.life": "The tests of the plan try it.",
    "upgrades.renews": "The tests of the ages at the start try it.",
    "components.age": "The tests of the ages at the start try it.",
}


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    """A plant that loses nothing would be simulated until all the work is spent."""
    monkeypatch.setattr("relmodels.stages.context.MOST_EVENTS", 1e5)


def assumed_in(results):
    rules = results.get("rules_used", [])
    return "\n".join(row["text"] for row in (*results["notes"], *rules))


@pytest.mark.parametrize("case", DEFAULTS, ids=lambda case: case.columns.split()[0])
def test_a_default_gives_its_figure_and_is_stated_only_where_it_fills_in(study, case):
    for cell, expected in {case.empty: case.expected, **case.typed}.items():
        results = results_of(study(**{n: t.replace("@", cell) for n, t in case.tables.items()}))
        if expected is not None:
            assert expected == case.figure(results), f"with the cell '{cell}'"
        if case.words:
            assert (case.words in assumed_in(results)) == (cell == case.empty), f"with '{cell}'"


def test_every_declared_default_is_in_the_list():
    """A mode's columns are those of a component, and have the same readers."""
    columns = {name: schema.own_columns for name, schema in TABLES.items()}
    declared = {
        f"{table.replace('failure_modes', 'components')}.{column.name}"
        for table, its in (columns | {"settings": SETTINGS.values()}).items()
        for column in its
        if column.default is not None or column.if_empty
    }
    tried = {name for case in DEFAULTS for name in case.columns.split()}
    assert declared - tried == NOT_IN_THE_LIST.keys()


@pytest.mark.parametrize(
    ("tables", "unsaid"),
    [
        ({"crews": "crew,size\nidle,1", "spares": "spare,stock\nunused,1"}, "These crews"),
        ({"spares": "spare,stock\nunused,1"}, "lead time"),
        ({"components": CREWED, "crews": "crew,size\nfitters,1"}, "priority"),
        ({"components": CREWED, "crews": "crew,size\nfitters,1"}, "Monday"),
        ({"components": CREWED, "crews": "crew,size\nfitters,1"}, "outside their hours"),
        ({"structure": "block,arrangement,part,count\npair,standby,pump,2"}, "no k is given"),
        ({"tasks": REPLACED}, "no price"),
        ({"tasks": REPLACED}, "failure mode, so"),
        ({"settings": "horizon=100"}, "discounted"),
        ({"settings": "horizon=100"}, "critical_state"),
        ({"settings": "horizon=100"}, "supply"),
        ({"fleets": FLEET.format("hot_spares", "1,1")}, "dormancy"),
        ({"fleets": FLEET.format("hot_spares", "1,1")}, "prices"),
    ],
)
def test_a_default_that_cannot_matter_is_not_stated(study, tables, unsaid):
    assert unsaid not in assumed_in(results_of(study(**{"components": PUMP} | tables)))


def test_only_the_modes_and_the_tags_that_lack_a_crew_are_named(study):
    folder = study(
        components="component,type,crew\nP1,pump,fitters\nP2,pump,\nF1,fan,\nF2,fan,",
        failure_modes="""component,failure_mode,MTBF,MTTR,crew\npump,seal,90,1,\npump,shaft,90,1,
            fan,blade,90,1,fitters\nfan,belt,90,1,""",
        structure="block,arrangement,part\nline,series,pump\nline,,fan",
        crews="crew,size\nfitters,1",
    )
    assert "No crew is named for the repairs of P2, fan: belt, so" in assumed_in(results_of(folder))


def test_a_spare_that_no_mode_takes_gets_a_warning(study):
    tables = {
        "components": "component,spare\npump,kit",
        "failure_modes": modes(),
        "spares": "spare,stock,lead_time\nkit,0,1000",
    }
    assert "no repair takes its spare" in warnings_of(study(**tables))
    assert not warnings_of(study(**tables, tasks=REPLACED))


@pytest.mark.parametrize(
    ("settings", "more", "said"),
    [
        ("", {}, {"risk"}),
        ("permitted_risk=0.05 horizon=150", {"components": CREWED}, {"precision"}),
    ],
)
def test_the_report_has_the_notes_and_the_default_settings(study, tmp_path, settings, more, said):
    standby = "block,arrangement,part,count\npair,standby,pump,2"
    crews = {"crews": "crew,size,hours\nfitters,1,24/7"} if more else {}
    study(settings, **{"components": "component,MTBF\npump,90"} | more | crews, structure=standby)
    html = (make_reports(tmp_path, last="report") / "report.html").read_text()
    html = html.replace("\N{NO-BREAK SPACE}", " ")
    assert "does not age while it waits in pair" in html
    assert html.count("round the clock") == len(crews)
    risk, precision = (100 * SETTINGS[name].default for name in ("permitted_risk", "precision"))
    assert (f"No permitted risk is set, so it is {risk:g} %" in html) == ("risk" in said)
    assert (f"main figures are within {precision:g} %" in html) == ("precision" in said)


@pytest.mark.parametrize(("urgent", "is_idle"), [(1, True), (2, False)])
def test_a_priority_of_1_among_empty_ones_gets_a_warning(study, urgent, is_idle):
    tables = queue("", "", urgent)
    folder = study(tables.pop("settings"), **tables)
    assert ("an empty priority is 1 too" in warnings_of(folder)) == is_idle


def test_a_priority_on_a_components_only_mode_is_not_empty(study):
    folder = study(
        components="component,label\npump,Pump\nfan,Fan",
        failure_modes="""component,failure_mode,MTBF,MTTR,crew,priority
            pump,leak,100,1,fitters,1
            pump,seizure,100,1,fitters,1
            fan,breakdown,100,1,fitters,1""",
        structure="block,arrangement,part\nline,series,pump\nline,,fan",
        crews="crew,size\nfitters,1",
    )
    assert errors_of(folder) == "" and "priority" not in warnings_of(folder)
