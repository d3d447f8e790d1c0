"""Standby blocks for thousands of parameter samples, from a few dozen exact solutions."""

from collections.abc import Callable
from itertools import combinations_with_replacement

import numpy as np

from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array, Real

_LOG_LEVELS = np.concatenate([np.linspace(-35, -8.5, 54), np.linspace(-8, 4.2, 200)])
_ALLOWED_ERROR = 0.005
_MAX_INPUTS = 12  # Beyond it, a quadratic needs as many solutions as there are samples to spare.
_CHECKS = 4
_STEP = 1e-3
_MEDIAN = int(np.searchsorted(_LOG_LEVELS, np.log(np.log(2))))


def _monomials(draws: Array) -> Array:
    degree = 3 if draws.shape[1] <= 4 else 2 if draws.shape[1] <= _MAX_INPUTS else 1
    columns = range(draws.shape[1])
    powers = (c for d in range(degree + 1) for c in combinations_with_replacement(columns, d))
    return np.column_stack([draws[:, list(power)].prod(axis=1) for power in powers])


def log_quantiles(exact: Callable[[int], Lifetime], draws: Array, checked: bool) -> Array:
    """Each sample's log times at fixed levels of the cumulative hazard.

    They are a polynomial in the draws, fitted to exact solutions and checked on further ones.
    If the check fails, every sample is solved exactly. Simulated solutions are too rough to check.
    """

    def solved(rows: range) -> Array:
        return np.log([exact(row)._time_at(np.exp(_LOG_LEVELS)) for row in rows])

    if draws.shape[1] > _MAX_INPUTS and checked:
        return solved(range(len(draws)))
    design = _monomials(draws)
    count = 3 * design.shape[1] // 2 + 2
    known = solved(range(min(count + _CHECKS, len(draws))))
    if len(known) < len(draws):
        fitted = design @ np.linalg.lstsq(design[:count], known[:count], rcond=None)[0]
        body = (_LOG_LEVELS > -9) & (_LOG_LEVELS < 2)
        error = (fitted[count : len(known)] - known[count:])[:, body]
        if not checked or np.sqrt((error**2).mean(axis=0)).max() < _ALLOWED_ERROR:
            return np.asarray(np.maximum.accumulate(fitted, axis=1))
        known = np.concatenate([known, solved(range(len(known), len(draws)))])
    return known


class QuantileLifetime(Lifetime):
    """One lifetime for each row of `log_quantiles`."""

    def __init__(self, log_times: Array) -> None:
        self.log_times = log_times
        # Shifted apart, all rows can be interpolated in one call.
        self.shift = np.arange(len(log_times))[:, None] * (np.ptp(log_times) + 1)

    @property
    def _typical(self) -> Real:
        return np.asarray(np.exp(self.log_times[:, _MEDIAN, None]))

    def _cumulative(self, times: Array) -> Array:
        x = np.log(times)
        inside = np.clip(x, self.log_times[:, :1], self.log_times[:, -1:])
        levels = np.tile(_LOG_LEVELS, len(self.shift))
        logs = np.interp(inside + self.shift, (self.log_times + self.shift).ravel(), levels)
        return np.asarray(np.exp(logs + x - inside))

    def _hazard(self, times: Array) -> Array:
        wider = self._cumulative(times * (1 + _STEP)) - self._cumulative(times * (1 - _STEP))
        return np.asarray(wider / (2 * _STEP * times))
