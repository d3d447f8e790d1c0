"""Compiles the simulator's functions into one module, with the types that they are annotated with.

Numba would optimise each function anew with all that it calls, which takes three times as long.
"""

import contextlib
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

import numba
import numpy as np
from numba import extending, types
from numba.core import compiler
from numba.core.errors import TypingError
from numba.core.typing.templates import AbstractTemplate, infer_global

from relmodels.models.simulator.runtime.code_cache import CodeCache

F = TypeVar("F", bound=Callable[..., Any])
_TYPES = {
    int: types.int64,
    float: types.float64,
    bool: types.boolean,
    np.uint64: types.uint64,
    None: types.none,
}
_in_library: WeakKeyDictionary[Any, dict[Any, Any]] = WeakKeyDictionary()


def refuse_rounding(given: Any, wanted: Any, place: str) -> None:
    """Numba would cut 0.9 down to 0 without a word."""
    if isinstance(given, types.Float) and isinstance(wanted, types.Integer | types.Boolean):
        raise TypingError(f"{place} takes a whole number or a truth value, and is given a float")


def _flags(inline: bool) -> Any:
    flags: Any = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model, flags.forceinline = "numpy", inline
    return flags


def _call(
    function: Any, inline: bool, context: Any, builder: Any, signature: Any, values: Any
) -> Any:
    library = context.active_code_library
    made = _in_library.setdefault(library, {})
    if function not in made:
        made[function] = compiler.compile_internal(
            context.typing_context,
            context,
            library,
            function,
            signature.args,
            signature.return_type,
            _flags(inline),
            {},
        ).fndesc
        # So that no copy is kept of what has been inlined everywhere.
        library.get_function(made[function].mangled_name).linkage = "linkonce_odr"
    return context.call_internal(builder, made[function], signature, values)


def compiled(function: F, inline: bool = False) -> F:
    """Compiled code can call it. To Python it stays a plain function."""
    *taken, returned = function.__annotations__.values()
    vars(function)["inline"] = inline  # For its fingerprint.

    class Template(AbstractTemplate):
        key = function

        def generic(self, given: Any, _: Any) -> Any:
            for annotation, argument in zip(taken, given, strict=True):
                refuse_rounding(argument, _TYPES.get(annotation), function.__name__)
            return _TYPES[returned](*map(_TYPES.get, taken, given))

    infer_global(function, types.Function(Template))
    extending.lower_builtin(function, types.VarArg(types.Any))(partial(_call, function, inline))
    return function


def inlined(function: F) -> F:
    """For the common events."""
    return compiled(function, inline=True)


def entry_point(function: F) -> F:
    """Python can call it, on threads. It allocates nothing, so it needs no reference counts."""
    options: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}
    dispatcher: Any = numba.njit(nogil=True, **options)(function)
    if dispatcher is not function:  # With NUMBA_DISABLE_JIT, it stays plain Python.
        with contextlib.suppress(RuntimeError):  # No folder can take the cache.
            dispatcher._cache = CodeCache(function)
    return cast(F, dispatcher)
