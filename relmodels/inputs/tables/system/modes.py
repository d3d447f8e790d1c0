"""Each component's failure modes: what they take from its capacity, and a repair from their age."""

from collections.abc import Iterable

from relmodels.inputs.tables.system.components import Components
from relmodels.inputs.tables.system.register import Register
from relmodels.models.structure.failure_modes import FailureMode


def _mode(register: Register, components: Components, name: str, mode: str) -> FailureMode:
    values = register.values(name, mode)
    return FailureMode(
        mode,
        components.lives[name, mode],
        has_levels=not mode,
        capacity_loss=values.get("capacity_loss", 1.0),
        age_removed=values.get("age_removed", 1.0),
    )


def read_modes(
    register: Register, components: Components, names: Iterable[str]
) -> dict[str, tuple[FailureMode, ...]]:
    """Of those components that have more than a plain life of their own."""
    modes = {
        name: tuple(_mode(register, components, name, mode) for mode in register.modes_of(name))
        for name in names
    }
    return {name: its for name, its in modes.items() if its != (FailureMode("", name),)}
