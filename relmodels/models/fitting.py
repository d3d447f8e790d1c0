"""Maximum-likelihood laws from life data with right censoring, counts and late entry."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from relmodels.errors import ModelError
from relmodels.models.laws import FAMILIES, Law, law_from
from relmodels.models.numerics import Array

Z_95 = float(special.ndtri(0.975))
MIN_FAILURES_FOR_SHAPE = 3


class LifeData(NamedTuple):
    time: Array
    failed: Array
    units: Array
    entry: Array

    @classmethod
    def complete(cls, times: Array) -> "LifeData":
        time, units = np.unique(times, return_counts=True)
        return cls(time, np.ones(time.size, bool), units, np.zeros(time.size))

    @property
    def failures(self) -> int:
        return int(self.units[self.failed].sum())


@dataclass(frozen=True)
class Fit:
    """`covariance` is that of (log scale, log shape), from the observed information."""

    family: str
    shape: float
    scale: float
    log_likelihood: float
    covariance: Array

    @property
    def law(self) -> Law:
        return law_from(self.family, self.shape, self.scale)

    @property
    def aic(self) -> float:
        return 2 * (1 if self.family == "exponential" else 2) - 2 * self.log_likelihood

    def _log_error(self, quantity: str) -> float:
        by_shape = {
            "weibull": -special.digamma(1 + 1 / self.shape) / self.shape,
            "lognormal": self.shape**2,
        }.get(self.family, 1.0)
        gradient = np.array({"scale": [1, 0], "shape": [0, 1], "mean": [1, by_shape]}[quantity])
        return float(np.sqrt(gradient @ self.covariance @ gradient))

    def interval(self, quantity: str) -> tuple[float, float]:
        """The 95 % confidence interval of `scale`, `shape` or `mean`, symmetric in logarithms."""
        value = self.law.mean() if quantity == "mean" else getattr(self, quantity)
        factor = np.exp(min(Z_95 * self._log_error(quantity), 700))
        return float(value / factor), float(value * factor)


def shortage(data: LifeData, family: str) -> str | None:
    """Why the data cannot give this law, if they cannot."""
    if data.failures == 0:
        return "the records hold no failure, so no law can be fitted"
    varied = np.unique(data.time[data.failed]).size > 1
    if family != "exponential" and not (data.failures >= MIN_FAILURES_FOR_SHAPE and varied):
        return (
            f"a {family} law needs at least {MIN_FAILURES_FOR_SHAPE} failures, not all at one "
            f"time, and the records hold {data.failures}"
        )
    return None


def _likelihood(data: LifeData, family: str) -> Callable[[float, float], float]:
    log_times, weights = np.log(data.time[data.failed]), data.units[data.failed]
    late = data.entry > 0
    ends = np.concatenate([data.time[~data.failed], data.entry[late]])
    signs = np.concatenate([-data.units[~data.failed], data.units[late]])

    def log_likelihood(shape: float, scale: float) -> float:
        x = log_times - np.log(scale)
        if family == "lognormal":
            density = -((x / shape) ** 2) / 2 - np.log(shape * np.sqrt(2 * np.pi))
        elif family == "gamma":
            density = shape * x - np.exp(x) - special.gammaln(shape)
        else:
            density = np.log(shape) + shape * x - np.exp(shape * x)
        survived = law_from(family, shape, scale)._cumulative(ends) if ends.size else ends
        return float((weights * (density - log_times)).sum() + (signs * survived).sum())

    return log_likelihood


def _derivatives(
    function: Callable[[Array], float], at: Array, steps: Array
) -> tuple[Array, Array]:
    v = np.array([[function(at + steps * [i, j]) for j in (-1, 0, 1)] for i in (-1, 0, 1)])
    cross = (v[2, 2] - v[2, 0] - v[0, 2] + v[0, 0]) / 4
    curvature = [[v[2, 1] - 2 * v[1, 1] + v[0, 1], cross], [cross, v[1, 2] - 2 * v[1, 1] + v[1, 0]]]
    return np.array([v[2, 1] - v[0, 1], v[1, 2] - v[1, 0]]) / (2 * steps), curvature / np.outer(
        steps, steps
    )


def fit(data: LifeData, family: str) -> Fit:
    from scipy.optimize import minimize

    if reason := shortage(data, family):
        raise ModelError(reason)
    likelihood = _likelihood(data, family)
    mean = float((data.units * (data.time - data.entry)).sum() / data.failures)
    if family == "exponential":
        return Fit(family, 1.0, mean, likelihood(1.0, mean), np.diag([1 / data.failures, 0]))
    # The gamma law is searched by its mean, which unlike its scale barely moves with the shape.
    to_logs = np.array([[1.0, -1.0 if family == "gamma" else 0.0], [0.0, 1.0]])

    def parameters(point: Array) -> tuple[float, float]:
        scale, shape = np.exp(to_logs @ point)
        return float(shape), float(scale * mean)

    def loss(point: Array) -> float:
        value = -likelihood(*parameters(point)) if np.abs(point).max() < 60 else np.inf
        return value if np.isfinite(value) else 1e300

    with np.errstate(all="ignore"):
        options = {"initial_simplex": [[0, 0], [-0.5, 0], [0, 0.5]], "maxfev": 3000}
        point = minimize(loss, np.zeros(2), method="Nelder-Mead", tol=1e-6, options=options).x
        steps = np.full(2, 1e-4)
        for _ in range(3):
            gradient, information = _derivatives(loss, point, steps)
            peaked = np.isfinite(information).all() and np.linalg.eigvalsh(information)[0] > 1e-3
            if not peaked or np.abs(move := np.linalg.solve(information, gradient)).max() > 0.1:
                raise ModelError(f"the records do not settle on a {family} law")
            point = point - move
            steps = 2e-3 / np.sqrt(np.diag(information))
    covariance = to_logs @ np.linalg.inv(information) @ to_logs.T
    return Fit(family, *parameters(point), -loss(point), covariance)


def fit_all(data: LifeData, families: Sequence[str] = tuple(FAMILIES)) -> list[Fit]:
    """Every law that the data can give, best AIC first."""
    fits = []
    for family in families:
        try:
            fits.append(fit(data, family))
        except ModelError:
            continue
    return sorted(fits, key=lambda found: found.aic)


def kaplan_meier(data: LifeData) -> tuple[Array, Array]:
    """The failure times, and the estimated risk just after each."""
    times, place = np.unique(data.time[data.failed], return_inverse=True)
    failures = np.bincount(place, data.units[data.failed])

    def before(moments: Array) -> Array:
        order = np.argsort(moments)
        return np.append(0, np.cumsum(data.units[order]))[np.searchsorted(moments[order], times)]

    return times, 1 - np.cumprod(1 - failures / (before(data.entry) - before(data.time)))


def goodness_of_fit(times: Array, found: Fit) -> tuple[float, float | None]:
    """The Kolmogorov distance, and from 25 records on the p-value of a chi-square test."""
    risks = np.sort(found.law.risk(times))
    steps = np.arange(times.size + 1) / times.size
    distance = float(max((steps[1:] - risks).max(), (risks - steps[:-1]).max()))
    if times.size < 25:
        return distance, None
    classes = min(times.size // 5, round(2 * times.size**0.4), 20)
    observed, expected = np.histogram(risks, classes, (0, 1))[0], times.size / classes
    freedom = classes - (2 if found.family == "exponential" else 3)
    return distance, float(special.chdtrc(freedom, ((observed - expected) ** 2).sum() / expected))


def wilson_interval(hits: int, trials: int) -> tuple[float, float]:
    centre = (hits + Z_95**2 / 2) / (trials + Z_95**2)
    half = Z_95 * np.sqrt(hits * (trials - hits) / trials + Z_95**2 / 4) / (trials + Z_95**2)
    return float(centre - half) if hits else 0.0, float(centre + half) if hits < trials else 1.0
