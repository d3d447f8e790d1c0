"""Ages at the start that the items' distributions do not allow."""

from collections.abc import Iterator

from relmodels.inputs.reading.problems import listed
from relmodels.inputs.tables.system.register import Register
from relmodels.models.lifetimes.distributions import is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.structure.failure_modes import FailureMode, mode_key, spoken_key
from relmodels.models.structure.system import System

_LEAST_CHANCE = 1e-9  # Of reaching an age that the tables state.
_LEAST_RECORDED_CHANCE = 1e-5  # Even among hundreds of assets, a smaller one is hardly chance.


def _aged_modes(system: System) -> Iterator[tuple[str, FailureMode, float, list[Lifetime]]]:
    """Each with its component, its greatest age, and its lives in the operation states."""
    lives: dict[str, list[Lifetime]] = {}
    for (name, level, _), life in system.distributions.items():
        if level == 1:
            lives.setdefault(name, []).append(life)
    for component in {**system.start.usual, **system.start.assets}:
        for mode in system.modes_of(component):
            starts = system.starts_of(component, mode.name)
            age = max((start.age for start in starts if not start.has_failed), default=0.0)
            if age and not all(map(is_exponential, lives[mode.life])):
                yield component, mode, age, [mode.adjusted(life) for life in lives[mode.life]]


def _is_repaired_as_old(register: Register, component: str, mode: FailureMode) -> bool:
    return register.is_repaired(component, mode.name) and mode.age_removed < 1


def _refuse_stated_ages(register: Register, system: System) -> None:
    for component, mode, age, lives in _aged_modes(system):
        chance = min(float(life.reliability(age)) for life in lives)
        has_ended = any(life.sd() == 0 or life._latest <= age for life in lives)
        is_possible = not has_ended and _is_repaired_as_old(register, component, mode)
        if chance >= _LEAST_CHANCE or is_possible:
            continue
        row = register.cells(component, mode.name).get("age")
        row = row or register.cells(component, "")["age"]
        cause = (
            f"by its distribution, '{spoken_key(mode_key(component, mode.name))}' cannot reach "
            f"the age {age:g} without failing"
        )
        if row.sound:
            row.error("age", cause, "Give the age since its last renewal, and check the unit.")


def _warn_of_recorded_ages(register: Register, system: System) -> None:
    unlikely = [
        spoken_key(mode_key(component, mode.name))
        for component, mode, age, lives in _aged_modes(system)
        if not _is_repaired_as_old(register, component, mode)
        if max(float(life.reliability(age)) for life in lives) < _LEAST_RECORDED_CHANCE
    ]
    if unlikely:
        cause = (
            f"by the work orders, {listed(unlikely)} lasted far longer than its distribution "
            "allows, so it is taken to fail at once"
        )
        remedy = "Add the orders that the export lacks, or mend the distribution."
        register.tables["work_orders"].report("warning", cause, remedy)


def check_ages(register: Register, system: System) -> None:
    """An item is known to work at its age, so its distribution must allow that."""
    if system.start.is_from_records:
        _warn_of_recorded_ages(register, system)
    else:
        _refuse_stated_ages(register, system)
