"""The one question behind all advice: what are this plant's figures, with these changes?"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from relmodels.models.figures.interface import Figures
from relmodels.models.figures.mixture import MixtureFigures
from relmodels.models.figures.process import ProcessFigures, UnswitchedFigures
from relmodels.models.outcomes.estimates import Effort, Estimate
from relmodels.models.plant.description import Plant, Variation

AS_IT_IS = Variation()


@dataclass(frozen=True)
class Model:
    """`edited` gives the plant with some cells of its tables changed.

    `today` has the figures that are reported for the plant as it is, by quantity and period.
    """

    plant: Plant
    method: Literal["process", "mixture"]
    risk: float
    effort: Effort
    edited: Callable[[tuple[Any, ...]], Plant] | None = None
    today: Mapping[tuple[str, str], Estimate] = field(default_factory=dict)

    def of(self, plant: Plant) -> "Model":
        return Model(plant, self.method, self.risk, self.effort)

    def varied(self, variation: Variation) -> Plant:
        if not variation.edits:
            return self.plant.varied(variation)
        assert self.edited is not None
        return self.edited(variation.edits).varied(variation)

    def figures(
        self,
        variation: Variation = AS_IT_IS,
        effort: Effort | None = None,
        like: Figures | None = None,
    ) -> Figures:
        kind = MixtureFigures if self.method == "mixture" else ProcessFigures
        return kind(self.varied(variation), self.risk, effort or self.effort, like)

    def never_switching(
        self, variation: Variation = AS_IT_IS, effort: Effort | None = None
    ) -> Figures | None:
        """Where only the shares of time are known, the states might just as well never change."""
        plant = self.varied(variation)
        if self.method == "mixture" or plant.process or not plant.switches:
            return None
        kind = UnswitchedFigures if plant.is_maintained or plant.has_output else MixtureFigures
        return kind(plant, self.risk, effort or self.effort)
