"""The one question behind all advice: what are this plant's figures, with these changes?"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from relmodels.models.figures.interface import Figures
from relmodels.models.figures.mixture import MixtureFigures
from relmodels.models.figures.process import ProcessFigures, UnswitchedFigures
from relmodels.models.outcomes.estimates import Effort, Estimate
from relmodels.models.plant.description import Plant
from relmodels.models.plant.variation import AS_IT_IS, Variation


@dataclass(frozen=True)
class Model:
    """`today` has the figures that are reported for the plant as it is, by quantity and period."""

    plant: Plant
    method: Literal["process", "mixture"]
    risk: float
    effort: Effort
    today: Mapping[tuple[str, str], Estimate] = field(default_factory=dict)

    def of(self, plant: Plant) -> "Model":
        return Model(plant, self.method, self.risk, self.effort)

    def figures(
        self,
        variation: Variation = AS_IT_IS,
        effort: Effort | None = None,
        like: Figures | None = None,
    ) -> Figures:
        kind = MixtureFigures if self.method == "mixture" else ProcessFigures
        return kind(variation.applied_to(self.plant), self.risk, effort or self.effort, like)

    def never_switching(
        self, variation: Variation = AS_IT_IS, effort: Effort | None = None
    ) -> Figures | None:
        """Where only the shares of time are known, the states might just as well never change."""
        plant = variation.applied_to(self.plant)
        if self.method == "mixture" or plant.process or not plant.switches:
            return None
        kind = UnswitchedFigures if plant.is_maintained or plant.has_output else MixtureFigures
        return kind(plant, self.risk, effort or self.effort)
