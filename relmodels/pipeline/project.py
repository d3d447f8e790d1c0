"""All studies of one folder: how each stands, and the index that says so."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

from relmodels.errors import RelmodelsError
from relmodels.inputs.projects import find_studies
from relmodels.pipeline import history
from relmodels.pipeline.plan import Plan, code_digest, digest_of, look, read_text
from relmodels.storage import write_file

INDEX_STAMP = "results/.state/index.done"


def last_good(plan: Plan) -> tuple[str, dict[str, Any]] | None:
    """The folder of the newest complete report, relative to the results, and its summary."""
    if plan.current("report"):
        return plan.files.name, json.loads(read_text(plan.results / ".state/summary.json"))
    try:
        runs = history.runs(plan.results)
    except RelmodelsError:
        return None
    return (f"{plan.files.name}/history/{runs[-1].folder.name}", runs[-1].record) if runs else None


class Project:
    def __init__(self, folder: Path) -> None:
        self.folder, self.results = folder, folder / "results"
        self.studies, self.problems = find_studies(folder)

    @cached_property
    def plans(self) -> dict[str, Plan]:
        return {name: Plan(path, self.results / name) for name, path in self.studies.items()}

    def failures(self) -> list[str]:
        own = [line for plan in self.plans.values() for line in plan.failures()]
        return [*map(str, self.problems), *own]

    def _index_digest(self) -> str:
        states = [
            (n, p.digests["pdf"], p.current("pdf"), p.failures()) for n, p in self.plans.items()
        ]
        return digest_of(code_digest(True), states, self.problems, look(self.folder / "config"))

    def index_current(self) -> bool:
        return read_text(self.folder / INDEX_STAMP) == self._index_digest()

    def write_index(self) -> None:
        from relmodels.report.index import Entry, index_html

        entries = []
        for name, plan in self.plans.items():
            folder, summary = last_good(plan) or ("", {})
            has_pdf = plan.current("pdf") or "/" in folder
            entries.append(
                Entry(name, plan.current("report"), has_pdf, folder, summary, plan.failures())
            )
        page = index_html(entries, list(map(str, self.problems)), look(self.folder / "config"))
        write_file(self.results / "index.html", page)
        write_file(self.folder / INDEX_STAMP, self._index_digest())
