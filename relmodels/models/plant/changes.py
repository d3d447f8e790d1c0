"""The changes that can be made to a plant's equipment, operation and support."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from relmodels.models.lifetimes.distributions import Fixed
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Maintenance, Mode, Task
from relmodels.models.plant.variation import Change, Turn
from relmodels.models.structure.alterations import Alteration
from relmodels.models.structure.failure_modes import FailureMode
from relmodels.models.structure.nodes import Component, Node, Shared, component_names, rewritten
from relmodels.models.structure.start import ItemStart

ModeNames: TypeAlias = frozenset[tuple[str, str]]  # Each is a component and one of its modes.
_PERFECT = "\0"  # No name in a table can begin with it.


def names_of(modes: Iterable[Mode]) -> ModeNames:
    return frozenset((mode.component, mode.failure.name) for mode in modes)


def is_made_perfect(name: str) -> bool:
    return name.startswith(_PERFECT)


def name_in_the_tables(name: str) -> str:
    """Of a component that may have been made perfect."""
    return name.removeprefix(_PERFECT)


def _modes_named(plant: Plant, names: ModeNames) -> list[Mode]:
    return [mode for mode in plant.modes.values() if (mode.component, mode.failure.name) in names]


@dataclass(frozen=True)
class _FactorOnFailures(Change):
    turn = Turn.FACTORS
    modes: ModeNames
    factor: float

    @abstractmethod
    def _changed(self, failure: FailureMode) -> FailureMode: ...

    def applied_to(self, plant: Plant) -> Plant:
        failures = dict(plant.system.modes)
        for component in dict.fromkeys(mode.component for mode in _modes_named(plant, self.modes)):
            failures[component] = tuple(
                self._changed(failure) if (component, failure.name) in self.modes else failure
                for failure in plant.system.modes_of(component)
            )
        return replace(plant, system=replace(plant.system, modes=failures))


class StretchLives(_FactorOnFailures):
    """Multiplies all the times to failure of these modes."""

    def _changed(self, failure: FailureMode) -> FailureMode:
        return failure._replace(stretch=failure.stretch * self.factor)


class ScaleHazards(_FactorOnFailures):
    """Multiplies the hazard of these modes, wherever their components stand."""

    def _changed(self, failure: FailureMode) -> FailureMode:
        return failure._replace(hazard_factor=failure.hazard_factor * self.factor)


@dataclass(frozen=True)
class Renew(Change):
    """These modes start as new, whatever the tables or the records say of their age."""

    turn = Turn.FACTORS
    modes: ModeNames

    def _renewed(self, component: str, start: ItemStart) -> ItemStart:
        names = {mode for owner, mode in self.modes if owner == component}
        return start.renewed(names) if names else start

    def applied_to(self, plant: Plant) -> Plant:
        start = plant.system.start.changed(self._renewed)
        return replace(plant, system=replace(plant.system, start=start))


@dataclass(frozen=True)
class StretchRepairs(Change):
    """Multiplies all the repair times of these modes."""

    turn = Turn.FACTORS
    modes: ModeNames
    factor: float

    def applied_to(self, plant: Plant) -> Plant:
        maintenance = dict(plant.maintenance)
        for mode in _modes_named(plant, self.modes):
            if repair := mode.maintenance.repair:
                stretched = repair._varied(self.factor)
                maintenance[mode.key] = mode.maintenance._replace(repair=stretched)
        return replace(plant, maintenance=maintenance)


@dataclass(frozen=True)
class ScaleDefaultDemand(Change):
    """Multiplies the demand that a case takes from the baseline, where no table states one."""

    turn = Turn.FACTORS
    factor: float

    def applied_to(self, plant: Plant) -> Plant:
        unstated = (state for state in plant.system.tops if state not in plant.demands)
        scaled = {state: self.factor * plant.demand_in(state) for state in unstated}
        return replace(plant, default_demands=scaled) if plant.has_output else plant


@dataclass(frozen=True)
class ScaleCapacities(Change):
    """Multiplies the capacity of every component. The demand stays."""

    turn = Turn.FACTORS
    factor: float

    def applied_to(self, plant: Plant) -> Plant:
        maintenance = {
            key: kind._replace(capacities=tuple(self.factor * one for one in kind.capacities))
            for key, kind in plant.maintenance.items()
        }
        return replace(plant, maintenance=maintenance).with_default_demand_of(plant)


@dataclass(frozen=True)
class LiftSupply(Change):
    """Takes away every limit on the supply. The demand stays."""

    turn = Turn.FACTORS

    def applied_to(self, plant: Plant) -> Plant:
        demands = {state: plant.demand_in(state) for state in plant.system.tops}
        return replace(plant, supplies={}, demands=demands)


@dataclass(frozen=True)
class Restructure(Change):
    turn = Turn.STRUCTURE
    alterations: tuple[Alteration, ...]

    def applied_to(self, plant: Plant) -> Plant:
        altered = replace(plant, system=plant.system.altered(self.alterations))
        return altered.with_default_demand_of(plant)

    def joined(self, later: Self) -> Self:
        """Each target is a place in the structure as it was before any of them."""
        return replace(self, alterations=self.alterations + later.alterations)


@dataclass(frozen=True)
class SetShares(Change):
    """Sets the share of time of each operation state, by stretching the stays in it."""

    turn = Turn.SHARES
    shares: tuple[float, ...]

    def applied_to(self, plant: Plant) -> Plant:
        process = plant.process and plant.process.with_shares(np.array(self.shares))
        shares = dict(zip(plant.shares, self.shares, strict=True))
        return replace(plant, shares=shares, process=process)


@dataclass(frozen=True)
class SetHorizon(Change):
    turn = Turn.HORIZON
    horizon: float

    def applied_to(self, plant: Plant) -> Plant:
        return replace(plant, horizon=self.horizon, years=())


@dataclass(frozen=True)
class LeaveOutMaintenance(Change):
    """As in the papers, only the whole is renovated, and there is no output."""

    turn = Turn.PERFECTION

    def applied_to(self, plant: Plant) -> Plant:
        money = plant.money._replace(lost_output_cost=0)
        bare = plant.unmaintained()
        return replace(bare, renovation=plant.renovation, horizon=plant.horizon, money=money)


@dataclass(frozen=True)
class SupportChange(Change):
    """Gives a new `value` to the crew, spare, buffer, task or shutdown of this `name`."""

    turn = Turn.SUPPORT
    name: str
    value: float


class ResizeCrew(SupportChange):
    def applied_to(self, plant: Plant) -> Plant:
        crew = plant.crews[self.name].resized(int(self.value))
        return replace(plant, crews={**plant.crews, self.name: crew})


class SetStock(SupportChange):
    def applied_to(self, plant: Plant) -> Plant:
        spare = plant.spares[self.name]._replace(stock=int(self.value))
        return replace(plant, spares={**plant.spares, self.name: spare})


class SetLeadTime(SupportChange):
    def applied_to(self, plant: Plant) -> Plant:
        spare = plant.spares[self.name]._replace(lead_time=self.value)
        return replace(plant, spares={**plant.spares, self.name: spare})


class ResizeBuffer(SupportChange):
    def applied_to(self, plant: Plant) -> Plant:
        buffer = plant.buffers[self.name].resized(self.value)
        return replace(plant, buffers={**plant.buffers, self.name: buffer})


class SetInterval(SupportChange):
    """Sets the interval of a task, or of a shutdown and the tasks that are done in it."""

    def _retimed(self, task: Task) -> Task:
        if task.shutdown == self.name:
            return task._replace(interval=task.every * self.value)
        if not task.shutdown and task.name == self.name:
            return task._replace(interval=self.value)
        return task

    def applied_to(self, plant: Plant) -> Plant:
        shutdowns = dict(plant.shutdowns)
        if self.name in shutdowns:
            shutdowns[self.name] = shutdowns[self.name]._replace(interval=self.value)
        tasks = [self._retimed(task) for task in plant.tasks]
        return replace(plant, tasks=tasks, shutdowns=shutdowns)


@dataclass(frozen=True)
class MakePerfect(Change):
    """The components or blocks of these names never fail, and need no task.

    Their components become kinds of their own, with a vast life and the same capacity.
    """

    turn = Turn.PERFECTION
    names: frozenset[str]

    def applied_to(self, plant: Plant) -> Plant:
        maintenance = dict(plant.maintenance)
        distributions = dict(plant.system.distributions)
        repair = Fixed(mean=0) if plant.is_repaired else None

        def flawless(node: Node) -> Node:
            if not isinstance(node, Component) or is_made_perfect(node.name):
                return node
            renamed = _PERFECT + node.name
            for level in plant.system.reliability_states:
                distributions[renamed, level, ""] = plant.system.endless_life
            capacities = plant.maintenance_of(node.name).capacities
            maintenance[renamed] = Maintenance(repair, capacities=capacities)
            return Component(renamed, replaces=node.name)

        def rule(node: Node) -> Node:
            is_target = node.name in self.names and not isinstance(node, Shared)
            return rewritten(node, flawless) if is_target else node

        system = plant.system.rewritten(rule)
        left = set(component_names(*system.tops.values()))
        shutdowns = {
            key: one._replace(targets=(*one.targets, *(_PERFECT + name for name in one.targets)))
            for key, one in plant.shutdowns.items()
        }
        return replace(
            plant,
            system=replace(system, distributions=distributions),
            maintenance=maintenance,
            tasks=[task for task in plant.tasks if task.component in left],
            shutdowns=shutdowns,
        )
