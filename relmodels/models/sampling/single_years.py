"""What single years bring, from replications whose totals are taken at the end of each year."""

from collections.abc import Mapping

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.outcomes.outcome import Period, ProductionYear
from relmodels.models.outcomes.statistics import TOTALS
from relmodels.models.plant.calendar import Year
from relmodels.models.plant.description import Plant

_MAX_YEARS, _ENOUGH_SAMPLES = 300, 20_000
_LEAST_SAMPLES = 500  # Of each year.
_WHOLE, _NUMBERED = "whole_years", "numbered_years"
_KEPT = [TOTALS.index(name) for name in ("down", "demand", "lost")]


def _production(year: int | None, totals: Array, time: float, length: float) -> ProductionYear:
    down, demand, lost = totals.reshape(-1, len(_KEPT)).T
    output = demand - lost
    low, middle, high = np.percentile(output, [10, 50, 90])
    return ProductionYear(
        year, demand.mean(), output.mean(), low, middle, high, 1 - down.mean() / time, length
    )


class SingleYears:
    """Whole years give the spread of the availability. The horizon's own give each one's output."""

    def __init__(self, plant: Plant, period: Period, start: float, end: float) -> None:
        self.plant = plant
        count = min(int((end - start) / plant.year * (1 + 1e-9)), _MAX_YEARS) if plant.year else 0
        self._whole_ends = np.minimum(start + (plant.year or 0) * np.arange(count + 1), end)
        has_years = period == "horizon" and plant.has_output and end == plant.horizon
        self._years: list[Year] = list(plant.years[:_MAX_YEARS]) if has_years else []
        self._year_ends = np.array([start, *(year.end for year in self._years)])
        self.samples: dict[str, Array] = {}

    @property
    def checkpoints(self) -> Array:
        return np.union1d(self._whole_ends, self._year_ends)

    def within(self, checkpoints: Array, totals: Array) -> dict[str, Array]:
        """Each year's own totals, from the running sums of some replications."""
        return {
            name: np.diff(totals[:, np.searchsorted(checkpoints, ends)][:, :, _KEPT], axis=1)
            for name, ends in ((_WHOLE, self._whole_ends), (_NUMBERED, self._year_ends))
            if ends.size > 1
        }

    def add(self, samples: Mapping[str, Array]) -> None:
        for name in {_WHOLE, _NUMBERED} & samples.keys():
            added = samples[name]
            every = np.concatenate([self.samples.get(name, added[:0]), added])
            self.samples[name] = every[: max(_ENOUGH_SAMPLES // added.shape[1], _LEAST_SAMPLES)]

    def availabilities(self) -> Array:
        if _WHOLE not in self.samples or not self.plant.year:
            return np.zeros(0)
        return np.asarray(1 - self.samples[_WHOLE][:, :, 0].ravel() / self.plant.year).clip(0, 1)

    def outputs(self) -> Array:
        if _WHOLE not in self.samples or not self.plant.has_output:
            return np.zeros(0)
        return np.asarray(self.samples[_WHOLE][:, :, 1] - self.samples[_WHOLE][:, :, 2]).ravel()

    def production(self) -> list[ProductionYear]:
        if _NUMBERED in self.samples:
            totals, times = self.samples[_NUMBERED], np.diff(self._year_ends)
            return [
                _production(year.number, totals[:, place], times[place], year.length)
                for place, year in enumerate(self._years)
            ]
        if _WHOLE in self.samples and self.plant.year and self.plant.has_output:
            return [_production(None, self.samples[_WHOLE], self.plant.year, 1.0)]
        return []
