"""The ore terminal's report, on paper and in a browser. It is run briefly and without its searches."""

import re
from collections import defaultdict

import pytest
from report_checks import assert_printed
from studies import copy_example, make_reports, pdf_pages, write_study

from relmodels.report.losses import Losses
from relmodels.report.study_results import StudyResults
from relmodels.result_tables import read_rows

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=alert(1)></script>"
YEAR = 8760


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    project = tmp_path_factory.mktemp("terminal")
    study = copy_example(project, "ore_terminal")

    def text(table):
        return (study / f"{table}.csv").read_text()

    tables = {
        "settings": text("settings").replace("20 years", "3 years") + "precision,0.5",
        "structure": text("structure").replace("Screen house", MARKUP),
        "scenarios": "scenario,change,target,value\nspare gearbox,stock,wheel gearbox,1",
        "upgrades": "upgrade,change,target,value,cost\nfaster repair,MTTR,*,x0.5,1000000",
        **{name: text(name).replace(",max_", ",note ") for name in ("crews", "spares", "buffers")},
    }
    write_study(project, tables, "ore_terminal")
    return make_reports(project, "ore_terminal")


def baseline(results, table):
    return [r for r in read_rows(results / f"tables/{table}.csv") if r["scenario"] == "baseline"]


def leading(results):
    return {
        row["quantity"]: row["value"] for row in baseline(results, "headline") if row["leading"]
    }


def test_the_waterfall_adds_up(results):
    figures, steps = leading(results), Losses(StudyResults(results, "terminal")).waterfall
    years = baseline(results, "production_years")
    demand = sum(year["demand"] for year in years) / (3 * YEAR)
    assert demand - sum(step.rate for step in steps) == pytest.approx(figures["output_rate"])
    assert {"Shutdowns", "Failures: Reclaim"} <= {step.name for step in steps}


def test_each_figure_on_page_one_is_that_of_its_table(results):
    page, figures = pdf_pages(results / "report.pdf")[0], leading(results)
    megatonnes = YEAR / 1e6
    [years], [step] = baseline(results, "years"), read_rows(results / "tables/plan.csv")
    by_mode = defaultdict(float)
    for row in baseline(results, "losses"):
        by_mode[row["type"], row["failure_mode"]] += row["loss_share"] - row["planned_loss_share"]
    causes = defaultdict(
        float, {r["cause"]: r["loss_share"] for r in baseline(results, "downtime")}
    )
    belts = by_mode["conveyor", "belt rip"] * (1 - causes["bottleneck"])
    lost = figures["lost_output"] * megatonnes
    for pattern, value in {
        "Output # Mt a year": figures["output_rate"] * megatonnes,
        "Demand: # Mt a year": figures["output_rate"] * megatonnes + lost,
        "Low year: # Mt": years["output_p10"] / 1e6,
        "High year: # Mt": years["output_p90"] / 1e6,
        "Production availability # %": 100 * figures["production_availability"],
        "Availability # %": 100 * figures["availability"],
        "Without planned stops: # %": 100 * figures["availability_excluding_planned"],
        "Cost # million USD": figures["cost_rate"] * YEAR / 1e6,
        "Shutdowns # Mt a year": causes["shutdown"] * lost,
        "Conveyor: belt rip # Mt a year": belts * lost,
        "Buy faster repair. # million USD": step["outlay"] / 1e6,
        r"Buy faster repair. \S+ million USD # million USD": step["saving"] * YEAR / 1e6,
        r"Buy faster repair. (?:\S+ million USD ){2}# million USD": step["npv"] / 1e6,
        r"Buy faster repair. (?:\S+ million USD ){3}# months": step["payback"] / YEAR * 12,
    }.items():
        assert_printed(page, pattern, value)


def test_the_pdf_is_short_and_in_whole_words(results):
    pages = pdf_pages(results / "report.pdf")
    assert len(pages) <= 25 and (results / "report.html").stat().st_size < 10_000_000
    assert (
        re.findall(r"\bnan\b|and \d+ more|\N{HORIZONTAL ELLIPSIS}|\w_\w+|papers", " ".join(pages))
        == []
    )


@pytest.fixture
def page(browser, results):
    """Any error, dialog or request fails the test."""
    page, faults, address = browser.new_page(), [], (results / "report.html").as_uri()
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: faults.append(request.url))
    page.goto(address)
    yield page
    page.close()
    assert [fault for fault in faults if not fault.startswith("data:")] == [address]


def column(page, place):
    return page.locator(f'[data-name="tags"]:visible tbody td:nth-child({place})').all_inner_texts()


def test_an_area_leads_to_its_tags_and_modes(page):
    every = column(page, 1)
    area = page.locator('[data-name="areas"]:visible').get_by_role("button", name=MARKUP)
    area.click()
    assert set(column(page, 1)) == {MARKUP} and "exciter" in column(page, 4)
    area.click()
    assert column(page, 1) == every


def test_a_table_is_filtered_and_sorted_by_its_numbers(page):
    tags = page.locator('[data-name="tags"]:visible')
    tags.get_by_label("Filter").fill("reclaimer")
    page.wait_for_function(
        "table => table.querySelectorAll('tbody tr').length == 8", arg=tags.element_handle()
    )
    assert set(column(page, 2)) == {"reclaimer"}
    tags.get_by_text("Failures a year").click()
    tags.locator("th[aria-sort]").wait_for()
    rates = [float(text.split()[-1]) for text in column(page, 5)]
    assert rates == sorted(rates) and rates[0] < rates[-1]


def test_the_case_is_switched(page):
    before = column(page, 6)
    page.get_by_label("Case").first.select_option("spare gearbox")
    assert "spare gearbox" in page.locator('[data-name="tags"]:visible .caption').inner_text()
    assert column(page, 6) != before


def test_pointing_at_a_chart_shows_its_value_as_text(page):
    tooltip = page.locator("#tooltip")
    assert tooltip.is_hidden()
    page.locator('#summary .tip[aria-label*="onerror"]').hover()
    assert MARKUP in tooltip.inner_text() and "a year" in tooltip.inner_text()
    assert page.locator('img[src="x"]').count() == 0


@pytest.mark.parametrize("scripts", [True, False])
def test_it_fits_a_phone_with_and_without_scripts(browser, results, scripts):
    page = browser.new_page(viewport={"width": 375, "height": 700}, java_script_enabled=scripts)
    page.goto((results / "report.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.locator(".verdict").is_visible() and "wheel gearbox" in column(page, 4)
    page.close()
