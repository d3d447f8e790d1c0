"""`relmodels run`: Snakemake under the lock, and one line for each study afterwards."""

import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from relmodels.errors import RelmodelsError
from relmodels.exit_codes import Exit
from relmodels.pipeline import lock
from relmodels.pipeline.plan import Plan
from relmodels.pipeline.project import Project, last_good
from relmodels.shipped_files import ROOT
from relmodels.storage import read_table

_INFORMATIVE = {
    "-n",
    "--dry-run",
    "--dryrun",
    "--list",
    "-l",
    "--summary",
    "-S",
    "--dag",
    "--rulegraph",
}


def _snakemake(folder: Path, arguments: Sequence[str], slurm: bool, held: int) -> tuple[int, str]:
    """The exit code, and the output if it was not shown."""
    if slurm and find_spec("snakemake_executor_plugin_slurm") is None:
        raise RelmodelsError("--slurm needs the optional extra: install relmodels with [slurm]")
    profile = ROOT / "profiles" / ("slurm" if slurm else "default")
    command = [sys.executable, "-P", "-m", "snakemake", "--workflow-profile", str(profile)]
    shown = sys.stderr.isatty() or _INFORMATIVE & {*arguments}
    # The child inherits the lock, so it stays held even if only this process is killed.
    done = subprocess.run(
        [*command, "--snakefile", str(ROOT / "Snakefile"), *arguments],
        cwd=folder,
        env={"PATH": os.defpath, **os.environ, lock.HELD: "1", "PYTHONUTF8": "1"},
        pass_fds=[held],
        stdout=None if shown else subprocess.PIPE,
        stderr=None if shown else subprocess.STDOUT,
        check=False,
    )
    return done.returncode, (done.stdout or b"").decode(errors="replace")


def _stamp_times(plan: Plan) -> list[int]:
    return [plan.stamp(step).stat().st_mtime_ns for step in plan.steps if plan.stamp(step).exists()]


def _status(plan: Plan, rebuilt: bool) -> str:
    folder, _ = last_good(plan) or ("", {})
    kind = "pdf" if plan.current("pdf") or "/" in folder else "html"
    report = plan.results.parent / folder / f"report.{kind}"
    if plan.current("pdf"):
        return f"{'rebuilt' if rebuilt else 'up to date'}: {report}"
    word = "failed" if plan.failures() else "not rebuilt"
    return f"{word}; last good report: {report}" if folder else f"{word}; no report yet"


def _limits_met(plan: Plan) -> bool:
    known = "limits" in plan.stages and plan.current("limits")
    return not known or all(
        row["met"] == "true" for row in read_table(plan.results / "tables/limits.csv")
    )


def run(folder: Path, arguments: Sequence[str], strict: bool, slurm: bool) -> Exit:
    folder = folder.absolute()
    before = Project(folder)
    if not before.studies:
        print(*before.problems, sep="\n", file=sys.stderr)
        return Exit.BAD_INPUT
    try:
        held = lock.acquire(folder)
    except lock.BusyError as error:
        print(f"relmodels: {error}", file=sys.stderr)
        return Exit.BUSY
    try:
        stamps = {name: _stamp_times(plan) for name, plan in before.plans.items()}
        code, hidden = _snakemake(folder, arguments, slurm, held)
        after = Project(folder)
        failures = after.failures()
        if hidden and code:
            print("\n".join(failures or hidden.splitlines()[-30:]), file=sys.stderr)
        unmet = [name for name, plan in after.plans.items() if not _limits_met(plan)]
        for name, plan in after.plans.items():
            status = _status(plan, _stamp_times(plan) != stamps.get(name))
            print(f"{name}: {status}{' (a limit is not met)' * (name in unmet)}")
    finally:
        os.close(held)
    if code:
        return (
            Exit.BAD_INPUT if any(line.startswith("error:") for line in failures) else Exit.FAILURE
        )
    return Exit.LIMIT_NOT_MET if strict and unmet else Exit.SUCCESS
