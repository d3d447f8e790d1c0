import csv
import doctest
import re
import runpy

import pytest
from figures import headline
from studies import ROOT, Frames, make_reports, pdf_pages, write_study

from relmodels.cli import main


def test_the_reference_is_in_step_with_the_declarations():
    for path, text in runpy.run_path(ROOT / "docs/reference.py")["pages"]().items():
        assert path.read_text() == text, "run `make docs`"


def test_the_api_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False)
    assert outcome.attempted > 5 and not outcome.failed


def tables_of(text, folder=""):
    """The page's tables by their file names. A later one replaces an earlier one."""
    return dict(re.findall(rf"\*\*{folder}(\w+\.csv)\*\*.*?```csv\n(.*?)```", text, re.S))


def agrees(printed, value):
    """A simulated number may round the other way on another machine."""
    if not re.fullmatch(r"[\d.]+", printed):
        return printed == str(value).replace("True", "true").replace("False", "false")
    decimals = len(printed.partition(".")[2])
    return value == pytest.approx(float(printed), abs=0.99 * 10**-decimals)


PAGES_WITH_RESULTS = [
    str(page.relative_to(ROOT))
    for page in sorted(ROOT.glob("docs/**/*.md"))
    if tables_of(page.read_text(), "tables/")
]


@pytest.mark.parametrize("page", PAGES_WITH_RESULTS)
def test_a_page_shows_the_results_of_its_study(tmp_path, page):
    text = (ROOT / page).read_text()
    results = Frames(write_study(tmp_path, tables_of(text)))
    for name, excerpt in tables_of(text, "tables/").items():
        rows = results[name.removesuffix(".csv")].to_dict("records")
        for printed in csv.DictReader(excerpt.splitlines()):
            assert any(all(agrees(printed[c], row[c]) for c in printed) for row in rows), printed


def followed(project, text):
    """The bold figures at the end of the text, and page one of the report on its tables."""
    write_study(project, tables_of(text))
    stated = re.findall(r"\*\*(\d.*?)\*\*", text.rpartition("\n## ")[2])
    return stated, pdf_pages(make_reports(project) / "report.pdf")[0]


@pytest.mark.parametrize("step", [1, 2, 3])
def test_a_step_of_the_tutorial_gives_the_production_that_it_states(tmp_path, step):
    text = (ROOT / "docs/tutorial.md").read_text().partition(f"\n## {step + 1}.")[0]
    production = headline(write_study(tmp_path, tables_of(text)))["production_availability"]
    assert agrees(re.findall(r"\*\*([\d.]+) %", text)[-1], 100 * production["value"])


@pytest.mark.slow
def test_the_tutorial_ends_with_its_decision_and_is_the_shipped_study(tmp_path):
    text = (ROOT / "docs/tutorial.md").read_text().partition("\n## Next")[0]
    stated, front = followed(tmp_path, text)
    assert len(stated) == 3 and [figure for figure in stated if figure not in front] == []
    assert "Buy larger bin." in front and "No plan that was found meets every target" in front
    shipped = ROOT.glob("config/crushing_line/*.csv")
    assert tables_of(text) == {path.name: path.read_text() for path in shipped}


@pytest.mark.slow
def test_the_tutorial_on_work_orders(tmp_path):
    text = (ROOT / "docs/records.md").read_text().partition("### The watch list")[0]
    stated, front = followed(tmp_path, text)
    life, repair = (3 * 8760 - 168) / 5, 168 / 6
    up = life / (life + repair)
    assert stated == [f"{100 * (3 * up**2 - 2 * up**3):.4f} %"]
    assert stated[0] in front and "The target is met" in front


def test_the_manuals_list_of_tags(tmp_path):
    text = (
        (ROOT / "docs/records.md")
        .read_text()
        .partition("### A list of tags")[2]
        .partition("\n## ")[0]
    )
    blocks = re.findall(r"```csv\n(.*?)```", text, re.S)
    tables = dict(zip(("tags", "imports", "components"), blocks, strict=True))
    tables["settings"] = "setting,value\ntime_unit,hour"
    tables["structure"] = "block,arrangement,part\nstation,parallel,pump"
    output = headline(write_study(tmp_path, tables))["output_rate"]["value"]
    assert output == pytest.approx(0.9 * (1200 + 2400) / 24) and f"{output:.0f} t/h" in text


def test_the_manuals_trace(tmp_path, capsys):
    text = (ROOT / "docs/methods/plant.md").read_text()
    assert main(["trace", str(write_study(tmp_path, tables_of(text))), "--end", "150"]) == 0
    assert f"```text\n{capsys.readouterr().out}```" in text


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_links_within_the_project_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for link in re.findall(r'(?:\]\(|src=")(?!https://)([^)"]+)', page.read_text()):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {link}"
            assert not anchor or anchor in anchors_of(target), f"{page.name}: {link}"
