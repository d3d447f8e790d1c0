"""Changes to the register, where a cell may come from a type and a row may have to be added."""

from collections.abc import Callable, Iterator
from typing import Any

from relmodels.inputs.cases.cells import ChangedCell, Effect, set_cell
from relmodels.inputs.cases.new_values import NewValue, multiplied
from relmodels.inputs.cases.places import EVERY_ROW
from relmodels.inputs.reading.cell_reader import CellReader
from relmodels.inputs.reading.cells import Duration, Flow, Rate, number_in, plain_text
from relmodels.inputs.reading.problems import Unreadable, suggestion
from relmodels.inputs.reading.rows import Origin, Row
from relmodels.inputs.reading.spelling import name_key
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.system.distributions import FAILURE_FREE
from relmodels.inputs.tables.system.register import (
    LIFE_COLUMNS,
    PASSED_TO_MODES,
    Register,
    states_a_life,
)
from relmodels.models.lifetimes.distributions import THREE_PARAMETER_WEIBULL
from relmodels.models.plant.changes import (
    ModeNames,
    Renew,
    ScaleHazards,
    StretchLives,
    StretchRepairs,
)
from relmodels.models.plant.variation import Change
from relmodels.models.structure.failure_modes import mode_key, spoken_key

# A factor on one of these changes the whole distribution, also a fitted one.
_FACTORS: dict[str, Callable[[ModeNames, float], Change]] = {
    "mean": StretchLives,
    "scale": StretchLives,
    "rate": lambda modes, factor: StretchLives(modes, 1 / factor),
    "repair_mean": StretchRepairs,
    "rate_factor": ScaleHazards,
}
_OF_THE_COMPONENT = ("type", "capacity")


def _owners(register: Register, target: str) -> list[str]:
    """A type comes before its components."""
    if target == EVERY_ROW:
        return list(dict.fromkeys([*register.members, *register.owners]))
    name = register.names.find(target)
    return register.stands_for(name) if name else []


def _modes(register: Register, owners: list[str], column: str, mode: str) -> list[tuple[str, str]]:
    """The owners' modes that the change is for."""
    if mode:
        named = [(owner, name) for owner in owners for name in register.named_modes(owner)]
        chosen = [(owner, name) for owner, name in named if name_key(name) == name_key(mode)]
        if not chosen:
            hint = suggestion(mode, (name for _, name in named))
            raise Unreadable(f"the target has no failure mode called '{mode}'", hint)
        return [(owner, "") for owner, _ in chosen] if column in _OF_THE_COMPONENT else chosen
    if column in (*_OF_THE_COMPONENT, "age"):
        return [(owner, "") for owner in owners]
    whole = [""] if column in PASSED_TO_MODES else []
    return [(o, name) for o in owners for name in dict.fromkeys([*whole, *register.modes_of(o)])]


def _subject(owner: str, mode: str, row: Row | None = None) -> str:
    """Names the row's states too, since an owner may have a row for each."""
    words = [spoken_key(mode_key(owner, mode))]
    if row and row.values.get("operation_state"):
        words.append(f"in {row['operation_state']}")
    if row and row.values.get("reliability_state"):
        words.append(f"in state {row['reliability_state']}")
    return ", ".join(words)


def _multiplied_cells(
    register: Register, owner: str, mode: str, column: str, factor: float
) -> list[ChangedCell]:
    cells = []
    for row in _stating_rows(register, owner, mode, column):
        if isinstance(old := row.values.get(column), Duration | Rate):
            new = old._replace(amount=multiplied(old.amount, factor))
            shown = _shown(row, old), _shown(row, new)
            cells.append(ChangedCell("components", _subject(owner, mode, row), column, *shown))
    unstated = "as it is", f"{factor:g} times that"
    return cells or [ChangedCell("components", _subject(owner, mode), column, *unstated)]


def _refuse_factor_after_failure_free_time(
    register: Register, owner: str, mode: str, column: str
) -> None:
    """A scale or a rate counts from the end of that time, so its factor is not the whole life's."""
    rows = [row for name in register.lineage(owner) for row in register.rows_of(name, mode)]
    is_fitted = any(row["distribution"] == THREE_PARAMETER_WEIBULL for row in rows)
    is_typed = any(register.tables.duration(row, FAILURE_FREE) for row in rows)
    is_of_the_rest = column == "scale" or (column == "rate" and any(row["rate"] for row in rows))
    if is_of_the_rest and (is_fitted or is_typed):
        cause = (
            f"'{_subject(owner, mode)}' has a failure-free time, which a factor on its {column} "
            "may or may not be meant to change"
        )
        remedy = (
            f"Write the new {column} itself, or stretch the whole life by a factor on its mean."
        )
        raise Unreadable(cause, remedy)


def _multiply(
    register: Register, modes: list[tuple[str, str]], column: str, factor: float
) -> Effect:
    if not 1e-12 <= factor <= 1e12:
        raise Unreadable("the factor is out of range", "Write a factor above 0, such as x0.75.")
    owners = {owner for owner, _ in modes}
    if column == "repair_mean":
        modes = [(owner, mode) for owner, mode in modes if register.is_repaired(owner, mode)]
    cells = []
    for owner, mode in modes:
        _refuse_factor_after_failure_free_time(register, owner, mode, column)
        if register.type_of.get(owner) not in owners or (mode and register.rows_of(owner, mode)):
            cells += _multiplied_cells(register, owner, mode, column, factor)
    return Effect(cells, [_FACTORS[column](frozenset(modes), factor)])


def _stating_rows(register: Register, owner: str, mode: str, column: str) -> list[Row]:
    """The rows that the owner takes the cell from: its own, or else its type's."""
    if column not in (*LIFE_COLUMNS, "capacity"):
        row = register.cells(owner, mode).get(column)
        return [row] if row else []
    for name in register.lineage(owner):
        rows = register.rows_of(name, mode)
        if column == "capacity":
            rows = [row for of_mode in register.rows.get(name, {}).values() for row in of_mode]
        if stating := [row for row in rows if column in row.values]:
            return stating
    return []


def _with_unit(cell: Any, unit: str | None) -> Any:
    """So that it keeps its meaning in a row with another `time_unit`."""
    if isinstance(cell, Duration | Rate) and not cell.unit:
        return cell._replace(unit=unit)
    return cell


def _shown(row: Row, cell: object) -> str:
    return plain_text(_with_unit(cell, row["time_unit"]))


def _own_rows(register: Register, owner: str, mode: str, column: str) -> list[Row]:
    """Those to write the cell into. One is added where the owner has none."""
    stating = _stating_rows(register, owner, mode, column)
    rows = register.rows_of(owner, mode)
    if column == "capacity" and stating and stating[0]["component"] == owner:
        return stating
    is_life = column in LIFE_COLUMNS
    if chosen := [row for row in rows if (states_a_life(row) if is_life else column in row.values)]:
        return chosen
    if rows and not is_life:
        return rows[:1]
    inherited = register.rows_of(register.type_of.get(owner, ""), mode) if is_life else []
    levels = dict.fromkeys(row["reliability_state"] for row in inherited) or {None: None}
    if rows and len(levels) == 1:
        return rows[:1]
    table, added = register.tables["components"], []
    origin = (
        table.origins[0] if table.origins else Origin(table, table.label, CellReader(lambda: "."))
    )
    for level in levels:
        same = next((row for row in rows if (row["reliability_state"] or 1) == (level or 1)), None)
        row = same or Row(origin, 0)
        cells = {"component": owner, "failure_mode": mode, "reliability_state": level}
        row.values |= {name: cell for name, cell in cells.items() if cell}
        if not same:
            table.rows.append(row)
        added.append(row)
    return added


def _refuse_addition_to_nothing(register: Register, owner: str, mode: str, column: str) -> None:
    """Passing over a life or a repair that is stated in another way would change only a part."""
    if column == "repair_mean":
        is_stated = register.is_repaired(owner, mode)
    else:
        rows = (row for name in register.lineage(owner) for row in register.rows_of(name, mode))
        is_stated = column in _FACTORS and any(map(states_a_life, rows))
    if is_stated:
        cause = f"'{_subject(owner, mode)}' has no cell {column} to add to"
        raise Unreadable(cause, "Write a factor, such as +10%.")


def _set(
    register: Register, modes: list[tuple[str, str]], new: NewValue, is_every_row: bool
) -> Iterator[ChangedCell]:
    """A cell that is inherited from another of the `modes` changes with that."""
    column, unit, changing = new.column.name, register.tables.unit, set(modes)
    planned = []
    for owner, mode in modes:
        stating = _stating_rows(register, owner, mode, column)
        source = stating[0] if stating else None
        is_own = source and source["component"] == owner
        is_own = is_own and (column == "capacity" or source in register.rows_of(owner, mode))
        follows = (register.type_of.get(owner), mode) in changing
        follows = follows or (bool(mode) and column in PASSED_TO_MODES and (owner, "") in changing)
        is_needed = source or not is_every_row or new.column.name not in ("capacity", *LIFE_COLUMNS)
        if not source and new.addend is not None:
            _refuse_addition_to_nothing(register, owner, mode, column)
        if (is_own or not follows) and is_needed and (source or new.applies_to(None)):
            planned.append((owner, mode, source))
    for owner, mode, source in planned:
        for row in _own_rows(register, owner, mode, column):
            stated = row if column in row.values or source is None else source
            before = _shown(stated, stated[column])
            value = new.from_old(stated, stated[column])
            if stated is not row and new.is_relative:
                value = _with_unit(value, stated["time_unit"] or unit)
                if new.column.kind == "flow" and not isinstance(value, Flow):
                    value = Flow(value, "", stated["time_unit"] or unit)
            set_cell(row, column, value)
            subject = _subject(owner, mode, row if column in (*LIFE_COLUMNS, "capacity") else None)
            yield ChangedCell("components", subject, column, before, _shown(row, value))


def has_owner(tables: Tables, target: str) -> bool:
    return bool(_owners(Register(tables), target))


def _changed_cells(
    register: Register, modes: list[tuple[str, str]], new: NewValue, is_every_row: bool
) -> Effect:
    column = new.column.name
    if new.factor is not None and column in _FACTORS:
        for owner, name in modes if column == "rate" else ():
            for row in _stating_rows(register, owner, name, column):
                new.refuse_unclear_percentage(row[column])
        return _multiply(register, modes, column, new.factor)
    return Effect(list(_set(register, modes, new, is_every_row)))


def edit_register(tables: Tables, target: str, mode: str, new: NewValue, renews: bool) -> Effect:
    """Raises Unreadable. The age 0 makes new, whatever the records or a mode's own row say."""
    register = Register(tables)
    owners = _owners(register, target)
    column = new.column.name
    effect = _changed_cells(
        register, _modes(register, owners, column, mode), new, target == EVERY_ROW
    )
    if renews or (column == "age" and new.value is not None and not number_in(new.value)):
        # A new type may have other modes than the old one.
        renewed = _modes(Register(tables), owners, "mean", mode)
        effect.factors.append(Renew(frozenset(renewed)))
    return effect
