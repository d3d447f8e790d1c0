"""Reads the rows of one file or sheet into a table, and catches those that do not fit."""

import re
from functools import cached_property
from typing import Any

from relmodels.inputs.matching.drafts import draft
from relmodels.inputs.matching.imports import Import, code
from relmodels.inputs.matching.layout import Layout, filled, letter
from relmodels.inputs.reading import asides
from relmodels.inputs.reading.cells import CellReader, decimal_evidence, plain_text
from relmodels.inputs.reading.columns import NUMERIC
from relmodels.inputs.reading.grids import Source
from relmodels.inputs.reading.headers import Field, known_headers, named_column
from relmodels.inputs.reading.problems import Unreadable
from relmodels.inputs.reading.rows import MAX_PROBLEMS, Origin, Row, Table
from relmodels.inputs.reading.sheets import Cells
from relmodels.inputs.schema import RECORDS, SETTINGS, TABLES

_INTEGER = re.compile(r"[+-]?\d+")
_FRACTION = re.compile(r"\d+([eE][+-]?\d+)?( ?%| ?[^\W\d]{1,7})?")
_SPLIT_REMEDY = "Write a decimal point, put the number in quotes, or save with semicolons."
_MAY_BE_NUMBERS = (*NUMERIC, "raw", "moment")
_SHEET_ROWS = 1_100_000  # A spreadsheet may save all its empty rows.
_CACHED_CELLS = 10_000


class TableReader:
    """`stated` holds the settings `encoding` and `decimal_separator`, where they are set."""

    def __init__(
        self, table: Table, source: Source, mapping: Import | None, stated: dict[str, Any]
    ) -> None:
        self.table, self.source, self.mapping, self.stated = table, source, mapping, stated
        self.origin = Origin(table, source.label, CellReader(lambda: self.decimal_mark))
        self._above: Cells = ()
        self._first = self._since_total = len(table.rows)
        self._struck: list[Row] = []

    @cached_property
    def layout(self) -> Layout:
        columns = self.table.schema.columns.values()
        own = self.mapping.found_headers if self.mapping else None
        headers = own or (lambda cells: len(known_headers(cells, columns)))
        return Layout(
            self.origin, self.source.grid(headers, self.stated.get("encoding")), self.mapping
        )

    def has_values(self, name: str) -> bool:
        fields = [f for f in self.layout.fields if f.column and f.column.name == name]
        return any(
            field.place is None
            or any(filled(c) for _, row in self.layout.body() for c in row[field.place :][:1])
            for field in fields
        )

    @cached_property
    def decimal_mark(self) -> str | None:
        if mark := {"point": ".", "comma": ","}.get(self.stated.get("decimal_separator", "")):
            return mark
        layout = self.layout
        places = [i for i, column in layout.columns.items() if column.kind in _MAY_BE_NUMBERS]
        marks: set[str | None] = set()
        for _, cells in layout.body():
            named = (named_column(plain_text(cell)[:200], SETTINGS.values()) for cell in cells)
            if self.table.schema.name != "settings" or any(
                s and s[0].kind in NUMERIC for s in named
            ):
                marks.update(decimal_evidence(cells[i]) for i in places if i < len(cells))
        marks.discard(None)
        if not marks and layout.grid.delimiter == ",":
            # Programs that write decimal commas separate with semicolons, so 1.250 is plain here.
            cells = [row[i] for _, row in layout.body() for i in places if i < len(row)]
            return None if any(re.search(r"\d,\d", cell) for cell in cells) else "."
        return marks.pop() if len(marks) == 1 else None

    def read(self) -> None:
        table, errors = self.table, self.table.errors
        table.origins.append(self.origin)
        understood = False
        try:
            self._note_encoding()
            self.layout.check()
            understood = table.errors == errors
            table.complete &= understood
            self._read_rows(understood)
            self._settle_struck()
            self._check_blanks()
        except Unreadable as fault:
            table.complete = False
            self.origin.report("error", fault.cause, fault.remedy, fault.row)
        is_export = not understood and not self.mapping and table.schema.name in RECORDS
        if is_export and (
            rows := draft(self.source, self.stated.get("encoding"), table.schema.name)
        ):
            table.extend_remedy(rows.text)

    def _note_encoding(self) -> None:
        decoding = self.layout.grid.decoding
        if decoding and decoding.doubtful_word:
            cause = (
                f"the file names no encoding; as {decoding.encoding} it reads "
                f"'{decoding.doubtful_word}'"
            )
            remedy = "If that is wrong, save it as UTF-8 or set encoding."
            if decoding.plausible:
                self.origin.report("reading", cause, remedy)
            else:
                self.origin.warn(f"{cause}, which fits no language that is known here", remedy)

    def _split_number(self, cells: Cells) -> int | None:
        """Where a number seems to have been cut in two at its decimal comma."""
        if self.layout.grid.delimiter == ",":
            for index, column in sorted(self.layout.columns.items(), reverse=True):
                pair = cells[index : index + 2]
                numeric = column.kind in _MAY_BE_NUMBERS and len(pair) == 2
                if numeric and _INTEGER.fullmatch(pair[0].strip()) and _FRACTION.fullmatch(pair[1]):
                    return index
        return None

    def _fits(self, row: Row, cells: Cells, unnamed: list[int]) -> bool:
        width = len(self.layout.titles)
        beyond = [*unnamed, *range(width, len(cells))]
        stray = next((i for i in beyond if i < len(cells) and filled(cells[i])), None)
        longer = len(cells) > width
        if (stray is not None or longer) and (split := self._split_number(cells)) is not None:
            cause = (
                "the row has more cells than the header: a decimal comma seems to split a number"
            )
            name, value = self.layout.columns[split].name, ",".join(cells[split : split + 2])
            self.origin.report("error", cause, _SPLIT_REMEDY, row.number, name, value)
            return False
        if stray is not None:
            remedy = "Give its column a header ('note' for remarks), or quote text with commas."
            cause, value = "this cell has no header", plain_text(cells[stray])
            self.origin.report("error", cause, remedy, row.number, letter(stray), value)
        return stray is None

    def _warn_of_split(self, row: Row, cells: Cells, suspects: list[int]) -> None:
        for index in suspects:
            if (
                index + 1 < len(cells)
                and cells[index + 1].isdecimal()
                and _INTEGER.fullmatch(cells[index])
            ):
                pair, name = cells[index : index + 2], self.layout.columns[index].name
                cause = (
                    f"in {self.table.schema.name}, {name} {pair[0]} is followed by "
                    f"the text '{pair[1]}': a decimal comma may have split {pair[0]},{pair[1]}"
                )
                row.report("warning", name, cause, _SPLIT_REMEDY)

    def _without_dittos(self, number: int, cells: Cells) -> Cells:
        """A ditto mark stands for the cell above. In a text file a bare one opens a quotation."""
        delimiter, result = self.layout.grid.delimiter, list(cells)
        for index, cell in enumerate(cells):
            if not isinstance(cell, str):
                continue
            lines = (
                asides.swallowed_rows(cell, delimiter, len(self.layout.titles)) if delimiter else 0
            )
            remedy = "In place of a ditto mark write the value, and close every quotation."
            if delimiter and (
                cell == delimiter or (lines and cell.lstrip(" ")[0] in f"\r\n{delimiter}")
            ):
                cause = "a lone quotation mark, such as a ditto mark, swallows the cells after it"
                raise Unreadable(cause, remedy, number)
            if lines:
                cause = f"a quoted cell holds {lines} more lines that look like rows of the table"
                self.origin.warn(cause, remedy, number, letter(index))
            if asides.DITTO.fullmatch(cell) and index < len(self._above):
                result[index] = self._above[index]
        return result

    def _is_total(self, row: Row, cells: Cells) -> bool:
        labels = [
            i for i, c in enumerate(cells) if isinstance(c, str) and asides.TOTAL.fullmatch(c)
        ]
        if not labels:
            return False
        trial, rows = self._trial(row, cells), self.table.rows
        columns = [self.layout.columns.get(index) for index in labels]
        runs = (rows[self._since_total :], rows[self._first :]) if len(labels) < 3 else ()
        summed = self.table.schema.name != "structure" and any(
            asides.sums_up(trial, above, 2) for above in runs
        )
        lacking = any(name not in trial.values for name in self.table.required)
        leads = labels[0] == next(index for index, cell in enumerate(cells) if filled(cell))
        if summed or (leads and lacking):
            self._since_total = len(rows)
            return True
        if leads and not any(columns) and len(cells[labels[0]].split()) == 1:
            self.origin.warn(
                "a row is marked as a total, yet sums nothing up and is read", "", row.number
            )
        return False

    def _trial(self, row: Row, cells: Cells) -> Row:
        """The row as it would be read, with nothing reported."""
        scratch = Origin(Table(self.table.schema, "", []), "", self.origin.cells)
        trial = Row(scratch, row.number)
        self._read_cells(trial, cells, [(field, {}) for field in self.layout.fields])
        return trial

    def _is_footnote(self, row: Row, cells: Cells, after_gap: bool) -> bool:
        def reads_as_data() -> bool:
            found = self._trial(row, cells).values.keys()
            if self.table.schema.name == "operation_states" and not after_gap:
                return True  # A name alone is a whole row here.
            own = found & {column.name for column in self.layout.columns.values()}
            return len(own) > 1 and found >= {*self.table.required}

        return asides.is_footnote(cells, after_gap, reads_as_data)

    def _read_rows(self, understood: bool) -> None:
        table, layout, origin = self.table, self.layout, self.origin
        sheet, width, most = layout.grid.sheet, len(layout.titles), table.schema.max_rows
        unnamed = [i for i, title in enumerate(layout.titles) if not title and not self.mapping]
        present = {field.column for field in layout.fields}
        needed = [
            n for n, c in layout.known.items() if c in present and (c.required or c.no_blanks)
        ]
        suspects = [
            index
            for index, column in layout.columns.items()
            if layout.grid.delimiter == ","
            and column.kind in _MAY_BE_NUMBERS
            and column.kind != "whole"
            if (after := layout.columns.get(index + 1)) is None or after.kind == "text"
            if after or not any(map(str.isdigit, layout.cells_under(index + 1)[:1]))
        ]
        fields: list[tuple[Field, dict[Any, Any]]] = [(field, {}) for field in layout.fields]
        last, after_gap, is_text = layout.row, False, bool(layout.grid.delimiter)
        for count, (number, cells) in enumerate(layout.body()):
            if count > _SHEET_ROWS + most or len(table.rows) > most:
                table.rows.clear()
                raise Unreadable(f"the table has over {most:,} rows", "Shorten it.")
            joined = "\0".join(cells if is_text else map(str, cells))
            if not joined.strip("\0 "):
                continue
            after_gap, last, row = after_gap or number > last + 1, number, Row(origin, number)
            if suspect := asides.SUSPECT.search(f"\0{joined}\0"):
                cells = self._without_dittos(number, cells)
            if cells == layout.header:
                origin.leave_out_row(number, "a repeat of the header")
            elif suspect and self._is_total(row, cells):
                origin.leave_out_row(number, "a row of totals", warn=True)
            elif (after_gap or not joined[0].isalnum() or len(cells) != width or "" in cells) and (
                self._is_footnote(row, cells, after_gap)
            ):
                origin.leave_out_row(number, "a footnote")
            elif (unnamed or len(cells) > width) and not self._fits(row, cells, unnamed):
                table.complete = False
            elif self._is_struck(row, cells) and table.schema.name != "components":
                origin.leave_out_row(number, "struck out", warn=True)
            elif not self._read_cells(row, cells, fields):
                origin.leave_out_row(number, "left out by imports.csv")
            elif row.values.keys() - {"label", "description", "source"} or not row.sound:
                if suspects:
                    self._warn_of_split(row, cells, suspects)
                for name in needed if row.sound else ():
                    if name not in row.values:
                        row.error(name, "the cell is empty", "Fill it in, even if it is as above.")
                row.sound &= understood
                table.rows.append(row)
                self._above, after_gap = cells, False
                if number in sheet.hidden_rows:
                    origin.hidden_rows.append(number)
            elif any(map(filled, cells)):
                origin.leave_out_row(number, "only remarks")
            if table.errors > MAX_PROBLEMS:
                table.complete = False
                return

    def _is_struck(self, row: Row, cells: Cells) -> bool:
        """Whether the row's name or all its cells are struck out. Other struck cells are read."""
        if not (struck := self.layout.grid.sheet.struck.get(row.number)):
            return False
        read = {i: c for i, c in self.layout.columns.items() if i < len(cells) and filled(cells[i])}
        # A merged name at the left belongs to other rows too, and is not struck with this one.
        standing = {
            i for i in read.keys() - struck if cells[i] != (*self._above, *[""] * (i + 1))[i]
        }
        if read.keys() & struck and not standing:
            self._struck.append(row)
            return True
        for index in sorted(read.keys() & struck):
            remedy = "Delete it, or strike out the whole row."
            self.origin.warn(
                "a cell that is struck out is read", remedy, row.number, read[index].name
            )
        return False

    def _settle_struck(self) -> None:
        """A struck row of components stays if it is the only one of its name, which may be used."""
        if self.table.schema.name != "components" or not self._struck:
            return
        standing = {code(row["component"]) for row in self.table if row not in self._struck}
        for row in (row for row in self._struck if row in self.table.rows):
            if code(row["component"]) in standing:
                self.table.rows.remove(row)
                self.origin.leave_out_row(row.number, "struck out", warn=True)
            else:
                cause = f"'{row['component']}' is struck out, has no other row, and is read"
                self.origin.warn(cause, "Delete the row, or strike nothing out.", row.number)

    def _check_blanks(self) -> None:
        """A column that is filled only where its value changes looks as if blanks meant it."""
        rows = self.table.rows[self._first :]
        for column in self.layout.columns.values():
            values = [row.values.get(column.name) for row in rows] if column.carries else []
            pairs = list(zip(values, values[1:], strict=False)) if None in values else []
            sparse = not any(above == below != None for above, below in pairs)  # noqa: E711
            if pairs and values[0] is not None and (sparse or column.name == "asset"):
                place = values.index(None)
                key = [name for name in self.table.schema.key if name != column.name]
                same = key and all(rows[place][name] == rows[place - 1][name] for name in key)
                if same or values[place - 1] == column.default:
                    continue
                cause = f"empty cells of {column.name} are not read as '{values[place - 1]}' above"
                remedy = "If they mean that, fill them in."
                self.origin.warn(cause, remedy, rows[place].number, column.name)
        if len(rows) > 3 and self.table.schema.name == "lifetimes":
            name = asides.sums_up(rows[-1], rows[:-1], 3, averages=False)
            if name in ("time", "count"):
                cause = f"the last row's {name} is the sum of those above, yet is read as a record"
                self.origin.warn(cause, "If it is a total, write Total in it.", rows[-1].number)

    def _read_cells(
        self, row: Row, cells: Cells, fields: list[tuple[Field, dict[Any, Any]]]
    ) -> bool:
        """False if a code leaves the row out. Names repeat, so each field keeps those it read."""
        found = []
        for field, known in fields:
            index = field.place
            cell = field.constant if index is None else cells[index] if index < len(cells) else ""
            if field.codes and (cell := field.codes.get(code(cell), cell)) is None:
                return False
            if field.column and cell != "":
                found.append((field, field.column, cell, known))
        for field, column, cell, known in found:
            if type(cell) is not str or (value := known.get(cell)) is None:
                value = row.parse(column.name, cell, column, field.unit)
                if len(known) < _CACHED_CELLS and type(cell) is str:
                    known[cell] = value
            if value is not None:
                row.values[column.name] = value
        return True


def file_format(settings: Source | None) -> dict[str, Any]:
    """`encoding` and `decimal_separator` govern how settings.csv is read, so they come first."""
    table, found = Table(TABLES["settings"], "", []), {}
    if settings:
        TableReader(table, settings, None, {}).read()
    for row in table:
        named = named_column(row["setting"] or "", SETTINGS.values())
        if named and named[0].name in ("decimal_separator", "encoding") and row["value"]:
            found[named[0].name] = row.parse("", row["value"], named[0])
    return found
