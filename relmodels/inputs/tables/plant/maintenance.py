"""How the plant is kept going: the register's repair columns, with crews, spares and tasks."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from relmodels.inputs.names import Names
from relmodels.inputs.reading.problems import listed
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.plant import resources
from relmodels.inputs.tables.plant.clock import Clock
from relmodels.inputs.tables.system.distributions import repair_distribution, takes_repair_column
from relmodels.inputs.tables.system.register import (
    REGISTER_TABLES,
    REPAIR_COLUMNS,
    Register,
    register_of,
)
from relmodels.models.lifetimes.bounded import BOUNDED_FAMILIES
from relmodels.models.lifetimes.distributions import Distribution
from relmodels.models.plant.maintenance import Crew, Maintenance, Spare, Task
from relmodels.models.structure.failure_modes import mode_key, split_key, spoken_key


@dataclass
class Support:
    """`to_fit` gives the family and the row of each repair time that is left to the work orders.

    It and `error_factors` are keyed by the `repair_source`.
    """

    crews: dict[str, Crew]
    spares: dict[str, Spare]
    tasks: list[Task]
    maintenance: dict[str, Maintenance] = field(default_factory=dict)
    to_fit: dict[str, tuple[str, Row]] = field(default_factory=dict)
    error_factors: dict[str, float] = field(default_factory=dict)

    def with_repairs(self, fitted: Mapping[str, Distribution]) -> dict[str, Maintenance]:
        maintenance = {}
        for key, stated in self.maintenance.items():
            repair = stated.repair or fitted.get(stated.repair_source)
            maintenance[key] = stated._replace(repair=repair)
        return maintenance


def _capacities(tables: Tables, levels: int) -> dict[str, tuple[float, ...]]:
    stated: dict[str, dict[int, Row]] = defaultdict(dict)
    for row in tables["components"]:
        if row.sound and row["capacity"] is not None:
            first = stated[row["component"]].setdefault(row["reliability_state"] or 1, row)
            if not math.isclose(*(tables.per_time(r, "capacity") for r in (first, row))):
                cause = f"this differs from {first.place_from(row)}, for the same reliability state"
                row.error(
                    "capacity", cause, "Put what depends on the operation state into its demand."
                )
    capacities = {}
    for name, rows in stated.items():
        lowest, top = min(rows), rows[max(rows)]
        if len(rows) == 1 < levels:
            cause = f"'{name}' has one capacity, which is taken for all reliability states"
            top.report("assumption", "capacity", cause)
        elif missing := [str(u) for u in range(lowest, levels + 1) if u not in rows]:
            top.error("capacity", f"reliability state {listed(missing)} has none", "Fill it in.")
        capacities[name] = tuple(
            tables.per_time(rows.get(u, rows[lowest]), "capacity") for u in range(1, levels + 1)
        )
        if top.sound and list(capacities[name]) != sorted(capacities[name]):
            cause = f"'{name}' carries more in a lower reliability state than in a higher one"
            top.error("capacity", cause, "Higher states are the better ones.")
    return capacities


def repair_cells(register: Register, name: str, mode: str) -> dict[str, Row]:
    """A component that asks for the best fit takes no repair time from its type."""
    every = register.cells(name, mode)
    cells = {column: every[column] for column in REPAIR_COLUMNS if column in every}
    family = cells.get("repair_distribution")
    if family and family["repair_distribution"] == "best":
        return {c: row for c, row in cells.items() if row["component"] == family["component"]}
    if family and family["component"] == name:  # It inherits only what its distribution takes.
        own = family["repair_distribution"]
        return {
            c: r for c, r in cells.items() if r["component"] == name or takes_repair_column(own, c)
        }
    return cells


def stated_repair(register: Register, name: str, mode: str) -> Distribution | None:
    """None if the mode is not repaired, or if its repair time is left to be fitted."""
    cells, values = repair_cells(register, name, mode), register.values(name, mode)
    is_bounded = values.get("repair_distribution") in BOUNDED_FAMILIES
    if cells.keys() <= {"repair_distribution"} and not is_bounded:
        return None
    if values.get("repair_distribution") == "best":
        cause = "'best' asks for a fit, yet has parameters"
        cells["repair_distribution"].error("repair_distribution", cause, "Remove them.")
        return None
    stated = {column: (row, column, values[column]) for column, row in cells.items()}
    return repair_distribution(stated, "a component's repair time")


def _of_mode(register: Register, support: Support, name: str, mode: str) -> Maintenance:
    cells, values = repair_cells(register, name, mode), register.values(name, mode)
    stating = [*cells.values(), register.cells(name, mode).get("repair_error_factor")]
    is_own = not cells or any(row and row["component"] == name for row in stating)
    source = mode_key(name if is_own else register.type_of[name], mode)
    if cells.keys() == {"repair_distribution"}:
        support.to_fit[source] = values["repair_distribution"], cells["repair_distribution"]
    support.error_factors[source] = values.get("repair_error_factor", 1.0)
    return Maintenance(
        stated_repair(register, name, mode),
        values.get("crew"),
        values.get("priority", 1),
        values.get("spare"),
        values.get("repair_cost", 0.0),
        repair_capacity_loss=values.get("repair_capacity_loss"),
        repair_source=source,
    )


def _of_component(register: Register, support: Support, name: str) -> dict[str, Maintenance]:
    """By key: the component's, and with several modes also theirs."""
    modes = {mode: _of_mode(register, support, name, mode) for mode in register.modes_of(name)}
    if len(modes) == 1:
        return {name: next(iter(modes.values()))}
    values = register.values(name, "")
    whole = Maintenance(None, values.get("crew"), values.get("priority", 1), values.get("spare"))
    return {name: whole} | {mode_key(name, mode): stated for mode, stated in modes.items()}


def _warn_of_idle_priorities(register: Register, maintenance: dict[str, Maintenance]) -> None:
    """An empty priority is 1, so it changes nothing to mark only the urgent jobs with 1."""
    rows: dict[str, list[Row | None]] = defaultdict(list)
    for key, stated in maintenance.items():
        if stated.crew and stated.repair:
            name, mode = split_key(key)
            # A component's only mode is not part of its key.
            cells = register.cells(name, mode or register.modes_of(name)[0])
            rows[stated.crew].append(cells.get("priority"))
    for crew, its in rows.items():
        typed = [row for row in its if row]
        if 0 < len(typed) < len(its) and all(row["priority"] == 1 for row in typed):
            cause = f"an empty priority is 1 too, so the crew '{crew}' takes all its jobs in turn"
            typed[0].report("warning", "priority", cause, "Give those that can wait a 2.")


def _warn_of_idle_spare(register: Register, name: str, tasks: list[Task]) -> None:
    """A mode takes its component's crew, so one may expect it to take the spare too."""
    modes, row = register.modes_of(name), register.cells(name, "").get("spare")
    is_replaced = len(modes) > 1 and any(t.kind == "replace" and not t.mode for t in tasks)
    if row and "" not in modes and not is_replaced:
        cause = (
            f"'{row['component']}' has modes and no distribution of its own, so no repair takes "
            "its spare"
        )
        row.report("warning", "spare", cause, "Give it for each mode that needs it.")


def _warn_of_idle_cells(register: Register, name: str, has_tasks: bool) -> None:
    modes, whole = register.modes_of(name), register.cells(name, "")
    for column in ("repair_mean", "repair_cost", "capacity_loss") if "" not in modes else ():
        if column in whole:
            cause = (
                f"'{whole[column]['component']}' has modes and no distribution of its own, so "
                f"its {column} plays no part"
            )
            whole[column].report("warning", column, cause, "Give it for each mode.")
    for mode in modes if not has_tasks else ():
        cells = register.cells(name, mode)
        idle = [column for column in ("crew", "spare", "repair_cost") if column in cells]
        if idle and not register.is_repaired(name, mode):
            row = cells[idle[0]]
            subject = spoken_key(mode_key(row["component"], mode))
            cause = f"'{subject}' is not repaired, so its {idle[0]} plays no part"
            row.report("warning", idle[0], cause, "Give it a repair_mean.")


def _resolve_resources(register: Register) -> None:
    tables = register.tables
    rows = [row for name in REGISTER_TABLES for row in tables[name]]
    for column in ("crew", "spare"):
        names = Names(column, (tables[f"{column}s"], column))
        for row in rows:
            names.resolve(row, column)
        used = {row[column] for row in rows}
        for row in tables[f"{column}s"]:
            if row.sound and row[column] not in used and not register.has_errors:
                cause = f"no component uses the {column} '{row[column]}'"
                remedy = f"Name it in the column {column} of components.csv or failure_modes.csv."
                row.report("warning", column, cause, remedy)


def read_support(
    tables: Tables,
    levels: int,
    used: Collection[str],
    clock: Clock,
    tasks: list[Task],
) -> Support:
    """`used` are the components of the plant."""
    register = register_of(tables)
    resources.check_resource_names(tables)
    _resolve_resources(register)
    support = Support(resources.read_crews(tables, clock), resources.read_spares(tables), tasks)
    capacities = _capacities(tables, levels)
    renewing: dict[str, list[Task]] = defaultdict(list)
    for task in (task for task in tasks if task.kind != "test"):
        renewing[task.component].append(task)
    for name in dict.fromkeys([*register.tags, *used]):
        carried = next((capacities[n] for n in register.lineage(name) if n in capacities), ())
        for key, stated in _of_component(register, support, name).items():
            support.maintenance[key] = stated._replace(capacities=carried)
        _warn_of_idle_cells(register, name, bool(renewing[name]))
        _warn_of_idle_spare(register, name, renewing[name])
    _warn_of_idle_priorities(register, support.maintenance)
    return support
