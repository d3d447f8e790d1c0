"""What a run removes before it starts, so that nothing stale or damaged is trusted."""

import contextlib
import json
import shutil
from pathlib import Path

from relmodels.pipeline.index import INDEX_STAMP, index_is_current
from relmodels.pipeline.plan import StudyPlan
from relmodels.pipeline.project import Project
from relmodels.storage import PARTIAL

_FOLDERS_WITH_DRAFTS = ("", "*/", "*/*/", "*/.state/simulations/*/")


def _forget_stale_steps(plan: StudyPlan) -> None:
    """Snakemake's own record can be lost or cut short, so the stamps have the last word."""
    for step in plan.steps:
        plan.failure_file(step).unlink(missing_ok=True)
        if not plan.current(step):
            plan.stamp(step).unlink(missing_ok=True)


def _remove_drafts(results: Path) -> None:
    """Remove the half-written files that a killed run has left."""
    for folder in _FOLDERS_WITH_DRAFTS:
        for draft in results.glob(f"{folder}.*{PARTIAL}"):
            with contextlib.suppress(OSError):  # Nothing reads one that has to stay.
                if draft.is_dir():
                    shutil.rmtree(draft)
                else:
                    draft.unlink()


def _is_record(content: bytes) -> bool:
    try:
        return isinstance(json.loads(content.decode()), dict)
    except ValueError:
        return False


def _remove_damaged_records(folder: Path) -> None:
    """Snakemake can do without its record of an output, but stops at one that is garbled."""
    for path in (folder / ".snakemake/metadata").rglob("*"):
        with contextlib.suppress(OSError):  # The record of a long path lies in a folder.
            if not _is_record(path.read_bytes()):
                path.unlink()


def tidy(project: Project) -> None:
    """Prepare the project for a run. The caller holds the lock."""
    for name, plan in project.plans.items():
        with project.isolating(name, "plan"):
            _forget_stale_steps(plan)
    if not index_is_current(project):
        (project.folder / INDEX_STAMP).unlink(missing_ok=True)
    _remove_drafts(project.results)
    _remove_damaged_records(project.folder)
