"""A digest of all that Numba compiles into a function.

Numba's own cache watches only the function's file. But the functions that it calls and the values
of the globals that they read are compiled in too, wherever they are defined. They are found here
by following the names in the bytecode, so no list of modules has to be kept.
"""

import hashlib
import inspect
from collections.abc import Callable, Iterator, Mapping
from enum import EnumMeta
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

# The modules of this folder tell Numba how to compile, so no bytecode names all of their parts.
_RUNTIME = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))]


def _package_of(function: Callable[..., Any]) -> str:
    return function.__module__.partition(".")[0]


def _names_in(code: CodeType) -> set[str]:
    """The names of the globals and attributes that the code and its inner functions use."""
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))


def _named_values(
    namespace: Mapping[str, Any], names: set[str], within: tuple[ModuleType, ...] = ()
) -> Iterator[tuple[str, Any]]:
    """The values that these names can reach, also as attributes of a module."""
    for name in sorted(names & namespace.keys()):
        value = namespace[name]
        if not isinstance(value, ModuleType):
            yield name, value
        elif value not in within:
            yield name, value.__name__
            yield from _named_values(vars(value), names, (*within, value))


class _Describer:
    """Turns values into plain data, which is the same in every process."""

    def __init__(self, package: str) -> None:
        self._package = package
        self._numbers: dict[FunctionType, int] = {}

    def describe(self, value: Any) -> object:
        if isinstance(value, EnumMeta):
            members: Mapping[str, Any] = value.__members__
            return [(name, member.value) for name, member in members.items()]
        if isinstance(value, type):
            return value.__module__, value.__qualname__, getattr(value, "_fields", None)
        if isinstance(value, np.ndarray):
            return value.dtype, value.shape, value.tobytes()
        if isinstance(value, np.generic):
            return value.dtype, value.tobytes()
        if isinstance(value, tuple):
            return self.describe(type(value)), [self.describe(part) for part in value]
        if isinstance(value, frozenset):
            return sorted(map(repr, value))
        if isinstance(value, CodeType):
            constants = self.describe(value.co_consts)
            return value.co_code, value.co_names, value.co_varnames, constants
        if callable(value) and isinstance(function := inspect.unwrap(value), FunctionType):
            return self._function(function)
        return repr(value)

    def _function(self, function: FunctionType) -> object:
        if _package_of(function) != self._package:
            return function.__module__, function.__qualname__
        if function in self._numbers:
            return self._numbers[function]
        self._numbers[function] = len(self._numbers)
        parts = (
            function.__code__,
            function.__defaults__,
            tuple(function.__annotations__.items()),
            tuple(vars(function).items()),
            tuple(cell.cell_contents for cell in function.__closure__ or ()),
            tuple(_named_values(function.__globals__, _names_in(function.__code__))),
        )
        return self.describe(parts)


def fingerprint(function: Callable[..., Any]) -> str:
    """A digest of the function, of all that it reaches in its own package, and of the compiler."""
    description = _Describer(_package_of(function)).describe(function)
    parts = (description, _RUNTIME, numba.__version__, np.__version__)
    return hashlib.sha256(repr(parts).encode()).hexdigest()
