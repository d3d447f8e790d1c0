import doctest
import math
import re
import runpy

from scipy.optimize import brentq
from studies import ROOT, make_reports, pdf_pages, write_study

from relmodels.report.wording import duration


def test_the_reference_is_in_step_with_the_declarations():
    for path, text in runpy.run_path(ROOT / "docs/reference.py")["pages"]().items():
        assert path.read_text() == text, "run `make docs`"


def test_the_api_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False)
    assert outcome.attempted > 5 and not outcome.failed


def test_the_tutorial_gives_the_figures_that_it_states(tmp_path):
    text = (ROOT / "docs/tutorial.md").read_text()
    write_study(tmp_path, dict(re.findall(r"\*\*(\w+\.csv)\*\*.*?```csv\n(.*?)```", text, re.S)))
    front = pdf_pages(make_reports(tmp_path) / "report.pdf")[0]

    def risk_time(dryers, factor):
        def excess(t):
            one = math.exp(-factor * math.pi * (t / 12) ** 2)
            return (3 * one**2 - 2 * one**3) * (1 - (1 - math.exp(-t / 10)) ** dryers) - 0.95

        return duration(brentq(excess, 0, 10), "year")

    expected = [risk_time(1, 1), risk_time(2, 1), risk_time(1, 0.5)]
    assert re.findall(r"\*\*(\d.*?)\*\*", text) == expected
    assert all(figure in front for figure in expected)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
