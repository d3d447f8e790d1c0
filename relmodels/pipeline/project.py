"""All studies of one folder, and how each stands."""

import contextlib
import json
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from relmodels.inputs.matching.projects import find_studies
from relmodels.pipeline import history
from relmodels.pipeline.failures import Failure, logged_failure
from relmodels.pipeline.plan import StudyPlan
from relmodels.result_tables import read_rows
from relmodels.storage import read_text


def stamp_times(plan: StudyPlan) -> list[int]:
    return [plan.stamp(step).stat().st_mtime_ns for step in plan.steps if plan.stamp(step).exists()]


class Project:
    """`faults` are the failures outside any step. A study that has one gets no plan and no jobs."""

    def __init__(self, folder: Path, faults: dict[str, Failure] | None = None) -> None:
        self.folder = folder
        self.results = folder / "results"
        self.studies, self.problems = find_studies(folder)
        self.faults = {} if faults is None else faults

    @contextlib.contextmanager
    def isolating(self, name: str, step: str) -> Iterator[None]:
        """Make whatever is raised in the block a failure of this study alone."""
        try:
            yield
        except Exception as error:
            if name not in self.faults:
                source = self.studies[name]
                self.faults[name] = logged_failure(error, source, self.results / name, step)

    @cached_property
    def _all_plans(self) -> dict[str, StudyPlan]:
        plans = {}
        for name, source in self.studies.items():
            with self.isolating(name, "plan"):
                plan = StudyPlan(source, self.results / name)
                _ = plan.digests  # A fault in them would otherwise stop Snakemake's graph of jobs.
                plans[name] = plan
        return plans

    @property
    def plans(self) -> dict[str, StudyPlan]:
        return {name: plan for name, plan in self._all_plans.items() if name not in self.faults}

    def failures_of(self, name: str) -> list[Failure]:
        plan = self.plans.get(name)
        return plan.failures() if plan else [self.faults[name]]

    def failures(self) -> list[Failure]:
        of_studies = [failure for name in self.studies for failure in self.failures_of(name)]
        return [*(Failure(str(problem), True) for problem in self.problems), *of_studies]

    def notices(self, name: str) -> list[str]:
        return history.notices(self.results / name, self.studies)

    def is_current(self, name: str, step: str) -> bool:
        plan = self.plans.get(name)
        return plan is not None and step in plan.steps and plan.current(step)

    def missed_targets(self, name: str) -> list[dict[str, Any]]:
        """The rows of the study's limits.csv that are not met, if that is up to date."""
        if not self.is_current(name, "limits"):
            return []
        rows = read_rows(self.results / name / "tables/limits.csv")
        return [row for row in rows if not row["met"]]

    def last_good(self, name: str) -> tuple[str, dict[str, Any]]:
        """The folder of the newest complete report, relative to the results, and its summary.

        Both are empty if there has been none.
        """
        if self.is_current(name, "report"):
            return name, json.loads(read_text(self.results / name / ".state/summary.json"))
        try:
            runs = history.read(self.results / name).runs
        except history.NewerHistoryError:
            runs = []
        return (f"{name}/history/{runs[-1].folder.name}", runs[-1].record) if runs else ("", {})

    def status(self, name: str, rebuilt: bool) -> str:
        """How the study stands after a run, and where its report is."""
        results = self.results / name
        if self.is_current(name, "pdf"):
            return f"{'rebuilt' if rebuilt else 'up to date'}: {results / 'report.pdf'}"
        failed = bool(self.failures_of(name))
        if not failed:
            plan = self.plans[name]
            if all(map(plan.current, ["check", *plan.stages])):
                return f"tables made: {results / 'tables'}"
        folder, _ = self.last_good(name)
        report = self.results / folder / f"report.{'pdf' if '/' in folder else 'html'}"
        word = "failed" if failed else "not rebuilt"
        return f"{word}; last good report: {report}" if folder else f"{word}; no report yet"
