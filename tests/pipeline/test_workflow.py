"""Real Snakemake runs. The quick ones show that the workflow is wired as the other tests assume."""

import os
import shutil

import pytest
from runs import RESULTS, stale, statuses
from studies import (
    FLEET,
    ROOT,
    SMALL,
    contents,
    pdf_pages,
    relmodels,
    snakemake,
    write_study,
)

from relmodels.pipeline import lock

ODD_NAME = "Gdańsk (2) & 'co' $x"
# Python runs a `sitecustomize` module as it starts.
FAULT_IN_PLANNING = """
from relmodels.inputs import contents
contents.long_case_count = lambda tables: {}["a bug"] if tables.files.name == "faulty" else 0
"""
# A project's own rules are code, so they can listen in on the steps.
NOTING_THREADS = """
from relmodels.pipeline import steps
def noting(project, study, step, threads, run_step=steps.run_step):
    print(step, "has threads:", threads)
    return run_step(project, study, step, threads)
steps.run_step = noting
"""
SHARE = """
rule share:
    input: "results/plant/report.pdf"
    output: "out.pdf"
    shell: "cp {input} {output}"
"""


def test_broken_studies_fail_alone(tmp_path):
    write_study(tmp_path, FLEET, ODD_NAME)
    write_study(tmp_path, FLEET, "a{b}")
    write_study(tmp_path, FLEET, "faulty")
    write_study(tmp_path, FLEET | {"prices": "price,value\ntariff,x"}, "mistaken")
    (tmp_path / "sitecustomize.py").write_text(FAULT_IN_PLANNING)
    done = relmodels("run", tmp_path, env={"PYTHONPATH": f"{tmp_path}:{ROOT}"})
    assert done.returncode == 3
    assert statuses(done.stdout) == [
        f"{ODD_NAME}: rebuilt: {tmp_path}/results/{ODD_NAME}/report.pdf",
        "faulty: failed; no report yet",
        "mistaken: failed; no report yet",
    ]
    causes = ("cannot have this name", "a fault in relmodels", "row 2, column value")
    index = (tmp_path / "results/index.html").read_text()
    for cause, line in zip(causes, done.stderr.splitlines(), strict=True):
        assert cause in line and cause in index
    [log] = tmp_path.glob(".snakemake/log/*")
    assert "rule pdf:" in log.read_text() and "Error in rule check" in log.read_text()


def test_only_stale_steps_run_and_with_no_more_threads_than_cores(finished):
    """It starts inside the study, without a home folder and without Snakemake's own record."""
    (finished / "rules.smk").write_text(NOTING_THREADS + SHARE)
    (finished / "file").touch()
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(finished / "file/home"))
    for step in ("check", "plant"):
        (finished / f"results/plant/.state/{step}.done").write_text("damaged")
    done = relmodels("run", "tables", "--cores", "1", cwd=finished / "config/plant", env=nowhere)
    assert (done.returncode, done.stderr) == (0, "")
    ran = {line for line in done.stdout.splitlines() if "has threads" in line}
    steps = ("check", "plant", "headline", "importance")
    assert ran == {f"{step} has threads: 1" for step in steps}
    assert not stale(finished)


def test_an_idle_run_does_only_what_the_projects_own_rule_asks(finished):
    (finished / "rules.smk").write_text(SHARE)
    done = snakemake(finished, "all", "share")
    assert done.returncode == 0, done.stderr
    assert statuses(done.stdout) == [f"plant: up to date: {finished}/results/plant/report.pdf"]
    assert (finished / "out.pdf").read_bytes() == (
        finished / "results/plant/report.pdf"
    ).read_bytes()


def test_the_lock_holds_for_plain_snakemake_unless_it_only_asks(tmp_path):
    write_study(tmp_path, SMALL)
    held = lock.acquire(tmp_path)
    refused = snakemake(tmp_path, "--report", "run.html", "--report-after-run")
    asked = snakemake(tmp_path, "tables", "-nc1")
    os.close(held)
    assert refused.returncode != 0 and "another run is active" in refused.stderr
    assert asked.returncode == 0 and "This was a dry-run" in asked.stdout
    assert "threads: 2" in asked.stdout and "rule report" not in asked.stdout
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_a_whole_run_says_little_and_makes_what_the_steps_make(tmp_path, reference):
    write_study(tmp_path, SMALL)
    done = relmodels("run", tmp_path, "tables")
    assert "tables made" in done.stdout and not list(tmp_path.glob("results/**/*.html"))
    shutil.rmtree(tmp_path / "results")
    done = relmodels("run", tmp_path)
    assert done.returncode == 0 and len((done.stdout + done.stderr).splitlines()) < 16
    assert contents(tmp_path / "results", *RESULTS) == contents(reference / "results", *RESULTS)

    whole = contents(tmp_path / "results", *RESULTS, "*/results.xlsx", "*/inputs/*")
    for path in tmp_path.glob(".snakemake/metadata/*"):
        path.write_bytes(b"\xff\xfe")
    (tmp_path / "results/plant/tables/unconditional.csv").write_text("scenario,mean\nbaseline,9\n")
    assert relmodels("run", tmp_path).returncode == 0
    assert contents(tmp_path / "results", *RESULTS, "*/results.xlsx", "*/inputs/*") == whole

    write_study(tmp_path, {"settings": SMALL["settings"] + "\nmin_risk_time,30 days"})
    done = relmodels("run", "--strict", tmp_path, "--cores", "2")
    assert (done.returncode, done.stderr) == (5, "plant: the target min_risk_time is not met\n")
    assert "Target not met" in pdf_pages(tmp_path / "results/plant/report.pdf")[0]


@pytest.mark.slow
def test_arguments_that_only_ask(finished):
    graph = relmodels("run", finished, "--filegraph", "--forceall").stdout
    assert graph.startswith("digraph") and "components.csv" in graph
    assert "unconditional" in relmodels("run", finished, "--list-rules").stdout
    assert relmodels("run", finished, "--no-such-flag").returncode == 2


@pytest.mark.slow
def test_snakemakes_own_report(tmp_path):
    write_study(tmp_path, SMALL)
    for name, more in (("after.html", ["--report-after-run"]), ("alone.html", [])):
        done = snakemake(tmp_path, "--report", tmp_path / name, *more)
        assert done.returncode == 0, done.stderr
        assert "report.pdf" in (tmp_path / name).read_text()


@pytest.mark.slow
def test_a_failure_of_the_projects_own_rule_is_told_beside_a_bad_study(finished):
    (finished / "rules.smk").write_text(SHARE.replace("cp {input} {output}", "exit 7"))
    write_study(finished, SMALL | {"components": "component,rate\npump,x"}, "other")
    done = relmodels("run", finished, "all", "share")
    assert done.returncode == 3 and "column rate" in done.stderr
    assert "Error in rule share" in done.stderr
