"""The workflow as someone who knows Snakemake meets it."""

import shutil
import sys

import pytest
from studies import SMALL, contents, relmodels, run_process, snakemake, write_study

CREWED = SMALL | {
    "components": "component,rate,repair_mean,crew\npump,0.5,0.1,fitters\nvalve,0.25,0.1,fitters",
    "crews": "crew,size\nfitters,1",
}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    project = tmp_path_factory.mktemp("made")
    write_study(project, SMALL)
    done = relmodels("run", project)
    assert done.returncode == 0 and len((done.stdout + done.stderr).splitlines()) < 16
    return project


@pytest.fixture
def project(made, tmp_path):
    return shutil.copytree(made, tmp_path / "copy")


def test_edited_and_deleted_results_are_made_again(project):
    results, kinds = project / "results/plant", ("tables/*", "inputs/*", "plots/*", "re*.*")
    before = contents(results, *kinds)
    (results / "tables/unconditional.csv").write_text("scenario,mean\nbaseline,99\n")
    for name in ("inputs/components.csv", "plots/risk.svg", "results.xlsx"):
        (results / name).unlink()
    assert relmodels("run", project).returncode == 0
    assert contents(results, *kinds) == before


def test_a_damaged_history_is_passed_over_with_a_notice(project):
    (project / "results/plant/history/0001/run.json").write_text("{")
    assert relmodels("run", project).returncode == 0
    assert "0001 is damaged" in (project / "results/plant/changes.html").read_text()


def test_a_renamed_study_is_told_of_its_history(project):
    (project / "config/plant").rename(project / "config/works")
    assert relmodels("run", project).returncode == 0
    assert "If this study was renamed" in (project / "results/works/changes.html").read_text()


def test_arguments_that_only_ask(project):
    graph = relmodels("run", project, "--filegraph", "--forceall").stdout
    assert graph.startswith("digraph") and "components.csv" in graph
    assert "unconditional" in relmodels("run", project, "--list-rules").stdout
    assert relmodels("run", project, "--no-such-flag").returncode == 2


def test_snakemakes_own_report(project):
    assert snakemake(project, "--report", project / "run.html").returncode == 0
    assert "report.pdf" in (project / "run.html").read_text()


def test_from_inside_a_study_and_without_a_home(tmp_path):
    folder = write_study(tmp_path, SMALL)
    (tmp_path / "file").touch()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "file/home"))
    done = relmodels("run", "tables", cwd=folder, env=nowhere)
    assert done.returncode == 0 and "tables made" in done.stdout, done.stderr


def test_a_rule_of_the_projects_own(project):
    (project / "rules.smk").write_text(
        'rule share:\n  input: "results/plant/report.pdf"\n  output: "out.pdf"\n  shell: "cp {input} {output}"\n'
    )
    assert snakemake(project, "share").returncode == 0
    assert (project / "out.pdf").read_bytes() == (project / "results/plant/report.pdf").read_bytes()


def analysed(folder, threads):
    program = "import sys, relmodels as r; t = r.analyse(sys.argv[1]); print('numba' in sys.modules, t['headline'].to_csv())"
    return run_process(
        sys.executable, "-c", program, folder, env={"NUMBA_NUM_THREADS": threads}
    ).stdout


def test_the_simulator_is_loaded_only_if_needed_and_threads_change_nothing(tmp_path):
    assert analysed(write_study(tmp_path, SMALL), "2").startswith("False")
    alone, several = (analysed(write_study(tmp_path, CREWED), threads) for threads in "13")
    assert alone.startswith("True") and "simulated" in alone and alone == several
