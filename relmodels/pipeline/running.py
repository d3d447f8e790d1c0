"""`relmodels run`: Snakemake under the lock, and an exit code that says how it went."""

import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from relmodels.errors import RelmodelsError
from relmodels.exit_codes import Exit
from relmodels.pipeline import lock
from relmodels.pipeline.arguments import only_asks
from relmodels.pipeline.project import Project
from relmodels.pipeline.termination import ended_with_this_process
from relmodels.shipped_files import ROOT
from relmodels.storage import writable_caches

_PROFILE_NOTICE = "for setting default command line arguments."
_MISSED = {
    "not_met": "is not met",
    "too_close": "is too close to call",
    "unknown": "could not be checked",
}


def _pass_on(errors: bytes, code: int) -> None:
    """Print Snakemake's standard error. Only that of a failure stays one, since cron mails it."""
    lines = errors.decode(errors="replace").splitlines()
    if code == Exit.WRONG_ARGUMENTS:
        lines = lines[-1:]  # The usage before it is some pages long.
    for line in lines:
        if not line.endswith(_PROFILE_NOTICE):
            print(line, file=sys.stderr if code else sys.stdout)


def _snakemake(folder: Path, arguments: Sequence[str], slurm: bool, held: int | None) -> int:
    """Run Snakemake, and give its exit code. `held` is the descriptor that holds the lock."""
    if slurm and find_spec("snakemake_executor_plugin_slurm") is None:
        raise RelmodelsError("--slurm needs the optional extra: install relmodels with [slurm]")
    profile = ROOT / "profiles" / ("slurm" if slurm else "default")
    command = [sys.executable, "-P", "-m", "snakemake", "--workflow-profile", str(profile)]
    settings = {lock.HELD: "1", "PYTHONUTF8": "1", **writable_caches(folder / ".snakemake")}
    # The child inherits the lock, so it stays held even if only this process is killed.
    with (
        subprocess.Popen(
            [*command, "--snakefile", str(ROOT / "Snakefile"), *arguments],
            cwd=folder,
            env={"PATH": os.defpath, **os.environ, **settings},
            pass_fds=[] if held is None else [held],
            stderr=None if sys.stderr.isatty() or held is None else subprocess.PIPE,
        ) as child,
        ended_with_this_process(child, cancels_jobs=slurm),
    ):
        _, errors = child.communicate()
    if errors:
        _pass_on(errors, child.returncode)
    return child.returncode


def project_of(path: Path) -> Path:
    """The folder that holds `config/`, from itself or from anywhere within that."""
    path = path.resolve()
    within = (folder.parent for folder in (path, *path.parents) if folder.name == "config")
    return path if (path / "config").is_dir() else next(within, path)


def _alerts(project: Project) -> list[str]:
    """A line for each target that is missed."""
    lines = []
    for name in project.plans:
        with project.isolating(name, "status"):
            for row in project.missed_targets(name):
                subject = f" of {row['subject']}" if row["subject"] else ""
                verdict = _MISSED[row["verdict"]]
                lines.append(f"{name}: the target {row['limit']}{subject} {verdict}")
    return lines


def _outcome(project: Project, code: int, strict: bool, has_run: bool) -> Exit:
    """The exit code that follows from Snakemake's. With `strict`, missed targets are errors."""
    if code == Exit.WRONG_ARGUMENTS:
        return Exit.WRONG_ARGUMENTS
    alerts = _alerts(project) if strict else []
    for alert in alerts:
        print(alert, file=sys.stderr)
    if code or project.faults:
        bad_input = has_run and any(failure.bad_input for failure in project.failures())
        return Exit.BAD_INPUT if bad_input else Exit.FAILURE
    return Exit.LIMIT_NOT_MET if alerts else Exit.SUCCESS


def run(folder: Path, arguments: Sequence[str], strict: bool, slurm: bool) -> Exit:
    folder = project_of(folder)
    if not (project := Project(folder)).studies:
        print(*project.problems, sep="\n", file=sys.stderr)
        return Exit.BAD_INPUT
    try:
        held = None if only_asks(arguments) else lock.acquire(folder)
    except lock.BusyError as error:
        print(f"relmodels: {error}", file=sys.stderr)
        return Exit.BUSY
    try:
        code = _snakemake(folder, arguments, slurm, held)
        return _outcome(project, code, strict, has_run=held is not None)
    finally:
        if held is not None:
            os.close(held)
