"""The figures by the papers' formulas."""

from functools import cached_property

from relmodels.models.figures.interface import Figures
from relmodels.models.plant.first_stop import FirstStop
from relmodels.models.plant.outcome import (
    Outcome,
    Period,
)


class MixtureFigures(Figures):
    """The papers' formulas: each operation state lasts for life, and no component is repaired."""

    @cached_property
    def first_stop(self) -> FirstStop:
        plant = self.plant
        life = plant.system.unconditional(plant.shares, plant.level)
        return self._from_life(life, "mixture", plant.system)

    def _outcome(self, period: Period) -> Outcome | None:
        return self._renovated(period)
