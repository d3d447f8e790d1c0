"""What all parts of the layout share while the simulation state is being written."""

import hashlib
from collections.abc import Iterable
from typing import Any, TypeAlias

from relmodels.models.plant.description import Plant
from relmodels.models.simulator.layout.expansion import Assembly, ExpandedItem, Expansion
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.distribution_tables import DistributionTables

Row: TypeAlias = dict[str, Any]  # The fields of one record.


def stream_key(*names: object) -> int:
    """From what a thing is called, so that it has the same random numbers in every scenario."""
    return int.from_bytes(hashlib.blake2b(repr(names).encode(), digest_size=8).digest())


class Draft:
    """`states` are the operation states, and `top_numbers` the numbers of their top blocks."""

    def __init__(self, plant: Plant, states: list[str]) -> None:
        self.plant, self.states, self.expansion = plant, states, Expansion(plant)
        self.distributions, self.lists = DistributionTables(), list[int]()
        numbers = {top: number for number, top in enumerate(self.expansion.structures)}
        tops = plant.system.started_tops
        self.top_numbers = [
            numbers.get(tops[state], NONE) if state in tops else NONE for state in states
        ]
        self.items = list(self.expansion.items.values())
        self.units: list[ExpandedItem | Assembly] = [*self.items, *self.expansion.assemblies]
        self.node_of = {unit: number for number, unit in enumerate(self.units)}

    def listed(self, values: Iterable[int]) -> tuple[int, int]:
        """Adds them to the state's `lists`. Gives where they begin, and their number."""
        start = len(self.lists)
        self.lists += values
        return start, len(self.lists) - start
