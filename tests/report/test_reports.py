"""The reports as their readers get them."""

import re
import shutil
import sys
import time

import pytest
from hard_studies import HARD, HOSTILE
from report_checks import assert_readable_on_its_own, assert_well_laid_out, words_of
from studies import (
    FLEET,
    SMALL,
    SWITCHING,
    contents,
    copy_example,
    make_reports,
    page_one,
    pdf_pages,
    read_rows,
    run_process,
    snakemake,
    write_study,
)

from relmodels.errors import ConvergenceError
from relmodels.models.formulas.renewal import Renewal
from relmodels.pipeline.steps import run_step
from relmodels.report.screen import for_print

PAGE_ONE = {
    "bulk_terminal": ["7.37 hours", "very component doubled", "is pessimistic"],
    "bulk_terminal_ageing": ["As it is 25.9 days 101 days", "154.1 days", "bow roller"],
    "rope_transporter": [
        "3.66 years",
        "6.34 years",
        "99.978 %",
        "8.5 % shorter",
        "Minutes are assumed",
    ],
    "port_cranes": [
        "98.6 % of the time",
        "24,300 USD more",
        "search limit",
        "earns more than it costs",
    ],
    "pumping_station": [
        "invented",
        "90 % range",
        "Target met",
        "Buy second controller",
        "The whole plan",
        "Overhaul after",
        "weakest point is transformer",
    ],
    "cooling_pumps": ["All figures start from the records of 2026-12-01", "top of the watch list"],
    "loading_line": ["Production availability", "Buy new bucket wheels", "The whole plan"],
}


def overflowing(html):
    """The text that WeasyPrint would put beyond the right margin."""
    import weasyprint

    pages = [page._page_box for page in weasyprint.HTML(string=html).render().pages]
    return [
        box.text
        for page in pages
        for box in page.descendants()
        if hasattr(box, "text") and box.position_x + box.width > page.margin_left + page.width + 1
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", PAGE_ONE)
def test_shipped_study(tmp_path, name):
    if name in ("pumping_station", "loading_line", "cooling_pumps"):  # Ranges take most time.
        settings = copy_example(tmp_path, name) / "settings.csv"
        settings.write_text(settings.read_text() + "samples,16\n")
    else:
        copy_example(tmp_path, name)
    results = make_reports(tmp_path, name)
    assert_well_laid_out(results)
    front = pdf_pages(results / "report.pdf")[0]
    assert [text for text in PAGE_ONE[name] if text not in front] == []
    if name == "loading_line":  # Its cheapest plans lie close to the limit.
        plans = read_rows(results / "tables/support_plans.csv")
        assert [plan["meets_limits"] for plan in plans if plan["best"] == "true"] == ["true"]
    assert not re.search("[\u0370-\u03ff]", front)
    html = (results / "report.html").read_text()
    assert ('id="fleets"' in html, 'id="life"' in html) == (
        name == "port_cranes",
        name != "port_cranes",
    )


# Laying out a PDF takes seconds, so a short one stands for the others in the quick tests.
QUICK = ("kilometres",)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=() if name in QUICK else pytest.mark.slow)
        for name in HARD
        if name != "hostile"
    ],
)
def test_hard_study(tmp_path, name):
    write_study(tmp_path, HARD[name])
    results = make_reports(tmp_path)
    assert_readable_on_its_own(results)
    if name == "long_names":
        assert overflowing((results / "report.html").read_text()) == []
        text = " ".join(pdf_pages(results / "report.pdf"))
        assert "Przenośnik taśmowy" in text and "Стрічковий конвеєр" in text


def run_hostile_study(project, zone, seed):
    write_study(project, HARD["hostile"])
    clock = str(int(time.time()) * seed)
    env = {"TZ": zone, "PYTHONHASHSEED": str(seed), "SOURCE_DATE_EPOCH": clock}
    assert snakemake(project, env=env).returncode == 0
    return project / "results"


@pytest.fixture(scope="module")
def hostile_results(tmp_path_factory):
    project = tmp_path_factory.mktemp("hostile")
    write_study(project, HARD["hostile"])
    return make_reports(project, last="report").parent


@pytest.mark.slow
def test_names_that_look_like_markup_stay_names_in_the_pdf(hostile_results):
    assert run_step(hostile_results.parent, "plant", "pdf") is None
    assert_readable_on_its_own(hostile_results / "plant")
    text = " ".join(pdf_pages(hostile_results / "plant/report.pdf"))
    assert all(word in text for word in HOSTILE[1:])


def test_names_that_look_like_markup_or_formulas_stay_names(hostile_results):
    results = hostile_results / "plant"
    html = (results / "report.html").read_text()
    assert "<script>alert" not in html
    assert all(word in words_of(html) for word in HOSTILE)
    assert "$x^$" in (results / "plots/scenarios.svg").read_text()
    rows = [row for path in results.glob("*/*.csv") for row in read_rows(path)]
    cells = [cell for row in rows for cell in row.values()]
    assert "'=1+1" in cells and not any(cell.startswith("=") for cell in cells)


def test_another_process_draws_the_same_report(tmp_path, hostile_results):
    project = shutil.copytree(hostile_results.parent, tmp_path / "an other")
    (project / "results/plant/report.html").unlink()
    env = {"TZ": "Etc/GMT-14", "PYTHONHASHSEED": "2", "SOURCE_DATE_EPOCH": "86400"}
    command = [sys.executable, "-m", "relmodels.pipeline.steps", "report", "plant"]
    assert run_process(*command, cwd=project, env=env).returncode == 0
    patterns = ("*/report.html", "*/results.xlsx")
    assert contents(project / "results", *patterns) == contents(hostile_results, *patterns)


@pytest.mark.slow
def test_the_same_bytes_in_another_folder_on_another_day(tmp_path):
    once = run_hostile_study(tmp_path / "one", "Etc/GMT+12", seed=1)
    again = run_hostile_study(tmp_path / "an other", "Etc/GMT-14", seed=2)
    patterns = ("*/tables/*", "*/re*.*", "index.html")
    first, second = contents(once, *patterns), contents(again, *patterns)
    assert [name for name in first if first[name] != second[name]] == []


@pytest.mark.slow
def test_in_a_browser_at_the_width_of_a_phone(browser, hostile_results):
    page = browser.new_page(viewport={"width": 375, "height": 700})
    page.goto((hostile_results / "plant/report.html").as_uri())
    assert page.locator("html").evaluate("page => page.scrollWidth - page.clientWidth") == 0
    assert page.locator("h1").first.text_content() == HOSTILE[0]
    widths = page.eval_on_selector_all("figure svg", "all => all.map(svg => svg.getBBox().width)")
    assert len(widths) > 10 and min(widths) > 50
    targets = page.eval_on_selector_all("nav a", "all => all.map(link => link.hash)")
    assert targets and all(page.locator(target).count() for target in targets)
    page.close()


def answers(tmp_path, tables):
    write_study(tmp_path, tables)
    return page_one(tmp_path)


def test_page_one_says_when_the_mixture_is_optimistic(tmp_path):
    tables = SWITCHING | {
        "settings": f"{SMALL['settings']}\nmethod,mixture",
        "components": "component,operation_state,rate\nplant,day,0.01\nplant,night,0.5",
        "structure": None,
        "transitions": "from,to,probability,mean\nday,night,1,4\nnight,day,1,1",
    }
    assert re.search(
        r"life is 1(1\.[6-9]|2) years with .* 80.4 years is optimistic", answers(tmp_path, tables)
    )


@pytest.mark.parametrize(("least", "warned"), [(0.2, False), (0.6, True)])
def test_page_one_says_when_only_the_mixture_meets_the_limit(tmp_path, least, warned):
    # Night is 5 % of the time. The mixture's risk nears 5 % only after years, while quick
    # switching reaches it at -log(0.95) / (0.05 * 2) = 0.51.
    tables = SWITCHING | {
        "settings": f"{SMALL['settings']}\nmin_risk_time,{least}\nmethod,mixture",
        "components": "component,operation_state,rate\nplant,day,1e-9\nplant,night,2",
        "structure": None,
        "transitions": "from,to,probability,mean\nday,night,1,0.0019\nnight,day,1,0.0001",
    }
    front = answers(tmp_path, tables)
    assert "Target met" in front and ("met by the formula only" in front) == warned


def test_page_one_says_when_nothing_helps(tmp_path):
    tables = (
        SMALL
        | FLEET
        | {
            "settings": FLEET["settings"] + "\nplanned_cost,1\nfailure_cost,5",
            "fleets": FLEET["fleets"]
            .replace("fleet,", "required_availability,fleet,")
            .replace("cranes,", "0.9999,cranes,"),
        }
    )
    front = answers(tmp_path, tables)
    assert (
        "Nothing that was tried is worth doing" in front
        and "No plan within the search limits meets the required 99.99 %" in front
    )


def test_print_shortens_a_long_table_and_the_screen_has_it_whole(tmp_path):
    names = [f"part{number}x" for number in range(20)]
    tables = {
        "components": "component,mean\n" + "\n".join(f"{n},{10 + i}" for i, n in enumerate(names)),
        "structure": "block,arrangement,part\n" + "\n".join(f"plant,series,{n}" for n in names),
    }
    write_study(tmp_path, SMALL | tables)
    html = (make_reports(tmp_path, last="report") / "report.html").read_text()
    weak_points = re.search(r'<section id="importance">.*?</table>', html, re.S)[0]
    assert "These are the first 15 of 20 rows" in for_print(weak_points)
    assert "<td>part19x" in weak_points and "<td>part19x" not in for_print(weak_points)


def test_page_one_says_when_failures_over_time_could_not_be_found(tmp_path, monkeypatch):
    def not_found(*_):
        raise ConvergenceError("the renewal equation missed its tolerance")

    monkeypatch.setattr(Renewal, "over_time", not_found)
    tables = SMALL | {"settings": f"{SMALL['settings']}\nrepair_mean,0.1"}
    assert "could not be found accurately" in answers(tmp_path, tables)


def test_own_style_and_logo(tmp_path):
    logo = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><rect width="9" '
        'height="9"/></svg>'
    )
    write_study(tmp_path, SMALL | {"logo.svg": logo})
    (tmp_path / "config/style.css").write_text('h1::after { content: " by us" } /* </style> */')
    results = make_reports(tmp_path)
    html = (results / "report.html").read_text()
    assert "by us" in pdf_pages(results / "report.pdf")[0]
    assert 'class="logo" src="data:image/svg' in html and html.count("</style>") == 1

    other = tmp_path / "other.css"
    other.write_text("h1 { color: red }")
    (tmp_path / "config/style.css").write_text(f'/* standalone */ @import url("{other.as_uri()}");')
    make_reports(tmp_path, last="report")
    assert "@page" not in (results / "report.html").read_text()
    (tmp_path / "config/style.css").write_text(
        f'/* standalone */ h1::after {{ content: url("{other.as_uri()}") }}'
    )
    make_reports(tmp_path, last="report")
    assert "reports fetch nothing" in run_step(tmp_path, "plant", "pdf").message
