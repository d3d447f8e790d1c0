"""One step of one study, as Snakemake runs it. `python -m` runs the steps that need a process."""

import contextlib
import gc
import json
import sys
import threading
from pathlib import Path

from relmodels.errors import RelmodelsError
from relmodels.inputs.matching.projects import find_studies
from relmodels.models.simulator.runtime.threads import limited_to
from relmodels.pipeline.failures import Failure, logged_failure
from relmodels.pipeline.plan import StudyPlan, failure_name, outputs
from relmodels.storage import write_file

# Threads that import the same heavy modules at once can see them half loaded.
_IMPORTING = threading.Lock()
# Reading long tables side by side saves no time, and multiplies the memory.
_ONE_LARGE_STEP = threading.Lock()
_LARGE_STUDY_BYTES = 5_000_000


def _perform(plan: StudyPlan, step: str) -> list[str]:
    """Gives remarks for the log."""
    if step in ("report", "pdf"):
        from relmodels.pipeline import publishing

        (publishing.report if step == "report" else publishing.pdf)(plan)
        return []
    with _IMPORTING:
        from relmodels.pipeline import computing
    large, remarks = sum(map(len, plan.files.contents.values())) > _LARGE_STUDY_BYTES, []
    with _ONE_LARGE_STEP if large else contextlib.nullcontext():
        try:
            if step == "check":
                remarks = [str(problem) for problem in computing.check(plan)]
            elif step in plan.cases:
                computing.simulate_case(plan, step)
            else:
                computing.compute(plan, step)
        finally:
            computing.trim_simulations(plan)
        if large:
            gc.collect()
    return remarks


def _run(plan: StudyPlan, step: str) -> None:
    """The stamp is written last, and only on success."""
    plan.failure_file(step).unlink(missing_ok=True)
    plan.stamp(step).unlink(missing_ok=True)
    needed = plan.upstream(step) + (plan.upstream("report") if step == "pdf" else [])
    if step not in plan.steps or not all(map(plan.current, needed)):
        raise RelmodelsError("the tables or their results changed during the run; run it again")
    lines = [*_perform(plan, step), *(f"wrote {name}" for name in outputs(step)[:-1])]
    write_file(plan.results / f"logs/{step}.log", "\n".join(lines) + "\n")
    plan.mark_done(step)


def run_step(project: Path, study: str, step: str, threads: int | None = None) -> Failure | None:
    """Run the step with at most so many threads for the simulator, and record any failure."""
    source = find_studies(project)[0].get(study, project / "config" / study)
    results = project / "results" / study
    try:
        with limited_to(threads):
            _run(StudyPlan(source, results), step)
    except (Exception, SystemExit) as error:  # An exit on one of its threads would hang Snakemake.
        failure = logged_failure(error, source, results, step)
        with contextlib.suppress(OSError):
            write_file(results / failure_name(step), json.dumps(failure))
        return failure
    return None


if __name__ == "__main__":
    gc.disable()  # The process is short, and collecting a page's many boxes takes long.
    failed = run_step(Path.cwd(), sys.argv[2], sys.argv[1])
    recorded = Path("results", sys.argv[2], failure_name(sys.argv[1])).exists()
    gc.freeze()  # Else they are all collected at the exit.
    sys.exit(failed and (1 if recorded else failed.message))
