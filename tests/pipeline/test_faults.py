"""A fault of the program in one study fails that study alone."""

from pathlib import Path

import pytest
from runs import statuses
from studies import FLEET, SMALL, write_study

from relmodels.cli import main
from relmodels.inputs import checking
from relmodels.pipeline import computing, history, plan
from relmodels.pipeline.project import Project
from relmodels.report.pages import index

FAULT = KeyError("a bug")
# What fails, and how to tell from its arguments which study it is called for.
PLACES = {
    "reading": (plan, "StudyFiles", lambda path: path.name),
    "planning": (plan, "long_case_count", lambda tables: tables.files.name),
    "digests": (plan, "_without_free_text", lambda tables, _: tables.files.name),
    "stamps": (plan.StudyPlan, "_state", lambda self, _: self.files.name),
    "index": (index, "index_html", lambda entries, *_: entries[-1].folder),
    "status": (history, "notices", lambda results, _: results.name),
}


def break_for_plant(monkeypatch, owner, name, study_of, fault=FAULT):
    sound = getattr(owner, name)

    def faulty(*arguments):
        if study_of(*arguments) == "plant":
            raise fault
        return sound(*arguments)

    monkeypatch.setattr(owner, name, faulty)


@pytest.mark.parametrize("place", PLACES)
def test_the_healthy_study_is_made(finished, command, monkeypatch, place):
    write_study(finished, FLEET, "other")
    break_for_plant(monkeypatch, *PLACES[place])
    _, printed, errors = command(finished)
    other, plant = statuses(printed)
    assert other.startswith("other: rebuilt") and plant.startswith("plant: failed")
    assert "config/plant" in errors and "a fault in relmodels: KeyError('a bug')" in errors
    assert "Traceback" not in errors
    assert "Traceback" in Path(errors.split("; see ")[1].strip()).read_text()
    assert 'href="other/report.pdf"' in (finished / "results/index.html").read_text()


def test_a_study_without_a_plan_keeps_its_last_good_report(finished, command, monkeypatch):
    break_for_plant(monkeypatch, *PLACES["planning"])
    code, printed, _ = command(finished)
    assert code == 1 and "plant/history/0001/report.pdf" in printed
    page = (finished / "results/index.html").read_text()
    assert "a fault in relmodels" in page and 'href="plant/history/0001/report.pdf"' in page
    monkeypatch.undo()
    assert Project(finished).is_current("plant", "pdf")


@pytest.mark.parametrize("fault", [FAULT, SystemExit(0)])
def test_a_fault_in_a_step(tmp_path, command, monkeypatch, fault):
    for name in ("plant", "other"):
        write_study(tmp_path, SMALL, name)
    break_for_plant(monkeypatch, computing, "compute", lambda plan, *_: plan.files.name, fault)
    code, printed, errors = command(tmp_path, "tables")
    assert code == 1 and f"a fault in relmodels: {fault!r}" in errors
    assert "other: tables made" in printed and "plant: failed" in printed


def test_a_folder_of_results_that_cannot_be_used(tmp_path, command):
    for name in ("plant", "other"):
        write_study(tmp_path, SMALL, name)
    (tmp_path / "results").mkdir()
    (tmp_path / "results/plant").touch()
    _, printed, errors = command(tmp_path, "tables")
    assert "Not a directory" in errors
    assert "other: tables made" in printed and "plant: failed" in printed


def test_the_other_studies_are_still_checked(tmp_path, monkeypatch, capsys):
    for name in ("plant", "works"):
        write_study(tmp_path, SMALL, name)
    break_for_plant(monkeypatch, checking, "checked", lambda files: files.name)
    assert main(["check", str(tmp_path)]) == 1
    printed, errors = capsys.readouterr()
    assert "works: 0 errors" in printed and "plant: a fault in relmodels" in errors
