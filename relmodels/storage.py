"""Result files: written whole or not at all, and safe to open in a spreadsheet."""

import csv
import hashlib
import io
import math
import os
import tempfile
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

# A spreadsheet runs text that starts with one of these. The apostrophe guards itself.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")
PARTIAL = ".partial"


def write_file(path: Path, data: bytes | str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}{PARTIAL}")
    try:
        with draft.open("wb") as stream:
            stream.write(data.encode() if isinstance(data, str) else data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read_text(path: Path) -> str:
    """Empty if it cannot be read."""
    try:
        return path.read_text(encoding="utf-8")
    except (OSError, UnicodeError):
        return ""


def file_digest(path: Path) -> str:
    """Empty if it cannot be read."""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""


def writable_caches(fallback: Path) -> dict[str, str]:
    """Variables that move the libraries' caches to `fallback`, if the home folder takes none."""
    moved = {}
    for variable, name in (("XDG_CACHE_HOME", ".cache"), ("XDG_CONFIG_HOME", ".config")):
        try:
            folder = Path(os.environ.get(variable) or Path.home() / name)
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except (OSError, RuntimeError):
            moved[variable] = str(fallback / name)
    return moved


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


def unguarded(text: str) -> str:
    """The text of a cell or a header as it was before it was written."""
    return text.removeprefix("'")


def write_table(path: Path, header: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    write_file(path, text.getvalue())


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        rows = csv.reader(stream)
        header = [unguarded(name) for name in next(rows)]
        return [
            {name: unguarded(cell) for name, cell in zip(header, row, strict=True)} for row in rows
        ]
