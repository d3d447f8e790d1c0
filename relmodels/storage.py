"""Result files: written whole or not at all, and safe to open in a spreadsheet."""

import csv
import io
import math
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

# A spreadsheet runs text that starts with one of these. The apostrophe guards itself.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")
PARTIAL = ".partial"


def write_file(path: Path, data: bytes | str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}{PARTIAL}")
    try:
        with draft.open("wb") as stream:
            stream.write(data.encode() if isinstance(data, str) else data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return float.__repr__(value + 0.0) if math.isfinite(value) else ""
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_GUARDED) else value
    if isinstance(value, bool):
        return "true" if value else "false"
    if hasattr(value, "item"):
        return _cell(value.item())
    return "" if value is None else str(value)


def write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
    write_file(path, text.getvalue())


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        rows = csv.reader(stream)
        header = next(rows)
        return [
            {name: cell.removeprefix("'") for name, cell in zip(header, row, strict=True)}
            for row in rows
        ]
