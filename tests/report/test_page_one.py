"""Page one as a memo, the spreadsheet, and the index."""

import re

import openpyxl
import pytest
from report_checks import words_of
from studies import SMALL, make_reports, page_one, write_study

from relmodels.pipeline.index import write_index
from relmodels.pipeline.project import Project
from relmodels.report import wording
from relmodels.report.workbook import results_workbook

# One unit that is up 90 / (90 + 10) of the time.
UNIT = {"components": "component,label,mean,repair_mean\nmain_pump,the feed pump,90,10"}
# Two in series under one fitter: up 1 / (1 + 2 / 9 + 2 / 81) of the time.
PAIR = {
    "components": "component,mean,repair_mean,crew\nunit,90,10,fitters",
    "structure": "block,arrangement,part,count\nline,series,unit,2",
    "crews": "crew,size\nfitters,1",
}


def words(tmp_path, tables, *settings):
    write_study(
        tmp_path, tables | {"settings": "\n".join(["setting,value", "time_unit,hour", *settings])}
    )
    return words_of(page_one(tmp_path))


@pytest.mark.parametrize(
    ("tables", "limit", "verdict"),
    [
        (UNIT, 0.85, "The target is met: the plant is up 90 % of the time."),
        (
            UNIT,
            0.95,
            "The target is not met: the availability is 90 %; the least acceptable is 95 %.",
        ),
        (PAIR, 81 / 101, "The target is too close to call"),
    ],
)
def test_the_verdict(tmp_path, tables, limit, verdict):
    assert verdict in words(tmp_path, tables, f"min_availability,{limit}")


@pytest.mark.parametrize("factor", [0.5, 0.99])
def test_an_action_or_that_nothing_pays(tmp_path, factor):
    upgrades = f"upgrade,change,target,value,cost\nnew_seals,rate_factor,main_pump,{factor},1000"
    settings = ("downtime_cost,1", "currency,EUR", "revision,B", "as_of,2026-01-05")
    front = words(tmp_path, UNIT | {"upgrades": upgrades}, *settings)
    assert "As of 2026-01-05 · Revision B" in front and "_" not in front
    # Down 10 / 100 of the year before, and 10 / 190 after: 415 hours less.
    assert (bool(re.search(r"Buy new seals. 1,000 EUR .* 2.4 years", front))) == (factor == 0.5)
    assert ("Nothing that was tried is worth doing" in front) == (factor == 0.99)


def test_what_would_not_pay_within_ten_years_is_not_advised(tmp_path):
    upgrades = "upgrade,change,target,value,cost\nnew_seals,rate_factor,main_pump,0.5,5000"
    assert "Nothing that was tried is worth doing" in words(
        tmp_path, UNIT | {"upgrades": upgrades}, "downtime_cost,1"
    )


def test_at_most_three_actions_are_named(tmp_path):
    header = (
        "fleet,working,mean_time_to_failure,mean_repair_time,max_hot_spares,required_availability"
    )
    fleets = "\n".join([header, *(f"{name},1,90,10,1,0.95" for name in "abcd")])
    front = words(tmp_path, {"fleets": fleets})
    assert front.count("keep 1 hot and 0 cold spares") == 3
    assert "The sections give 1 further action." in front


def test_few_and_short_records_are_warned_of(tmp_path):
    # One failure in 51 hours of service gives a mean life of 51 hours, and no record is over 1.
    tables = {
        "components": "component,distribution\npump,exponential",
        "lifetimes": "component,time,failed,count\npump,1,yes,1\npump,1,no,50",
    }
    front = words(tmp_path, tables, "samples,16")
    assert "Fewer than ten failures are on record for pump" in front
    assert "The records of pump end at 1 hour" in front and "extrapolation" in front


def test_both_figures_are_given_where_the_switching_is_not_known(tmp_path):
    # Quick switching gives the mean rate, 0.505. With none, the mean life is (100 + 1) / 2.
    tables = {
        "components": "component,operation_state,rate\nplant,day,0.01\nplant,night,1",
        "operation_states": "operation_state,probability\nday,0.5\nnight,0.5",
    }
    front = words(tmp_path, tables, "precision,0.1")
    assert re.search(r"If they never did, the expected life is 50.5 hours, not (1\.9|2)", front)


def test_open_and_incomplete_orders_are_warned_of(tmp_path):
    # The last order is open for 6 hours, beside 4 of finished repairs.
    orders = "component,start,end\npump,10,12\npump,30,\npump,50,52\npump,94,"
    front = words(tmp_path, {"work_orders": orders}, "records_from,0", "records_to,100")
    assert "60 % of the downtime of pump comes from 1 order with no end" in front
    assert "For pump, 1 outage lack a start or an end" in front


def test_a_log_that_is_short_is_warned_of(tmp_path):
    # Each state has 3 hours. Three stays in a end, but only two in b, so its mean stay is 1.5.
    stays = ["a,0,0.5", "b,0.5,2", "a,2,3", "b,3,3.5", "a,3.5,5", "b,5,6"]
    front = words(tmp_path, {"operation_log": "\n".join(["operation_state,start,end", *stays])})
    assert re.search(
        "The log is short: (a takes 50 % of it, and 40|b takes 50 % of it, and 60)", front
    )


def test_a_plant_that_only_slows_gets_no_warning_of_that(tmp_path):
    tables = {"components": "component,mean,repair_mean,capacity,capacity_loss\npump,90,10,10,0.5"}
    assert "only slow" not in words(tmp_path, tables, "precision,0.1")
    report = (tmp_path / "results/plant/report.html").read_text()
    assert "No failure can stop this plant." in report


def test_a_task_that_is_done_late_is_warned_of(tmp_path):
    # Each replacement waits 200 hours for its spare, so it comes at the age of 300.
    tables = {
        "components": "component,label,mean,repair_mean,spare\npump,the feed pump,100000,1,kit",
        "spares": "spare,stock,lead_time\nkit,0,200",
        "tasks": "component,task,interval\npump,replace,100",
    }
    front = words(tmp_path, tables, "horizon,5000", "precision,0.3")
    assert "to replace the feed pump every 100 hours is really done every 300 hours" in front


def test_a_column_has_one_unit():
    cells = [wording.duration(value, "year") for value in (1.41, 4.42, 0.5)]
    assert wording.in_one_unit(cells) == ["1.41 years", "4.42 years", "0.5 years"]
    assert wording.span(6.371, 6.372, "year") == "about 6.37 years"


def test_the_spreadsheet_keeps_text_and_repeats(tmp_path):
    write_study(tmp_path, SMALL | {"scenarios": "scenario,change,target\n=1+1,hot_reserve,pump"})
    results = make_reports(tmp_path, last="report")
    sheet = openpyxl.load_workbook(results / "results.xlsx")["headline"]
    rows = {(row[0].value, row[1].value): row for row in sheet.iter_rows()}
    assert rows["=1+1", "mean"][0].data_type == "s"
    assert rows["baseline", "mean"][3].value == pytest.approx(1)
    assert results_workbook(results / "tables") == (results / "results.xlsx").read_bytes()


def test_the_index_puts_a_missed_limit_first_and_tells_the_change(tmp_path, monkeypatch):
    monkeypatch.setattr("relmodels.pipeline.publishing.to_pdf", lambda html: b"")
    for name, limit in (("a", 0.01), ("b", 1)):
        write_study(
            tmp_path, SMALL | {"settings": f"{SMALL['settings']}\nmin_risk_time,{limit}"}, name
        )
        make_reports(tmp_path, name)
    write_study(tmp_path, {"components": SMALL["components"].replace("0.5", "1.5")}, "a")
    make_reports(tmp_path, "a")
    write_index(Project(tmp_path))
    index = (tmp_path / "results/index.html").read_text()
    assert index.index('href="b/') < index.index('href="a/') < index.index("Risk time down 50")


def test_a_case_that_never_stops_says_nothing_of_the_baseline(study, tmp_path):
    study(
        "precision=0.1",
        components="component,mean,repair_mean,capacity\npump,90,10,50",
        scenarios="scenario,change,target,value\nbypass,capacity_loss,pump,0.5",
    )
    html = (make_reports(tmp_path, last="report") / "report.html").read_text()
    assert "chance that the system has stopped after" in html
    assert "No failure can stop this plant" not in html


def test_cases_of_a_plant_with_an_output_are_judged_by_the_output(study, tmp_path):
    """Twice the demand leaves the downtime as it is, and takes the loss from 10 to 55 %."""
    study(
        "precision=0.1",
        components="component,mean,repair_mean,capacity\npump,90,10,50",
        scenarios="scenario,change,value\nboom,demand,x2",
    )
    front = page_one(tmp_path)
    assert "450 % more lost output" in front and "no change" not in front
