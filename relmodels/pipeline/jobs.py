"""One step of one study, as Snakemake runs it. `python -m` runs the steps that need a process."""

import contextlib
import gc
import sys
import threading
from pathlib import Path

from relmodels.errors import InputError, RelmodelsError
from relmodels.inputs.projects import find_studies
from relmodels.pipeline.plan import Plan, read_text
from relmodels.storage import write_file

# Threads that import the same heavy modules at once can see them half loaded.
_IMPORTING = threading.Lock()
# Reading long tables side by side saves no time, and multiplies the memory.
_ONE_LARGE_STEP = threading.Lock()
_LARGE_STUDY_BYTES = 5_000_000


def _perform(plan: Plan, step: str) -> None:
    if step in ("report", "pdf"):
        from relmodels.pipeline import publishing

        (publishing.report if step == "report" else publishing.pdf)(plan)
        return
    with _IMPORTING:
        from relmodels.pipeline import computing
    large = sum(map(len, plan.files.contents.values())) > _LARGE_STUDY_BYTES
    with _ONE_LARGE_STEP if large else contextlib.nullcontext():
        if step == "check":
            for problem in computing.check(plan):
                print(problem, file=sys.stderr)
        else:
            computing.compute(plan, step)
        if large:
            gc.collect()


def _explained(plan: Plan, step: str, error: Exception) -> str:
    from relmodels.inputs.checking import checked

    place = f"{plan.files.label}, step {step}"
    if isinstance(error, OSError):
        return f"failure: {place}: {error.strerror or error}: {error.filename or plan.results}"
    # A stage sees only its own tables, so the whole study is checked for the real cause.
    if mistakes := checked(plan.files).error_text():
        return mistakes
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, RelmodelsError):
        return f"{'error' if isinstance(error, ValueError) else 'failure'}: {place}: {error}."
    raise error


def run_step(project: Path, study: str, step: str) -> str | None:
    """The message if the step failed. The stamp is written last, and only on success."""
    source = find_studies(project)[0].get(study, project / "config" / study)
    plan = Plan(source, project / "results" / study)
    try:
        plan.failure_file(step).unlink(missing_ok=True)
        plan.stamp(step).unlink(missing_ok=True)
        needed = plan.upstream(step) + (plan.upstream("report") if step == "pdf" else [])
        if step not in plan.steps or any(
            read_text(plan.stamp(s)) != plan.digests[s] for s in needed
        ):
            raise RelmodelsError("the tables changed during the run; run it again")
        _perform(plan, step)
        write_file(plan.stamp(step), plan.digests[step])
    except Exception as error:
        message = f"failure: {plan.files.label}, step {step}: a fault in relmodels: {error!r}"
        try:
            message = _explained(plan, step, error)
        finally:
            with contextlib.suppress(OSError):
                write_file(plan.failure_file(step), message)
        return message
    return None


if __name__ == "__main__":
    gc.disable()  # The process is short, and collecting a page's many boxes takes long.
    sys.exit(run_step(Path.cwd(), sys.argv[2], sys.argv[1]))
