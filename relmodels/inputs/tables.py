"""A study's tables, read on demand, with its settings, its units and the names that it defines."""

import contextlib
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any

from relmodels.errors import InputError
from relmodels.inputs.cells import Duration, plain_text
from relmodels.inputs.files import StudyFiles
from relmodels.inputs.problems import Problem, Unreadable, suggestion
from relmodels.inputs.schema import SETTINGS, TABLES
from relmodels.inputs.table import MAX_PROBLEMS, Row, Table
from relmodels.inputs.table_reader import TableReader
from relmodels.units import SECONDS, conversion

READING_SETTINGS = ("time_unit", "decimal_separator", "encoding")


class Names:
    """Names that a table defines. Case does not matter; the first spelling is the one used."""

    def __init__(self, what: str, *columns: tuple[Table, str]) -> None:
        self.what, self.complete = what, all(table.complete for table, _ in columns)
        self._spellings: dict[str, str] = {}
        for table, column in columns:
            for row in table:
                if name := row[column]:
                    row.values[column] = self._spellings.setdefault(name.casefold(), name)

    def all(self) -> list[str]:
        return list(self._spellings.values())

    def find(self, name: str) -> str | None:
        return self._spellings.get(name.casefold())

    def resolve(self, row: Row, column: str) -> None:
        """Respells the cell as it was defined, or refuses it."""
        if name := row[column]:
            row.values[column] = self.find(name) or name
            if not self.find(name):
                self.refuse(row, column, name)

    def refuse(self, row: Row, column: str, name: str) -> None:
        row.sound = False
        if self.complete and row.table.errors <= MAX_PROBLEMS:
            remedy = suggestion(name, self.all()[: 200_000 // (1 + row.table.errors)])
            row.error(column, f"there is no {self.what} called '{name}'", remedy)


class Tables:
    """`visible` hides all other tables and settings, so a stage cannot read undeclared ones."""

    def __init__(self, files: StudyFiles, visible: Collection[str] | None = None) -> None:
        self.files, self.visible = files, visible
        self.problems: list[Problem] = list(files.problems)
        self._tables: dict[str, Table] = {}

    def _declared(self, name: str) -> None:
        if self.visible is not None and name not in (*self.visible, "settings", *READING_SETTINGS):
            raise LookupError(f"the stage reads '{name}' without declaring it")

    def __contains__(self, name: str) -> bool:
        self._declared(name)
        return name in self.files.sources

    def _reader(self, table: Table) -> TableReader:
        stated = self._file_format
        grid = self.files.sources[table.schema.name].grid(table.schema.name, stated.get("encoding"))
        if grid.doubtful_word:
            cause = (
                f"the file names no encoding; as {grid.encoding} it reads '{grid.doubtful_word}'"
            )
            table.report("reading", cause, "If that is wrong, save it as UTF-8 or set encoding.")
        mark = {"point": ".", "comma": ","}.get(stated.get("decimal_separator", ""))
        return TableReader(table, grid, mark)

    @cached_property
    def _file_format(self) -> dict[str, Any]:
        """These settings govern how settings.csv itself is read, so they are looked up first."""
        table, found = Table(TABLES["settings"], "", []), {}
        with contextlib.suppress(Unreadable, KeyError):
            TableReader(table, self.files.sources["settings"].grid("settings", None), None).read()
        for row in table:
            if row["setting"] in ("decimal_separator", "encoding") and row["value"] is not None:
                found[row["setting"]] = table.parse(row, "", row["value"], SETTINGS[row["setting"]])
        return found

    def __getitem__(self, name: str) -> Table:
        """The table, with no rows if the study does not hold it."""
        if name not in self._tables:
            source = self.files.sources[name] if name in self else None
            label = source.label if source else f"{self.files.label}/{name}.csv"
            table = self._tables[name] = Table(TABLES[name], label, self.problems)
            table.complete = bool(source) or not self.files.problems
            try:
                if source:
                    self._reader(table).read()
            except Unreadable as fault:
                table.complete = False
                table.report("error", fault.cause, fault.remedy, fault.row)
        return self._tables[name]

    def has_values(self, name: str, *columns: str) -> bool:
        """A quick look that never fails, for deciding which stages apply."""
        with contextlib.suppress(Unreadable):
            if name in self:
                reader = self._reader(Table(TABLES[name], "", []))
                return any(reader.has_values(column) for column in columns)
        return False

    def require(self, name: str, reason: str) -> Table:
        table = self[name]
        if not table.rows and table.complete and not table.errors:
            cause = "the table has no rows" if name in self else "the table is missing"
            table.report("error", cause, reason)
            table.complete = False
        return table

    def error_text(self) -> str:
        return "\n".join(str(p) for p in dict.fromkeys(self.problems) if p.severity == "error")

    def stop_on_errors(self) -> None:
        if text := self.error_text():
            raise InputError(text)

    @cached_property
    def setting_rows(self) -> dict[str, Row]:
        table = self.require("settings", "Add settings.csv with the row: time_unit,hour")
        table.refuse_duplicates()
        rows = {}
        for row in table:
            if row.sound and row["value"] is not None:
                row.values["value"] = table.parse(
                    row, "value", row["value"], SETTINGS[row["setting"]]
                )
                rows[row["setting"]] = row
        if "time_unit" not in rows and not table.errors and table.complete:
            table.report("error", "time_unit is not set", "Add a row such as: time_unit,hour")
        return rows

    @cached_property
    def unit(self) -> str:
        row = self.setting_rows.get("time_unit")
        unit = str(row["value"] or "") if row else ""
        if row and unit and unit not in SECONDS and "?" in (hint := suggestion(unit, SECONDS)):
            row.report(
                "reading", "value", f"'{unit}' is no unit of time and is not converted", hint
            )
        return unit

    def setting(self, name: str) -> Any:
        """The value or its default; a duration in the study's unit."""
        self._declared(name)
        row = self.setting_rows.get(name)
        if row is None or row["value"] is None:
            return SETTINGS[name].default
        return self.duration(row, "value") if isinstance(row["value"], Duration) else row["value"]

    def setting_texts(self, names: Iterable[str]) -> dict[str, str]:
        return {
            n: plain_text(self.setting_rows[n]["value"]) for n in names if n in self.setting_rows
        }

    def _factor(self, row: Row, column: str, unit: str) -> float:
        factor = conversion(unit, self.unit) if self.unit else 1.0
        if factor is None:
            remedy = (
                suggestion(unit, SECONDS) if self.unit in SECONDS else f"Give it in {self.unit}."
            )
            row.error(
                column, f"'{unit}' cannot be converted to the study's unit, {self.unit}", remedy
            )
        return factor or 1.0

    def row_unit(self, row: Row) -> float:
        """The row's unit of time, in the study's."""
        return self._factor(row, "time_unit", row["time_unit"]) if row["time_unit"] else 1.0

    def duration(self, row: Row, column: str) -> Any:
        if (cell := row[column]) is None:
            return None
        return cell.amount * (
            self._factor(row, column, cell.unit) if cell.unit else self.row_unit(row)
        )
