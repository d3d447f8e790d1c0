"""A study's result tables without Snakemake. Each is computed when it is first asked for."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from relmodels.pipeline import computing
from relmodels.pipeline.plan import StudyPlan
from relmodels.result_tables import Rows, read_rows
from relmodels.stages.catalog import STAGE_OF
from relmodels.stages.context import Context

_FROM_THE_CHECK = ("notes", "left_out")


class Analysis(Mapping[str, Rows]):
    """The rows of each table that the study has, by name.

    A stage that reads an earlier table asks for it here, so only what is needed is computed. The
    study is checked at once, and mistakes raise InputError. Files go into the folder `results`.
    """

    def __init__(self, study: Path, results: Path) -> None:
        self._plan = StudyPlan(study, results)
        computing.check(self._plan)
        self._written = set(_FROM_THE_CHECK)
        self._runs: dict[str, computing.StageRun] = {}
        made = (table for table, stage in STAGE_OF.items() if stage in self._plan.stages)
        self._names = [*_FROM_THE_CHECK, *made]

    def path(self, table: str) -> Path:
        """The table's file, which is written now if it has not been."""
        if table not in self:
            raise KeyError(table)
        if table not in self._written:
            stage = STAGE_OF[table]
            if stage not in self._runs:
                self._runs[stage] = computing.StageRun(self._plan, stage, self.__getitem__)
            self._runs[stage].write(table)
            self._written.add(table)
        return computing.table_path(self._plan, table)

    def context(self, stage: str) -> Context:
        """What the stage works with. The stage itself does not run."""
        return computing.context_of(self._plan, stage, self.__getitem__)

    def __getitem__(self, table: str) -> Rows:
        return read_rows(self.path(table))

    def __contains__(self, table: object) -> bool:
        return table in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
