"""A case's row as an edit of the study's tables."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from relmodels.inputs.cases import places
from relmodels.inputs.cases.cells import ChangedCell, Effect, set_cell, stretch_distribution
from relmodels.inputs.cases.new_values import NewValue, read_new_value
from relmodels.inputs.cases.register_edits import edit_register, has_owner
from relmodels.inputs.reading.cells import plain_text
from relmodels.inputs.reading.columns import Column
from relmodels.inputs.reading.problems import Unreadable, suggestion
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.reading.spelling import name_key
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.plant.clock import Clock
from relmodels.inputs.tables.system.distributions import REPAIR_TIMES
from relmodels.inputs.tables.system.register import Register
from relmodels.models.plant.changes import ScaleDefaultDemand

_RATE_FACTOR = Column("rate_factor", "factor", "On the hazard of one failure mode")
_BY_STATE = ("demand", "supply")  # An operation state's own cell wins over the setting.


class TargetError(Unreadable):
    """The fault lies in the row's target, and not in its value."""


@dataclass(frozen=True)
class Edit:
    """`row` is the case's own. Edits of one `place` exclude each other.

    One that `renews` comes with new items, or with a new part for its mode.
    """

    change: str
    target: str
    mode: str
    value: Any
    row: Row = field(compare=False)
    renews: bool = False

    @property
    def place(self) -> tuple[str, ...]:
        columns = sorted({column.name for column, _ in places.columns_named(self.change).values()})
        return *(columns or [self.change]), self.target.casefold(), name_key(self.mode)


def _edit_row(row: Row, new: NewValue, clock: Clock | None = None) -> ChangedCell | None:
    """None if there is no value to multiply or to add to. A moment needs the `clock`."""
    table, column = row.table.schema.name, new.column.name
    subject, before = next(places.names_of(row, column)), plain_text(row[column])
    if new.factor is not None and table == "transitions" and column == "mean":
        stretch_distribution(row, new.factor)
        after = plain_text(row[column]) if before else f"{new.factor:g} times that"
        return ChangedCell(table, subject, column, before or "as it is", after)
    if not new.applies_to(row[column]):
        return None
    if clock and new.addend is not None:
        set_cell(row, column, clock.moved(row, column, new.addend))
    elif clock and new.factor is not None:
        set_cell(row, column, new.from_old(row, clock.as_a_time(row, column)))
    else:
        set_cell(row, column, new.from_old(row, row[column]))
    return ChangedCell(table, subject, column, before, plain_text(row[column]))


def _default_demands(tables: Tables, factor: float) -> list[ChangedCell]:
    """What a factor does to the demand where neither the setting nor a state gives one."""
    if tables.is_set("demand"):
        return []
    change = "demand", "the new plant's capacity", f"{factor:g} times that"
    states = tables["operation_states"].rows
    unstated = [row["operation_state"] for row in states if row["demand"] is None]
    if len(unstated) == len(states):
        return [ChangedCell("settings", "", *change)]
    return [ChangedCell("operation_states", state, *change) for state in unstated]


def _edit_setting(tables: Tables, new: NewValue) -> Effect:
    """A relative change of the demand or the supply holds in every operation state."""
    name, cells = new.column.name, []
    names = REPAIR_TIMES if name == "repair_mean" and new.factor is not None else (name,)
    for setting in names:
        old = tables.setting_row(setting)["value"] if tables.is_set(setting) else None
        if new.applies_to(old):
            value = new.from_old(new.case, old)
            tables.change_setting(setting, value)
            cells.append(ChangedCell("settings", "", setting, plain_text(old), plain_text(value)))
    if name == "demand" and new.addend is not None and _default_demands(tables, 1.0):
        cause = "the demand is the default, so there is no cell to add to"
        raise Unreadable(cause, "Write the new demand itself, or a factor such as +10%.")
    if name in _BY_STATE and new.is_relative:
        cells += filter(None, (_edit_row(state, new) for state in tables["operation_states"]))
    if name == "demand" and new.factor is not None:
        return Effect(
            cells + _default_demands(tables, new.factor), [ScaleDefaultDemand(new.factor)]
        )
    return Effect(cells)


def _tables_with_target(tables: Tables, edit: Edit) -> list[str]:
    named = places.columns_named(edit.change)
    hits = [
        table
        for table, (column, _) in named.items()
        if table != "settings" and tables.can_see(table)
        if (
            has_owner(tables, edit.target)
            if table == "components"
            else places.rows_named(tables[table], column.name, edit.target, edit.mode)
        )
    ]
    # `beta` is a common cause's share where there is one, and else a Weibull shape.
    return hits[:1] if hits[:1] == ["common_causes"] else hits


def _refuse_target(tables: Tables, edit: Edit) -> TargetError:
    named, known = places.columns_named(edit.change), []
    for table, (column, _) in named.items():
        if table == "components":
            known += Register(tables).names.all()
        elif table != "settings":
            known += [name for row in tables[table] for name in places.names_of(row, column.name)]
    if not edit.target:
        example = f", such as '{known[0]}'" if known else ""
        return TargetError("the cell is empty", f"Name the row that changes{example}, or write *.")
    if named.keys() == {"settings"}:
        return TargetError(f"{edit.change} is a setting, and has no target", "Empty the cell.")
    cause = f"no row called '{edit.target}' has the column {edit.change}"
    return TargetError(cause, suggestion(edit.target, known))


def _edit_table(tables: Tables, edit: Edit, table: str, clock: Callable[[], Clock]) -> Effect:
    new = read_new_value(tables, edit.row, *places.columns_named(edit.change)[table])
    if table == "settings":
        return _edit_setting(tables, new)
    if table == "components":
        return edit_register(tables, edit.target, edit.mode, new, edit.renews)
    rows = places.rows_named(tables[table], new.column.name, edit.target, edit.mode)
    calendar = clock() if new.column.kind == "moment" else None
    return Effect(list(filter(None, (_edit_row(row, new, calendar) for row in rows))))


def apply_edit(tables: Tables, edit: Edit, clock: Callable[[], Clock]) -> Effect:
    """Raises Unreadable. A stage that sees only some tables skips what is meant for the others."""
    if edit.change == "rate_factor":
        new = NewValue(tables, edit.row, _RATE_FACTOR, factor=edit.value)
        return edit_register(tables, edit.target, edit.mode, new, edit.renews)
    named = places.columns_named(edit.change)
    if not edit.target and "settings" in named:
        hits = ["settings"] if tables.can_see(named["settings"][0].name) else []
    else:
        hits = _tables_with_target(tables, edit)
    if tables.visible is None and not hits:
        raise _refuse_target(tables, edit)
    if len(hits) > 1 and edit.target != places.EVERY_ROW:
        cause = (
            f"both {hits[0]}.csv and {hits[1]}.csv have such a row, with the column {edit.change}"
        )
        raise TargetError(cause, "Give one of the two another name.")
    effect = Effect()
    for table in hits:
        effect.add(_edit_table(tables, edit, table, clock))
    if tables.visible is None and not effect.cells:
        raise Unreadable(
            f"the target has no {edit.change} to change", "Write the new value itself."
        )
    return effect
