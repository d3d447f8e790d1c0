"""From tables to result tables, against closed forms."""

import datetime
import math

import numpy as np
import pytest
from scipy import stats
from studies import FLEET, ROOT, SMALL, SWITCHING, Frames, one, write_study

from relmodels.result_tables import RESULT_TABLES

LOG_95 = -math.log(0.95)
# Each release's tables and columns. Later ones may only add to them.
PROMISED = [
    line.split(": ") for line in (ROOT / "tests/result_columns.txt").read_text().splitlines()
]


@pytest.fixture
def analyse(tmp_path):
    return lambda base, **more: Frames(write_study(tmp_path, base | more))


def settings(unit="year", **values):
    return "\n".join(
        ["setting,value", f"time_unit,{unit}", *(f"{k},{v}" for k, v in values.items())]
    )


@pytest.mark.parametrize(("table", "names"), PROMISED)
def test_promised_columns_stay(table, names):
    columns = names.split()
    assert RESULT_TABLES[table].columns[: len(columns)] == columns


@pytest.mark.parametrize(
    ("cells", "mean"),
    [
        ("exponential,12 h,,,,,,", 0.5),
        (",,,0.5,,,,week", 14),
        ("weibull,3,,,2,,,", 3),
        ("weibull,,,,2,48 hours,,", math.sqrt(math.pi)),
        ("weibull,,,0.5,2,,,", math.sqrt(math.pi)),
        ("weibull,,,,2,,0.25,hour", math.sqrt(math.pi) / 24),
        ("gamma,1 yr,1 month,,,,,", 365),
        ("lognormal,2,1,,,,,month", 365 / 6),
        ("normal,1,1,,,,,", stats.truncnorm.mean(-1, np.inf, 1, 1)),
    ],
)
def test_every_way_to_state_a_distribution(analyse, cells, mean):
    header = "component,distribution,mean,sd,rate,shape,scale,coefficient,time_unit"
    tables = analyse({"settings": settings("day"), "components": f"{header}\nunit,{cells}"})
    assert tables["unconditional"]["mean"].item() == pytest.approx(mean, 1e-12)


def test_distributions_and_structure_change_with_the_operation_state(analyse):
    tables = analyse(
        SMALL,
        settings=settings(horizon=2, critical_state=2),
        components="""component,reliability_state,operation_state,rate
            pump,1,,1\npump,2,,2\npump,2,storm,4\nvalve,1,,1\nvalve,2,,3""",
        operation_states="operation_state,system,probability\ncalm,pump,0.3333\nstorm,plant,0.3333\nidle,pump,0.3333",
    )
    assert one(tables["conditional"], operation_state="storm", reliability_state=2)["mean"] == 0.1
    row = one(tables["unconditional"], reliability_state=1)
    assert row["mean"] == pytest.approx(7 / 9)
    assert row["mean_in_state"] == pytest.approx(7 / 9 - 11 / 30)
    assert row["sd"] == pytest.approx(math.sqrt(4 / 3 + 2 / 27 - 49 / 81))
    assert row["risk_at_horizon"] == pytest.approx(1 - (2 * math.exp(-2) + math.exp(-6)) / 3)
    assert "rescaled" in " ".join(tables["notes"]["text"])
    curve = tables["curves"].query("operation_state == '' and reliability_state == 1")
    slow, fast = 2 * np.exp(-curve["time"]), np.exp(-3 * curve["time"])
    assert curve["hazard"].to_numpy() == pytest.approx((slow + 3 * fast) / (slow + fast))


def test_sojourn_distribution_and_time_in_horizon(analyse):
    tables = analyse(
        {"settings": settings("day", horizon="1 year")},
        transitions="from,to,probability,distribution,mean\na,b,0.25,,4\na,c,0.75,fixed,2\nb,a,1,,1\nc,a,1,,1",
    )
    assert one(tables["operation"], operation_state="a")["time_in_horizon"] == pytest.approx(
        365 * 2.5 / 3.5
    )
    curve = tables["sojourns"].query("operation_state == 'a'")
    expected = -0.25 * np.expm1(-curve["time"] / 4) + 0.75 * (curve["time"] >= 2)
    assert curve["probability"].to_numpy() == pytest.approx(expected)


def test_rate_factor_is_recovered_for_any_distribution(analyse):
    tables = analyse(
        SMALL,
        components="component,distribution,mean,sd\npump,lognormal,3,2\nvalve,gamma,5,1",
        structure="block,arrangement,part,count\nplant,standby,pump,1\nplant,,valve,1",
        scenarios="scenario,change,target,value\nbetter,rate_factor,*,0.37",
    )
    row = one(tables["improvement"], scenario="better")
    assert [row["rate_factor_for_mean"], row["rate_factor_for_risk_time"]] == pytest.approx(
        [0.37] * 2, 1e-6
    )


def test_reserves_of_the_whole_system(analyse):
    scenarios = "scenario,change,target,value\nhot,hot_reserve,system,\ncold,cold_reserve,plant,2"
    tables = analyse(SMALL, scenarios=scenarios)["improvement"]
    assert one(tables, scenario="hot")["mean_ratio"] == pytest.approx(1.5)
    assert one(tables, scenario="cold")["rate_factor_for_mean"] == pytest.approx(1 / 3)


def test_standby_values_on_the_first_row_hold_for_the_block(analyse):
    structure = "block,arrangement,part,dormancy,switch_probability\nplant,standby,pump,0,0.5\nplant,,valve,,"
    assert analyse(SMALL, structure=structure)["unconditional"]["mean"].item() == pytest.approx(4)


@pytest.mark.parametrize(
    ("repair", "variance"),
    [
        ({}, 1 / 16),
        ({"repair_sd": 0.1}, 0.01),
        ({"repair_sd": 0}, 0),
        ({"repair_sd": 0.1, "repair_distribution": "weibull"}, 0.01),
    ],
)
def test_availability(analyse, repair, variance):
    tables = analyse(
        SMALL, settings=settings(repair_mean="3 months", mission_time=2, horizon=5, **repair)
    )
    row = one(tables["availability"])
    assert row["cycle_variance"] == pytest.approx(1 + variance)
    assert row["interval_availability"] == pytest.approx(0.8 * math.exp(-2))
    assert row["failures_in_horizon_asymptotic"] == pytest.approx(5.25 / 1.25)
    assert tables["renewal_counts"].groupby(["event", "time"])[
        "probability"
    ].sum().to_numpy() == pytest.approx(1)


def test_instant_repair(analyse):
    row = one(analyse(SMALL, settings=settings(repair_mean=0, horizon=7))["availability"])
    assert (row["availability"], row["failures_in_horizon"]) == pytest.approx((1, 7), 1e-4)


def test_fleet_of_one_machine(analyse):
    tables = analyse(
        FLEET,
        settings=settings("hour", mission_time=45, min_availability=0.95),
        prices="price,value,time_unit\ntariff,5,\nownership_cost,24,day\noperating_cost,2,",
    )
    row = one(tables["fleet_options"], today=True)
    assert row["no_stop_probability"] == pytest.approx(math.exp(-0.5))
    assert row["short_handed_duration"] == pytest.approx(100 / 0.9)
    assert row["profit"] == pytest.approx(5000 - 200 - 100 / 0.9)
    assert not row["best"] and not one(tables["limits"])["met"]


def test_short_handed_work_of_independent_machines(analyse):
    fleets = (
        "fleet,working,failure_rate,repair_rate,repair_posts,cargo,productivity\nf,4,1,3,4,120,10"
    )
    row = one(analyse(FLEET, fleets=fleets, prices=None)["fleet_options"], today=True)
    assert (row["duration"], row["short_handed_duration"]) == pytest.approx((3 / 0.75**4, 4))
    assert not row["best"]


def test_job_requirement_and_assured_time(analyse):
    jobs = "job,reserve,max_spares,cargo,productivity,standard_time,rate\nj,cold,6,75,5,4,0.1"
    options = analyse({"settings": settings("hour")}, jobs=jobs)["job_options"]
    chances = stats.poisson.cdf(range(7), 4 * 0.1 * 3.75)
    assert options["success_probability"].to_numpy() == pytest.approx(chances)
    assert options["assured_time"].to_numpy() == pytest.approx(
        stats.gamma.ppf(0.1, range(1, 8)) / 0.4
    )
    assert one(options, leanest=True)["spares"] == np.argmax(chances >= 0.9)


def test_best_operation_sojourns_bring_the_shares_about(analyse):
    states = "operation_state,system,min_probability,max_probability\nday,plant,0.4,\nnight,pump,,"
    tables = analyse(
        SWITCHING, operation_states=states, settings=settings("year", method="mixture")
    )
    assert tables["best_operation"]["best_probability"].tolist() == pytest.approx([0.4, 0.6])
    assert tables["best_operation"]["best_mean_sojourn"].tolist() == pytest.approx([0.16, 0.24])
    assert one(tables["best_operation_gain"], quantity="mean")["best"] == pytest.approx(1.6)


def test_the_best_plan_keeps_to_the_budget(analyse):
    upgrades = """upgrade,change,target,value,cost
        a,rate_factor,pump,0.5,10\nb,rate_factor,pump,0.1,30\nc,rate_factor,valve,0.2,15"""
    plans = analyse(SMALL, settings=settings(budget=44), upgrades=upgrades)["upgrade_plans"]
    assert plans["upgrades"].tolist() == ["", "a", "c", "a; c", "b; c"]
    assert one(plans, best=True)["risk_time"] == pytest.approx(LOG_95 / 0.35)


def test_fitted_distributions_flow_into_the_results(analyse):
    tables = analyse(
        {"settings": settings(), "components": "component,distribution\npump,exponential"},
        lifetimes="component,time,failed,count,entry\npump,3,yes,40,1\npump,24 months,no,60,",
    )
    assert tables["unconditional"]["mean"].item() == pytest.approx(5)
    row, factor = one(tables["uncertainty"], quantity="mean"), math.exp(1.64485 / 40**0.5)
    assert [row["p05"], row["p95"]] == pytest.approx([5 / factor, 5 * factor], 0.002)


def test_the_probability_plot_shows_every_failure_at_the_middle_of_its_step(analyse):
    tables = analyse(
        {"settings": settings(), "components": "component,distribution\npump,exponential"},
        lifetimes="component,time\n" + "\n".join(f"pump,{time}" for time in range(1, 151)),
    )
    assert tables["fit_points"]["plotted"].tolist() == pytest.approx((np.arange(150) + 0.5) / 150)


def test_error_factors_reach_the_availability(analyse):
    components = "component,mean,error_factor\npump,9,2"
    tables = analyse(
        {"settings": settings(repair_mean=1, repair_error_factor=2), "components": components}
    )
    row = one(tables["uncertainty"], quantity="availability")
    assert row["p05"] == pytest.approx(1 / (1 + 2 ** math.sqrt(2) / 9), 0.003)
    shares = tables["uncertainty_ranking"].query("quantity == 'availability'")["share"]
    assert shares.tolist() == pytest.approx([0.5, 0.5], abs=0.01)


def test_a_log_alone_recovers_its_process_and_reads_back_as_transitions(analyse, tmp_path):
    random, now, state = np.random.default_rng(0), datetime.datetime(2020, 1, 1), "a"
    stays = {
        "a": lambda: 10 * random.weibull(3),
        "b": lambda: random.lognormal(1, 0.8),
        "c": lambda: 2,
    }
    lines = ["operation_state,start"]
    for _ in range(3000):
        lines.append(f"{state},{now:%d.%m.%Y %H:%M:%S}")
        now += datetime.timedelta(seconds=round(3600 * stays[state]()))
        state = random.choice(["b", "c"], p=[0.7, 0.3]) if state == "a" else "a"
    tables = analyse({"settings": settings("hour"), "operation_log": "\n".join(lines)})
    ways = tables["log_estimates"].set_index(["from", "to"])
    assert ways["distribution"].tolist() == ["weibull", "weibull", "lognormal", "fixed"]
    assert ways["probability_low"]["a", "b"] < 0.7 < ways["probability_high"]["a", "b"]
    assert ways["mean_low"]["b", "a"] < math.exp(1.32) < ways["mean_high"]["b", "a"]
    stated = {
        "settings": settings("hour"),
        "transitions": tables["estimated_transitions"].to_csv(index=False),
    }
    again = Frames(write_study(tmp_path, stated, "again"))
    columns = ["mean_sojourn", "limit_probability"]
    assert again["operation"][columns].to_numpy() == pytest.approx(
        tables["operation"][columns].to_numpy()
    )


def test_standby_units_that_wear_by_different_clocks(analyse):
    tables = analyse(
        SWITCHING,
        components="component,operation_state,rate\npump,,1\npump,night,5\nvalve,,2",
        structure="block,arrangement,part\nplant,standby,pump\nplant,,valve",
    )
    # The pump lasts until its own switching kills it; the valve then adds its mean of 1 / 2.
    generator = np.array([[-1 / 0.3 - 1, 1 / 0.3], [10, -10 - 5]])
    pump = np.array([0.75, 0.25]) @ np.linalg.solve(-generator, np.ones(2))
    found = one(tables["switching"], quantity="mean")["switching"]
    assert found == pytest.approx(pump + 0.5, rel=0.015)
