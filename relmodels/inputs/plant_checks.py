"""What is wrong or doubtful in a plant as a whole, though each of its tables is sound."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from relmodels.errors import ModelError
from relmodels.inputs.contents import has_process
from relmodels.inputs.reading.problems import listed
from relmodels.inputs.reading.rows import Row, Table
from relmodels.inputs.study import Study
from relmodels.models.formulas.independent import Independent
from relmodels.models.outcomes.outcome import NoFormulaError
from relmodels.models.plant import time_scales
from relmodels.models.plant.description import Plant
from relmodels.models.plant.followed_process import assumed_cycle, has_assumed_cycle
from relmodels.models.plant.maintenance import Mode
from relmodels.models.simulator.layout.expansion import Expansion
from relmodels.models.structure.arrangements import Carrying, carrying
from relmodels.models.structure.failure_modes import spoken_key
from relmodels.models.structure.nodes import Block, children, component_names, walk


@contextmanager
def reported_at(table: Table, lead: str = "") -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        rows = (row.number for row in table if error.block and row["block"] == error.block)
        number = next(rows, None)
        table.report("error", f"{lead}{error}", "", number, "block" if number else None)


def _row_of(study: Study, mode: Mode, column: str) -> Row:
    return study.register.cells(mode.component, mode.failure.name)[column]


def _check_repairs(study: Study, plant: Plant) -> None:
    modes = plant.modes.values()
    unrepaired = [spoken_key(m.key) for m in modes if m.failure.stops and not m.maintenance.repair]
    if plant.is_repaired and unrepaired and plant.renovation is None:
        cause = (
            f"some components are repaired, but not {listed(unrepaired)}: once they bring the "
            "plant down, it stays down"
        )
        remedy = "Give them a repair_mean, or set repair_mean for a renovation of the whole plant."
        study.tables["components"].report("warning", cause, remedy)
    for mode in time_scales.overdue_modes(plant)[:1] if plant.system.start.is_from_records else ():
        cause = f"by the work orders, '{spoken_key(mode.key)}' has worked for longer than its max"
        remedy = "Raise max, add the orders that renewed it, or set start_from to tables."
        study.tables["work_orders"].report("error", cause, remedy)
    has_imperfect_repair = any(mode.failure.age_removed == 0 for mode in modes)
    if has_imperfect_repair and (endless := time_scales.endlessly_failing_modes(plant)):
        cause = (
            f"no repair makes '{spoken_key(endless[0].key)}' younger, so from the age of its max "
            "on it would fail again at once, without end"
        )
        remedy = "Let a repair remove some of its age, or replace it before that age."
        _row_of(study, endless[0], "age_removed").error("age_removed", cause, remedy)
    elif has_imperfect_repair and not plant.horizon:
        for mode in time_scales.never_settling_modes(plant)[:1]:
            cause = f"no repair makes '{spoken_key(mode.key)}' younger, so there is no long run"
            remedy = "Set a horizon in settings.csv."
            _row_of(study, mode, "age_removed").error("age_removed", cause, remedy)


def _warn_of_unlimited_twins(study: Study, plant: Plant) -> None:
    """A part without a capacity carries any demand, whatever the parts beside it can."""
    for block in walk(*plant.system.tops.values()):
        if not (isinstance(block, Block) and carrying(block.arrangement) == Carrying.SUM):
            continue
        unlimited = [part.name for part in children(block) if plant.new_capacity(part) == math.inf]
        if 0 < len(unlimited) < len(block.parts):
            cause = (
                f"in '{block.name}', no capacity is given for {listed(unlimited)}, so it can carry "
                "any demand alone"
            )
            study.tables["components"].report("warning", cause, "Give it a capacity.")


def _check_output(study: Study, plant: Plant) -> None:
    tables = study.tables
    slowing = [mode for mode in plant.modes.values() if not mode.failure.stops]
    if unlimited := [mode for mode in slowing if not mode.maintenance.capacities]:
        names = listed(dict.fromkeys(mode.component for mode in unlimited))
        cause = f"no capacity is given for {names}, so a loss of part of it loses no output"
        row = _row_of(study, unlimited[0], "capacity_loss")
        row.report("warning", "capacity_loss", cause, "Give them a capacity.")
    if not plant.has_output:
        remedy = "Give the components a capacity, or set demand or supply."
        if plant.buffers:
            tables["buffers"].report("error", "nothing limits the flow through the line", remedy)
        if plant.demand_profile:
            tables["demand_profile"].report("error", "there is no demand to multiply", remedy)
        return
    _warn_of_unlimited_twins(study, plant)
    for state in plant.system.tops:
        if plant.demand_in(state) == float("inf"):
            cause = f"in '{state}' there is no demand, and nothing limits the plant's capacity"
            remedy = "Set demand, or give more parts a capacity."
            tables["components"].report("error", cause, remedy)


def _check_shutdown_tasks(study: Study, plant: Plant) -> None:
    for row in (row for row in study.tables["tasks"] if row["shutdown"] in plant.shutdowns):
        if targets := plant.shutdowns[row["shutdown"]].targets:
            nodes = (node for node in walk(*plant.system.tops.values()) if node.name in targets)
            if not {*study.register.stands_for(row["component"])} & {*component_names(*nodes)}:
                cause = f"the shutdown does not take down any '{row['component']}'"
                row.error("shutdown", cause, "Widen its target, or give the task an interval.")


def _warn_of_late_starts(study: Study, plant: Plant) -> None:
    """A first date past the horizon is more often a slip than meant."""
    if not plant.horizon:
        return
    tables = study.tables
    remedy = "Check its date, and its unit."
    for row in tables["shutdowns"]:
        shutdown = plant.shutdowns.get(row["shutdown"])
        if (
            shutdown
            and (shutdown.interval if shutdown.first is None else shutdown.first) > plant.horizon
        ):
            cause = f"the shutdown '{row['shutdown']}' does not take place within the horizon"
            row.report("warning", "first", cause, remedy)
    tasks = tables["tasks"].rows
    for row, first in zip(tasks, study.clock.times(tasks, "first"), strict=True):
        if first is not None and first > plant.horizon:
            cause = f"the task '{row['task']} {row['component']}' is not done within the horizon"
            row.report("warning", "first", cause, remedy)
    if plant.demand_profile and plant.demand_profile.starts[0] >= plant.horizon:
        cause = "the demand profile's first step does not come within the horizon"
        tables["demand_profile"].report("warning", cause, remedy)


def check_size_of(plant: Plant) -> None:
    """Raises ModelError if neither a formula nor the simulator can take it."""
    if plant.is_maintained or plant.buffers:
        try:
            Independent(plant, "long_run")
        except NoFormulaError:
            Expansion(plant)


def check_plant(study: Study, plant: Plant) -> None:
    tables = study.tables
    _check_repairs(study, plant)
    _check_output(study, plant)
    _check_shutdown_tasks(study, plant)
    _warn_of_late_starts(study, plant)
    if tables.error_text():
        return
    if (
        (plant.is_maintained or plant.has_output)
        and has_assumed_cycle(plant)
        and not has_process(tables)
    ):
        cause = (
            "only shares of time are given, so the operation states are taken to come round "
            f"every {assumed_cycle(plant):.3g} (in the unit '{tables.unit}')"
        )
        tables["operation_states"].report("assumption", cause)
    with reported_at(tables["structure"]):
        check_size_of(plant)
