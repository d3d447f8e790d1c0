"""In the long run, an item whose modes all stop it is like an item with one mode.

Its modes age only while it works. So per unit of working time, mode i fails 1 / MTBF_i times and
adds MTTR_i / MTBF_i of downtime, whatever the distributions are.
"""

from dataclasses import replace

from relmodels.models.lifetimes.distributions import Exponential, Fixed, FixedLife
from relmodels.models.outcomes.outcome import ComponentUse, ModeUse, NoFormulaError
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Mode
from relmodels.models.structure.failure_modes import FailureMode
from relmodels.models.structure.nodes import Component, walk


def _rate(plant: Plant, mode: Mode) -> float:
    return float(1 / plant.new_life(mode, plant.used_states[0]).mean())


def _downtime(plant: Plant, mode: Mode) -> float:
    assert mode.maintenance.repair is not None
    return float(mode.maintenance.repair.mean()) * _rate(plant, mode)


def _check(plant: Plant, component: str) -> None:
    """Crews and spares would have to be counted by mode, and the rest makes the modes interact."""
    has_cause = any(component in cause.members for cause in plant.system.causes)
    has_levels = len(set(plant.maintenance_of(component).capacities)) > 1
    if plant.tasks_on(component) or has_cause or has_levels:
        raise NoFormulaError
    for mode in plant.modes_of(component):
        failure, maintenance = mode.failure, mode.maintenance
        if not failure.stops or mode.loss_in_repair < 1 or failure.age_removed < 1:
            raise NoFormulaError
        if maintenance.repair is None or maintenance.crew or maintenance.spare:
            raise NoFormulaError
        if isinstance(plant.new_life(mode, plant.used_states[0]), FixedLife):
            raise NoFormulaError


def with_equivalent_items(plant: Plant) -> Plant:
    """For the long run only. Raises NoFormulaError where the modes do not add up so."""
    system, maintenance = plant.system, dict(plant.maintenance)
    several = [name for name in plant.components if len(system.modes_of(name)) > 1]
    if not several:
        return plant
    nodes = (node for node in walk(*system.tops.values()) if isinstance(node, Component))
    if plant.switches or any(node.hazard_factor != 1 for node in nodes if node.name in several):
        raise NoFormulaError
    lives, modes = dict(system.distributions), dict(system.modes)
    for name in several:
        _check(plant, name)
        parts = plant.modes_of(name)
        rate = sum(_rate(plant, mode) for mode in parts)
        maintenance[name] = plant.maintenance_of(name)._replace(
            repair=Fixed(mean=sum(_downtime(plant, mode) for mode in parts) / rate),
            repair_cost=sum(_rate(plant, m) * m.maintenance.repair_cost for m in parts) / rate,
            crew=None,
            spare=None,
        )
        modes[name] = (FailureMode("", f"\0{name}", has_levels=False),)
        lives[f"\0{name}", 1, ""] = Exponential(rate=rate)
    system = replace(system, distributions=lives, modes=modes)
    return replace(plant, system=system, maintenance=maintenance)


def by_mode(plant: Plant, component: str, use: ComponentUse) -> dict[str, ModeUse]:
    """A component's figures, shared out among its modes."""
    modes = plant.modes_of(component)
    if len(modes) == 1:
        return {modes[0].failure.name: ModeUse(*use)}
    rate = sum(_rate(plant, mode) for mode in modes)
    downtime = sum(_downtime(plant, mode) for mode in modes) or 1.0
    return {
        mode.failure.name: ModeUse(
            use.failure_rate * _rate(plant, mode) / rate,
            *(
                whole * _downtime(plant, mode) / downtime
                for whole in (use.down, use.downtime, use.loss)
            ),
        )
        for mode in modes
    }
