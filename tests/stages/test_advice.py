"""Verdicts and advice for plants that switch or are repaired. All inputs are invented.

The expected values are the limit of fast switching, in closed form or by an ODE.
"""

import math

import numpy as np
import pytest
from reference.plain_figures import long_run_figures
from reference.random_plants import as_tables
from reference.stored import stored
from studies import one, slow_after

DISTRIBUTIONS = "component,operation_state,distribution,shape,mean"


def shifts(first, second, hours):
    ways = f"{first},{second},1,fixed,{hours} h\n{second},{first},1,fixed,{24 - hours} h"
    return f"from,to,probability,distribution,mean\n{ways}"


def figure(tables, quantity):
    return one(tables["headline"], scenario="baseline", quantity=quantity, leading=True)["value"]


def near(value, share=0.01):
    return pytest.approx(value, rel=share)


def test_resting_one_line_wears_the_other(analyse):
    tables = analyse(
        components=f"{DISTRIBUTIONS}\nline_a,,weibull,3,100\nline_b,,weibull,3,90",
        structure="block,arrangement,part\nuse_a,series,line_a\nuse_b,series,line_b",
        operation_states="operation_state,system,min_probability,max_probability\na,use_a,0.1,0.9\nb,use_b,0.1,0.9",
        transitions=shifts("a", "b", 12),
    )
    assert tables["best_operation"]["best_probability"][0] == near(0.539)
    assert one(tables["best_operation_gain"], quantity="mean")["best"] == near(150.9)
    assert not tables["actions"]["advised"].any()


def test_an_overhaul_that_the_mixture_misses(analyse):
    tables = analyse(
        "planned_cost=1000 failure_cost=4000",
        components=f"{DISTRIBUTIONS}\nmotor,run,weibull,3,100\nmotor,idle,exponential,,5000",
        operation_states="operation_state\nrun\nidle",
        transitions=shifts("run", "idle", 16),
    )
    row = one(tables["overhaul"])
    assert (row["cost_rate"], row["run_to_failure_cost_rate"]) == near((19.62, 29.69))
    assert row["age"] == near(86.0, 0.05)
    assert one(tables["actions"])["breaks"] == "permitted_risk"


def test_an_hour_of_peak_a_day_decides_the_limit(analyse):
    tables = analyse(
        "min_risk_time=150",
        components=f"{DISTRIBUTIONS}\npump,,weibull,3,300",
        structure="block,arrangement,part,count\nnormal,parallel,pump,3\npeak,series,pump,3",
        operation_states="operation_state,system\nnormal,normal\npeak,peak",
        transitions=shifts("normal", "peak", 23),
    )
    limit = one(tables["limits"])
    assert (limit["value"], limit["verdict"], limit["met"]) == (near(86.5), "not_met", False)


@pytest.mark.parametrize(("method", "mean"), [("process", 148.5), ("mixture", 1733.3)])
def test_only_shares_of_time(analyse, method, mean):
    tables = analyse(
        f"repair_mean=2 min_availability=0.995 method={method}",
        components=f"{DISTRIBUTIONS}\nmotor,run,weibull,2.5,100\nmotor,idle,weibull,2.5,5000",
        operation_states="operation_state,probability\nrun,0.6666667\nidle,0.3333333",
    )
    assert figure(tables, "mean") == near(mean, 1e-3)
    assert one(tables["limits"])["met"] == (method == "mixture")


def test_standby_by_day_and_night(analyse):
    tables = analyse(
        "repair_mean=2 min_availability=0.995",
        components=f"{DISTRIBUTIONS}\nduty,,weibull,2,100\nduty,idle,weibull,2,5000\nspare,,weibull,2,80\nspare,idle,weibull,2,5000",
        structure="block,arrangement,part\npumps,standby,duty\npumps,,spare",
        operation_states="operation_state\nrun\nidle",
        transitions=shifts("run", "idle", 16),
    )
    assert (figure(tables, "mean"), 1 - figure(tables, "availability")) == near((267.6, 0.00742))
    assert one(tables["limits"])["verdict"] == "not_met"


@pytest.mark.parametrize(("shared", "time"), [("", 327), ("yes", 170.9)])
def test_the_same_pumps_in_two_blocks(analyse, shared, time):
    tables = analyse(
        components=f"{DISTRIBUTIONS}\npump,,weibull,3,300\nplc,,exponential,,20000",
        structure=f"""block,arrangement,k,part,count,shared
            by_day,series,,two,1,\nby_day,,,plc,1,\nby_night,series,,any,1,\nby_night,,,plc,1,
            two,k_out_of_n,2,pump,3,{shared}\nany,parallel,,pump,3,{shared}""",
        operation_states="operation_state,system\nday,by_day\nnight,by_night",
        transitions=shifts("day", "night", 12),
    )
    assert figure(tables, "risk_time") == near(time)
    assert tables["notes"]["text"].str.contains("hold the same parts").any() == (not shared)


def test_a_weak_point_in_standby(analyse):
    tables = analyse(
        unit="month",
        components=f"{DISTRIBUTIONS}\nfilter,,weibull,3,1\npump,,exponential,,2000",
        structure="block,arrangement,part,count\nplant,series,filters,1\nplant,,pump,1\nfilters,standby,filter,6",
    )
    weakest = tables["importance"].query("kind == 'component'").iloc[0]
    assert (weakest["item"], figure(tables, "risk_time")) == ("filter", near(4.53))
    assert weakest["value_if_perfect"] == near(-2000 * math.log(0.95))
    assert weakest["criticality"] > 0.5


def test_a_single_point_outweighs_a_redundant_one(analyse):
    tables = analyse(
        unit="year",
        components="component,mean\nfan,3\ncontroller,24",
        structure="block,arrangement,part,count\nplant,series,fans,1\nplant,,controller,1\nfans,parallel,fan,3",
    )
    assert tables["importance"]["item"][0] == "controller"
    assert tables["cut_sets"]["components"].tolist() == ["controller", "fan; fan; fan"]
    assert tables["cut_sets"]["share"][0] == near(0.69, 0.02)


def test_a_fleet_plan_keeps_the_limit(analyse):
    options = analyse(
        "min_availability=0.95",
        "hour",
        fleets="""fleet,working,mean_time_to_failure,mean_repair_time,max_cold_spares,max_repair_posts,cargo,productivity
            trucks,6,200,10,3,3,100000,50""",
        prices="price,value\ntariff,5\noperating_cost,100\ncold_spare_cost,40\nidle_post_cost,50\nrepair_cost,100",
    )["fleet_options"]
    allowed = options.query("availability >= 0.95")
    assert len(allowed) == 8 and one(options, best=True)["profit"] == allowed["profit"].max()


SHOP = {
    "components": "component,mean,repair_mean,crew\nunit,10,1,fitters",
    "structure": "block,arrangement,k,part,count\nshop,k_out_of_n,4,unit,5",
}


def shop_cost(crew, machines=5, needed=4, load=0.1):
    """The birth-death chain of like machines under a crew, priced."""
    weights = np.cumprod([1, *((machines - k) * load / min(k + 1, crew) for k in range(machines))])
    return 1000 * weights[machines - needed + 1 :].sum() / weights.sum() + 12 * crew


def test_the_crew_that_pays_is_that_of_trying_every_plan(analyse):
    tables = analyse(
        "downtime_cost=1000",
        **SHOP,
        crews="crew,size,cost,max_size\nfitters,1,12,4",
    )
    best = one(tables["support_plans"], best=True)
    assert best["fitters"] == min(range(1, 5), key=shop_cost) == 2
    assert best["cost_rate"] == near(shop_cost(2), 0.02) and best["complete"]


def test_the_best_age_is_found_through_the_plant(analyse):
    tables = analyse(
        components="component,distribution,shape,scale,repair_mean,repair_cost\nunit,weibull,2.5,1000,0,5",
        tasks="component,task,interval,cost,min_interval,max_interval\nunit,replace,1500,1,100,2000",
    )
    best = one(tables["support_plans"], best=True)
    assert (best["replace unit"], best["cost_rate"]) == (near(493, 0.05), near(0.00346204, 2e-3))


@pytest.mark.parametrize(("kind", "spares"), [("k_out_of_n", "2,0"), ("standby", "0,2")])
def test_the_cranes_as_a_plant_and_as_a_fleet(analyse, kind, spares):
    tables = analyse(
        unit="hour",
        components="component,mean,repair_mean,crew\ncrane,150,10,posts",
        structure=f"block,arrangement,k,part,count\nberth,{kind},11,crane,13",
        crews="crew,size\nposts,2",
        fleets=f"fleet,working,mean_time_to_failure,mean_repair_time,repair_posts,hot_spares,cold_spares\nf,11,150,10,2,{spares}",
    )
    fleet = one(tables["fleet_options"], today=True)["availability"]
    assert 1 - figure(tables, "availability") == near(1 - fleet, 0.025)


@pytest.mark.parametrize("seed", slow_after(2, range(4)))
def test_following_the_advice_is_no_worse_than_ignoring_it(analyse, seed):
    random = np.random.default_rng(seed)
    shape, lead, wage, holding = random.uniform([1, 1, 1, 0.2], [3, 8, 30, 3]).tolist()
    life = {"distribution": "weibull", "shape": shape, "mean": 11}
    repair = {"repair_mean": 1, "crew": "fitters", "spare": "kit"}

    def study(size, stock):
        crew = {"crew": "fitters", "size": size, "call_out": 0, "cost": wage, "max_size": 3}
        spare = {"spare": "kit", "stock": stock, "lead_time": lead, "max_stock": 5}
        return {
            "settings": {"downtime_cost": 1000},
            "components": [{"component": name} | life | repair for name in "ab"],
            "structure": [
                {"block": "top", "arrangement": "series", "part": "as"},
                {"block": "top", "part": "bs"},
                {"block": "as", "arrangement": "k_out_of_n", "k": 2, "part": "a", "count": 3},
                {"block": "bs", "arrangement": "parallel", "part": "b", "count": 2},
            ],
            "operation_states": [{"operation_state": "all", "system": "top", "probability": 1}],
            "crews": [crew],
            "spares": [spare | {"price": 0, "holding_cost": holding}],
        }

    def cost(plan):
        planned = study(int(plan["fitters"]), int(plan["kit"]))
        return stored(long_run_figures, planned, seed, 40_000)["cost_rate", "long_run"]

    tables = analyse(**as_tables(study(1, 1)) | {"settings": "downtime_cost=1000"})
    action, plans = one(tables["actions"], kind="support"), tables["support_plans"]
    (before, _), (after, error) = (cost(one(plans, **{role: True})) for role in ("today", "best"))
    assert action["advised"] and after < before
    assert action["after"] == pytest.approx(after, abs=4 * error + 0.03 * after)


def test_a_limit_inside_the_interval_is_too_close_to_call(analyse):
    limit = 1 - (shop_cost(1) - 12) / 1000
    tables = analyse(
        f"min_availability={limit} precision=0.05",
        **SHOP,
        crews="crew,size\nfitters,1",
    )
    assert (one(tables["limits"])["verdict"], one(tables["limits"])["met"]) == ("too_close", False)


def test_three_spares_of_two_kinds_are_not_refused(analyse):
    tables = analyse(
        unit="year",
        components=f"{DISTRIBUTIONS}\npump,,weibull,2,5\ndiesel,,weibull,1.5,3",
        structure="block,arrangement,k,part,count\npumps,standby,2,pump,4\npumps,,,diesel,1",
    )
    random = np.random.default_rng(0)
    lives = 5 / math.gamma(1.5) * random.weibull(2, (5, 200_000))
    lives[4] = 3 / math.gamma(1 + 1 / 1.5) * random.weibull(1.5, 200_000)
    ends = lives[:2]
    for spare in lives[2:]:
        ends = np.array([ends.min(axis=0) + spare, ends.max(axis=0)])
    assert figure(tables, "mean") == near(ends.min(axis=0).mean())
    assert one(tables["headline"], quantity="mean")["method"] == "simulated"


PRICED_PUMP = {
    "components": "component,mean,repair_mean\npump,100,2\nvalve,1000,1",
    "structure": "block,arrangement,part\nline,series,pump\nline,,valve",
    "upgrades": """upgrade,change,target,value,cost
        second pump,hot_reserve,pump,1,50000\nbetter valve,rate_factor,valve,0.5,10""",
}


def test_an_upgrade_that_does_not_pay_is_advised_where_a_limit_needs_it(analyse):
    """The second pump saves about 100 * 0.019 a day, or 7,000 in the horizon."""
    settings = "downtime_cost=100 horizon=3650"
    assert one(analyse(settings, **PRICED_PUMP)["actions"])["upgrades"] == "better valve"
    tables = analyse(f"{settings} min_availability=0.995", **PRICED_PUMP)
    action = one(tables["actions"], advised=True)
    assert (action["upgrades"], action["mends"]) == ("second pump; better valve", "availability")
    then = one(tables["together"], quantity="availability")
    assert then["verdict"] == "met"
    assert 1 - then["value"] == near(1 - (1 - (2 / 102) ** 2) * 2000 / 2001)


def test_a_beaten_plan_is_listed_only_for_the_limits(analyse):
    """The cheap valve saves 0.75 * 400 / 100 a day in repairs, and the dear pump 1.9 in stops."""
    tables = analyse(
        "downtime_cost=100 horizon=3650 min_availability=0.99 budget=60000",
        components="component,mean,repair_mean,repair_cost\npump,100,2,\nvalve,100,0.01,400",
        structure="block,arrangement,part\nline,series,pump\nline,,valve",
        upgrades="upgrade,change,target,value,cost\nsecond pump,hot_reserve,pump,1,60000\nbetter valve,rate_factor,valve,0.25,10",
    )
    beaten = one(tables["upgrade_plans"], beaten=True)
    assert (beaten["upgrades"], beaten["for_limits"]) == ("second pump", True)
    assert one(tables["actions"], advised=True)["upgrades"] == "second pump"


def test_such_an_upgrade_gives_way_where_a_crew_meets_the_limit(analyse):
    assert shop_cost(2) - 24 < 1000 * (1 - 0.9) < shop_cost(1) - 12
    tables = analyse(
        "downtime_cost=1000 horizon=3650 min_availability=0.9",
        **SHOP,
        crews="crew,size,cost,max_size\nfitters,1,12,2",
        upgrades="upgrade,change,target,value,cost\nbetter units,rate_factor,unit,0.5,9e6",
    )
    assert one(tables["options"], subject="better units")["reason"] == "no_gain"
    assert one(tables["actions"], advised=True)["kind"] == "support"


def test_advice_meets_a_limit_only_if_it_does_without_switching_too(analyse):
    """The upgrade doubles the scale: 400 * 0.0513^(1/3) = 149, or 200 * 0.1054^(1/3) = 94."""
    tables = analyse(
        "min_risk_time=120",
        components="component,operation_state,distribution,shape,scale\nmotor,run,weibull,3,100\nmotor,idle,weibull,3,1e9",
        operation_states="operation_state,probability\nrun,0.5\nidle,0.5",
        upgrades="upgrade,change,target,value,cost\nbetter motor,rate_factor,motor,0.125,1",
    )
    then = one(tables["together"], quantity="risk_time")
    assert (then["value"], then["verdict"]) == (near(148.6), "not_met")
    assert one(tables["actions"])["mends"] == ""


def test_a_press_that_rests_at_night_is_overhauled_by_its_own_wear(analyse):
    tables = analyse(
        "planned_cost=1000 failure_cost=5000",
        components=f"{DISTRIBUTIONS}\npress,,weibull,3,150\nfan,,weibull,3,1500\ncontroller,,exponential,,1500",
        structure="""block,arrangement,part\nby_day,series,press\nby_day,,fan\nby_day,,controller
            by_night,series,fan\nby_night,,controller""",
        operation_states="operation_state,system\nday,by_day\nnight,by_night",
        transitions=shifts("day", "night", 8),
    )
    row = one(tables["overhaul"])
    found = row["age"], row["cost_rate"], row["run_to_failure_cost_rate"], figure(tables, "mean")
    assert found == near((256.4, 8.998, 13.181, 379.3), 1e-3)


def test_a_second_fitter_is_not_advised_beside_tools_that_make_one_enough(analyse, few_events):
    def cost(fitters, repair):
        """By the birth-death chain of three mills, each of which loses 200 an hour."""
        steps = ((3 - down) * repair / 100 / min(down + 1, fitters) for down in range(3))
        weights = np.cumprod([1, *steps])
        return 200 * weights @ np.arange(4) / weights.sum() + 20 * fitters

    assert cost(1, 10) < cost(2, 10) < cost(2, 40) < cost(1, 40)
    tables = analyse(
        "precision=0.05 lost_output_cost=20",
        "hour",
        components="component,MTBF,MTTR,capacity,crew\nmill,100,40,10,fitters",
        structure="block,arrangement,part,count\nbank,parallel,mill,3",
        crews="crew,size,cost,max_size\nfitters,1,20,3",
        upgrades="upgrade,change,target,value,cost\ntools,MTTR,mill,x0.25,10000",
    )
    assert one(tables["actions"], advised=True)["upgrades"] == "tools"
    assert one(tables["together"], quantity="cost_rate")["value"] == near(cost(1, 10), 0.03)
