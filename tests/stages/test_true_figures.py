"""Plants on which a shortcut would give a wrong figure. All inputs are invented.

An expected value is a closed form, or comes from a separate simulator, with its standard error.
"""

import math

import pytest
from figures import assert_reaches, figure
from studies import one

DAY_AND_NIGHT = "from,to,probability,distribution,mean\nday,night,1,fixed,12\nnight,day,1,fixed,12"
TWINS = "block,arrangement,part,count\npair,parallel,a,2"
ONE_FITTER = "crew,size\nfitters,1"


def test_a_day_is_not_stretched(analyse):
    tables = analyse(
        "horizon=8760 precision=0.03",
        "hour",
        components="component,mean,repair_mean,crew,capacity\na,20000,24,fitters,50",
        structure=TWINS,
        crews=ONE_FITTER,
        operation_states="""operation_state,system,demand,initial_probability
            day,pair,120,1
            night,pair,40,0""",
        transitions=DAY_AND_NIGHT,
    )
    # By day 20 are always lost, and 50 more for each pump that is down.
    expected = (20 + 50 * 2 * 24 / 20024) / 2
    assert figure(tables, "lost_output")["value"] == pytest.approx(expected, rel=0.003)


def test_work_by_night_stays_in_the_night(analyse):
    tables = analyse(
        "horizon=8760 min_availability=0.993 precision=0.03",
        "hour",
        components="""component,distribution,shape,mean,repair_mean
            a,exponential,,100000,500
            b,weibull,2,100000,500""",
        structure="block,arrangement,part\nboth,series,a\nboth,,b\nfirst,series,a",
        operation_states="operation_state,system,initial_probability\nday,both,1\nnight,first,0",
        transitions=DAY_AND_NIGHT,
        tasks="component,task,interval,basis,duration,first\nb,replace,720,calendar,8,14",
    )
    assert_reaches(figure(tables, "availability"), 1 - 0.0047, 0.00003, within=0.05)
    assert figure(tables, "stop_rate")["value"] * 8760 == pytest.approx(0.086, rel=0.06)
    assert one(tables["limits"])["verdict"] == "met"


def test_a_breakdown_while_the_twin_is_serviced_is_an_unplanned_stop(analyse):
    tables = analyse(
        "horizon=87600 min_risk_time=25000 precision=0.02",
        "hour",
        components="component,mean,repair_mean,repair_sd,crew\na,3000,8,0,fitters",
        structure=TWINS,
        crews=ONE_FITTER,
        tasks="component,task,interval,basis,duration\na,replace,720,calendar,24",
    )
    assert_reaches(figure(tables, "mean"), 42_644, 470)
    assert_reaches(figure(tables, "risk_time"), 2206, 170)
    assert one(tables["limits"])["verdict"] == "not_met"


def test_no_interval_is_advised_that_brings_the_first_stop_nearer(analyse):
    tables = analyse(
        "horizon=87600 downtime_cost=100 min_risk_time=30000 precision=0.02",
        "hour",
        components="""component,distribution,shape,mean,repair_mean,repair_sd,crew,repair_cost
            a,weibull,2,3000,24,0,fitters,1000""",
        structure=TWINS,
        crews=ONE_FITTER,
        tasks="""component,task,interval,basis,duration,cost,min_interval,max_interval
            a,replace,6000,calendar,48,800,300,6000""",
    )
    assert_reaches(figure(tables, "risk_time"), 9814, 314)
    assert not tables["actions"]["advised"].any()


def test_reliable_parts_in_series_do_not_lengthen_the_life(analyse):
    def risk_time(structure):
        tables = analyse(
            "horizon=87600 min_risk_time=40000",
            "hour",
            components="""component,distribution,shape,mean,repair_mean,repair_sd
                pump,exponential,,1000,4,
                transformer,weibull,0.5,300000,8760,0""",
            structure=f"block,arrangement,part,count\npower,parallel,transformer,2\n{structure}",
        )
        assert one(tables["limits"])["verdict"] == "not_met"
        return figure(tables, "risk_time")

    alone = risk_time("")
    with_pumps = risk_time("top,series,power,1\ntop,,pumps,1\npumps,parallel,pump,4")
    assert_reaches(with_pumps, 9890, 60)
    assert with_pumps["low"] <= alone["high"]


def test_no_rounding_decides_whether_the_demand_is_met(analyse):
    capacities = [1037, 661, 1159, 767, 1214, 1107, 1261, 1157, 1067, 942, 429]
    capacities += [1260, 876, 1194, 655, 1064, 453, 560, 515, 780, 880, 1289]
    rows = "".join(f"\ng{place},4000,24,{size}" for place, size in enumerate(capacities))
    tables = analyse(
        f"demand={sum(capacities)}",
        "hour",
        components=f"component,mean,repair_mean,capacity{rows}",
        structure="block,arrangement,part" + "".join(f"\nall,parallel,g{n}" for n in range(22)),
    )
    short = figure(tables, "shortfall_share")
    assert (short["value"], short["method"]) == (pytest.approx(1 - (4000 / 4024) ** 22), "exact")


def test_the_default_demand_is_the_baselines(analyse):
    tables = analyse(
        unit="hour",
        components="component,MTBF,MTTR,capacity\ncrusher,500,50,1000",
        structure="block,arrangement,part\nline,series,crusher",
        scenarios="scenario,change,target,value\nsecond,hot_reserve,crusher,1",
    )
    assert figure(tables, "lost_output")["value"] == pytest.approx(1000 / 11)
    assert figure(tables, "lost_output", scenario="second")["value"] == pytest.approx(1000 / 121)


def test_a_common_cause_of_repaired_items_has_no_age(analyse):
    tables = analyse(
        "horizon=20000 precision=0.03",
        "hour",
        components="component,distribution,shape,mean,repair_mean\na,weibull,3,1500,10",
        structure=TWINS,
        common_causes="component,beta\na,0.1",
        tasks="component,task,interval,basis,duration\na,replace,300,age,0",
    )
    assert figure(tables, "stop_rate")["value"] == pytest.approx(0.1 / 1500, rel=0.04)


def two_lives_in_series(analyse, distribution, sd):
    return analyse(
        "horizon=300 ageing_while_down=no",
        "hour",
        components=f"""component,distribution,mean,sd,repair_mean,repair_sd
            A,{distribution},100,{sd},10,0
            B,{distribution},120,{sd},10,0""",
        structure="block,arrangement,part\nline,series,A\nline,,B",
    )


def test_nearly_fixed_lives_give_the_true_long_run(analyse):
    row = figure(two_lives_in_series(analyse, "normal", 0.1), "availability", "long_run")
    assert row["low"] < row["high"] < row["low"] + 0.001
    assert_reaches(row, 1 / (1 + 10 / 100 + 10 / 120))


def test_fixed_lives_give_the_horizons_figure(analyse):
    tables = two_lives_in_series(analyse, "fixed", "")
    assert figure(tables, "availability", "horizon")["value"] == pytest.approx(260 / 300)
    assert figure(tables, "mean")["value"] == pytest.approx(100)
    long_run = figure(tables, "availability", "long_run")
    if math.isnan(long_run["value"]):
        assert "the figures over the horizon hold" in long_run["reason"]
    else:
        assert_reaches(long_run, 1 / (1 + 10 / 100 + 10 / 120))


def test_a_long_run_out_of_reach_is_not_given(analyse):
    """The tests drift against each other for thousands of years."""
    tables = analyse(
        "horizon=5000",
        "hour",
        components="component,mean,repair_mean\na,100,2\nb,100,2",
        structure="block,arrangement,part\npair,parallel,a\npair,,b",
        tasks="component,task,interval,duration\na,test,50,1\nb,test,50.00001,1",
    )
    long_run = figure(tables, "availability", "long_run")
    assert math.isnan(long_run["value"]) and "too long to settle" in long_run["reason"]
    assert figure(tables, "availability")["period"] == "horizon"


def test_few_stops_give_no_mean_length(analyse):
    tables = analyse(
        "horizon=8760",
        "hour",
        components="component,mean,repair_mean,crew\na,1000000,100,fitters",
        structure=TWINS,
        crews=ONE_FITTER,
    )
    row = figure(tables, "mean_stop", "horizon")
    assert math.isnan(row["value"]) and "stops are so rare" in row["reason"]
    # A few hundred stops of exponential length give their mean to about 12 %.
    assert_reaches(figure(tables, "mean_stop", "long_run"), 100, within=0.15)


def test_a_fixed_life_goes_through_the_formulas_without_repair(analyse):
    tables = analyse(
        "horizon=500 repair_mean=10 planned_cost=1 failure_cost=5",
        components="component,distribution,mean\nseal,fixed,100\npump,exponential,200",
        structure="block,arrangement,part\nline,series,seal\nline,,pump",
        scenarios="scenario,change,target,value\nspare seal,cold_reserve,seal,1",
    )
    means = tables["unconditional"].set_index("scenario")["mean"]
    assert means["baseline"] == pytest.approx(200 * -math.expm1(-100 / 200), rel=1e-4)
    assert means["spare seal"] == pytest.approx(200 * -math.expm1(-200 / 200), rel=0.01)


def test_an_approximate_figure_decides_no_limit_and_no_advice(analyse):
    """A stop is far too rare to simulate, and the replacements rule the bounded formula out."""
    tables = analyse(
        "min_risk_time=1000 objective=risk_time",
        "hour",
        components="component,distribution,shape,mean,repair_mean\na,weibull,2,1000,0.1",
        structure="block,arrangement,part,count\nbank,parallel,a,4",
        tasks="component,task,interval,basis,duration\na,replace,500,age,0",
        upgrades="upgrade,change,target,value,cost\nbetter,rate_factor,a,0.5,10",
    )
    assert figure(tables, "risk_time")["method"] == "approximate"
    assert one(tables["limits"])["verdict"] == "unknown"
    assert not tables["actions"]["advised"].any()
