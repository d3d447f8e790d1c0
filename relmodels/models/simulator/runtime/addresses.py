"""In compiled code, the `State`, its tables and their rows go about as addresses.

Numba would hand every function some 200 numbers that describe the arrays, which is slow to compile
and to run. The code reads as it would on record arrays, except that no index may be negative.
"""

import operator
from collections.abc import Callable
from typing import Any, cast

import numba
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

from relmodels.models.simulator.runtime.compiling import refuse_rounding
from relmodels.models.simulator.runtime.plain_python import with_checked_indexes


class _Address(types.Type):
    """Of a named tuple of arrays, of one of those, or of a record in it. `label` says which."""

    def __init__(self, target: Any, label: str) -> None:
        self.target, self.label = target, label
        super().__init__(f"{type(target).__name__} at {label}")


@extending.register_model(_Address)
class _AddressModel(extending.models.PrimitiveModel):
    def __init__(self, manager: Any, address: _Address) -> None:
        super().__init__(
            manager, address, manager.lookup(address.target).get_data_type().as_pointer()
        )


@extending.intrinsic
def _address_of(_: Any, state: Any) -> Any:
    """It holds until the caller returns."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _Address(state, "state")(state), emit


address_of = cast(Callable[[Any], Any], _address_of)
if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
    address_of = with_checked_indexes


def _widened(stored: Any) -> Any:
    """So that each function is compiled for one type of integer."""
    return types.int64 if stored in types.signed_domain else stored


def _tagged(builder: Any, access: Any, label: str) -> Any:
    """Tells LLVM that accesses with different labels never touch the same memory."""
    add = builder.module.add_metadata
    kind = add([label, add(["simulator"]), ir.IntType(64)(0)])
    access.set_metadata("tbaa", add([kind, kind, ir.IntType(64)(0)]))
    return access


def _load(context: Any, builder: Any, place: Any, stored: Any, label: str) -> Any:
    data = _tagged(builder, builder.load(place), label)
    value = context.data_model_manager[stored].from_data(builder, data)
    return context.cast(builder, value, stored, _widened(stored))


def _store(
    context: Any, builder: Any, place: Any, stored: Any, label: str, value: Any, given: Any
) -> None:
    refuse_rounding(given, stored, label)
    widened = context.cast(builder, value, given, _widened(stored))
    narrowed = context.cast(builder, widened, _widened(stored), stored)
    data = context.data_model_manager[stored].as_data(builder, narrowed)
    _tagged(builder, builder.store(data, place), label)


def _header(
    context: Any, builder: Any, table: _Address, address: Any, name: str, *axis: int
) -> Any:
    position = context.data_model_manager[table.target].get_field_position(name)
    place = cgutils.gep_inbounds(builder, address, 0, position, *axis)
    return _tagged(builder, builder.load(place), "header")


def _field(context: Any, builder: Any, row: _Address, address: Any, name: str) -> Any:
    """Its place, type and label."""
    stored, place = (
        row.target.typeof(name),
        cgutils.gep(builder, address, 0, row.target.offset(name)),
    )
    typed = builder.bitcast(place, context.get_data_type(stored).as_pointer())
    return typed, stored, f"{row.label}.{name}"


def _entry(context: Any, builder: Any, table: _Address, address: Any, kind: Any, index: Any) -> Any:
    """Its place, type and label. A table has one axis or two."""
    if isinstance(kind, types.BaseTuple):
        row, column = cgutils.unpack_tuple(builder, index)
        width = _header(context, builder, table, address, "shape", 1)
        index = builder.add(builder.mul(row, width), column)
    data = _header(context, builder, table, address, "data")
    return builder.gep(data, [index], inbounds=True), table.target.dtype, table.label


@extending.infer_getattr
class _Attributes(AttributeTemplate):
    key = _Address

    def generic_resolve(self, owner: _Address, name: str) -> Any:
        target = owner.target
        if isinstance(target, types.Array):
            return types.int64 if name == "size" else None
        if isinstance(target, types.Record):
            return _widened(target.typeof(name))
        table = target[target.fields.index(name)]
        return _Address(table.dtype if table.ndim == 0 else table, name)


@extending.lower_getattr_generic(_Address)
def _get_attribute(context: Any, builder: Any, owner: _Address, address: Any, name: str) -> Any:
    if isinstance(owner.target, types.Array):
        return _header(context, builder, owner, address, "nitems")
    if isinstance(owner.target, types.Record):
        return _load(context, builder, *_field(context, builder, owner, address, name))
    position = owner.target.fields.index(name)
    table, place = owner.target[position], cgutils.gep_inbounds(builder, address, 0, position)
    if table.ndim == 0:  # It stands for its one record.
        return _header(context, builder, _Address(table, name), place, "data")
    return place


@extending.lower_setattr_generic(_Address)
def _set_attribute(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    place, stored, label = _field(context, builder, signature.args[0], arguments[0], name)
    _store(context, builder, place, stored, label, arguments[1], signature.args[1])


@extending.type_callable(operator.getitem)
def _type_of_entry(_: Any) -> Any:
    def typer(table: Any, index: Any) -> Any:
        if not isinstance(table, _Address):
            return None
        stored = table.target.dtype
        return (
            _Address(stored, table.label) if isinstance(stored, types.Record) else _widened(stored)
        )

    return typer


@extending.lower_builtin(operator.getitem, _Address, types.Any)
def _get_entry(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (table, kind), (address, index) = signature.args, arguments
    place, stored, label = _entry(context, builder, table, address, kind, index)
    return (
        place if isinstance(stored, types.Record) else _load(context, builder, place, stored, label)
    )


@extending.type_callable(operator.setitem)
def _type_of_setting(_: Any) -> Any:
    return lambda table, index, value: types.none if isinstance(table, _Address) else None


@extending.lower_builtin(operator.setitem, _Address, types.Any, types.Any)
def _set_entry(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    (table, kind, given), (address, index, value) = signature.args, arguments
    place, stored, label = _entry(context, builder, table, address, kind, index)
    _store(context, builder, place, stored, label, value, given)
