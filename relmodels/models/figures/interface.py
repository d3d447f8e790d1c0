"""A plant's figures, however they are found."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relmodels.errors import ConvergenceError, ModelError
from relmodels.models.figures.cycles import single_years
from relmodels.models.formulas.exact import exact_outcome
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Z_95, Array
from relmodels.models.outcomes.estimates import Effort, Estimate, Method
from relmodels.models.outcomes.first_stop import FirstStop
from relmodels.models.outcomes.outcome import NoFormulaError, Outcome, Period, ProductionYear
from relmodels.models.plant import time_scales
from relmodels.models.plant.description import Plant
from relmodels.models.plant.followed_process import has_assumed_cycle
from relmodels.models.plant.maintenance import Maintenance
from relmodels.models.sampling.first_stop import BLOCK_LIVES
from relmodels.models.sampling.simulated import simulated_outcome
from relmodels.models.structure.nodes import Component
from relmodels.models.structure.system import System

FIRST_STOP = ("mean", "risk_time")
OVER_A_PERIOD = (
    "availability",
    "availability_excluding_planned",
    "stop_rate",
    "mean_stop",
    "production_availability",
    "output_rate",
    "shortfall_share",
    "lost_output",
    "cost_rate",
)
_SIDE_EVENTS = 3e6
_QUIET_YEAR = 0.08  # With fewer stops a year, nine years in ten have none.


class StaticForm(NamedTuple):
    """A system without repair or switching, whose mixture by `shares` is near a plant's first stop.

    Formulas on it are quick. If `is_exact`, it is the very life that the plant's figures give.
    """

    system: System
    shares: Mapping[str, float]
    is_exact: bool


class Figures(ABC):
    """A plant's figures, each found when it is first asked for.

    They are simulated with the same replications as those `like` them. `side_effort` is for the
    figures that do not lead.
    """

    follows_maintenance = True  # Else it is as if no component were repaired or replaced.
    is_linear_in_shares = False  # The mean life is the sum of each state's share times its own.

    def __init__(
        self, plant: Plant, risk: float, effort: Effort, like: "Figures | None" = None
    ) -> None:
        self.plant, self.risk, self.effort, self.like = plant, risk, effort, like
        self.side_effort = effort
        self.reasons: dict[str, str] = {}
        self._outcomes: dict[Period, Outcome | None] = {}

    @cached_property
    @abstractmethod
    def first_stop(self) -> FirstStop: ...

    @abstractmethod
    def _outcome(self, period: Period) -> Outcome | None: ...

    def static_forms(self, system: System) -> list[StaticForm]:
        """The nearest first. `system` is the plant's own, or that with purchases left open."""
        return [StaticForm(system, self.plant.shares, is_exact=False)]

    @property
    def is_maintained(self) -> bool:
        return self.follows_maintenance and self.plant.is_maintained

    @property
    def is_repaired(self) -> bool:
        return self.follows_maintenance and self.plant.is_repaired

    @cached_property
    def as_new(self) -> "Figures":
        """Those of the same plant with every item new. Its long run is this plant's too."""
        if self.plant.system.start.is_new:
            return self
        like = self.like and self.like.as_new
        figures = type(self)(self.plant.as_new(), self.risk, self.effort, like)
        figures.side_effort = self.side_effort
        return figures

    def outcome(self, period: Period) -> Outcome | None:
        """None if the plant has no such figures, or with a reason if they cannot be found."""
        if period == "long_run" and self.as_new is not self:
            outcome = self.as_new.outcome(period)
            if period in self.as_new.reasons:
                self.reasons[period] = self.as_new.reasons[period]
            return outcome
        if period not in self._outcomes:
            try:
                self._outcomes[period] = self._outcome(period)
            except (ConvergenceError, ModelError, NoFormulaError) as error:
                self._outcomes[period] = None
                self.reasons[period] = str(error) or "it could not be found accurately"
        return self._outcomes[period]

    @cached_property
    def leading_period(self) -> Period:
        """The horizon leads where components are repaired, or where there is no long run."""
        if self.like:
            return self.like.leading_period
        period = self.plant.leading_period
        if period == "long_run" and self.plant.horizon and self.outcome(period) is None:
            return "horizon" if period in self.reasons else period
        return period

    def get(self, quantity: str, period: Period | None = None) -> Estimate | None:
        if quantity in FIRST_STOP:
            return self.first_stop.mean if quantity == "mean" else self.first_stop.risk_time
        outcome = self.outcome(period or self.leading_period)
        return outcome.figure(quantity) if outcome else None

    def from_new(self) -> Outcome | None:
        """Without a horizon: until the plant has settled."""
        plant = replace(self.plant, horizon=time_scales.settling_time(self.plant))
        effort = self.effort._replace(events=_SIDE_EVENTS, precision=self.effort.precision / 3)
        return type(self)(plant, self.risk, effort).outcome("horizon")

    @cached_property
    def _unplanned_stop_rate(self) -> Estimate | None:
        """The formulas miss a planned stop that a failure prolongs."""
        outcome = self.outcome("long_run")
        if outcome and not outcome.replications and any(t.duration for t in self.plant.tasks):
            try:
                outcome = simulated_outcome(self.plant, "long_run", self.effort)
            except (ConvergenceError, ModelError):
                return None
        return outcome.unplanned_stop_rate() if outcome else None

    def failure_rate(self) -> Estimate | None:
        """Of the whole plant, in the long run. Without repair, each failure renews it at once."""
        if self.is_maintained:
            return self._unplanned_stop_rate
        mean = self.as_new.first_stop.mean
        # To first order, the rate moves against the mean life.
        return mean and mean.times(-1 / mean.value**2).shifted(2 / mean.value)

    @property
    def events(self) -> float:
        """The work that its outcomes have taken so far."""
        outcomes = [*self._outcomes.values(), *self.as_new._outcomes.values()]
        return max((outcome.events for outcome in outcomes if outcome), default=0.0)

    @cached_property
    def _simulated_years(self) -> Outcome | None:
        """No formula gives the spread of single years."""
        plant, outcome = self.plant, self.outcome(self.leading_period)
        if outcome is None or not plant.year:
            return None
        if outcome.method == "simulated" and not has_assumed_cycle(plant):
            return outcome
        effort = self.effort._replace(events=_SIDE_EVENTS, precision=self.effort.precision / 2)
        simulate = single_years if has_assumed_cycle(plant) else simulated_outcome
        try:
            return simulate(plant, self.leading_period, effort)
        except (ConvergenceError, ModelError):
            return None

    def years(self) -> Array:
        """Availabilities of single years."""
        plant, outcome = self.plant, self.outcome(self.leading_period)
        if outcome is None or not plant.year or (plant.horizon or plant.year) < plant.year:
            return np.zeros(0)
        is_quiet = outcome.rate("stops")[0] * plant.year < _QUIET_YEAR
        if (
            outcome.method != "simulated"
            and is_quiet
            and outcome.rate("down")[0] < _QUIET_YEAR / 10
        ):
            return np.ones(1)
        return self._simulated_years.years if self._simulated_years else np.zeros(0)

    def year_outputs(self) -> Array:
        simulated = self._simulated_years if self.plant.has_output else None
        return simulated.year_outputs if simulated else np.zeros(0)

    def production_years(self) -> Sequence[ProductionYear]:
        simulated = self._simulated_years if self.plant.has_output else None
        return simulated.production_years if simulated else ()

    def _from_life(self, life: Lifetime, method: Method, system: System | None = None) -> FirstStop:
        mean, time = Estimate(life.mean(), method), Estimate(life.risk_time(self.risk), method)
        if system is None or not system.simulated_blocks([self.plant.level]):
            return FirstStop(life, mean, time)
        # A simulated block within it is known as well as the whole would be from as many lives.
        half, method = Z_95 / np.sqrt(BLOCK_LIVES), "simulated"
        early = life.quantile(
            np.clip(self.risk + half * np.sqrt(self.risk) * np.array([-1, 1]), 0, 1)
        )
        late = mean.value + half * life.sd() * np.array([-1, 1])
        return FirstStop(
            life, Estimate(mean.value, method, *late), Estimate(time.value, method, *early)
        )

    def _renovated(self, period: Period) -> Outcome | None:
        """The papers' model: the whole system as one item, which a renovation makes new."""
        plant, stop = self.plant, self.first_stop
        if plant.renovation is None or stop.life is None or stop.mean is None:
            return None
        system = System({"": Component("")}, {("", 1, ""): stop.life})
        whole = Plant(
            system,
            1,
            {"": 1.0},
            maintenance={"": Maintenance(plant.renovation)},
            crews=plant.crews,  # They and the stocks cost money, though nothing uses them.
            spares=plant.spares,
            money=plant.money,
            horizon=plant.horizon,
        )
        try:
            outcome = exact_outcome(whole, period, detailed=False)
            outcome.method = stop.mean.method
        except NoFormulaError:
            outcome = simulated_outcome(whole, period, self.effort._replace(detailed=False))
        # To first order, all its rates move against the mean life.
        outcome.relative_error = stop.mean.margin / stop.mean.value
        return outcome
