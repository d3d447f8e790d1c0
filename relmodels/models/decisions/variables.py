"""All that can be decided: upgrades, stocks, crews, intervals, buffers, overhaul and operation."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from relmodels.models.decisions.upgrades import Cell, Upgrade, by_target
from relmodels.models.numerics import significant
from relmodels.models.plant.changes import (
    ResizeBuffer,
    ResizeCrew,
    SetInterval,
    SetStock,
    SupportChange,
)
from relmodels.models.plant.description import Buffer, Plant
from relmodels.models.plant.variation import AS_IT_IS, Variation

Plan: TypeAlias = tuple[float, ...]  # A value for each variable.
INTERVAL_STEPS = 7
AMOUNTS = ("crew", "spare", "buffer")  # The kinds of which a plan may have more or less.
_SIZE_STEPS = 9
_BEYOND = 1.4  # The factor by which an interval or a buffer is tried beyond its limit.
_CHANGES: dict[str, tuple[type[SupportChange], str]] = {
    "crew": (ResizeCrew, "size"),
    "spare": (SetStock, "stock"),
    "interval": (SetInterval, "interval"),
    "buffer": (ResizeBuffer, "size"),
}


class Step(NamedTuple):
    """One change. Its `outlay` is paid at the start, and again whenever its `life` is over."""

    kind: str
    subject: str
    variation: Variation = AS_IT_IS
    today: float | None = None
    advised: float | None = None
    outlay: float = 0.0
    life: float | None = None
    cells: frozenset[Cell] = frozenset()  # Two steps that change one cell exclude each other.

    @property
    def is_cut(self) -> bool:
        return self.kind in AMOUNTS and (self.advised or 0) < (self.today or 0)


def together(steps: Iterable[Step]) -> Variation:
    return reduce(Variation.plus, (step.variation for step in steps), AS_IT_IS)


def outlay_of(steps: Iterable[Step]) -> float:
    return significant(math.fsum(step.outlay for step in steps), 12)


class Variable(NamedTuple):
    """A number, or else one of some `options`, which count from 1 and are 0 today."""

    name: str
    kind: str
    today: float
    values: tuple[float, ...]  # Those that are searched, rising.
    bears_on: frozenset[str] = frozenset()  # The keys of the modes that it acts on directly.
    price: float = 0.0  # Of each unit that is bought. Selling one brings nothing.
    beyond: tuple[float, ...] = ()  # The next values outside the limits that the tables set.
    options: tuple[Step, ...] = ()

    def step(self, value: float) -> Step:
        if self.options:
            return self.options[int(value) - 1]
        change, column = _CHANGES[self.kind]
        return Step(
            self.kind,
            self.name,
            Variation(change(self.name, value)),
            self.today,
            value,
            outlay=max(value - self.today, 0) * self.price,
            cells=frozenset([(self.name, column)]),
        )

    def neighbours(self, value: float) -> list[float]:
        """The next value below and the next above. An interval may lie between two."""
        below = [other for other in self.values if other < value]
        above = [other for other in self.values if other > value]
        return below[-1:] + above[:1]


class Variables(list[Variable]):
    @property
    def today(self) -> Plan:
        return tuple(variable.today for variable in self)

    def changed(self, plan: Plan) -> list[int]:
        """The places of the variables that the plan changes."""
        return [place for place, variable in enumerate(self) if plan[place] != variable.today]

    def steps(self, plan: Plan) -> list[Step]:
        return [self[place].step(plan[place]) for place in self.changed(plan)]

    def moved(self, plan: Plan, place: int, value: float) -> Plan:
        """The plan with this value, and without any other change of the same cell."""
        values = list(plan)
        if value != self[place].today:
            cells = self[place].step(value).cells
            for other in self.changed(plan):
                if cells & self[other].step(plan[other]).cells:
                    values[other] = self[other].today
        values[place] = value
        return tuple(values)

    def buying(self, names: Collection[str]) -> Plan:
        """The plan that has just these upgrades."""
        plan = list(self.today)
        for place, variable in enumerate(self):
            for value, step in enumerate(variable.options, 1):
                if step.kind == "upgrade" and step.subject in names:
                    plan[place] = value
        return tuple(plan)

    def without(self, plan: Plan, places: Iterable[int]) -> Plan:
        dropped = set(places)
        return tuple(v.today if place in dropped else plan[place] for place, v in enumerate(self))


def one_of(*options: Step) -> Variable:
    values = tuple(range(len(options) + 1))
    return Variable(options[0].subject, options[0].kind, 0, values, options=options)


def upgrade_variables(upgrades: Sequence[Upgrade]) -> Iterator[Variable]:
    """One for each place, with the cheapest option first."""
    for group in by_target(upgrades):
        steps = (
            Step("upgrade", u.name, u.variation, outlay=u.cost, life=u.life, cells=u.cells)
            for u in group
        )
        yield one_of(*sorted(steps, key=lambda step: step.outlay))


def _interval(
    name: str, today: float, limits: tuple[float, float], duration: float, modes: frozenset[str]
) -> Variable:
    least, most = limits
    inner = (significant(value, 3) for value in np.geomspace(least, most, INTERVAL_STEPS)[1:-1])
    values = sorted({least, most, today, *(value for value in inner if least < value < most)})
    outer = (significant(value, 3) for value in (least / _BEYOND, most * _BEYOND))
    beyond = tuple(value for value in outer if value > duration)
    return Variable(name, "interval", today, tuple(values), modes, beyond=beyond)


def buffer_sizes(buffer: Buffer) -> tuple[float, ...]:
    """Closer together at the small end, where each unit brings most."""
    most = buffer.max_size or 0.0
    steps = (significant(most * share**2, 2) for share in np.linspace(0, 1, _SIZE_STEPS)[1:-1])
    apart = (size for size in steps if abs(size - buffer.size) > 0.1 * buffer.size)
    return tuple(sorted({0.0, most, buffer.size, *apart}))


def support_variables(plant: Plant) -> Iterator[Variable]:
    """The crews, stocks, intervals and buffers that the tables give a range for."""
    modes = plant.modes.values()
    for name, crew in plant.crews.items():
        if crew.max_size is not None:
            served = frozenset(mode.key for mode in modes if mode.maintenance.crew == name)
            sizes = tuple(range(1, crew.max_size + 1))
            yield Variable(name, "crew", crew.size, sizes, served, beyond=(crew.max_size + 1,))
    for name, spare in plant.spares.items():
        if spare.max_stock is not None:
            served = frozenset(mode.key for mode in modes if mode.maintenance.spare == name)
            stocks = tuple(range(spare.max_stock + 1))
            beyond = (spare.max_stock + 1,)
            yield Variable(name, "spare", spare.stock, stocks, served, spare.price, beyond)
    for name, task in {task.name: task for task in plant.tasks if task.search_range}.items():
        alike = [other for other in plant.tasks if other.name == name]
        served = frozenset(m.key for t in alike for m in plant.modes_of(t.component) if t.covers(m))
        yield _interval(name, task.interval, task.search_range or (0, 0), task.duration, served)
    for name, stop in plant.shutdowns.items():
        if stop.search_range:
            yield _interval(name, stop.interval, stop.search_range, stop.duration, frozenset())
    for name, buffer in plant.buffers.items():
        if buffer.max_size is not None:
            larger = (significant(_BEYOND * buffer.max_size, 2),) if buffer.max_size else ()
            yield Variable(name, "buffer", buffer.size, buffer_sizes(buffer), beyond=larger)
