"""The exit codes, the lock and the messages of `relmodels run`, mostly without Snakemake."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from runs import RESULTS, is_at_work, statuses
from studies import FLEET, ROOT, SMALL, contents, pdf_pages, run_process, write_study

from relmodels import __version__
from relmodels.cli import main
from relmodels.pipeline import lock, publishing
from relmodels.pipeline.arguments import only_asks
from relmodels.report.pages.pdf import to_pdf
from relmodels.stages.advice import limits


def test_a_bad_update_keeps_the_last_good_report(finished, command):
    write_study(finished, {"components": SMALL["components"].replace("0.5", "x")})
    write_study(finished, SMALL, "other")
    code, printed, errors = command(finished)
    kept = finished / "results/plant/history/0001/report.pdf"
    assert code == 3 and "row 2, column rate" in errors
    assert statuses(printed) == [
        f"other: rebuilt: {finished}/results/other/report.pdf",
        f"plant: failed; last good report: {kept}",
    ]
    index = (finished / "results/index.html").read_text()
    assert "Out of date" in index and 'href="plant/history/0001/report.pdf"' in index
    assert "18.7 days" in pdf_pages(kept)[0]
    shutil.rmtree(finished / "config/plant")
    code, printed, errors = command(finished)
    assert (code, errors) == (0, "") and "other: up to date" in printed
    assert "Out of date" not in (finished / "results/index.html").read_text() and kept.exists()


def test_strict_tells_cron_of_a_target_that_is_not_met(finished, command):
    """Cron mails what is printed, and the manual's line keeps only standard error."""
    assert command(finished, "--strict")[::2] == (0, "")
    write_study(finished, {"settings": SMALL["settings"] + "\nmin_risk_time,30 days"})
    code, printed, errors = command(finished)
    assert (code, errors) == (0, "") and "(a target is not met)" in printed
    alert = "plant: the target min_risk_time is not met\n"
    assert command("--strict", finished)[::2] == (5, alert)
    assert "Target not met" in (finished / "results/plant/report.pdf").read_text()
    assert "Target not met" in (finished / "results/index.html").read_text()
    write_study(finished, SMALL | {"components": "component,rate\npump,x"}, "other")
    code, _, errors = command("--strict", finished)
    assert code == 3 and alert in errors


@pytest.mark.parametrize(
    ("verdict", "words"),
    [("too_close", "is too close to call"), ("unknown", "could not be checked")],
)
def test_strict_tells_of_a_target_that_is_in_doubt(tmp_path, command, monkeypatch, verdict, words):
    write_study(tmp_path, FLEET | {"settings": FLEET["settings"] + "\nmin_availability,0.5"})
    monkeypatch.setattr(limits, "verdict", lambda *_: verdict)
    alert = f"plant: the target min_availability of cranes {words}\n"
    assert command(tmp_path, "tables", "--strict")[::2] == (5, alert)


def test_a_full_disk_leaves_no_half_result(finished, reference, command, monkeypatch):
    def refuse_once(_):
        full.undo()
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    table = finished / "results/plant/tables/unconditional.csv"
    table.unlink()
    with monkeypatch.context() as full:
        full.setattr(os, "fsync", refuse_once)
        assert command(finished)[0] == 1
    assert not table.exists() and not list(finished.rglob("*.partial"))
    assert command(finished)[0] == 0
    assert contents(finished / "results", RESULTS[0]) == contents(reference / "results", RESULTS[0])


def test_without_pango_the_html_is_still_made(tmp_path, command, monkeypatch):
    write_study(tmp_path, SMALL)
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library pango-1.0-0')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr(publishing, "to_pdf", to_pdf)
    code, _, errors = command(tmp_path)
    assert code == 1 and "apt install libpango" in errors
    assert (tmp_path / "results/plant/report.html").exists()
    assert 'href="plant/report.html"' in (tmp_path / "results/index.html").read_text()


def test_a_folder_without_a_study_is_bad_input(tmp_path, command):
    code, _, errors = command(tmp_path)
    assert code == 3 and "there is no study here" in errors


def test_only_a_run_that_makes_something_waits_for_the_lock(finished, command):
    held = lock.acquire(finished)
    for arguments in ([], ["--report", "run.html", "--report-after-run"]):
        code, printed, errors = command(finished, *arguments)
        assert (code, printed) == (4, "") and "another run is active" in errors
    assert command(finished, "-nc1")[0] == 0
    os.close(held)
    assert [command(finished)[0] for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    ("arguments", "asks"),
    [
        ("tables", False),
        ("-c1 -k", False),
        ("--cores many", False),
        ("--delete-all-output", False),
        ("--report run.html --report-after-run", False),
        ("--report run.html --report-after-run -n", True),
        ("--report=run.html", True),
        ("-nc1", True),
        ("-pnj 2", True),
        ("--dry-r", True),
        ("--fileg", True),
        ("--lint", True),
        ("-l", True),
        ("--version", True),
    ],
)
def test_which_arguments_only_ask(arguments, asks, capsys):
    assert only_asks(arguments.split()) == asks
    assert capsys.readouterr() == ("", "")


def in_place_of_snakemake(folder, program):
    """The environment in which `python -m snakemake` runs this program."""
    (folder / "snakemake.py").write_text(program)
    return {"PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])}


@pytest.mark.parametrize(
    ("code", "streams"), [(0, ("a\nb\n", "")), (1, ("", "a\nb\n")), (2, ("", "b\n"))]
)
def test_only_a_run_that_fails_writes_to_standard_error(
    finished, monkeypatch, capsys, code, streams
):
    program = f"import sys; print('a\\nb', file=sys.stderr); sys.exit({code})"
    monkeypatch.setenv("PYTHONPATH", in_place_of_snakemake(finished, program)["PYTHONPATH"])
    assert main(["run", str(finished)]) == code
    assert capsys.readouterr() == streams


def test_sigterm_ends_all_processes_and_frees_the_lock(finished):
    program = "import subprocess; job = subprocess.Popen(['sleep', '60']); print(job.pid, flush=True); job.wait()"
    env = os.environ | in_place_of_snakemake(finished, program)
    command = [sys.executable, "-m", "relmodels", "run", finished]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE) as process:
        job = int(process.stdout.readline())
        with pytest.raises(lock.BusyError):
            lock.acquire(finished)
        process.terminate()
    assert process.returncode == 128 + signal.SIGTERM
    assert not is_at_work(job)
    os.close(lock.acquire(finished))


def test_help_and_version_load_nothing_heavy(capsys):
    done = run_process(sys.executable, "-X", "importtime", "-m", "relmodels", "--version")
    assert done.stdout == f"relmodels {__version__}\n"
    assert "numpy" not in done.stderr and "snakemake" not in done.stderr
    with pytest.raises(SystemExit):
        main(["run", "--help"])
    assert "--strict" in capsys.readouterr().out


def test_an_install_brings_what_snakemakes_report_needs():
    """The tests' own tools bring Pygments too, so a run here would not miss it."""
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    [snakemake] = (need for need in map(Requirement, declared) if need.name == "snakemake")
    assert "pygments" in {
        need.name
        for need in map(Requirement, metadata.requires("snakemake"))
        if not need.marker or any(need.marker.evaluate({"extra": e}) for e in snakemake.extras)
    }
