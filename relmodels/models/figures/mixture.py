"""The figures by the papers' formulas."""

from functools import cached_property

from relmodels.models.figures.interface import Figures, StaticForm
from relmodels.models.formulas.renewal import Renewal, renewed_outcome
from relmodels.models.outcomes.first_stop import NEVER_STOPS, FirstStop
from relmodels.models.outcomes.outcome import Outcome, Period
from relmodels.models.structure.system import System


class MixtureFigures(Figures):
    """The papers' formulas: each operation state lasts for life, and no component is repaired."""

    follows_maintenance = False
    is_linear_in_shares = True

    def static_forms(self, system: System) -> list[StaticForm]:
        return [StaticForm(system, self.plant.shares, is_exact=True)]

    @cached_property
    def first_stop(self) -> FirstStop:
        plant = self.plant
        if not plant.system.can_fail:
            return NEVER_STOPS
        life = plant.system.unconditional(plant.shares, plant.level)
        return self._from_life(life, "mixture", plant.system)

    def _outcome(self, period: Period) -> Outcome | None:
        """The first cycle begins at the items' ages, and all later ones begin new."""
        if self.as_new is self:
            return self._renovated(period)
        plant = self.plant
        first = self.first_stop.life
        later = self.as_new.first_stop.life
        if plant.renovation is None or first is None or later is None:
            return None
        return renewed_outcome(plant, Renewal(later, plant.renovation, first))
