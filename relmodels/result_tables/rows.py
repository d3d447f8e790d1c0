"""The rows of a result table, as stages make and read them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from relmodels.result_tables.catalog import TEXT_COLUMNS
from relmodels.storage import read_table

ResultRow: TypeAlias = dict[str, Any]
Rows: TypeAlias = list[ResultRow]
Results: TypeAlias = Mapping[str, Rows]


def rows_of(**columns: Any) -> Rows:
    """Arrays as rows. A single value is repeated on every row."""
    import numpy as np

    fixed = {name: value for name, value in columns.items() if np.ndim(value) == 0}
    lists = {name: np.asarray(v).tolist() for name, v in columns.items() if name not in fixed}
    return [fixed | dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]


def _typed(cell: str) -> float | int | bool:
    if cell in ("true", "false"):
        return cell == "true"
    return int(cell) if cell.lstrip("-").isdecimal() else float(cell or "nan")


def read_rows(path: Path) -> Rows:
    """A result table with the values that were written. An empty number is NaN."""
    return [
        {name: cell if name in TEXT_COLUMNS else _typed(cell) for name, cell in row.items()}
        for row in read_table(path)
    ]
