"""The simulation state for `NUMBA_DISABLE_JIT=1`, when the simulator runs as plain Python.

Compiled code checks no index, so these stand-ins do. They read and write the same arrays.
"""

from typing import Any

import numpy as np

from relmodels.models.numerics import Array


def _read(value: Any) -> Any:
    """Floats and streams keep NumPy's rules for overflow and division, as compiled code does."""
    return value if isinstance(value, np.float64 | np.uint64) else value.item()


def _checked(value: Any, stored: np.dtype[Any], place: str) -> Any:
    if isinstance(value, float) and stored.kind != "f":
        raise TypeError(f"{place} takes a whole number or a truth value, and is given {value}")
    return value


class _Record:
    def __init__(self, row: np.void) -> None:
        self.__dict__["_row"] = row

    def __getattr__(self, name: str) -> Any:
        return _read(self._row[name])

    def __setattr__(self, name: str, value: Any) -> None:
        self._row[name] = _checked(value, self._row.dtype[name], name)


class _Table:
    def __init__(self, name: str, array: Array) -> None:
        self._name, self._array, self.size = name, array, array.size

    def _within(self, index: int | tuple[int, int]) -> int | tuple[int, int]:
        if min(index if isinstance(index, tuple) else [index]) < 0:
            raise IndexError(f"{self._name} has no row {index}")
        return index

    def __getitem__(self, index: int | tuple[int, int]) -> Any:
        value = self._array[self._within(index)]
        return _Record(value) if isinstance(value, np.void) else _read(value)

    def __setitem__(self, index: int | tuple[int, int], value: Any) -> None:
        self._array[self._within(index)] = _checked(value, self._array.dtype, self._name)


def with_checked_indexes(state: Any) -> Any:
    """The same named tuple of arrays, with a stand-in for each."""
    tables = {
        name: _Record(array[()]) if array.ndim == 0 else _Table(name, array)
        for name, array in state._asdict().items()
    }
    return type(state)(**tables)
