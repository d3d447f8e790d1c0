"""Standby blocks for thousands of parameter samples, from a few dozen exact solutions."""

import math
from collections.abc import Callable
from itertools import combinations_with_replacement

import numpy as np

from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array, Real

_LOG_LEVELS = np.concatenate([np.linspace(-35, -8.5, 54), np.linspace(-8, 4.2, 200)])
_ALLOWED_ERROR = 0.005
_MAX_INPUTS = 12  # Beyond it, a quadratic needs as many solutions as there are samples to spare.
_CHECKS, _MAX_DEGREE = 4, 7
_STEP = 1e-3
_MEDIAN = int(np.searchsorted(_LOG_LEVELS, np.log(np.log(2))))


def _monomials(draws: Array, degree: int) -> Array:
    columns = range(draws.shape[1])
    powers = (c for d in range(degree + 1) for c in combinations_with_replacement(columns, d))
    return np.column_stack([draws[:, list(power)].prod(axis=1) for power in powers])


def log_quantiles(exact: Callable[[int], Lifetime], draws: Array, checked: bool) -> Array:
    """Each sample's log times at fixed levels of the cumulative hazard.

    They are a polynomial in the draws, fitted to exact solutions and checked on further ones.
    If the check fails, its degree rises, until every sample might as well be solved. Simulated
    solutions are too rough to check.
    """

    def solved(rows: range) -> Array:
        return np.log([exact(row)._time_at(np.exp(_LOG_LEVELS)) for row in rows])

    inputs, known = draws.shape[1], np.zeros((0, _LOG_LEVELS.size))
    lowest = 3 if inputs <= 4 else 2 if inputs <= _MAX_INPUTS else 1
    for degree in range(lowest, _MAX_DEGREE + 1) if inputs <= _MAX_INPUTS or not checked else ():
        count = 3 * math.comb(inputs + degree, degree) // 2 + 2
        if count + _CHECKS >= len(draws):
            break
        known = np.concatenate([known, solved(range(len(known), count + _CHECKS))])
        design = _monomials(draws, degree)
        fitted = design @ np.linalg.lstsq(design[:count], known[:count], rcond=None)[0]
        body = (_LOG_LEVELS > -9) & (_LOG_LEVELS < 2)
        error = (fitted[count : len(known)] - known[count:])[:, body]
        if not checked or np.sqrt((error**2).mean(axis=0)).max() < _ALLOWED_ERROR:
            return np.asarray(np.maximum.accumulate(fitted, axis=1))
    return np.concatenate([known, solved(range(len(known), len(draws)))])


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
