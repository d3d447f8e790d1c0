"""What matters most: what a fifth better in each of the plant's main inputs would bring."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from relmodels.models.plant.changes import (
    ResizeBuffer,
    SetLeadTime,
    StretchLives,
    StretchRepairs,
    names_of,
)
from relmodels.models.plant.description import Plant
from relmodels.models.plant.variation import Variation

BETTER = 0.2
_MOST_SPARES = 5


class Improvement(NamedTuple):
    subject: str
    input: Literal["MTBF", "MTTR", "lead_time", "size"]
    variation: Variation


def improvements(
    plant: Plant, leading: Sequence[str], spares: Sequence[str]
) -> Iterator[Improvement]:
    """`leading` are types or untyped components. `spares` are ranked by how long jobs wait."""
    for name in leading:
        modes = [
            m for m in plant.modes.values() if plant.types.get(m.component, m.component) == name
        ]
        yield Improvement(name, "MTBF", Variation(StretchLives(names_of(modes), 1 + BETTER)))
        if any(mode.maintenance.repair for mode in modes):
            yield Improvement(name, "MTTR", Variation(StretchRepairs(names_of(modes), 1 - BETTER)))
    for name in [name for name in spares if plant.spares[name].lead_time][:_MOST_SPARES]:
        sooner = SetLeadTime(name, plant.spares[name].lead_time * (1 - BETTER))
        yield Improvement(name, "lead_time", Variation(sooner))
    for name, buffer in plant.buffers.items():
        if buffer.size:
            larger = ResizeBuffer(name, buffer.size * (1 + BETTER))
            yield Improvement(name, "size", Variation(larger))
