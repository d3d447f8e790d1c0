"""Files as grids of cells, before anything is known of what the cells mean."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Any, TypeAlias

from relmodels.inputs.decoding import detect_encoding
from relmodels.inputs.problems import Unreadable, keyword

MAX_FILE_BYTES = 128 * 2**20
MAX_UNPACKED_BYTES = 400 * 2**20
MAX_WORKBOOK_CELLS = 8_000_000
MAX_LINE = 100_000
HEADER_SEARCH_ROWS = 100
Cells: TypeAlias = Sequence[Any]


@dataclass(frozen=True)
class Formula:
    """A formula whose result was not stored."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Grid:
    """`rows` yields each row with the number that a spreadsheet gives it."""

    rows: Callable[[], Iterator[tuple[int, Cells]]]
    delimiter: str = ""
    doubtful_word: str | None = None
    encoding: str = ""


def known_headers(cells: Cells, known: Collection[str]) -> int:
    return len({keyword(cell[:100]) for cell in cells[:500] if isinstance(cell, str)} & set(known))


def text_grid(data: bytes, known: Collection[str], code_page: str | None) -> Grid:
    """The delimiter is the one that reveals the most `known` headers."""
    encoding, doubt = detect_encoding(data, code_page)

    def lines() -> Iterator[str]:
        stream = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
        while line := stream.readline(MAX_LINE + 1):
            if len(line) > MAX_LINE:
                raise Unreadable(f"a line is over {MAX_LINE:,} characters long", "Is this a table?")
            if "\0" in line:
                raise Unreadable("the file holds binary data", "Save it again as CSV UTF-8.")
            yield line.rstrip("\x1a")

    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', next(lines(), "").rstrip("\r\n"), re.IGNORECASE)

    def rows(delimiter: str) -> Iterator[tuple[int, Cells]]:
        ended, number = [False], 0

        def watched() -> Iterator[str]:
            # A spreadsheet hides the `sep=` line, so its rows are numbered without it.
            yield from islice(lines(), 1 if declared else 0, None)
            ended[0] = True

        try:
            for number, cells in enumerate(
                csv.reader(watched(), delimiter=delimiter, skipinitialspace=True), 1
            ):
                if ended[0]:
                    number -= 1
                    raise csv.Error
                yield number, cells
        except csv.Error:
            cause = "a quotation mark opens a cell and is never closed"
            raise Unreadable(cause, "Close it or remove it.", number + 1) from None

    def evidence(delimiter: str) -> tuple[int, int]:
        best = (0, 0)
        try:
            for _, cells in islice(rows(delimiter), HEADER_SEARCH_ROWS):
                found = known_headers(cells, known)
                best = (found, len(cells)) if found > best[0] else best
        except Unreadable:
            pass
        return best

    stated = declared and declared[1] not in '" '
    delimiter = declared[1] if declared and stated else max(",;\t|", key=evidence)
    return Grid(lambda: rows(delimiter), delimiter, doubt, encoding)


@lru_cache(maxsize=8)
def workbook_sheets(data: bytes) -> dict[str, list[tuple[int, Cells]]]:
    """The filled rows of every sheet that has any."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sizes = {item.filename: item.file_size for item in archive.infolist()}
            small = [size for name, size in sizes.items() if "worksheets/" not in name]
            if sum(sizes.values()) > MAX_UNPACKED_BYTES or sum(small) > MAX_UNPACKED_BYTES / 8:
                raise Unreadable(
                    "the workbook unpacks to too much data", "Save large tables as CSV."
                )
            sheets = (name for name in sizes if "worksheets/" in name)
            formulas = any(re.search(rb"<(\w+:)?f[ >/]", archive.read(name)) for name in sheets)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            return _read_sheets(data, formulas)
    except Unreadable:
        raise
    except Exception as error:  # A damaged file can fail anywhere in the zip and XML readers.
        cause = f"the workbook is damaged or protected by a password ({type(error).__name__})"
        raise Unreadable(cause, "Open it and save it again as .xlsx.") from None


def _read_sheets(data: bytes, formulas: bool) -> dict[str, list[tuple[int, Cells]]]:
    from openpyxl import load_workbook

    books = [
        load_workbook(io.BytesIO(data), read_only=True, data_only=stored, keep_links=False)
        for stored in ((True, False) if formulas else (True,))
    ]
    sheets: dict[str, list[tuple[int, Cells]]] = {}
    size = 0
    for views in zip(*(book.worksheets for book in books), strict=True):
        for view in views:
            view.reset_dimensions()  # The stated size is often wrong.
        for number, row in enumerate(zip(*(view.iter_rows() for view in views), strict=True), 1):
            size += len(row[0]) + 1
            if size > MAX_WORKBOOK_CELLS:
                cause = f"the workbook spans over {MAX_WORKBOOK_CELLS:,} cells"
                raise Unreadable(cause, "Delete unused rows and columns, or save it as CSV.")
            cells = [_value(*pair) for pair in zip(row[0], row[-1], strict=True)]
            if any(cell != "" for cell in cells):
                sheets.setdefault(views[0].title, []).append((number, cells))
    return sheets


def _value(stored: Any, written: Any) -> Any:
    if stored.value is not None:
        return stored.value
    missing = written.data_type == "f" and stored.data_type not in ("s", "str")
    return Formula(str(getattr(written.value, "text", written.value))) if missing else ""
