"""What runs again and what does not."""

import os
import shutil

import pytest
from runs import rerun, stale
from studies import FLEET, SMALL, SWITCHING, contents, read_rows, write_study

from relmodels.pipeline import plan
from relmodels.pipeline.index import INDEX_STAMP, index_is_current
from relmodels.pipeline.project import Project


def mean_life(project, study="plant"):
    return float(read_rows(project / f"results/{study}/tables/unconditional.csv")[0]["mean"])


def test_only_what_depends_on_an_edit_runs_again(tmp_path):
    write_study(tmp_path, SWITCHING)
    write_study(tmp_path, SMALL, "other")
    assert {"plant:conditional", "other:conditional"} <= rerun(tmp_path)
    assert rerun(tmp_path) == set()
    write_study(tmp_path, {"transitions": SWITCHING["transitions"].replace("0.3", "0.4")})
    steps = (
        "check",
        "operation",
        "unconditional",
        "importance",
        "switching",
        "baseline",
        "plant",
        "headline",
    )
    assert rerun(tmp_path) == {f"plant:{step}" for step in steps}
    write_study(tmp_path, {"settings": SMALL["settings"] + "\ntitle,Renamed"})
    assert rerun(tmp_path) == {"plant:check"}


def test_older_added_and_deleted_tables_are_seen(tmp_path):
    folder = write_study(tmp_path, SMALL)
    rerun(tmp_path)
    write_study(tmp_path, {"components": SMALL["components"].replace("0.5", "1.5")})
    os.utime(folder / "components.csv", (1e9, 1e9))
    rerun(tmp_path)
    assert mean_life(tmp_path) == pytest.approx(0.5)
    gains = tmp_path / "results/plant/tables/improvement.csv"
    write_study(tmp_path, {"scenarios": "scenario,change,target\nspare,hot_reserve,system"})
    rerun(tmp_path)
    assert float(read_rows(gains)[0]["mean_ratio"]) == pytest.approx(1.5)
    write_study(tmp_path, {"scenarios": None})
    rerun(tmp_path)
    assert not gains.exists()
    assert len(read_rows(gains.with_name("unconditional.csv"))) == 1


def test_newer_dates_alone_change_nothing(finished):
    for path in finished.glob("config/plant/*"):
        os.utime(path, (4e9, 4e9))
    assert stale(finished) == set()


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A copy of the package, which the digests take for the code that runs."""
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(plan.PACKAGE, tmp_path / "package", ignore=ignored)
    monkeypatch.setattr(plan, "PACKAGE", copy)
    monkeypatch.setattr(plan, "code_digest", plan.code_digest.__wrapped__)
    return copy


def every_step(project):
    return {f"plant:{step}" for step in Project(project).plans["plant"].steps}


def test_changed_code_is_seen(finished, package):
    assert stale(finished) == set()
    with (package / "report/drawing/plots.py").open("a") as source:
        source.write("# changed\n")
    assert stale(finished) == {"plant:report", "plant:pdf"}
    with (package / "models/lifetimes/gates.py").open("a") as source:
        source.write("# changed\n")
    assert stale(finished) == every_step(finished)


def test_code_that_moves_to_another_folder_is_seen(package):
    before = plan.code_digest(False)
    (package / "models/lifetimes").rename(package / "models/lifetimes_2")
    assert plan.code_digest(False) != before


def test_a_new_version_of_a_library_is_seen(finished, package, monkeypatch):
    monkeypatch.setattr(plan.metadata, "version", lambda _: "99")
    assert stale(finished) == every_step(finished)


def test_a_price_reruns_only_the_reserves_and_the_report(tmp_path, plain_pdfs, blank_plots):
    write_study(tmp_path, SMALL | FLEET)
    rerun(tmp_path, reports=True)
    write_study(tmp_path, {"prices": "price,value\ntariff,6"})
    assert rerun(tmp_path, reports=True) == {
        f"plant:{s}" for s in ("check", "fleets", "advice", "report", "pdf")
    }
    (tmp_path / "results/plant/report.pdf").unlink()
    assert rerun(tmp_path, reports=True) == {"plant:pdf"}


def test_edited_and_deleted_results_are_made_again(finished, plain_pdfs):
    results = finished / "results/plant"
    kinds = ("tables/*", "inputs/*", "plots/*", "report.html", "results.xlsx")
    before = contents(results, *kinds)
    (results / "tables/unconditional.csv").write_text("scenario,mean\nbaseline,99\n")
    for name in ("inputs/components.csv", "plots/risk.svg", "results.xlsx"):
        (results / name).unlink()
    assert stale(finished) == {"plant:check", "plant:unconditional", "plant:report"}
    assert "plant:pdf" in rerun(finished, reports=True)
    assert contents(results, *kinds) == before


@pytest.mark.parametrize("damage", [b"", b"\xff\xfe\x00", b"[1]"])
def test_damaged_state_is_made_again(finished, damage, plain_pdfs, blank_plots):
    record = finished / ".snakemake/metadata/cmVzdWx0cw=="
    record.parent.mkdir(parents=True)
    sound = record.with_name("c291bmQ=")
    sound.write_text('{"rule": "check"}')
    state = finished / "results/plant/.state"
    for path in (*state.glob("*.*"), state / "check.failed", finished / INDEX_STAMP, record):
        path.write_bytes(damage)
    assert rerun(finished, reports=True) == every_step(finished)
    project = Project(finished)
    assert not project.failures() and index_is_current(project) and not stale(finished)
    assert sound.exists() and not record.exists()


def test_what_a_killed_run_left_half_written_is_removed(finished):
    results = finished / "results"
    for folder in ("", "plant/tables", "plant/.run.7.partial", "plant/.state/simulations/a"):
        (results / folder).mkdir(parents=True, exist_ok=True)
        (results / folder / ".file.7-7.partial").touch()
    assert rerun(finished) == set()
    assert not list(results.rglob("*.partial"))


def test_a_broken_study_fails_until_it_is_mended_and_others_finish(finished, command):
    write_study(finished, {"components": SMALL["components"].replace("0.5", "-0.5")})
    write_study(finished, SMALL, "other")
    for _ in range(2):
        code, _, errors = command(finished, "tables")
        assert code == 3
        assert "components.csv, row 2, column rate, value '-0.5': the value is negative" in errors
        assert mean_life(finished, "other") == pytest.approx(1)
    write_study(finished, SMALL)
    assert command(finished, "tables")[0] == 0
    assert mean_life(finished) == pytest.approx(1)


def test_a_new_label_runs_no_stage_again(tmp_path):
    components = "component,rate,label\npump,0.5,{}\nvalve,0.25,"
    write_study(tmp_path, SMALL | {"components": components.format("Pump")})
    assert "plant:conditional" in rerun(tmp_path)
    write_study(tmp_path, {"components": components.format("Feed pump")})
    assert rerun(tmp_path) == {"plant:check"}
