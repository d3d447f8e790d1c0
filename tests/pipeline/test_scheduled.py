"""Unattended runs with real processes: kills, limits, terminals and installed packages."""

import os
import pty
import resource
import shutil
import signal
import subprocess
import sys
import sysconfig
import time

import psutil
import pytest
from runs import RESULTS, is_at_work, statuses
from studies import ROOT, SMALL, contents, pdf_pages, relmodels, run_process, snakemake, write_study

pytestmark = pytest.mark.slow


def started(project):
    command = [sys.executable, "-m", "relmodels", "run", str(project)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True)


def wait_for(process, project, pattern):
    while not any(project.glob(pattern)):
        assert process.poll() is None or any(project.glob(pattern))
        time.sleep(0.005)


@pytest.mark.parametrize(
    "moment", ["tables/*.csv", ".state/conditional.done", "plots/*", "report.pdf"]
)
def test_a_killed_run_recovers_to_the_same_bytes(tmp_path, reference, moment):
    write_study(tmp_path, SMALL)
    process = started(tmp_path)
    wait_for(process, tmp_path, f"results/plant/{moment}")
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    while (done := relmodels("run", tmp_path)).returncode == 4:  # The killed are still exiting.
        pass
    assert done.returncode == 0, done.stderr
    assert contents(tmp_path / "results", *RESULTS) == contents(reference / "results", *RESULTS)
    assert not list(tmp_path.glob("results/**/*.partial"))


def test_sigterm_ends_the_whole_run_and_the_next_one_starts(tmp_path, reference):
    write_study(tmp_path, SMALL)
    process = started(tmp_path)
    wait_for(process, tmp_path, "results/plant/plots/*")
    descendants = psutil.Process(process.pid).children(recursive=True)
    process.terminate()
    process.communicate()
    assert process.returncode == 128 + signal.SIGTERM
    assert descendants and not any(is_at_work(child.pid) for child in descendants)
    assert not (tmp_path / "results/plant/report.pdf").exists()
    assert relmodels("run", tmp_path).returncode == 0
    assert contents(tmp_path / "results", *RESULTS) == contents(reference / "results", *RESULTS)


def test_overlapping_runs_do_no_harm(tmp_path, reference):
    write_study(tmp_path, SMALL)
    first = started(tmp_path)
    wait_for(first, tmp_path, "results/plant/.state/*.done")
    os.killpg(first.pid, signal.SIGSTOP)
    try:
        second, plain = relmodels("run", tmp_path), snakemake(tmp_path)
    finally:
        os.killpg(first.pid, signal.SIGCONT)
    assert second.returncode == 4 and plain.returncode != 0
    assert "another run is active" in second.stderr and "another run is active" in plain.stderr
    assert (
        statuses(first.communicate()[0])[0].startswith("plant: rebuilt: ") and first.returncode == 0
    )
    assert contents(tmp_path / "results", *RESULTS) == contents(reference / "results", *RESULTS)


def test_a_write_that_fails_leaves_no_half_result(tmp_path, reference):
    write_study(tmp_path, SMALL)
    limit = (200_000, 200_000)
    done = relmodels(
        "run", tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit)
    )
    assert done.returncode == 1 and "File too large" in done.stderr
    whole = contents(reference / "results", *RESULTS)
    assert contents(tmp_path / "results", *RESULTS[:-1]).items() < whole.items()
    assert relmodels("run", tmp_path).returncode == 0
    assert contents(tmp_path / "results", *RESULTS) == whole


def test_progress_shows_on_a_terminal(finished):
    (finished / "results/plant/report.pdf").unlink()
    reader, terminal = pty.openpty()
    command = [sys.executable, "-m", "relmodels", "run", finished]
    subprocess.run(command, stdout=terminal, stderr=terminal, check=True)
    assert b"\r[#" in os.read(reader, 4096)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_package_runs_in_a_bare_environment(tmp_path, origin):
    source, home, project = (tmp_path / name for name in ("source", "my tools", "my plant"))
    ignored = shutil.ignore_patterns(".*", "results", "tests", "__pycache__")
    shutil.copytree(ROOT, source, ignore=ignored)
    write_study(source, SMALL, "private")
    pip = [sys.executable, "-m", "pip"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if origin == "git":
        for step in (
            "init",
            "add .",
            "-c user.name=test -c user.email=test@example.org commit -m all",
        ):
            run_process("git", *step.split(), cwd=source, check=True)
        package = f"git+{source.as_uri()}"
    else:
        run_process(*pip, "wheel", *offline, "--wheel-dir", tmp_path, source, check=True)
        [package] = tmp_path.glob("*.whl")
    run_process(sys.executable, "-m", "venv", "--without-pip", home, check=True)
    [site] = home.glob("lib/python*/site-packages")
    # The libraries are borrowed. A path in a .pth file does not bring the editable install along.
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    run_process(
        home / "bin/python",
        "-m",
        "pip",
        "install",
        "--ignore-installed",
        *offline,
        package,
        check=True,
    )
    shutil.rmtree(source)
    assert not list(site.glob("relmodels/**/private"))
    run = ["run", project, "--report", "run.html", "--report-after-run"]
    for arguments in (["init", project, "--example", "port_cranes"], run):
        command = [home / "bin/relmodels", *arguments]
        done = subprocess.run(command, env={"PATH": "/usr/bin:/bin"}, cwd="/", capture_output=True)
        assert (done.returncode, done.stderr) == (0, b"")
    assert "24,300 USD more" in pdf_pages(project / "results/port_cranes/report.pdf")[0]
    assert "report.pdf" in (project / "run.html").read_text()
