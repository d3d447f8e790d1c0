"""The report on a small plant with an output, which one run serves."""

import re
import shutil

import pytest
from report_checks import assert_printed, assert_readable_on_its_own, words_of
from studies import make_reports, one, pdf_pages, settings_table, write_study

from relmodels.report.pages.document import build_report
from relmodels.result_tables import read_rows
from relmodels.storage import write_table

YEAR = 8760
MEGATONNES = YEAR / 1e6
# Independent items in series, which can carry 1000 of a demand of 1020.
UP = {"mill": 0.9, "belt": 0.95, "fan": 0.98, "gate": 0.99}
AVAILABILITY = 0.9 * 0.95 * 0.98 * 0.99
OUTPUT = 1000 * AVAILABILITY
# Half the mill's failures take it from 90 / 100 to 180 / 190.
GAINED_OUTPUT = OUTPUT * (180 / 190 / 0.9 - 1)
PLANT = {
    "settings": settings_table(
        "demand=1020 output_unit=t lost_output_cost=2 currency=EUR precision=0.1", "hour"
    ),
    "components": """component,mean,repair_mean,capacity
        mill,90,10,1000\nbelt,95,5,\nfan,98,2,\ngate,99,1,""",
    "structure": "block,arrangement,part\n" + "\n".join(f"line,series,{name}" for name in UP),
    "scenarios": "scenario,change,target,value\nharder_liners,rate_factor,mill,0.5\nsame,rate_factor,fan,1",
    "upgrades": "upgrade,change,target,value,cost\nnew_liners,rate_factor,mill,0.5,2000000",
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    project = tmp_path_factory.mktemp("small_plant")
    write_study(project, PLANT)
    return make_reports(project)


@pytest.fixture(scope="module")
def pages(results):
    return pdf_pages(results / "report.pdf")


def table(results, name):
    return read_rows(results / f"tables/{name}.csv")


def test_page_one_gives_the_output_and_the_action(pages):
    saving = 2 * GAINED_OUTPUT * YEAR
    for pattern, value in {
        "Output # Mt a year": OUTPUT * MEGATONNES,
        "Demand: # Mt a year": 1020 * MEGATONNES,
        "Production availability # %": 100 * OUTPUT / 1020,
        "Availability # %": 100 * AVAILABILITY,
        "Cost # million EUR": 2 * (1020 - OUTPUT) * YEAR / 1e6,
        r"Buy new liners\. # million EUR": 2,
        r"Buy new liners\. .*? # years": 2e6 / saving,
    }.items():
        assert_printed(pages[0], pattern, value)
    assert f"{round(saving, -3):,.0f} EUR" in pages[0]


def test_page_one_names_the_three_largest_losses(results, pages):
    named = pages[0].partition("The largest losses")[2].partition("What to do")[0]
    lines = re.findall(r"(\w+) [\d.,]+ M?t a year ([\d.]+) %", named)
    assert [name for name, _ in lines] == ["Mill", "Belt", "Bottleneck"]
    mill = one(table(results, "loss_parts"), scenario="baseline", grouping="mode", type="mill")
    assert_printed(lines[0][1], "#", 100 * mill["share_of_loss"])


def test_the_best_case_is_named_and_one_that_changes_nothing_is_not_measurable(results, pages):
    assert "The best what-if case is 'harder liners'" in pages[0]
    assert re.search(r"Same [\d.]+ % none seen", words_of((results / "report.html").read_text()))


def test_the_sections_are_in_the_order_of_a_ram_report(results):
    keys = re.findall(r'<section id="(\w+)"', (results / "report.html").read_text())
    order = ["summary", "plant", "losses", "scenarios", "plan", "data", "methods"]
    assert [key for key in keys if key in order] == order


def test_the_pdf_is_well_laid_out_and_in_whole_words(results, pages):
    assert_readable_on_its_own(results)
    before_the_inputs = " ".join(pages).rpartition("The inputs as they were understood")[0]
    assert (
        re.findall(r"and \d+ more|\N{HORIZONTAL ELLIPSIS}|\w_\w+|papers", before_the_inputs) == []
    )


def test_the_report_prints_the_tables_amounts_and_verdicts_and_makes_none(results, tmp_path):
    assert "So reliability has the most to gain" in words_of((results / "report.html").read_text())
    for folder in ("tables", "inputs"):
        shutil.copytree(results / folder, tmp_path / folder)
    edits = {"demand": 5e6 / YEAR, "most_to_gain": "capacity"}
    rows = [row | edits for row in table(results, "loss_summary")]
    write_table(tmp_path / "tables/loss_summary.csv", list(rows[0]), (row.values() for row in rows))
    report = words_of(build_report(tmp_path, "plant", {}).html)
    assert "Demand: 5 Mt a year" in report and "So capacity has the most to gain" in report
