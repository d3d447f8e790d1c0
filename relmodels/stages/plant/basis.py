"""What the figures rest on: the data of each type, and the rules and defaults that apply."""

from collections.abc import Iterable, Iterator

from relmodels.inputs.reading.problems import listed
from relmodels.models.lifetimes.bounded import Bounded
from relmodels.models.lifetimes.delayed import core_and_delay
from relmodels.models.lifetimes.distributions import FixedLife, Weibull, is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Mode
from relmodels.models.structure.failure_modes import split_key
from relmodels.result_tables import ResultRow, Results, Rows
from relmodels.stages.context import Context
from relmodels.stages.plant.defaults import defaults_of


def _life_cells(life: Lifetime) -> ResultRow:
    if isinstance(life, Bounded):
        return {"distribution": type(life).__name__.lower()} | life.parameters
    core, delay = core_and_delay(life)
    family = "fixed" if isinstance(core, FixedLife) else type(core).__name__.lower()
    return {
        "distribution": "exponential" if is_exponential(core) else family,
        "shape": core.parameters.get("shape") if isinstance(core, Weibull) else None,
        "failure_free_time": delay or None,
    }


def _data_row(context: Context, mode: Mode, state: str) -> ResultRow:
    plant, maintenance = context.plant, mode.maintenance
    life, key = plant.new_life(mode, state), plant.system.key_of(mode.failure, plant.level, state)
    repair_from = "fitted" if maintenance.repair_source in context.study.support.to_fit else "typed"
    sources = (split_key(name)[0] for name in (mode.failure.life, maintenance.repair_source))
    is_own = (
        any(owner == mode.component for owner in sources if maintenance.repair)
        or split_key(mode.failure.life)[0] == mode.component
    )
    return {
        "component": mode.component if is_own else plant.types[mode.component],
        "failure_mode": mode.failure.name,
        **_life_cells(life),
        "mean": life.mean(),
        "life_from": "fitted" if key in context.study.components.to_fit else "typed",
        "repair_mean": maintenance.repair.mean() if maintenance.repair else None,
        "repair_from": repair_from if maintenance.repair else None,
        "crew": maintenance.crew,
        "spare": maintenance.spare,
        "capacity_loss": mode.failure.capacity_loss,
        "age_removed": mode.failure.age_removed,
    }


def _rows_by_state(context: Context, mode: Mode) -> Rows:
    """One row, unless the life differs between the operation states that use the component."""
    plant = context.plant
    states = [state for state in plant.system.tops if mode.component in plant.components_in(state)]
    rows = {state: _data_row(context, mode, state) for state in states}
    if all(row == rows[states[0]] for row in rows.values()):
        return [rows[states[0]]]
    return [row | {"operation_state": state} for state, row in rows.items()]


def _data_rows(context: Context) -> Rows:
    """Components whose data are alike are one row, under their type."""
    counts: dict[tuple[tuple[str, object], ...], int] = {}
    for mode in context.plant.modes.values():
        for row in _rows_by_state(context, mode):
            cells = tuple(row.items())
            counts[cells] = counts.get(cells, 0) + context.plant.item_counts[mode.component]
    order = {
        name: place for place, name in enumerate(dict.fromkeys(cells[0][1] for cells in counts))
    }
    rows = [dict(cells) | {"count": count} for cells, count in counts.items()]
    return sorted(rows, key=lambda row: order[row["component"]])


def _kinds(plant: Plant, components: Iterable[str]) -> str:
    return listed(dict.fromkeys(plant.types.get(name, name) for name in components), 20)


def _of_the_start(plant: Plant) -> Iterator[str]:
    start = plant.system.start
    if start.is_from_records:
        yield (
            "Each item starts at the age that its work orders leave, and an open order as a "
            "failure. An item without orders has aged over all the observed time"
        )
    elif start.is_new:
        yield "All items start as new"
    else:
        aged = filter(start.has, plant.components)
        yield f"Items start as new, except those with an age: {_kinds(plant, aged)}"


def _of_items(plant: Plant) -> Iterator[str]:
    modes = plant.modes.values()
    if any(mode.failure.age_removed < 1 for mode in modes):
        yield "A repair makes its failure mode as good as new, unless the data say what it removes"
    elif plant.is_repaired:
        yield "A repair makes its failure mode as good as new"
    if plant.ageing_while_down:
        yield "A working item ages even while the plant is down, or while it has nothing to carry"
    else:
        yield "Items do not age while the plant, or their stage of it, stands still"
    if any(not mode.failure.stops for mode in modes):
        yield "A failure stops its item, unless the data give a loss of only part of its rate"


def _of_running(plant: Plant) -> Iterator[str]:
    if any(crew.shifts for crew in plant.crews.values()):
        yield "Only a change of shift interrupts a crew's job"
    elif plant.crews:
        yield "A crew does not interrupt a job"
    if plant.shutdowns:
        yield "Repairs go on in a shutdown, and its own replacements take no crew and no stock"
    if plant.has_output:
        yield "Output that is lost is not made up later"


def run(context: Context) -> Results:
    plant = context.plant
    rules = [
        *_of_the_start(plant),
        *_of_items(plant),
        *_of_running(plant),
        *defaults_of(context.study, plant),
    ]
    return {
        "data_used": _data_rows(context),
        "rules_used": [{"text": f"{rule}."} for rule in rules],
    }
