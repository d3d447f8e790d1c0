"""A stop or a wait that begins in a period counts with its whole length."""

import math

import pytest
from figures import assert_reaches, figure
from studies import one, results_of
from traced import Traced, block, fixed

DAY_SHIFT = "crew,size,hours\nfitters,1,06:00-18:00"
ONE_FITTER = "crew,size\nfitters,1"
HALF_YEAR = 4380


def replacement(basis, interval, duration=4):
    return f"component,task,basis,interval,duration\npump,replace,{basis},{interval},{duration}"


def kits(lead_time):
    return f"spare,stock,lead_time\nkit,0,{lead_time}"


def real_interval(folder):
    return one(results_of(folder)["task_use"])["real_interval"]


def mean_stop(folder, period="horizon"):
    return figure(results_of(folder), "mean_stop", period)


@pytest.mark.parametrize("basis", ["age", "calendar"])
@pytest.mark.parametrize("horizon", [65, 70, 100])
def test_a_pause_of_a_replacement_is_no_delay(study, basis, horizon):
    """It begins on time at 16:00, pauses from hour 66 to 78, and ends at 80."""
    folder = study(
        f"horizon={horizon}",
        components=fixed("pump,10000,1,fitters", more="crew"),
        crews=DAY_SHIFT,
        tasks=replacement(basis, 64),
    )
    assert real_interval(folder) == pytest.approx(64)


@pytest.mark.parametrize(("basis", "expected"), [("age", 78), ("calendar", 68)])
@pytest.mark.parametrize("horizon", [70, 100])
def test_a_replacement_that_is_due_at_night_waits_for_the_morning(basis, expected, horizon):
    """It is due at 68 and begins at 78. The calendar's next date does not move."""
    details = Traced(
        horizon,
        components=fixed("pump,10000,1,fitters", more="crew"),
        crews=DAY_SHIFT,
        tasks=replacement(basis, 68),
    ).outcome.details
    assert list(details.real_intervals.values()) == pytest.approx([expected])
    assert details.crews["fitters"].mean_wait == pytest.approx(10)


@pytest.mark.parametrize(("basis", "expected"), [("age", 350), ("calendar", 300)])
@pytest.mark.parametrize("horizon", ["horizon=520", ""])
def test_a_replacement_that_waits_past_its_next_dates(study, basis, expected, horizon):
    """Each waits 250 hours for its spare. By the calendar, two dates in three pass meanwhile."""
    folder = study(
        horizon,
        components="component,distribution,shape,mean,repair_mean,spare\npump,weibull,10,5000,1,kit",
        spares=kits(250),
        tasks=replacement(basis, 100),
    )
    assert real_interval(folder) == pytest.approx(expected)
    assert one(results_of(folder)["stock_use"])["mean_wait"] == pytest.approx(250)


def test_an_age_beyond_the_replacement_age_at_the_start_is_no_delay(study):
    """The replacement is due at midnight, and waits six hours for the crew."""
    folder = study(
        "horizon=50",
        components=fixed("pump,10000,1,fitters,500", more="crew,age"),
        crews=DAY_SHIFT,
        tasks=replacement("age", 64),
    )
    assert real_interval(folder) == pytest.approx(64 + 6)


def test_with_no_stock_every_job_waits_the_lead_time(study):
    folder = study(
        "horizon=43800 precision=0.05",
        components="component,distribution,shape,MTBF,MTTR,spare\npump,weibull,2,150000,48,kit",
        spares=kits(4368),
    )
    assert one(results_of(folder)["stock_use"])["mean_wait"] == pytest.approx(4368)
    for period in ("horizon", "long_run"):
        assert mean_stop(folder, period)["value"] == pytest.approx(4368 + 48, abs=5)


def test_a_wait_for_the_crew_that_the_horizon_cuts_off_counts_in_full():
    """One job begins at 10 and takes 100 hours. The other waits from 20 to 110, and ends at 115."""
    components = fixed("a,10,100,fitters", "b,20,5,fitters", more="crew")
    outcome = Traced(
        30, components=components, structure=block("series", "a", "b"), crews=ONE_FITTER
    ).outcome
    assert outcome.details.crews["fitters"].mean_wait == pytest.approx((0 + 90) / 2)
    assert outcome.rate("stop_time").mean() * 30 == pytest.approx(105)
    assert outcome.rate("down").mean() * 30 == pytest.approx(20)
    assert outcome.details.crews["fitters"].utilisation == pytest.approx(20 / 30)


def test_a_renovation_ends_a_wait():
    """The job waits from 10 until the other item is lost at 40."""
    outcome = Traced(
        20,
        "repair_mean=5 repair_sd=0",
        components=fixed("a,10,1,kit", "b,40,,", more="spare"),
        structure=block("series", "a", "b"),
        spares=kits(1000),
    ).outcome
    assert outcome.details.spares["kit"].mean_wait == pytest.approx(30)
    assert outcome.rate("stop_time").mean() * 20 == pytest.approx(35)


def test_a_job_that_is_never_served_leaves_no_mean_wait():
    """Two urgent items take turns to keep the fitter busy for ever."""
    components = fixed(
        "a,1,10,fitters,1", "b,2,10,fitters,1", "c,3,10,fitters,2", more="crew,priority"
    )
    outcome = Traced(
        30, components=components, structure=block("series", "a", "b", "c"), crews=ONE_FITTER
    ).outcome
    assert math.isnan(outcome.details.crews["fitters"].mean_wait)


@pytest.mark.parametrize("repair_sd", [0, HALF_YEAR, 2 * HALF_YEAR])
def test_the_formula_gives_the_mean_repair_time_as_one_item_s_mean_stop(study, repair_sd):
    components = f"component,mean,repair_mean,repair_sd\npump,8760,{HALF_YEAR},{repair_sd}"
    row = mean_stop(study("horizon=8760", components=components))
    assert row["method"] == "numerical"
    assert row["value"] == pytest.approx(HALF_YEAR)


def test_the_mean_stop_of_a_renovated_plant_is_the_renovation(study):
    settings = f"horizon=8760 repair_mean={HALF_YEAR}"
    row = mean_stop(study(settings, components="component,mean\npump,8760"))
    assert row["value"] == pytest.approx(HALF_YEAR)


def test_a_hidden_failure_lasts_until_a_test_after_the_horizon(study):
    """It comes at 1 / rate - H / (exp(rate H) - 1) on average, if it comes before H."""
    folder = study(
        "horizon=400",
        components="component,mean,repair_mean\npump,2000,10",
        tasks="component,task,interval\npump,test,1000",
    )
    failure = 2000 - 400 / math.expm1(400 / 2000)
    assert mean_stop(folder)["value"] == pytest.approx(1000 - failure + 10, rel=1e-4)


@pytest.mark.parametrize(("repair", "method"), [(24, "numerical"), (HALF_YEAR, "simulated")])
@pytest.mark.parametrize("arrangement", ["series", "parallel"])
def test_the_mean_stop_of_two_items_is_that_of_their_markov_chain(
    study, arrangement, repair, method
):
    """In parallel either repair ends it. In series the other item may fail meanwhile."""
    folder = study(
        "horizon=8760",
        components=f"component,mean,repair_mean\npump,8760,{repair}",
        structure=f"block,arrangement,part,count\nplant,{arrangement},pump,2",
    )
    expected = repair / 2 if arrangement == "parallel" else repair * (1 + repair / 8760 / 2)
    row = mean_stop(folder)
    assert row["method"] == method
    assert_reaches(row, expected, within=0.04)
    if method == "numerical":
        assert row["value"] == pytest.approx(expected, rel=1e-4)
    assert figure(results_of(folder), "availability")["method"] == "numerical"


@pytest.mark.parametrize(("lead_time", "method"), [(0, "numerical"), (5, "simulated")])
def test_a_stop_that_never_ends_leaves_no_mean_stop(study, lead_time, method):
    """The pump goes on failing for ever after the frame has."""
    tables = results_of(
        study(
            "horizon=1000",
            components="component,mean,repair_mean,spare\npump,100,1,kit\nframe,2000,,",
            structure=block("series", "pump", "frame"),
            spares=kits(lead_time),
        )
    )
    row = figure(tables, "mean_stop", "horizon")
    assert math.isnan(row["value"]) and "never end" in row["reason"]
    availability = figure(tables, "availability", "horizon")
    assert (availability["method"], availability["reason"]) == (method, "")
    frame = 2 * -math.expm1(-1 / 2)
    assert_reaches(availability, frame * 100 / (101 + lead_time), error=2e-4)
    assert one(tables["stock_use"])["mean_wait"] == pytest.approx(lead_time)
