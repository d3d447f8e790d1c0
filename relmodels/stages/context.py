"""What a stage works with: its declared tables, and the results of the stages before it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from relmodels.inputs.changes import BASELINE
from relmodels.inputs.grids import Grid
from relmodels.inputs.operation import read_process
from relmodels.inputs.schema import TABLES
from relmodels.inputs.study import Study
from relmodels.inputs.table import Table
from relmodels.inputs.table_reader import TableReader
from relmodels.inputs.tables import Tables
from relmodels.models.laws import law_from
from relmodels.models.lifetime import Lifetime
from relmodels.models.operation import Process
from relmodels.models.system import LawKey, System

Rows: TypeAlias = list[dict[str, Any]]
Results: TypeAlias = Mapping[str, Rows]


def rows_of(**columns: Any) -> Rows:
    """Arrays as rows. A single value is repeated on every row."""
    fixed = {name: value for name, value in columns.items() if np.ndim(value) == 0}
    lists = {name: np.asarray(v).tolist() for name, v in columns.items() if name not in fixed}
    return [fixed | dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def law_key(row: Mapping[str, str]) -> LawKey:
    return row["component"], int(row["reliability_state"]), row["operation_state"]


class Context:
    """`result` gives an upstream table as text, or no rows if its stage does not apply."""

    def __init__(self, tables: Tables, result: Callable[[str], Sequence[dict[str, str]]]) -> None:
        self.tables, self.study, self.result = tables, Study(tables), result

    def setting(self, name: str) -> Any:
        value = self.tables.setting(name)
        self.tables.stop_on_errors()
        return value

    @cached_property
    def critical_state(self) -> int:
        return self.study.sound(self.study.critical_state)

    @cached_property
    def chosen_fits(self) -> dict[LawKey, dict[str, str]]:
        return {law_key(row): row for row in self.result("fits") if row["chosen"] == "true"}

    @cached_property
    def baseline(self) -> System:
        fitted = {
            key: law_from(row["distribution"], float(row["shape"] or 1), float(row["scale"]))
            for key, row in self.chosen_fits.items()
        }
        return self.study.system(fitted)

    def scenarios(self) -> Iterator[tuple[str, System]]:
        changes = self.study.sound(self.study.scenarios)
        yield BASELINE, self.baseline
        yield from ((name, self.baseline.changed(own)) for name, own in changes.items())

    @cached_property
    def weights(self) -> dict[str, float]:
        rows = self.result("operation")
        return {row["operation_state"]: float(row["limit_probability"]) for row in rows}

    def critical_life(self, system: System) -> Lifetime:
        return system.unconditional(self.weights, self.critical_state)

    @cached_property
    def process(self) -> tuple[Process, list[float]] | None:
        """The operation process and its error factors, stated or estimated from the log."""
        if "transitions" in self.tables:
            return self.study.sound(self.study.stated_process)
        if not (rows := self.result("estimated_transitions")):
            return None
        cells = [list(rows[0]), *(list(row.values()) for row in rows)]
        label = self.tables.files.sources["operation_log"].label
        table = Table(TABLES["transitions"], f"{label}, as estimated", self.tables.problems)
        TableReader(table, Grid(lambda: enumerate(cells, 1)), ".").read()
        return self.study.sound(read_process(self.tables, table))
