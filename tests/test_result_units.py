"""The declared units, checked by stating the same studies in other units.

Each study is run in weeks, and again in days with other units of output and of money. Both runs meet
the same random numbers, so every cell must change by just the factor that its unit gives.
"""

import math
import random
import re
from functools import cache
from itertools import accumulate

import pytest
from studies import settings_table, write_study

import relmodels
from relmodels.result_tables import RESULT_TABLES, Unit

# The searches round intervals to three digits and sizes to two, which these factors keep.
TIME = 7
OUTPUT = 100
MONEY = 3
FACTORS = {
    Unit.TIME: TIME,
    Unit.TIME_SQUARED: TIME**2,
    Unit.PER_TIME: 1 / TIME,
    Unit.OUTPUT: OUTPUT,
    Unit.OUTPUT_PER_TIME: OUTPUT / TIME,
    Unit.MONEY: MONEY,
    Unit.MONEY_PER_TIME: MONEY / TIME,
}
# In the studies, `[2 t]` is a time, `[2 o/t]` an output per time, `[2 m/o]` a price, and so on.
SYMBOLS = {"t": TIME, "o": OUTPUT, "m": MONEY, "1": 1}


def work_orders():
    draw = random.Random(1)
    rows = ["component,failure_mode,asset,event,start,end"]
    for asset in "ab":
        starts = list(accumulate(1 + draw.weibullvariate(10, 2) for _ in range(9)))
        for start in starts:
            event = "replacement" if start == starts[3] else "failure"
            rows.append(
                f"pump,leak,{asset},{event},[{start} t],[{start + draw.uniform(0.2, 0.9)} t]"
            )
    return "\n".join(rows)


def operation_log():
    """No distribution fits the stays by day, which have two lengths."""
    draw = random.Random(2)
    rows = ["operation_state,start,end"]
    start = 0
    for visit in range(60):
        stays = {
            "day": draw.choice([0.5, 3]) + draw.random() / 100,
            "dusk": draw.weibullvariate(1, 4),
            "night": draw.lognormvariate(0, 0.8),
        }
        for state, stay in stays.items():
            rows.append(f"{state},[{start} t],[{start + stay} t]")
            start += stay + (0.5 if (visit, state) == (30, "day") else 0)
    return "\n".join(rows)


STUDIES = {
    "line": {
        "settings": """horizon=[130 t] demand=[90 o/t] lost_output_cost=[2 m/o] discount_rate=0.05
            min_availability=0.5 forecast_period=[20 t] precision=0.3""",
        "components": """component,distribution,shape,mean,repair_mean,capacity,crew,spare,repair_cost
            mill,weibull,3,[30 t],[1 t],[100 o/t],fitters,liner,[40 m]
            screen,exponential,,[40 t],[1 t],[80 o/t],fitters,,[10 m]""",
        "structure": "block,arrangement,part\nline,series,mill\nline,,screen",
        "shutdowns": "shutdown,interval,duration\noverhaul,[41 t],[1.3 t]",
        "crews": "crew,size,cost\nfitters,1,[1 m/t]",
        "spares": "spare,stock,lead_time,price,holding_cost,max_stock\nliner,1,[25 t],[20 m],[0.1 m/t],2",
        "scenarios": "scenario,change,target,value\nfaster,repair_mean,mill,x0.5",
        "upgrades": "upgrade,change,target,value,cost,life\nharder,rate_factor,mill,0.3,[50 m],[200 t]",
    },
    "bin": {
        "settings": """horizon=[60 t] demand=[70 o/t] supply=[60 o/t] lost_output_cost=[2 m/o]
            precision=0.3""",
        "components": """component,mean,repair_mean,capacity
            mill,[30 t],[1 t],[100 o/t]
            screen,[40 t],[1 t],[80 o/t]""",
        "structure": "block,arrangement,part\nline,series,mill\nline,,bin\nline,,screen",
        "buffers": "buffer,size,max_size,holding_cost\nbin,[10 o],[200 o],[0.001 m/o/t]",
    },
    "tasks": {
        "settings": "downtime_cost=[100 m/t] precision=0.3",
        "components": """component,failure_mode,distribution,shape,mean,repair_mean,crew
            belt,rip,weibull,4,[30 t],[2 t],fitters
            belt,wear,weibull,2,[60 t],[2 t],fitters""",
        "crews": "crew,size,call_out\nfitters,1,[0.1 t]",
        "tasks": """component,failure_mode,task,interval,duration,min_interval,max_interval,pf_interval,finding_duration
            belt,rip,replace,[64 t],[0.2 t],[2 t],[128 t],,
            belt,wear,inspect,[5.3 t],,,,[4 t],[0.3 t]""",
    },
    "shares": {
        "settings": "method=mixture",
        "components": "component,operation_state,mean\npump,day,[2 t]\npump,night,[5 t]",
        "operation_states": """operation_state,probability,min_probability,max_probability
            day,0.8,0.5,0.9
            night,0.2,0.1,0.5""",
    },
    "over_budget": {
        "settings": "horizon=[100 t] downtime_cost=[100 m/t] budget=[10 m]",
        "components": "component,mean,repair_mean\npump,[9 t],[1 t]",
        "upgrades": "upgrade,change,target,value,cost\nharder,rate_factor,pump,0.5,[50 m]",
    },
    "short_horizon": {
        "settings": "horizon=[50 t] downtime_cost=[500 m/t] min_availability=0.99 precision=0.3",
        "components": "component,distribution,shape,mean,repair_mean,spare\npump,weibull,4,[180 t],[0.15 t],kit",
        "structure": "block,arrangement,part,count\nplant,series,pump,6",
        "spares": "spare,stock,lead_time,price,holding_cost,max_stock\nkit,2,[12 t],[30 m],[2 m/t],2",
    },
    "papers": {
        "settings": """method=mixture horizon=[50 t] repair_mean=[1 t] repair_sd=[0.5 t] mission_time=[2 t]
            planned_cost=[10 m] failure_cost=[200 m] min_risk_time=[3 t] samples=16 precision=0.3""",
        "components": """component,operation_state,distribution,shape,mean,error_factor
            pump,,weibull,3,[40 t],1.5
            pump,night,weibull,3,[15 t],1.5
            valve,,weibull,,,""",
        "lifetimes": "component,time\nvalve,[30 t]\nvalve,[45 t]\nvalve,[52 t]\nvalve,[70 t]",
        "structure": "block,arrangement,part\nplant,series,pump\nplant,,valve",
        "operation_states": "operation_state,max_probability\nday,0.6\ndusk,0.3\nnight,",
        "operation_log": operation_log(),
        "scenarios": "scenario,change,target\ndoubled,hot_reserve,pump",
        "upgrades": "upgrade,change,target,value,cost\nharder,rate_factor,pump,0.3,[50 m]",
    },
    "silent_asset": {
        "settings": "records_to=[900 t]",
        "work_orders": "component,start\n"
        + "\n".join(f"pump,[{n + n % 3 / 4} t]" for n in range(30)),
    },
    "short_records": {
        "settings": "min_risk_time=[1 t] samples=16 precision=0.3",
        "components": """component,operation_state,distribution,mean
            pump,day,exponential,
            pump,night,exponential,[5 t]""",
        "lifetimes": "component,operation_state,time,failed,count\npump,day,[1 t],yes,1\npump,day,[1 t],no,50",
        "operation_states": "operation_state,probability\nday,0.8\nnight,0.2",
    },
    "orders": {
        "settings": "start_from=records forecast_period=[10 t] samples=16 precision=0.3",
        "components": "component,failure_mode,distribution,repair_distribution\npump,leak,weibull,lognormal",
        "structure": "block,arrangement,part,count\nplant,parallel,pump,2",
        "work_orders": work_orders(),
    },
    "corners": {
        "settings": "samples=16 precision=0.3",
        "components": """component,distribution,min,most_likely,max,repair_mean
            liner,pert,[20 t],[30 t],[60 t],[1 t]
            bearing,weibull_3p,,,,[1 t]""",
        "lifetimes": "component,time"
        + "".join(f"\nbearing,[{40 + n + n**2 / 8} t]" for n in range(20)),
        "structure": "block,arrangement,part\nplant,series,liner\nplant,,bearing",
    },
    "reserves": {
        "settings": "mission_time=[5 t]",
        "fleets": """fleet,working,mean_time_to_failure,mean_repair_time,max_hot_spares,max_cold_spares,max_repair_posts,required_availability,cargo,productivity,standard_time
            cranes,2,[20 t],[2 t],1,1,2,0.9,[1000 o],[10 o/t],[55 t]""",
        "jobs": """job,reserve,working,spares,max_spares,cargo,productivity,standard_time,mean
            ship,hot,2,0,2,[100 o],[10 o/t],[6 t],[30 t]""",
        "prices": """price,value
            tariff,[5 m/o]\noperating_cost,[2 m/t]\nbonus,[9 m/t]\npenalty,[20 m/t]
            hot_spare_income,[3 m/t]\nhot_spare_cost,[1 m/t]\ncold_spare_cost,[0.2 m/t]
            repair_cost,[2 m/t]\nidle_post_cost,[0.3 m/t]\nqueue_cost,[1 m/t]\nownership_cost,[0.1 m/t]""",
    },
}
# Only faulty or incomplete records fill these, and none of them has a dimension.
NEVER_FILLED = {
    "left_out.row",
    "log_estimates.assumed",
    "recorded.assets_unnamed",
    "recorded.incomplete_outages",
    "recorded.share_still_open",
    "start_ages.kept_share",
}


def stated(tables, in_days):
    def number(match):
        above, *below = (SYMBOLS[symbol] for symbol in match[2].split("/"))
        return repr(float(match[1]) * (above / math.prod(below) if in_days else 1))

    tables = {name: re.sub(r"\[(\S+) (\S+?)\]", number, text) for name, text in tables.items()}
    return tables | {"settings": settings_table(tables["settings"], "day" if in_days else "week")}


@pytest.fixture(scope="module")
def both_results(tmp_path_factory):
    @cache
    def run(study):
        folder = tmp_path_factory.mktemp(study)
        return [
            dict(
                relmodels.analyse(
                    write_study(folder, stated(STUDIES[study], in_days), str(in_days))
                )
            )
            for in_days in (False, True)
        ]

    return run


def in_days(column, row, has_output):
    """What the cell must be in the second run."""
    value = row[column.name]
    unit = column.unit_in(row)
    if unit is Unit.LOG_TIME:
        return value + math.log(TIME)
    if unit is Unit.LOG_LIKELIHOOD:
        # Each failure adds the logarithm of a density, which is per unit of time.
        shift = row["failures"] * math.log(TIME)
        return value + 2 * shift if column.name == "aic" else value - shift
    if unit is Unit.OUTPUT_OR_TIME:
        unit = Unit.OUTPUT if has_output else Unit.TIME
    return value * FACTORS.get(unit, 1)


def numeric_columns(table):
    declared = RESULT_TABLES[table].declared
    return [c for c in declared if not c.unit.is_text and c.unit is not Unit.TRUTH]


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.slow
def test_each_column_scales_as_its_unit_says(both_results, study):
    weeks, days = both_results(study)
    has_output = "demand" in STUDIES[study]["settings"]
    wrong = []
    for table in weeks:
        rows = weeks[table].to_dict("records")
        for column in numeric_columns(table):
            expected = [in_days(column, row, has_output) for row in rows]
            size = max((abs(value) for value in expected if not math.isnan(value)), default=0)
            # A search rounds what it tries between two intervals, and differently in each unit.
            close = pytest.approx(expected, rel=0.02, abs=1e-6 * size + 1e-7, nan_ok=True)
            if days[table][column.name].tolist() != close:
                wrong.append(f"{table}.{column.name}")
    assert wrong == []


def test_truth_values_and_numbers_are_not_mistaken_for_each_other(both_results):
    for study in STUDIES:
        for table, frame in both_results(study)[0].items():
            for column in RESULT_TABLES[table].declared:
                for value in frame[column.name].dropna().tolist():
                    assert isinstance(value, bool) == (column.unit is Unit.TRUTH), (table, column)


def test_the_studies_fill_the_columns(both_results):
    """A column of zeros would scale by any factor."""
    unfilled = {f"{table}.{c.name}" for table in RESULT_TABLES for c in numeric_columns(table)}
    for study in STUDIES:
        for table, frame in both_results(study)[0].items():
            unfilled -= {
                f"{table}.{column.name}"
                for column in numeric_columns(table)
                if (frame[column.name].abs() > 1e-6).any()
            }
    assert sorted(unfilled - NEVER_FILLED) == []
