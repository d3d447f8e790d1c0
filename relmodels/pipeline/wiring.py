"""What the Snakefile and its rules call."""

import atexit
import contextlib
import gc
import os
import shlex
import sys
import threading
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient
from snakemake.logging import logger

from relmodels.inputs.reading.rows import collect_garbage_rarely
from relmodels.pipeline import lock, steps
from relmodels.pipeline.arguments import only_asks
from relmodels.pipeline.console import Console
from relmodels.pipeline.index import write_index
from relmodels.pipeline.plan import PACKAGE, StudyPlan, outputs, stamp_name
from relmodels.pipeline.project import Project, stamp_times
from relmodels.pipeline.tidying import tidy
from relmodels.stages.catalog import STAGES
from relmodels.storage import writable_caches

Files = list[str | Callable[[Any], list[str]]]


def _names(*words: str) -> list[str]:
    return [name.removesuffix(".csv") for text in words for name in text.split()]


def simulator_threads(cores: int) -> int:
    """The threads of a rule that may simulate for long. Snakemake cuts them down to the cores.

    Part of such a rule is Python on one thread, so half of the cores are left to other jobs.
    """
    return max(cores // 2, 2)


class Wiring:
    """The project in the working folder, as Snakemake needs to see it."""

    def __init__(self, workflow: Any) -> None:
        """A cluster job and a run that only asks take no lock, and change nothing here."""
        # A dry run may also come from a profile, which the arguments do not show.
        in_charge = (
            workflow.is_main_process
            and not workflow.output_settings.dryrun
            and not only_asks(sys.argv[1:])
        )
        if in_charge and not os.environ.pop(lock.HELD, None):
            try:
                lock.acquire(Path.cwd())
            except lock.BusyError as error:
                raise WorkflowError(str(error)) from None
        os.environ.update(writable_caches(Path.cwd() / ".snakemake"))
        collect_garbage_rarely()
        self.project = Project(Path.cwd())
        self.console = Console()
        self.simulator_threads = simulator_threads(workflow.resource_settings.cores or 1)
        if in_charge:
            tidy(self.project)
            if not workflow.output_settings.verbose:
                self.console.attach(logger)
            stamps = {name: stamp_times(plan) for name, plan in self.project.plans.items()}
            # Snakemake calls no handler when it has nothing to do.
            atexit.register(self._finish, stamps)

    def _finish(self, stamps: dict[str, list[int]]) -> None:
        self.console.finish(self._now() if self.console.started else self.project, stamps)

    def _now(self) -> Project:
        """The project as it is now, since its tables may have been saved during the run."""
        return Project(self.project.folder, self.project.faults)

    def targets(self, reports: bool) -> list[str]:
        """Every step's outputs, so that a failure in the middle is never passed over."""
        files = [
            f"results/{study}/{name}"
            for study, plan in self.project.plans.items()
            for step in plan.steps
            if reports or step not in ("report", "pdf")
            for name in outputs(step)
        ]
        is_incomplete = self.project.problems or self.project.faults
        return files + (["results/.state/names.done"] if is_incomplete else [])

    def _files(self, step: str, of: Callable[[StudyPlan], list[str]]) -> Files:
        """Paths that all studies have are plain patterns, which Snakemake's graphs can show."""
        by_study = {
            name: of(plan) for name, plan in self.project.plans.items() if step in plan.steps
        }
        common = [
            f
            for f in next(iter(by_study.values()), [])
            if all(f in each for each in by_study.values())
        ]

        def others(wildcards: Any) -> list[str]:
            files = (file for file in by_study.get(wildcards.study, []) if file not in common)
            return [file.replace("{study}", wildcards.study) for file in files]

        return [
            *common,
            *([others] if any(len(files) > len(common) for files in by_study.values()) else []),
        ]

    def given(self, step: str, *tables: str) -> Any:
        """The files of those of the tables that a study holds. Their dates play no part."""

        def sources(plan: StudyPlan) -> list[str]:
            feeds = plan.files.feeds
            wanted = ["settings", *_names(*tables)] if tables else list(feeds)
            names = [feed.source.file for name in wanted for feed in feeds.get(name, [])]
            if not plan.source.is_dir():
                return [f"config/{{study}}{plan.source.suffix}"]
            return [f"config/{{study}}/{n}" for n in dict.fromkeys(names) if not {*n} & {*"{}"}]

        return ancient(self._files(step, sources))

    def made(self, step: str, *tables: str) -> Files:
        """Those of the result tables that a study has; with none named, all that the step needs."""

        def results(plan: StudyPlan) -> list[str]:
            files = [file for earlier in plan.upstream(step) for file in outputs(earlier)]
            named = (f for f in files if not tables or Path(f).name in " ".join(tables).split())
            return [f"results/{{study}}/{file}" for file in named]

        return self._files(step, results)

    def before_case(self, wildcards: Any) -> list[str]:
        plan = self.project.plans[wildcards.study]
        files = (file for step in plan.upstream(f"case_{wildcards.case}") for file in outputs(step))
        return [f"results/{wildcards.study}/{file}" for file in files]

    def cases(self, wildcards: Any) -> list[str]:
        steps = self.project.plans[wildcards.study].cases
        return [f"results/{wildcards.study}/{stamp_name(step)}" for step in steps]

    def case_digest(self, wildcards: Any) -> str:
        return self.project.plans[wildcards.study].digests.get(f"case_{wildcards.case}", "")

    def first_group(self, wildcards: Any) -> str:
        """What the cases wait for cannot be in one cluster job with what waits for them."""
        return "before_cases" if self.project.plans[wildcards.study].cases else "study"

    def digest(self, step: str, *settings: str) -> Callable[[Any], str]:
        """Stands for the contents of the step's tables and `settings`, and for the code."""
        assert step not in STAGES or {*_names(*settings)} <= {*STAGES[step].settings}
        return lambda wildcards: self.project.plans[wildcards.study].digests.get(step, "")

    @cached_property
    def command(self) -> str:
        """Runs a step in a process of its own, with this very copy of the package."""
        path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        python = (
            f"PYTHONPATH={shlex.quote(path)} OPENBLAS_NUM_THREADS=1 {shlex.quote(sys.executable)}"
        )
        return f"{python} -P -m relmodels.pipeline.steps"

    def run(self, step: str, wildcards: Any, threads: int) -> None:
        if failure := steps.run_step(Path.cwd(), wildcards.study, step, threads):
            raise WorkflowError(failure.message)

    def refuse_unplanned(self) -> None:
        """Fail the run for what cannot be a study, and for the studies that have no plan."""
        faults = (failure.message for failure in self.project.faults.values())
        raise WorkflowError("\n".join([*map(str, self.project.problems), *faults]))

    def write_index(self) -> None:
        project = self._now()
        write_index(project)
        if project.faults:
            self.refuse_unplanned()

    def start(self) -> None:
        self.console.started = True

    def end(self) -> None:
        """Snakemake's limit on the rate of jobs leaves timers, which hold up the exit a second."""
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
        gc.freeze()  # Else the exit spends half a second on collecting what the jobs left.

    def after_failure(self) -> None:
        """The index is rewritten whatever failed."""
        self.end()
        with contextlib.suppress(OSError):
            write_index(self._now())
