"""Page one as a memo, the spreadsheet, and the index."""

import re
from html import unescape

import openpyxl
import pytest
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
    return " ".join(unescape(re.sub("<[^>]*>", " ", page_one(tmp_path))).split())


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
    assert ("Nothing is worth doing" in front) == (factor == 0.99)


def test_what_would_not_pay_within_ten_years_is_not_advised(tmp_path):
    upgrades = "upgrade,change,target,value,cost\nnew_seals,rate_factor,main_pump,0.5,5000"
    assert "Nothing is worth doing" in words(
        tmp_path, UNIT | {"upgrades": upgrades}, "downtime_cost,1"
    )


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


def test_the_index_puts_a_missed_limit_first_and_tells_the_change(tmp_path):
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
