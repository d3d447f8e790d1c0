"""Tables of records, which compiled code can read and write.

A record is declared as a class with annotated fields. Its table is a NumPy record array.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Protocol, TypeVar, get_type_hints

import numpy as np

from relmodels.models.numerics import Array

NONE = -1  # In place of an index.
T = TypeVar("T")
_STORED_AS = {float: "f8", np.uint64: "u8", bool: "?"}  # All else is an index or an enumeration.


class Table(Protocol[T]):
    """What compiled code may do with an array. An index must not be negative."""

    size: int

    def __getitem__(self, index: int) -> T: ...

    def __setitem__(self, index: int, value: T) -> None: ...


class Matrix(Protocol):
    def __getitem__(self, index: tuple[int, int]) -> float: ...

    def __setitem__(self, index: tuple[int, int], value: float) -> None: ...


@cache
def layout_of(record: type) -> np.dtype[np.void]:
    """The widest fields come first: a large plant runs faster the more of it fits the cache."""
    fields = [(name, _STORED_AS.get(kind, "i4")) for name, kind in get_type_hints(record).items()]
    return np.dtype(sorted(fields, key=lambda field: -np.dtype(field[1]).itemsize), align=True)


@cache
def _defaults_of(record: type) -> dict[str, Any]:
    return {name: getattr(record, name) for name in get_type_hints(record) if hasattr(record, name)}


def blank_table(record: type, size: int) -> Array:
    """Each field has the default that its class gives it, or else 0."""
    table = np.zeros(size, layout_of(record))
    for name, default in _defaults_of(record).items():
        table[name] = default
    return table


def table_of(record: type, rows: Sequence[Mapping[str, Any]]) -> Array:
    """A field that a row leaves out has its default."""
    table = blank_table(record, len(rows))
    for name in {name for row in rows for name in row}:
        default = getattr(record, name, 0)
        table[name] = [row.get(name, default) for row in rows]
    return table
