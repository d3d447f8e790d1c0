"""What the Snakefile and its rules call."""

import contextlib
import os
import shlex
import shutil
import sys
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.shell import shell

from relmodels.inputs.table import collect_garbage_rarely
from relmodels.pipeline import jobs, lock
from relmodels.pipeline.plan import PACKAGE, outputs, stamp_name
from relmodels.pipeline.project import INDEX_STAMP, Project
from relmodels.storage import PARTIAL


class Wiring:
    def __init__(self, in_charge: bool) -> None:
        """`in_charge` is false for a dry run and inside a cluster job, which only read."""
        if in_charge and not os.environ.pop(lock.HELD, None):
            try:
                lock.acquire(Path.cwd())
            except lock.BusyError as error:
                raise WorkflowError(str(error)) from None
        collect_garbage_rarely()
        self.project = Project(Path.cwd())
        self._said: set[str] = set()
        if in_charge:
            self._forget_stale()

    def _forget_stale(self) -> None:
        """Snakemake's own record can be lost or cut short, so the stamps have the last word."""
        for plan in self.project.plans.values():
            for step in plan.steps:
                plan.failure_file(step).unlink(missing_ok=True)
                if not plan.current(step):
                    plan.stamp(step).unlink(missing_ok=True)
        if not self.project.index_current():
            Path(INDEX_STAMP).unlink(missing_ok=True)
        for pattern in ("", "*/", "*/*/"):
            for draft in Path("results").glob(f"{pattern}.*{PARTIAL}"):
                shutil.rmtree(draft) if draft.is_dir() else draft.unlink()

    def targets(self, reports: bool) -> list[str]:
        """Every step's outputs, so that a failure in the middle is never passed over."""
        files = [
            f"results/{study}/{name}"
            for study, plan in self.project.plans.items()
            for step in plan.steps
            if reports or step not in ("report", "pdf")
            for name in outputs(step)
        ]
        return files + (["results/.state/names.done"] if self.project.problems else [])

    def outputs(self, step: str) -> list[str]:
        return [f"results/{{study}}/{name}" for name in outputs(step)]

    def inputs(self, step: str) -> Callable[[Any], list[str]]:
        def stamps(wildcards: Any) -> list[str]:
            earlier = self.project.plans[wildcards.study].upstream(step)
            return [f"results/{wildcards.study}/{stamp_name(name)}" for name in earlier]

        return stamps

    def digest(self, step: str) -> Callable[[Any], str]:
        return lambda wildcards: self.project.plans[wildcards.study].digests.get(step, "")

    @cached_property
    def command(self) -> str:
        """Runs a step in a process of its own, with this very copy of the package."""
        path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        python = (
            f"PYTHONPATH={shlex.quote(path)} OPENBLAS_NUM_THREADS=1 {shlex.quote(sys.executable)}"
        )
        return f"{python} -P -m relmodels.pipeline.jobs"

    def run(self, step: str, wildcards: Any) -> None:
        if message := jobs.run_step(Path.cwd(), wildcards.study, step):
            self._fail(message)

    def refuse_names(self) -> None:
        self._fail("\n".join(map(str, self.project.problems)))

    def _fail(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            print(message, file=sys.stderr)
        # Snakemake adds a traceback to any exception from a rule, but not to a failed command.
        shell(": the cause is printed above and at the end; exit 1")

    def write_index(self) -> None:
        Project(Path.cwd()).write_index()

    def after_failure(self) -> None:
        """The index is rewritten whatever failed, and the causes are the last thing printed."""
        project = Project(Path.cwd())
        with contextlib.suppress(OSError):
            project.write_index()
        for line in project.failures():
            print(line, file=sys.stderr)
