"""The report says what its figures are of, and over which period. All inputs are invented."""

import re

import pytest
from report_checks import words_of
from studies import make_reports, one, page_one, results_of

from relmodels.report import wording

# From new it is up 0.5 + 0.5 (1 - exp(-2)) / 2 = 71.6 % of its first 100 hours.
UNIT = "component,mean,MTTR\npump,100,100"
LINE = "component,MTBF,MTTR,capacity\nfeeder,980,20,150\nP1,90,10,50\nP2,90,10,50\nscreen,995,5,130"
PUMPS = "line,series,feeder\nline,,pumps\nline,,screen\npumps,parallel,P1\npumps,,P2"


def front(tmp_path):
    return words_of(page_one(tmp_path))


def report(tmp_path):
    return words_of((make_reports(tmp_path, last="report") / "report.html").read_text())


def test_a_short_horizon_is_named_beside_the_long_run(study, tmp_path):
    study("horizon=100", components=UNIT)
    page = front(tmp_path)
    assert "up 71.6 % of the time" in page
    assert "Availability and rates are means over the first 100 hours" in page
    assert "In the long run the availability is 50 %, not 71.6 %" in page
    assert "Amounts a year are scaled up from a horizon of 100 hours." in page


@pytest.mark.parametrize(
    ("horizon", "period"), [("", "in the long run"), ("horizon=8760", "over the first 8,760 hours")]
)
def test_periods_that_agree_get_no_warning(study, tmp_path, horizon, period):
    study(f"{horizon} min_availability=0.4", components=UNIT)
    page = front(tmp_path)
    assert f"Availability and rates are means {period}" in page
    assert "Read with care" not in page


def test_a_life_alone_has_no_period(study, tmp_path):
    study("horizon=100", components="component,mean\npump,100")
    assert "Availability and rates" not in front(tmp_path)


def test_a_target_that_the_horizon_misses_is_warned_of(study, tmp_path):
    """The rope lasts 1,000 hours and has 10 left. Its renovation takes 20 of the first 100."""
    folder = study(
        "horizon=100 repair_mean=20 repair_sd=0 min_availability=0.97",
        components="component,distribution,mean,age\nrope,fixed,1000,990",
    )
    [limit] = results_of(folder)["limits"]
    assert (limit["period"], limit["verdict"]) == ("long_run", "met")
    assert (limit["other_value"], limit["other_verdict"]) == (pytest.approx(0.8), "not_met")
    page = front(tmp_path)
    said = r"Over the first 100 hours the availability is 80(\.0)? %, and its target is not met"
    assert re.search(said, page), page


def test_a_verdict_that_changes_by_a_small_difference_is_warned_of(study, tmp_path):
    """Over 2,000 hours it is up 0.5 + 0.5 / 40 = 51.25 % of the time."""
    folder = study("horizon=2000 min_availability=0.505", components=UNIT)
    row = one(results_of(folder)["headline"], quantity="availability", period="long_run")
    assert not row["period_matters"]
    assert "In the long run the availability is 50 %, and its target is not met" in front(tmp_path)


@pytest.mark.parametrize(
    ("more", "structure", "parts"),
    [
        ("", PUMPS, "pumps"),
        ("supply=110", PUMPS, "pumps"),
        ("", "line,series,feeder\nline,,P1\nline,,P2\nline,,screen", "P1; P2"),
        ("", "all,parallel,line\nall,,P2\nline,series,feeder\nline,,P1\nline,,screen", "P1; P2"),
    ],
)
def test_the_bottleneck_is_the_parts_that_limit(study, more, structure, parts):
    folder = study(
        f"demand=120 precision=0.2 {more}",
        components=LINE,
        structure=f"block,arrangement,part\n{structure}",
    )
    assert one(results_of(folder)["bottlenecks"])["parts"] == parts


def test_stages_that_are_as_narrow_are_all_the_bottleneck(study):
    folder = study(
        "demand=120 precision=0.2",
        components=LINE,
        structure="block,arrangement,part\nline,series,feeder\nline,,P1\nline,,bin\nline,,P2\n"
        "line,,screen",
        buffers="buffer,size\nbin,100",
    )
    assert one(results_of(folder)["bottlenecks"])["parts"] == "P1; P2"


def test_the_bottleneck_of_a_network_is_its_narrowest_cut(study):
    folder = study(
        "demand=120 precision=0.2",
        components=LINE,
        structure="block,arrangement,part,from,to\nnet,network,feeder,in,a\nnet,,P1,a,b\n"
        "net,,P2,a,b\nnet,,screen,b,out",
    )
    assert one(results_of(folder)["bottlenecks"])["parts"] == "P1; P2"


def test_the_cost_of_the_bottleneck_is_not_laid_to_failures(study, tmp_path):
    """The pumps carry 20 less than the demand, at 10 each: 200 an hour, or 1.75 million a year."""
    folder = study(
        "demand=120 lost_output_cost=10 downtime_cost=500",
        components=LINE,
        structure=f"block,arrangement,part\n{PUMPS}",
    )
    row = one(results_of(folder)["costs"], kind="lost_output")
    assert row["bottleneck_cost_rate"] == pytest.approx(200)
    text = report(tmp_path)
    assert "Of that, 1.75 million a year is the output that the bottleneck loses" in text
    assert "Failures and maintenance cost" not in text
    assert "the bottleneck is the capacity of pumps" in text
    assert "Cost of lost output and downtime" in text
    assert "Time short of demand 100 %" in text
    assert "99.9999999" not in text


def test_a_plant_that_is_down_for_good_has_no_rare_stops(study, tmp_path):
    study(
        "horizon=8760 precision=0.1",
        components="component,MTBF,MTTR,capacity\nA,500,20,100\nB,500,20,100\nkiln,5000,,80",
        structure="block,arrangement,part\nline,series,pair\nline,,kiln\npair,standby,A\npair,,B",
    )
    text = report(tmp_path)
    assert "In the long run, the plant ends up down for good" in text
    assert "so rare" not in text
    assert "99.9999999" not in text


def test_page_one_says_which_stops_it_counts(study, tmp_path):
    study(
        "precision=0.2",
        components="component,MTBF,MTTR\nmill,1000,10",
        shutdowns="shutdown,interval,duration\nstop,4000,48",
    )
    page = front(tmp_path)
    assert "Until the risk of an unplanned stop reaches 5 %" in page
    assert "Stops, planned ones included" in page


def test_a_plant_that_cannot_stop_is_up_all_the_time(study, tmp_path):
    study(
        "precision=0.2 min_availability=1",
        components="component,mean,MTTR,capacity,capacity_loss\npump,90,10,10,0.5",
    )
    assert "the availability is 100 %; the least acceptable is 100 %" in front(tmp_path)


def test_a_bound_needs_no_about():
    bound = wording.percent(1 - 1e-13)
    assert wording.between(bound, bound) == bound


def test_an_age_and_the_forecast_period_keep_their_digits(study, tmp_path):
    study(
        "start_from=records records_from=0 records_to=365 forecast_period=125 precision=0.2",
        components="component,distribution,shape,scale,MTTR\npump,weibull,2,300,5",
        structure="block,arrangement,part,count\npair,parallel,pump,2",
        work_orders="component,asset,start,end\npump,a,100,105",
    )
    text = report(tmp_path)
    assert "Pump (copy 2) 365 hours" in text
    assert "In the first 125 hours" in text
