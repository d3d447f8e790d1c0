import json
import re
import shutil

import pytest
from studies import FLEET, ROOT, SMALL, contents, make_reports, pdf_pages, read_rows, write_study

from relmodels import __version__
from relmodels.pipeline import history
from relmodels.pipeline.steps import run_step


def text_of(page):
    """The words of a page, as they are in its PDF."""
    return " ".join(re.sub("<[^>]*>", " ", page.read_text()).split())


def test_history_and_changes(tmp_path, plain_pdfs, blank_plots):
    write_study(tmp_path, SMALL | FLEET)
    results = make_reports(tmp_path)
    first = contents(results, "history/0001/**/*.*")
    assert first["history/0001/originals/prices.csv"] == b"price,value\ntariff,5\n"
    assert first["history/0001/report.pdf"] == (results / "report.pdf").read_bytes()

    resaved = "Component;Distribution;Rate\npump;Exponential;0,50\nvalve;exponential;0,25"
    write_study(tmp_path, {"components": resaved})
    make_reports(tmp_path)
    assert contents(results, "history/**/*.*") == first
    assert (results / "report.pdf").read_bytes() == first["history/0001/report.pdf"]

    prices = FLEET["prices"] + "\nownership_cost,1"
    write_study(tmp_path, {"components": resaved.replace("0,25", "0,75"), "prices": prices})
    make_reports(tmp_path)
    changes = {(row["item"], row["column"]): row for row in read_rows(results / "changes.csv")}
    assert [changes["valve", "rate"][side] for side in ("old", "new")] == ["0.25", "0.75"]
    assert changes["ownership_cost", "added"]["table"] == "prices"
    assert [float(changes["Expected life", ""][side]) for side in ("old", "new")] == pytest.approx(
        [1, 0.5]
    )
    assert changes["Weak point", ""]["new"] == "valve"
    assert sum(row["kind"] == "input" for row in changes.values()) == 2
    assert "Expected life 1 hour 30 minutes down 50 %" in text_of(results / "changes.pdf")
    assert contents(results, "history/0001/**/*.*") == first


def test_a_history_in_format_1_is_continued(tmp_path, blank_plots):
    """The stored folder is never rewritten: every release must be able to open it."""
    stored = ROOT / "tests/pipeline/history_format_1"
    shutil.copytree(stored, tmp_path / "results/plant/history")
    shutil.copytree(stored / "0001/originals", tmp_path / "config/plant")
    write_study(tmp_path, {"settings": "setting,value\ntime_unit,day"})
    results = make_reports(tmp_path)
    assert "Expected life 1 year 24 hours down 99.73 %" in " ".join(
        pdf_pages(results / "changes.pdf")
    )

    record = results / "history/0002/run.json"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"format_version": 99}))
    assert "newer relmodels" in run_step(tmp_path, "plant", "pdf").message


def test_a_table_edited_during_the_run_is_not_mixed_in(tmp_path, blank_plots):
    write_study(tmp_path, SMALL)
    results = make_reports(tmp_path, last="report")
    write_study(tmp_path, {"components": SMALL["components"].replace("0.5", "5")})
    assert "changed during the run" in run_step(tmp_path, "plant", "pdf").message
    assert not (results / "history").exists()


def test_a_damaged_history_is_passed_over_with_a_notice(finished, command):
    (finished / "results/plant/history/0001/run.json").write_text("{")
    assert command(finished)[0] == 0
    assert "0001 is damaged" in (finished / "results/plant/changes.html").read_text()


def test_a_renamed_study_is_told_of_its_history(finished, command):
    (finished / "config/plant").rename(finished / "config/works")
    assert command(finished)[0] == 0
    assert "If this study was renamed" in (finished / "results/works/changes.html").read_text()


def test_a_new_version_of_the_software_is_kept_as_a_run(finished, plain_pdfs, monkeypatch):
    monkeypatch.setattr(history, "__version__", "99.0")
    assert run_step(finished, "plant", "pdf") is None
    runs = history.read(finished / "results/plant").runs
    assert [run.record["software"] for run in runs] == [__version__, "99.0"]
