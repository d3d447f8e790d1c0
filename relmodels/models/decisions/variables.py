"""What a search can set: crews, stocks, buffers, and the intervals of tasks and shutdowns."""

from typing import Literal, NamedTuple

import numpy as np

from relmodels.models.decisions.steps import Step
from relmodels.models.numerics import significant
from relmodels.models.plant.changes import (
    ResizeBuffer,
    ResizeCrew,
    SetInterval,
    SetStock,
    SupportChange,
)
from relmodels.models.plant.description import Buffer, Plant
from relmodels.models.plant.variation import Variation

INTERVAL_STEPS = 7
_SIZE_STEPS = 9
Kind = Literal["crew", "spare", "interval", "buffer"]
_CHANGES: dict[str, type[SupportChange]] = {
    "crew": ResizeCrew,
    "spare": SetStock,
    "interval": SetInterval,
    "buffer": ResizeBuffer,
}


class DecisionVariable(NamedTuple):
    name: str
    kind: Kind
    today: float
    values: tuple[float, ...]  # Those that are searched, rising.
    bears_on: frozenset[str] = frozenset()  # The keys of the modes that it acts on directly.


def _intervals(today: float, least: float, most: float) -> tuple[float, ...]:
    steps = (significant(value, 3) for value in np.geomspace(least, most, INTERVAL_STEPS)[1:-1])
    return tuple(sorted({least, most, today, *(value for value in steps if least < value < most)}))


def buffer_sizes(buffer: Buffer) -> tuple[float, ...]:
    """Closer together at the small end, where each unit brings most."""
    most = buffer.max_size or 0.0
    steps = (significant(most * share**2, 2) for share in np.linspace(0, 1, _SIZE_STEPS)[1:-1])
    apart = (size for size in steps if abs(size - buffer.size) > 0.1 * buffer.size)
    return tuple(sorted({0.0, most, buffer.size, *apart}))


def decision_variables(plant: Plant) -> list[DecisionVariable]:
    """All that the tables give a range for."""
    variables, modes = [], plant.modes.values()
    for name, crew in plant.crews.items():
        if crew.max_size is not None:
            served = frozenset(mode.key for mode in modes if mode.maintenance.crew == name)
            sizes = tuple(range(1, crew.max_size + 1))
            variables.append(DecisionVariable(name, "crew", crew.size, sizes, served))
    for name, spare in plant.spares.items():
        if spare.max_stock is not None:
            served = frozenset(mode.key for mode in modes if mode.maintenance.spare == name)
            stocks = tuple(range(spare.max_stock + 1))
            variables.append(DecisionVariable(name, "spare", spare.stock, stocks, served))
    for task in {task.name: task for task in plant.tasks if task.search_range}.values():
        alike = [other for other in plant.tasks if other.name == task.name]
        served = frozenset(m.key for t in alike for m in plant.modes_of(t.component) if t.covers(m))
        intervals = _intervals(task.interval, *(task.search_range or ()))
        variables.append(DecisionVariable(task.name, "interval", task.interval, intervals, served))
    for name, shutdown in plant.shutdowns.items():
        if shutdown.search_range:
            intervals = _intervals(shutdown.interval, *shutdown.search_range)
            variables.append(DecisionVariable(name, "interval", shutdown.interval, intervals))
    for name, buffer in plant.buffers.items():
        if buffer.max_size is not None:
            variables.append(DecisionVariable(name, "buffer", buffer.size, buffer_sizes(buffer)))
    return variables


def support_step(plant: Plant, kind: str, name: str, today: float, value: float) -> Step:
    """Buying stock is an outlay."""
    outlay = max(value - today, 0) * plant.spares[name].price if kind == "spare" else 0.0
    may_defer = kind == "interval" or value < today
    variation = Variation(_CHANGES[kind](name, value))
    return Step(kind, name, variation, today, value, outlay, may_defer)
