"""Shifts, shutdowns and the demand profile, from tables to figures. All inputs are invented."""

import numpy as np
import pytest
from figures import assert_reaches, figure, headline
from scipy.linalg import expm
from studies import one, results_of

PRESS = "component,mean,repair_mean,crew,capacity\npress,100,4,fitters,10"
DAY_SHIFT = "crew,size,hours\nfitters,1,08:00-16:00"


def test_a_day_shift_against_the_markov_chain_on_the_time_of_day(study):
    minute = {on: expm(np.array([[-0.01, 0.01], [0.25 * on, -0.25 * on]]) / 60) for on in (0, 1)}
    chances, up = np.array([1.0, 0.0]), []
    for step in range(20 * 1440):
        chances = chances @ minute[int(8 * 60 <= step % 1440 < 16 * 60)]
        up.append(chances[0])
    figures = headline(study(components=PRESS, crews=DAY_SHIFT))
    assert_reaches(figures["availability"], np.mean(up[-1440:]))


def test_a_day_shift_with_a_fixed_repair_time(study):
    """The value is that of a Markov chain on the time of day and the work that is left."""
    press = "component,mean,repair_mean,repair_sd,crew\npress,100,4,0,fitters"
    assert_reaches(headline(study(components=press, crews=DAY_SHIFT))["availability"], 0.890038)


@pytest.mark.parametrize(
    "tables",
    [{"crews": "crew,size,hours\nfitters,1,24/7"}, {"demand_profile": "start,factor\n0,1\n100,1"}],
)
def test_hours_without_a_break_and_a_profile_of_one_change_nothing(study, tables):
    plain = {"components": PRESS, "crews": "crew,size\nfitters,1"}
    before, after = (headline(study("horizon=500", **plain | more)) for more in ({}, tables))
    assert {q: row["value"] for q, row in after.items()} == {
        q: row["value"] for q, row in before.items()
    }


def test_the_long_run_favours_no_phase_of_the_shutdowns(study):
    folder = study(
        components="component,mean,repair_mean\npress,1e7,1",
        shutdowns="shutdown,first,interval,duration,cost\nyearly,300,1 year,10 days,8760",
    )
    figures = headline(folder)
    assert_reaches(figures["availability"], 355 / 365 / (1 + 1e-7))
    assert_reaches(figures["cost_rate"], 1)
    assert figures["availability_excluding_planned"]["value"] > 0.99999


def test_a_shutdown_that_renews_against_the_renewal_function(study):
    """Each cycle starts new, and its first terms are F and F * F of the Weibull life."""
    folder = study(
        "horizon=10000",
        components="component,distribution,shape,scale,repair_mean,repair_cost\npress,weibull,2,2000,0,1000",
        shutdowns="shutdown,first,interval,duration\nyearly,900,1000,100",
        tasks="component,task,shutdown\npress,replace,yearly",
    )
    x = (900 / 2000) ** 2
    assert_reaches(headline(folder)["cost_rate"], x - x**2 / 3 + x**3 * 4 / 45, 2e-4)


def test_the_search_finds_the_interval_of_a_shutdown(analyse):
    """With minimal repair the cost rate is (C + c (T / scale) ** 2) / T, which is least at 500."""
    tables = analyse(
        "precision=0.02",
        "hour",
        components="component,distribution,shape,scale,repair_mean,repair_cost,age_removed\npress,weibull,2,250,0,100,0",
        shutdowns="shutdown,interval,duration,cost,min_interval,max_interval\nyearly,2000,0.01,400,100,3000",
        tasks="component,task,shutdown\npress,replace,yearly",
    )
    assert 380 < one(tables["support_levers"], subject="yearly")["best"] < 660
    assert one(tables["actions"], kind="support")["after"] == pytest.approx(1.6, rel=0.05)


def test_the_years_are_real_years_and_follow_the_profile(analyse):
    tables = analyse(
        "horizon=730 start_date=2027-07-01 demand=10 precision=0.05",
        components="component,mean,repair_mean,capacity\npress,90,10,12",
        demand_profile="start,factor\n2028-01-01,1.5",
    )
    years = tables["production_years"]
    assert list(years["year"]) == [2027, 2028, 2029]
    assert list(years["demand"]) == pytest.approx([1840, 366 * 15, 180 * 15])
    assert list(years["length"]) == pytest.approx([184 / 365, 1, 180 / 365])
    middle = one(years, year=2028)
    assert middle["output"] == pytest.approx(366 * 12 * 0.9, rel=0.01)
    assert middle["output_p10"] < middle["output_p50"] < middle["output_p90"]
    assert years["output"].sum() == pytest.approx(
        730 * figure(tables, "output_rate")["value"], rel=0.01
    )
    assert "profile" in figure(tables, "availability", "long_run")["reason"]


@pytest.mark.slow
def test_an_hourly_profile_for_twenty_years(study):
    rows = "\n".join(f"{hour},{1 + hour % 2}" for hour in range(175_200))
    folder = study(
        "horizon=175200 demand=4 precision=0.2",
        components="component,mean,repair_mean,capacity\npress,900,100,10",
        demand_profile=f"start,factor\n{rows}",
    )
    [row] = [r for r in results_of(folder)["baseline_figures"] if r["quantity"] == "output_rate"]
    assert_reaches(row, 0.9 * 6)
