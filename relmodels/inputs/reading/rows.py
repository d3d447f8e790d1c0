"""Rows of typed values, with every mistake recorded at its place."""

import gc
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from relmodels.inputs.reading.cells import CellReader, plain_text
from relmodels.inputs.reading.columns import Column, Schema
from relmodels.inputs.reading.problems import Problem, Severity, Unreadable, listed

MAX_PROBLEMS = 200
_MAX_RANGES = 40


def collect_garbage_rarely() -> None:
    """For our own processes: a long table is millions of small objects, none of them garbage."""
    gc.set_threshold(200_000)


def row_ranges(numbers: Sequence[int]) -> str:
    """Such as `row 4` or `5 rows (2 to 5, 9)`."""
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    present = set(numbers)
    firsts, lasts = (sorted(n for n in present if n + step not in present) for step in (-1, 1))
    ranges = (f"{a} to {b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))
    return f"{len(numbers):,} rows ({listed(ranges, _MAX_RANGES)})"


class Origin:
    """The file or sheet that some of a table's rows come from."""

    def __init__(self, table: "Table", label: str, cells: CellReader) -> None:
        self.table, self.label, self.cells = table, label, cells
        self.headers: dict[str, str] = {}
        self.header_units: dict[str, str] = {}
        self.hinted_units: dict[str, str] = {}
        self.hidden_rows: list[int] = []
        self._left_out: dict[tuple[str, bool], list[int]] = defaultdict(list)

    def report(
        self,
        severity: Severity,
        cause: str,
        remedy: str = "",
        row: int | None = None,
        column: str | None = None,
        value: str | None = None,
    ) -> None:
        self.table.record(Problem(severity, self.label, cause, remedy, row, column, value))

    def warn(
        self, cause: str, remedy: str = "", row: int | None = None, column: str | None = None
    ) -> None:
        """The report prints a warning's cause alone, so that names the place too."""
        place = f"in {self.table.schema.name}" + f", row {row}" * bool(row)
        self.report("warning", f"{place}, {cause}", remedy, row, column)

    def _leave_out(
        self, what: str, reason: str, remedy: str, row: int | None, column: str | None
    ) -> None:
        cause = f"{what} of {PurePath(self.label).name} not read: {reason}"
        severity: Severity = "warning" if remedy else "reading"
        self.table.record(Problem(severity, self.label, cause, remedy, row, column, left_out=True))

    def leave_out_column(self, title: str, reason: str, remedy: str = "") -> None:
        """A remedy makes it a warning."""
        self._leave_out(f"column '{title}'", reason, remedy, None, title)

    def leave_out_row(self, number: int, reason: str, warn: bool = False) -> None:
        self._left_out[reason, warn].append(number)

    def report_rows_left_out(self) -> None:
        for (reason, warn), numbers in self._left_out.items():
            remedy = "Check that this is meant." * warn
            self._leave_out(row_ranges(numbers), reason, remedy, numbers[0] if warn else None, None)
        if hidden := self.hidden_rows:
            cause = f"in {self.table.schema.name}, hidden rows are read: {row_ranges(hidden)}"
            self.report("warning", cause, "Delete those that are not meant.", hidden[0])


class Row:
    """`sound` is false once any of its cells was refused, so one mistake gives one message."""

    __slots__ = ("number", "origin", "sound", "values")

    def __init__(self, origin: Origin, number: int) -> None:
        self.origin, self.number, self.sound = origin, number, True
        self.values: dict[str, Any] = {}

    @property
    def table(self) -> "Table":
        return self.origin.table

    def __getitem__(self, column: str) -> Any:
        value = self.values.get(column)
        return self.origin.table.defaults.get(column) if value is None else value

    def place_from(self, other: "Row") -> str:
        """How a message about `other` names this row."""
        return f"row {self.number}" + f" of {self.origin.label}" * (self.origin is not other.origin)

    def report(self, severity: Severity, column: str | None, cause: str, remedy: str = "") -> None:
        value = plain_text(self.values.get(column or ""))
        self.origin.report(severity, cause, remedy, self.number, column, value)

    def error(self, column: str | None, cause: str, remedy: str) -> None:
        self.sound = False
        self.report("error", column, cause, remedy)

    def parse(self, name: str, cell: Any, column: Column, unit: str | None = None) -> Any:
        try:
            return self.origin.cells.read(cell, column, unit)
        except Unreadable as fault:
            self.sound = False
            value = plain_text(getattr(cell, "shown", cell))
            self.origin.report("error", fault.cause, fault.remedy, self.number, name, value)
            return None


class Table:
    """`complete` is false if rows may be missing, so names cannot be checked against it."""

    def __init__(self, schema: Schema, label: str, problems: list[Problem]) -> None:
        self.schema, self.label, self.problems = schema, label, problems
        self.defaults = {name: column.default for name, column in schema.columns.items()}
        self.required = [name for name, column in schema.columns.items() if column.required]
        self.rows: list[Row] = []
        self.origins: list[Origin] = []
        self.complete = True
        self.errors = self._warnings = 0

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def record(self, problem: Problem) -> None:
        self.errors += problem.severity == "error"
        self._warnings += problem.severity == "warning"
        count = {"error": self.errors, "warning": self._warnings}.get(problem.severity, 0)
        if count <= MAX_PROBLEMS or problem.left_out:
            self.problems.append(problem)
        elif count == MAX_PROBLEMS + 1:
            cause = f"more {problem.severity}s follow in {self.schema.name}"
            self.problems.append(Problem(problem.severity, self.label, cause, "Mend these first."))

    def report(
        self,
        severity: Severity,
        cause: str,
        remedy: str = "",
        row: int | None = None,
        column: str | None = None,
    ) -> None:
        self.record(Problem(severity, self.label, cause, remedy, row, column))

    def extend_remedy(self, text: str) -> None:
        """Adds to the remedy of the first error in the file that was read last."""
        label = self.origins[-1].label
        for place, problem in enumerate(self.problems):
            if (problem.severity, problem.file) == ("error", label):
                self.problems[place] = replace(problem, remedy=f"{problem.remedy} {text}")
                return

    def refuse_duplicates(self, *columns: str) -> None:
        seen: dict[tuple[str, ...], Row] = {}
        for row in self.rows:
            key = tuple(plain_text(row[name]).casefold() for name in columns or self.schema.key)
            if row.sound and seen.setdefault(key, row) is not row:
                cause = f"this is a duplicate of {seen[key].place_from(row)}"
                row.error((columns or self.schema.key)[0], cause, "Remove one of the two.")
