"""The time from the start to the first unplanned stop, however it was found."""

from typing import NamedTuple

import numpy as np

from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.outcomes.estimates import Estimate


class FirstStop(NamedTuple):
    """What is missing or approximate has its `reason`. `lives` were simulated to their end."""

    life: Lifetime | None
    mean: Estimate | None
    risk_time: Estimate | None
    lives: int = 0
    replications: int = 0
    reason: str = ""
    never_comes: bool = False  # No failure can stop the plant.

    def widened(self, mean_error: float, risk_time_error: float) -> "FirstStop":
        """By the bounds on the error of an approximation."""
        mean, time = (
            figure.widened(error, error).within(0, np.inf) if figure else None
            for figure, error in ((self.mean, mean_error), (self.risk_time, risk_time_error))
        )
        return self._replace(mean=mean, risk_time=time)

    def as_approximate(self, reason: str) -> "FirstStop":
        mean, time = (
            Estimate(figure.value, "approximate") if figure else None
            for figure in (self.mean, self.risk_time)
        )
        return self._replace(mean=mean, risk_time=time, reason=reason)


NEVER_STOPS = FirstStop(
    None, None, None, reason="no failure can stop the plant; it only slows", never_comes=True
)
