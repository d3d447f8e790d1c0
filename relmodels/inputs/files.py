"""Which studies a project holds, and which file or sheet gives each of a study's tables."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from relmodels.inputs.grids import MAX_FILE_BYTES, Grid, text_grid, workbook_sheets
from relmodels.inputs.problems import Problem, Unreadable, keyword, suggestion
from relmodels.inputs.schema import TABLES

_WORKBOOKS = (".xlsx", ".xlsm")
_TEXTS = (".csv", ".tsv")


def _ignored(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"


def _suffix(path: Path) -> str:
    return path.suffix.strip().lower()


def is_remark(name: str) -> bool:
    """Columns, sheets and files with such names are the author's own, and are not read."""
    return keyword(name).startswith(("#", "note"))


def find_studies(project: Path) -> tuple[dict[str, Path], list[Problem]]:
    """Each study's folder or workbook under `config/`, and what cannot be a study."""
    config, studies, problems = project / "config", {}, []
    for path in sorted(config.iterdir()) if config.is_dir() else []:
        name, place = path.name if path.is_dir() else path.stem, f"config/{path.name}"
        if _ignored(path.name):
            continue
        if not path.is_dir() and _suffix(path) not in _WORKBOOKS:
            if _suffix(path) in _TEXTS:
                remedy = "Move it into a study's folder, config/<study>/."
                problems.append(Problem("error", place, "the table belongs to no study", remedy))
        elif set(name) & set("{}\\") or not name.isprintable() or name == "index.html":
            remedy = "Rename it, without braces, backslashes or control characters."
            problems.append(Problem("error", place, "a study cannot have this name", remedy))
        elif name in studies:
            remedy = "Rename or remove one of them."
            problems.append(Problem("error", place, f"the study '{name}' is given twice", remedy))
        else:
            studies[name] = path
    if not studies and not problems:
        remedy = f"Start one with: relmodels init {project}"
        problems.append(Problem("error", str(config), "there is no study here", remedy))
    return studies, problems


@dataclass(frozen=True)
class Source:
    label: str
    data: bytes
    sheet: str | None = None

    def grid(self, table: str, code_page: str | None) -> Grid:
        if self.sheet is None:
            return text_grid(self.data, TABLES[table].columns, code_page)
        rows = workbook_sheets(self.data)[self.sheet]
        return Grid(lambda: iter(rows))

    @cached_property
    def digest(self) -> str:
        sheet = self.sheet and repr(workbook_sheets(self.data)[self.sheet]).encode()
        return hashlib.sha256(sheet or self.data).hexdigest()


class StudyFiles:
    """A snapshot: each file is read once, so later edits cannot mix into it."""

    def __init__(self, path: Path) -> None:
        self.name = path.name if path.is_dir() else path.stem
        self.label = f"config/{path.name}"
        self.contents: dict[str, bytes] = {}
        self.sources: dict[str, Source] = {}
        self.problems: list[Problem] = []
        for file in self._files(path):
            label = f"{self.label}/{file.name}" if path.is_dir() else self.label
            try:
                self._add_file(file, label)
            except Unreadable as fault:
                self.problems.append(Problem("error", label, fault.cause, fault.remedy))
            except OSError as error:
                cause = f"the file cannot be read ({error.strerror})"
                self.problems.append(Problem("error", label, cause, "Check its permissions."))

    def _files(self, path: Path) -> Iterator[Path]:
        try:
            files = sorted(path.iterdir()) if path.is_dir() else [path]
        except OSError as error:
            cause = f"the folder cannot be read ({error.strerror})"
            self.problems.append(Problem("error", self.label, cause, "Check its permissions."))
            return
        yield from (f for f in files if not (_ignored(f.name) or is_remark(f.name) or f.is_dir()))

    def _add_file(self, file: Path, label: str) -> None:
        table, suffix = keyword(file.stem), _suffix(file)
        if suffix in (".xls", ".ods", ".xlsb", ".numbers"):
            raise Unreadable(f"{suffix} files are not read", "Save it as .xlsx or as CSV.")
        if suffix not in _WORKBOOKS + _TEXTS and not (suffix == ".txt" and table in TABLES):
            return
        if file.stat().st_size > MAX_FILE_BYTES:
            raise Unreadable(f"the file is over {MAX_FILE_BYTES >> 20} MB", "Shorten the table.")
        if not file.is_file():
            raise Unreadable("this is not an ordinary file", "Save the table itself here.")
        data = self.contents[file.name] = file.read_bytes()
        if suffix not in _WORKBOOKS:
            self._add(keyword(file.stem.lower().removesuffix(".csv")), Source(label, data))
            return
        sheets = [name for name in workbook_sheets(data) if not is_remark(name)]
        if not sheets:
            raise Unreadable("the workbook is empty", "Fill it in or remove it.")
        for sheet in sheets:
            by_file = len(sheets) == 1 and (table in TABLES or keyword(sheet) not in TABLES)
            source = Source(f"{label}, sheet {sheet}", data, sheet)
            self._add(table if by_file else keyword(sheet), source)

    def _add(self, table: str, source: Source) -> None:
        if table not in TABLES:
            cause = f"there is no table called '{table}'"
            remedy = f"{suggestion(table, TABLES)} Start the name with '#' to have it ignored."
            self.problems.append(Problem("error", source.label, cause, remedy))
        elif table in self.sources:
            cause = f"the table '{table}' is given twice, here and in {self.sources[table].label}"
            self.problems.append(Problem("error", source.label, cause, "Remove one of them."))
        else:
            self.sources[table] = source
