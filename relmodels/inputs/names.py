"""Names that one table defines and others use."""

from relmodels.inputs.reading.cells import is_placeholder
from relmodels.inputs.reading.problems import suggestion
from relmodels.inputs.reading.rows import MAX_PROBLEMS, Row, Table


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
            if found := self.find(name):
                row.values[column] = found
            elif is_placeholder(name) and column not in row.table.required:
                del row.values[column]
            else:
                self.refuse(row, column, name)

    def refuse(self, row: Row, column: str, name: str) -> None:
        row.sound = False
        if self.complete and row.table.errors <= MAX_PROBLEMS:
            remedy = suggestion(name, self.all()[: 200_000 // (1 + row.table.errors)])
            row.error(column, f"there is no {self.what} called '{name}'", remedy)
