"""Ages belong to the start: they move the first life, and whatever is renewed or added is new.

All inputs are invented. The expected values are integrals of Weibull's reliability function.
"""

import math

import numpy as np
import pytest
from figures import assert_reaches, figure, headline
from scipy import integrate, optimize
from studies import errors_of, one, page_one, problems_of, results_of, warnings_of

PUMP = "component,distribution,shape,scale,age\npump,weibull,3,1000,800"
MEAN_LIFE = 1000 * math.gamma(4 / 3)
FROM_RECORDS = "start_from=records records_from=0 records_to=1000"


def lasts(time, age=0.0, scale=1000.0):
    return np.exp((age / scale) ** 3 - ((age + time) / scale) ** 3)


def mean_of(reliability, end=8000):
    return integrate.quad(reliability, 0, end, limit=200)[0]


def either(*chances):
    return 1 - np.prod([1 - chance for chance in chances], axis=0)


def mean_life(tables, scenario="baseline"):
    return figure(tables, "mean", scenario=scenario)["value"]


def case(*rows):
    return "scenario,change,target,value\n" + "\n".join(f"case,{row}" for row in rows)


def aged(time):
    return lasts(time, 800)


# What is added is new.

TWO_IN_LINE = "block,arrangement,part,count\nline,series,pump,2"
WITH_A_SHARED_PUMP = (
    "block,arrangement,part,shared\nways,parallel,left,\nways,,right,\n"
    "left,series,pump,yes\nleft,,valve,\nright,series,pump,yes\nright,,valve,"
)
ADDED = {
    "a hot reserve": (None, ["hot_reserve,pump,2"], lambda t: either(aged(t), lasts(t), lasts(t))),
    "a reserve for a block": (
        TWO_IN_LINE,
        ["hot_reserve,line,1"],
        lambda t: either(aged(t) ** 2, lasts(t) ** 2),
    ),
    "a reserve for each copy": (
        TWO_IN_LINE,
        ["hot_reserve,pump,1"],
        lambda t: either(aged(t), lasts(t)) ** 2,
    ),
    "a greater count": (
        "block,arrangement,part,count\nline,series,set,2\nset,parallel,pump,2",
        ["count,set/pump,3"],
        lambda t: either(aged(t), aged(t), lasts(t)) ** 2,
    ),
    "a greater count of a shared part": (
        "block,arrangement,part,count,shared\nset,parallel,pump,2,yes",
        ["count,set/pump,3"],
        lambda t: either(aged(t), aged(t), lasts(t)),
    ),
    "a reserve with shared parts of its own": (
        WITH_A_SHARED_PUMP,
        ["hot_reserve,system,1"],
        lambda t: either(*(pump * either(lasts(t), lasts(t)) for pump in (aged(t), lasts(t)))),
    ),
    "a reserve that hangs on a shared part": (
        WITH_A_SHARED_PUMP,
        ["hot_reserve,left,1"],
        lambda t: aged(t) * either(lasts(t), lasts(t), lasts(t)),
    ),
    "the age 0": (None, ["age,pump,0"], lasts),
}


def with_added(study, name, settings="", **tables):
    structure, rows, _ = ADDED[name]
    components = PUMP + ("\nvalve,weibull,3,1000," if structure == WITH_A_SHARED_PUMP else "")
    tables |= {"components": components, "structure": structure, "scenarios": case(*rows)}
    return results_of(study(settings, **tables))


@pytest.mark.parametrize("name", ADDED)
def test_what_a_case_adds_is_new_in_the_formulas(study, name):
    tables = with_added(study, name)
    expected = mean_of(ADDED[name][2])
    assert mean_life(tables, "case") == pytest.approx(expected, 1e-6)
    assert one(tables["unconditional"], scenario="case")["mean"] == pytest.approx(expected, 1e-6)


@pytest.mark.parametrize("name", ADDED)
def test_what_a_case_adds_is_new_in_the_simulator(study, name):
    """A shutdown that comes too late to matter rules the formulas out."""
    tables = with_added(study, name, shutdowns="shutdown,first,duration\nlate,1e7,1")
    row = figure(tables, "mean", scenario="case")
    assert row["method"] == "simulated"
    assert_reaches(row, mean_of(ADDED[name][2]))


def test_a_cold_reserve_adds_a_whole_new_life(study):
    tables = results_of(study(components=PUMP, scenarios=case("cold_reserve,pump,1")))
    assert mean_life(tables, "case") == pytest.approx(mean_of(aged) + MEAN_LIFE, 1e-5)


def test_an_old_and_a_new_item_share_their_load(study):
    """The survivor bears twice its own hazard, from the age that it has by then."""

    def second_life(time, age):
        return mean_of(lambda later: lasts(later, age + time) ** 2, 4000)

    def after(time):
        rates = [3 * (age + time) ** 2 / 1000**3 for age in (800, 0)]
        return rates[0] * second_life(time, 0) + rates[1] * second_life(time, 800)

    expected = mean_of(lambda t: aged(t) * lasts(t) * (1 + after(t)), 2500)
    structure = "block,arrangement,k,part,count\nset,load_sharing,1,pump,1"
    folder = study(components=PUMP, structure=structure, scenarios=case("count,set/pump,2"))
    assert mean_life(results_of(folder), "case") == pytest.approx(expected, 0.005)


def test_a_new_copy_leaves_the_buffer_at_its_place(study):
    """The old feeder fails at 200 and its new twin at 1000. The bin then feeds the mill for 50."""
    tables = results_of(
        study(
            "demand=1 horizon=2000",
            components="component,distribution,mean,age,capacity\nfeeder,fixed,1000,800,1\nmill,fixed,9000,,1",
            structure="block,arrangement,part\nline,series,feeder\nline,,bin\nline,,mill",
            buffers="buffer,size,initial\nbin,50,50",
            scenarios=case("hot_reserve,feeder,1") + "\nin series,count,line/feeder,2",
        )
    )
    for scenario, runs in (("baseline", 250), ("case", 1050), ("in series", 250)):
        row = figure(tables, "output_rate", "horizon", scenario)
        assert row["value"] == pytest.approx(runs / 2000)


@pytest.mark.parametrize(
    ("row", "is_new", "said"),
    [
        ("scale,pump,2000,", True, "is taken to put new items in place of today's"),
        ("mean,pump,x2,", True, "is taken to put new items in place of today's"),
        ("rate_factor,pump,0.125,", True, "is taken to put new items in place of today's"),
        ("rate_factor,*,0.125,", False, "are taken to keep their age"),
        ("scale,pump,2000,no", False, ""),
        ("rate_factor,*,0.125,yes", True, ""),
    ],
)
def test_an_upgrade_with_another_life_is_a_new_item(study, row, is_new, said):
    upgrades = f"upgrade,change,target,value,renews,cost\nbetter,{row},10"
    folder = study(components=PUMP, upgrades=upgrades)
    context = results_of(folder).context("search")
    mean = context.model.figures(context.upgrades[0].variation).get("mean").value
    assert mean == pytest.approx(mean_of(lambda t: lasts(t, 0 if is_new else 800, 2000)), 1e-6)
    notes = [problem.cause for problem in problems_of(folder) if problem.column == "renews"]
    assert len(notes) == bool(said) and all(said in note for note in notes)


# Overhaul, renewal and uncertainty.


def overhaul_cost(age):
    return (1000 + 9000 * (1 - lasts(age))) / mean_of(lasts, age)


@pytest.mark.parametrize("age", [0, 100, 800])
def test_an_overhaul_makes_new_and_the_age_only_brings_the_first_forward(study, age):
    best = optimize.minimize_scalar(overhaul_cost, bounds=(100, 900))
    folder = study("planned_cost=1000 failure_cost=10000", components=PUMP.replace("800", f"{age}"))
    [row] = results_of(folder)["overhaul"]
    assert (row["age"], row["cost_rate"]) == pytest.approx((best.x, best.fun), 1e-5)
    assert row["first_due"] == pytest.approx(max(best.x - age, 0), abs=0.2)


def test_page_one_says_that_the_first_overhaul_is_due(study, tmp_path):
    study("planned_cost=1000 failure_cost=10000", components=PUMP)
    assert "the first time now" in page_one(tmp_path)


def test_the_overhaul_of_a_repaired_plant(study):
    """With repairs that leave the age, (planned + failure (a / scale)^3) / a is least at 368."""
    components = "component,distribution,shape,scale,age,repair_mean,age_removed\npump,weibull,3,1000,200,0,1%"
    folder = study("planned_cost=1000 failure_cost=10000 horizon=5000", components=components)
    [row] = results_of(folder)["overhaul"]
    assert row["age"] == pytest.approx(368, abs=60)
    assert row["first_due"] == pytest.approx(168, abs=60)


def sampled_renewals(horizon, repair, count=400_000):
    """The failures and the share of time up within the horizon, for a pump that is 800 old."""
    random = np.random.default_rng(1)
    lives = 1000 * random.weibull(3, (count, 8))
    lives[:, 0] = 1000 * (0.8**3 + random.exponential(size=count)) ** (1 / 3) - 800
    failures = np.cumsum(lives + repair, axis=1) - repair
    down = np.clip(horizon - failures, 0, repair).sum(axis=1)
    return (failures < horizon).sum(axis=1).mean(), 1 - down.mean() / horizon


@pytest.mark.parametrize("method", ["process", "mixture"])
def test_a_renovation_makes_new_and_the_age_moves_only_the_horizon(study, method):
    settings = f"repair_mean=100 repair_sd=0 horizon=1500 method={method}"
    tables = results_of(study(settings, components=PUMP))
    failures, availability = sampled_renewals(1500, 100)
    long_run = figure(tables, "availability", "long_run")
    assert long_run["value"] == pytest.approx(MEAN_LIFE / (MEAN_LIFE + 100), 1e-7)
    assert_reaches(figure(tables, "availability", "horizon"), availability, 5e-5)
    [papers] = tables["availability"]
    assert papers["availability"] == pytest.approx(long_run["value"])
    assert papers["failures_in_horizon"] == pytest.approx(failures, 2e-3)
    third = one(tables["renewal_times"], event="failure", number=3)
    assert third["mean"] == pytest.approx(mean_of(aged) + 2 * MEAN_LIFE + 200, 1e-6)


@pytest.mark.parametrize("prices", ["", "downtime_cost=1"])
def test_the_range_of_the_availability_is_that_of_new_lives(study, prices):
    """With a price, the draws are taken one by one."""
    components = PUMP.replace("age", "age,error_factor") + ",1.2"
    rows = results_of(study(f"repair_mean=100 {prices}", components=components))["uncertainty"]
    availability = one(rows, quantity="availability")
    for column, stretch in (("p05", 1 / 1.2), ("p95", 1.2)):
        life = MEAN_LIFE * stretch
        assert availability[column] == pytest.approx(life / (life + 100), abs=1e-3)
        expected = mean_of(lambda t, stretch=stretch: lasts(t, 800, 1000 * stretch))
        assert one(rows, quantity="mean")[column] == pytest.approx(expected, 0.02)


def test_a_chance_from_drawn_inputs_is_not_called_exact(study):
    def chance(normal):
        scale = 9000 * 3 ** (normal / 1.6448536)
        return (1 - lasts(365, 100, scale)) * math.exp(-(normal**2) / 2) / math.sqrt(2 * math.pi)

    components = (
        "component,distribution,shape,scale,MTTR,age,error_factor\nfan,weibull,3,9000,2,100,3"
    )
    [row] = results_of(study("forecast_period=365", components=components))["forecast"]
    assert row["method"] == "simulated"
    assert row["failure_probability"] == pytest.approx(integrate.quad(chance, -8, 8)[0], 0.01)
    assert row["expected_failures"] >= row["failure_probability"]


# The time in service.

LINER = "component,failure_mode,distribution,shape,scale,MTTR\nmill,liner,weibull,3,1000,1"
IN_SERVICE = {
    "in a shutdown": ("shutdown\nmill,liner,replace,yearly", "interval\nyearly,0.001,400", 0),
    "in a dated shutdown": (
        "shutdown\nmill,liner,replace,yearly",
        "interval,first\nyearly,0.001,400,300",
        100,
    ),
    "in every second shutdown": (
        "shutdown,every\nmill,liner,replace,yearly,2",
        "interval,first\nyearly,0.001,400,300",
        100,
    ),
    "by the calendar": ("basis,interval,first\nmill,liner,replace,calendar,400,250", None, 150),
}


def in_service(study, age, task, shutdown=None, modes=LINER, **tables):
    return study(
        "forecast_period=200",
        components=f"component,age\nmill,{age}",
        failure_modes=modes,
        tasks=f"component,failure_mode,task,{task}",
        shutdowns=shutdown and f"shutdown,duration,{shutdown}",
        **tables,
    )


@pytest.mark.parametrize("name", IN_SERVICE)
def test_the_time_in_service_allows_for_planned_replacements(study, name):
    task, shutdown, age = IN_SERVICE[name]
    [row] = results_of(in_service(study, 6000, task, shutdown))["forecast"]
    assert row["failure_probability"] == pytest.approx(1 - lasts(200, age), abs=0.003)


def test_a_replacement_by_age_in_service(study):
    """Three in a hundred liners fail before 300, which hardly moves the age of 650 - 2 * 300."""
    tables = results_of(in_service(study, 650, "interval\nmill,liner,replace,300"))
    random = np.random.default_rng(2)
    renewals = np.cumsum(np.minimum(1000 * random.weibull(3, (200_000, 9)), 300), axis=1)
    ages = 650 - np.where(renewals <= 650, renewals, 0).max(axis=1)
    until_replaced = np.minimum(300 - ages, 200)
    chance = 1 - (lasts(until_replaced, ages) * lasts(200 - until_replaced)).mean()
    assert tables["forecast"][0]["failure_probability"] == pytest.approx(chance, abs=0.003)
    expected = mean_of(lambda t: lasts(t, ages[:5000]).mean())
    assert tables["unconditional"][0]["mean"] == pytest.approx(expected, 0.005)


def test_a_mode_without_repair_is_as_old_as_its_last_replacement(study):
    modes = "component,failure_mode,distribution,shape,scale\nmill,liner,weibull,3,1000"
    folder = in_service(study, 6100, "interval\nmill,liner,replace,400", modes=modes)
    assert not errors_of(folder)
    assert results_of(folder)["forecast"][0]["age"] == pytest.approx(100)


def test_a_task_that_was_not_yet_due_has_made_nothing_new(study):
    modes = "component,failure_mode,distribution,shape,scale\nmill,liner,weibull,3,1000"
    folder = in_service(study, 300, "basis,interval\nmill,liner,replace,calendar,400", modes=modes)
    assert results_of(folder)["forecast"][0]["age"] == 300


def test_a_case_does_not_change_the_past(study):
    task = "basis,interval,first\nmill,liner,replace,calendar,400,250"
    folder = in_service(study, 6000, task, scenarios=case("interval,replace mill,900"))
    before, after = results_of(folder)["unconditional"]
    assert before["mean"] == after["mean"] == pytest.approx(mean_of(lambda t: lasts(t, 150)), 0.005)


# A start from the records.

FANS = "component,distribution,shape,scale,MTTR\nfan,weibull,3,1000,1"
BY_THE_CALENDAR = "component,task,basis,interval\nfan,replace,calendar,730"


def orders(*rows):
    return "component,asset,event,start,end\n" + "\n".join(rows)


def test_an_item_without_orders_ages_over_the_observed_time(study):
    folder = study(
        f"{FROM_RECORDS} forecast_period=100",
        components=FANS.replace("MTTR", "MTTR,age") + ",\nvalve,weibull,3,1000,1,100",
        structure="block,arrangement,part,count\nline,series,fan,2\nline,,valve,1",
        work_orders=orders("fan,north,failure,899,900"),
    )
    rows = results_of(folder)["forecast"]
    ages = sorted((row["component"], row["age"]) for row in rows)
    assert ages == [("fan", 100), ("fan", 1000), ("valve", 1100)]
    chance = one(rows, component="valve")["failure_probability"]
    assert chance == pytest.approx(1 - lasts(100, 1100))


def test_an_item_that_cannot_have_gone_without_orders_gets_a_warning(study):
    folder = study(
        FROM_RECORDS,
        components=FANS + "\nvalve,weibull,3,100,1",
        structure="block,arrangement,part\nline,series,fan\nline,,valve",
        work_orders=orders("fan,north,failure,899,900"),
    )
    assert "valve lasted far longer than its distribution allows" in warnings_of(folder)


@pytest.mark.parametrize("method", ["process", "mixture"])
def test_each_asset_has_its_own_age_in_the_papers_tables_and_the_headline(study, method):
    folder = study(
        f"{FROM_RECORDS} method={method}",
        components="component,distribution,shape,scale\nfan,weibull,3,1000",
        structure="block,arrangement,part,count\nhall,series,pair,2\npair,parallel,fan,2",
        work_orders=orders(*(f"fan,{n},replacement,{n}00,{n}00" for n in (1, 3, 6, 9))),
        scenarios=case("count,pair/fan,3") + "\nall new,age,fan,0",
    )
    tables = results_of(folder)

    def hall(time, *added):
        first = either(lasts(time, 900), lasts(time, 700), *added)
        return first * either(lasts(time, 400), lasts(time, 100), *added)

    expected = {
        "baseline": mean_of(hall),
        "case": mean_of(lambda t: hall(t, lasts(t))),
        "all new": mean_of(lambda t: either(lasts(t), lasts(t)) ** 2),
    }
    for scenario, mean in expected.items():
        assert one(tables["conditional"], scenario=scenario)["mean"] == pytest.approx(mean, 1e-6)
        assert mean_life(tables, scenario) == pytest.approx(mean, 1e-6)


def test_a_block_made_perfect_leaves_the_other_assets_their_ages(study):
    folder = study(
        FROM_RECORDS,
        components="component,distribution,shape,scale\nfan,weibull,3,1000",
        structure="block,arrangement,part\nhall,series,north\nhall,,south\nnorth,series,fan\nsouth,series,fan",
        work_orders=orders("fan,1,replacement,100,100", "fan,2,replacement,900,900"),
        shutdowns="shutdown,first,duration\nlate,1e7,1",
    )
    north = one(results_of(folder)["importance"], item="north")
    time = optimize.brentq(lambda t: lasts(t, 100) - 0.95, 0, 1000)
    assert north["value_if_perfect"] == pytest.approx(time, 0.05)


@pytest.mark.parametrize(
    ("replaced", "first", "chance", "said"),
    [
        (300, "", lasts(30, 700) * lasts(335), "go on from each item's last recorded"),
        (200, "", lasts(365), "are overdue by the records"),
        (300, "100", lasts(100, 700) * lasts(265), ""),
    ],
)
def test_the_calendar_goes_on_from_the_last_recorded_replacement(
    study, replaced, first, chance, said
):
    folder = study(
        f"{FROM_RECORDS} forecast_period=365",
        components=FANS,
        tasks=BY_THE_CALENDAR.replace("interval", "interval,first") + f",{first}",
        work_orders=orders(f"fan,north,replacement,{replaced},{replaced}"),
    )
    tables = results_of(folder)
    assert tables["forecast"][0]["failure_probability"] == pytest.approx(1 - chance, abs=0.006)
    assert said in " ".join(row["text"] for row in tables["rules_used"])


def test_each_asset_has_its_own_date(study):
    folder = study(
        f"{FROM_RECORDS} forecast_period=365",
        components=FANS,
        structure="block,arrangement,part,count\nfans,parallel,fan,2",
        tasks=BY_THE_CALENDAR,
        work_orders=orders("fan,north,replacement,300,300", "fan,south,replacement,700,700"),
    )
    chances = {row["asset"]: row["failure_probability"] for row in results_of(folder)["forecast"]}
    expected = {"north": 1 - lasts(30, 700) * lasts(335), "south": 1 - lasts(365, 300)}
    assert chances == pytest.approx(expected, abs=0.008)


def test_an_export_without_planned_work_leaves_the_replacements_to_the_tasks(study):
    folder = study(
        f"{FROM_RECORDS} forecast_period=100",
        components=FANS,
        tasks="component,task,basis,interval,first\nfan,replace,calendar,400,150",
        work_orders=orders("fan,north,failure,99,100"),
    )
    assert results_of(folder)["forecast"][0]["age"] == 250


def test_a_whole_item_is_replaced_at_the_age_that_its_records_give(study):
    """It was replaced 300 ago, so at 100 it is 400 old, and down for 10."""
    folder = study(
        f"{FROM_RECORDS} horizon=200",
        failure_modes="component,failure_mode,distribution,mean,MTTR\nmill,liner,fixed,9000,1\nmill,gear,fixed,9000,1",
        tasks="component,task,interval,duration\nmill,replace,400,10",
        work_orders="component,failure_mode,event,start,end\nmill,,replacement,700,700\nmill,gear,failure,800,801",
    )
    assert headline(folder)["availability"]["value"] == pytest.approx(190 / 200)


def test_the_records_leave_the_long_run_alone(study):
    folder = study(FROM_RECORDS, components=FANS, work_orders=orders("fan,north,failure,100,101"))
    row = headline(folder)["availability"]
    assert row["method"] == "exact"
    assert row["value"] == pytest.approx(MEAN_LIFE / (MEAN_LIFE + 1))


def test_the_forecasts_low_case_is_left_out_where_a_weekly_round_gives_another(study):
    """Within two days, a weekly round may hold no night at all."""
    tables = {
        "components": "component,MTBF,MTTR,capacity\npump,1e6,1,100",
        "operation_states": "operation_state,probability,demand\nday,0.5,100\nnight,0.5,20",
    }
    [short] = results_of(study("forecast_period=48", **tables))["output_forecast"]
    assert short["output"] == pytest.approx(48 * 60, 1e-3) and math.isnan(short["output_p10"])
    [long] = results_of(study("forecast_period=8760", **tables))["output_forecast"]
    assert long["output_p10"] == pytest.approx(8760 * 60, 1e-3)
