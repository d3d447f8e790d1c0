"""Rows of typed values, with every mistake recorded at its place."""

import gc
from collections.abc import Iterator
from typing import Any

from relmodels.inputs.cells import CellReader, plain_text
from relmodels.inputs.problems import Problem, Severity, Unreadable
from relmodels.inputs.schema import Column, Schema

MAX_PROBLEMS = 200


def collect_garbage_rarely() -> None:
    """For our own processes: a long table is millions of small objects, none of them garbage."""
    gc.set_threshold(200_000)


class Row:
    """`sound` is false once any of its cells was refused, so one mistake gives one message."""

    __slots__ = ("number", "sound", "table", "values")

    def __init__(self, table: "Table", number: int) -> None:
        self.table, self.number, self.sound = table, number, True
        self.values: dict[str, Any] = {}

    def __getitem__(self, column: str) -> Any:
        value = self.values.get(column)
        return self.table.defaults.get(column) if value is None else value

    def report(self, severity: Severity, column: str | None, cause: str, remedy: str = "") -> None:
        value = plain_text(self.values.get(column or ""))
        self.table.report(severity, cause, remedy, self.number, column, value)

    def error(self, column: str | None, cause: str, remedy: str) -> None:
        self.sound = False
        self.report("error", column, cause, remedy)


class Table:
    """`complete` is false if rows may be missing, so names cannot be checked against it."""

    def __init__(self, schema: Schema, label: str, problems: list[Problem]) -> None:
        self.schema, self.label, self.problems = schema, label, problems
        self.defaults = {name: column.default for name, column in schema.columns.items()}
        self.rows: list[Row] = []
        self.header: list[str] = []
        self.complete = True
        self.errors = 0
        self.cells = CellReader(lambda: None)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def report(
        self,
        severity: Severity,
        cause: str,
        remedy: str = "",
        row: int | None = None,
        column: str | None = None,
        value: str | None = None,
    ) -> None:
        self.errors += severity == "error"
        if self.errors <= MAX_PROBLEMS:
            self.problems.append(Problem(severity, self.label, cause, remedy, row, column, value))
        elif self.errors == MAX_PROBLEMS + 1 and severity == "error":
            self.problems.append(
                Problem("error", self.label, "more errors follow", "Mend these first.")
            )

    def refuse_duplicates(self, *columns: str) -> None:
        seen: dict[tuple[str, ...], int] = {}
        for row in self.rows:
            key = tuple(plain_text(row[name]).casefold() for name in columns or self.schema.key)
            if row.sound and seen.setdefault(key, row.number) != row.number:
                cause = f"this is a duplicate of row {seen[key]}"
                row.error((columns or self.schema.key)[0], cause, "Remove one of the two.")

    def parse(self, row: Row, name: str, cell: Any, column: Column) -> Any:
        try:
            return self.cells.read(cell, column)
        except Unreadable as fault:
            row.sound = False
            self.report("error", fault.cause, fault.remedy, row.number, name, plain_text(cell))
            return None
