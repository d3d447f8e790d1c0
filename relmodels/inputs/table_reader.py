"""Reads a grid into a table: finds the header, and catches rows that do not fit it."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from relmodels.inputs.cells import CellReader, decimal_evidence, plain_text
from relmodels.inputs.files import is_remark
from relmodels.inputs.grids import HEADER_SEARCH_ROWS, Cells, Grid, known_headers
from relmodels.inputs.problems import Unreadable, keyword, suggestion, tidy
from relmodels.inputs.schema import NUMERIC, SETTINGS
from relmodels.inputs.table import MAX_PROBLEMS, Row, Table

_INTEGER = re.compile(r"[+-]?\d+")
_FRACTION = re.compile(r"\d+([eE][+-]?\d+)?( ?%| ?[^\W\d]{1,7})?")
_SPLIT_REMEDY = "Write a decimal point, put the number in quotes, or save with semicolons."


def _filled(cell: Any) -> bool:
    return cell != "" and (not isinstance(cell, str) or bool(tidy(cell)))


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


class TableReader:
    def __init__(self, table: Table, grid: Grid, decimal_mark: str | None) -> None:
        self.table, self.grid, self.stated_mark = table, grid, decimal_mark
        known = table.schema.columns
        first = list(islice(grid.rows(), HEADER_SEARCH_ROWS))
        scores = [known_headers(cells, known) for _, cells in first]
        if not any(scores):
            empty = not any(_filled(cell) for _, cells in first for cell in cells)
            required = ", ".join(name for name, column in known.items() if column.required)
            cause = "the table is empty" if empty else "no header row was found"
            raise Unreadable(cause, f"Name the columns in the first row, among them: {required}.")
        self.header_row, self.header = next(
            row for row, score in zip(first, scores, strict=True) if score >= min(2, max(scores))
        )
        self.names = [keyword(plain_text(cell)) for cell in self.header]
        self.columns = {i: known[name] for i, name in enumerate(self.names) if name in known}
        self.above = [row for row in first if row[0] < self.header_row]

    def body(self) -> Iterator[tuple[int, Cells]]:
        return (row for row in self.grid.rows() if row[0] > self.header_row)

    def has_values(self, name: str) -> bool:
        places = [index for index, column in self.columns.items() if column.name == name]
        return any(_filled(c) for i in places for _, cells in self.body() for c in cells[i : i + 1])

    @cached_property
    def decimal_mark(self) -> str | None:
        if self.stated_mark:
            return self.stated_mark
        places = [i for i, column in self.columns.items() if column.kind in (*NUMERIC, "raw")]
        marks: set[str | None] = set()
        for _, cells in self.body():
            named = (SETTINGS.get(keyword(plain_text(cell))) for cell in cells)
            if self.table.schema.name != "settings" or any(s and s.kind in NUMERIC for s in named):
                marks.update(decimal_evidence(cells[i]) for i in places if i < len(cells))
        marks.discard(None)
        if not marks and self.grid.delimiter == ",":
            # Programs that write decimal commas separate with semicolons, so 1.250 is plain here.
            cells = [row[i] for _, row in self.body() for i in places if i < len(row)]
            return None if any(re.search(r"\d,\d", cell) for cell in cells) else "."
        return marks.pop() if len(marks) == 1 else None

    def _check_header(self) -> None:
        table, known = self.table, self.table.schema.columns
        seen, suggested = set(), set()
        for name, cell in zip(self.names, self.header, strict=True):
            if name in known and name in seen:
                table.report(
                    "error", "the column is given twice", "Remove one.", self.header_row, name
                )
            elif name and name not in known and not is_remark(name):
                remedy = f"{suggestion(name, known)} Start the header with '#' to have it ignored."
                title = tidy(plain_text(cell))[:80]
                table.report("error", "there is no such column", remedy, self.header_row, title)
                suggested.add(suggestion(name, known))
            seen.add(name)
        for name, column in known.items():
            if column.required and name not in seen and suggestion(name, [name]) not in suggested:
                table.report("error", "this column is missing", "Add it.", self.header_row, name)
        for number, cells in self.above:
            if sum(map(_filled, cells)) >= max(len(self.columns), 2):
                cause = "this row stands above the header and was taken for a title"
                table.report("reading", cause, "If it holds data, move it down.", number)

    def _split_number(self, cells: Cells) -> int | None:
        """Where a number seems to have been cut in two at its decimal comma."""
        if self.grid.delimiter == ",":
            for index in reversed(self.columns):
                pair = cells[index : index + 2]
                numeric = self.columns[index].kind in (*NUMERIC, "raw") and len(pair) == 2
                if numeric and _INTEGER.fullmatch(pair[0].strip()) and _FRACTION.fullmatch(pair[1]):
                    return index
        return None

    def _fits(self, row: Row, cells: Cells, unnamed: list[int]) -> bool:
        beyond = [*unnamed, *range(len(self.names), len(cells))]
        stray = next((i for i in beyond if i < len(cells) and _filled(cells[i])), None)
        longer = len(cells) > len(self.names)
        if (stray is not None or longer) and (split := self._split_number(cells)) is not None:
            cause = (
                "the row has more cells than the header: a decimal comma seems to split a number"
            )
            value = ",".join(cells[split : split + 2])
            self.table.report("error", cause, _SPLIT_REMEDY, row.number, self.names[split], value)
            return False
        if stray is not None:
            remedy = "Give its column a header ('note' for remarks), or quote text with commas."
            value = plain_text(cells[stray])
            self.table.report(
                "error", "this cell has no header", remedy, row.number, _letter(stray), value
            )
        return stray is None

    def _warn_of_split(self, row: Row, cells: Cells, suspects: list[int]) -> None:
        for index in suspects:
            pair = cells[index : index + 2]
            if len(pair) == 2 and _INTEGER.fullmatch(pair[0]) and re.fullmatch(r"\d+", pair[1]):
                cause = (
                    f"in {self.table.schema.name}, {self.names[index]} {pair[0]} is followed by "
                    f"the text '{pair[1]}': a decimal comma may have split {pair[0]},{pair[1]}"
                )
                row.report("warning", self.names[index], cause, _SPLIT_REMEDY)

    def read(self) -> None:
        table = self.table
        table.header, table.cells = self.names, CellReader(lambda: self.decimal_mark)
        self._check_header()
        header_sound = table.complete = not table.errors
        unnamed = [index for index, name in enumerate(self.names) if not name]
        required = [column.name for column in self.columns.values() if column.required]
        suspects = [
            index
            for index, column in self.columns.items()
            if self.grid.delimiter == "," and column.kind in ("number", "duration", "money", "raw")
            if index + 1 not in self.columns or self.columns[index + 1].kind == "text"
        ]
        names: dict[Any, Any] = {}  # Names repeat, and a long log should hold each once.
        for count, (number, cells) in enumerate(self.body()):
            if count > 1_100_000 + table.schema.max_rows or len(table.rows) > table.schema.max_rows:
                break
            if not any(cells) and all(cell == "" for cell in cells):
                continue
            row = Row(table, number)
            if (unnamed or len(cells) > len(self.names)) and not self._fits(row, cells, unnamed):
                table.complete = False
            else:
                self._read_cells(row, cells, names)
                self._warn_of_split(row, cells, suspects)
                if row.values.keys() - {"description", "source"} or not row.sound:
                    for name in required if row.sound else []:
                        if name not in row.values:
                            row.error(name, "the cell is empty", "Fill it in.")
                    row.sound &= header_sound
                    table.rows.append(row)
            if table.errors > MAX_PROBLEMS:
                table.complete = False
                return
        else:
            if len(table.rows) <= table.schema.max_rows:
                return
        table.rows.clear()
        raise Unreadable(f"the table has over {table.schema.max_rows:,} rows", "Shorten it.")

    def _read_cells(self, row: Row, cells: Cells, names: dict[Any, Any]) -> None:
        for index, column in self.columns.items():
            cell = cells[index] if index < len(cells) else ""
            if cell == "":
                continue
            is_name = column.kind == "name" and isinstance(cell, str)
            value = names.get(cell) if is_name else None
            if value is None:
                value = self.table.parse(row, column.name, cell, column)
                if is_name:
                    names[cell] = value
            if value is not None:
                row.values[column.name] = value
