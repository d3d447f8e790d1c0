"""What is left of a life that has already begun."""

from functools import cached_property, lru_cache

import numpy as np

from relmodels.models.lifetimes.composite import Mixture
from relmodels.models.lifetimes.delayed import Delayed
from relmodels.models.lifetimes.distributions import FixedLife, is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array, Real, gauss

_STEPS_IN_SPREAD, _MIN_STEPS, _MAX_STEPS = 40, 200, 2000
_SETTLING_LIVES = 12
_SETTLING_REPLACEMENTS = 60
_SELDOM_REPLACED = 1e-3  # The chance of reaching the age of replacement.
_AGE_CLASSES = 32
_AT_ONCE = 1e-9  # What is left of a life that is overdue, as a share of its length.


class Residual(Lifetime):
    """The rest of a `life` that has lasted to `age`: H(t) = H_life(age + t) - H_life(age).

    A draw or a factor can make a bounded life shorter than the age. It then ends at once.
    """

    def __init__(self, life: Lifetime, age: float) -> None:
        self._life, self._age = life, age
        self._borne = np.asarray(life.cumulative_hazard([age]))
        self._is_overdue = np.isinf(self._borne)

    @property
    def _typical(self) -> Real:
        return self._life._typical

    @property
    def _latest(self) -> Real:
        return np.maximum(self._life._latest - self._age, 100 * _AT_ONCE * self._age)

    @cached_property
    def _corners(self) -> Array:
        return np.unique(np.maximum(self._life._corners - self._age, 0))

    def _cumulative(self, times: Array) -> Array:
        shape = np.shape(times)
        times = np.atleast_1d(times)
        difference = self._life._cumulative(self._age + times) - self._borne
        # Just after the age the difference cancels, so the hazard is integrated instead.
        if (is_close := difference < 1e-4 * self._borne).any():
            nodes = zip(*gauss(3), strict=True)
            area = times * sum(weight * self._hazard(times * node) for node, weight in nodes)
            difference = np.where(is_close, area, difference)
        if self._is_overdue.any():
            difference = np.where(self._is_overdue, times / (_AT_ONCE * self._age), difference)
        return np.asarray(difference if shape else difference[..., 0])

    def _hazard(self, times: Array) -> Array:
        hazard = self._life._hazard(self._age + times)
        if self._is_overdue.any():
            overdue = self._is_overdue if np.ndim(hazard) else self._is_overdue[0]
            return np.where(overdue, 1 / (_AT_ONCE * self._age), hazard)
        return hazard


def residual(life: Lifetime, age: float) -> Lifetime:
    if age == 0 or is_exponential(life):
        return life
    if isinstance(life, FixedLife):
        return FixedLife(mean=np.maximum(life._scale - age, _AT_ONCE * life._scale))
    if isinstance(life, Delayed) and np.ndim(life._delay) == 0:
        delay = float(life._delay)
        rest = residual(life._core, max(age - delay, 0.0))
        return Delayed(rest, failure_free_time=delay - age) if age < delay else rest
    return Residual(life, age)


def _surviving(life: Lifetime, ages: Array) -> Array:
    """The chance of getting from each age to the next."""
    with np.errstate(invalid="ignore"):  # The hazard is infinite beyond a bounded life.
        hazards = np.nan_to_num(np.diff(life.cumulative_hazard(ages)), nan=np.inf)
    return np.asarray(np.exp(-hazards))


def _in_classes(ages: Array, chances: Array) -> tuple[Array, Array]:
    classes = ((np.cumsum(chances) - chances / 2) * _AGE_CLASSES).astype(int).clip(0)
    weights = np.bincount(classes, chances)
    sums = np.bincount(classes, chances * ages)
    kept = weights > 1e-12
    return sums[kept] / weights[kept], weights[kept] / weights[kept].sum()


def _ages_between_replacements(
    life: Lifetime, service: float, replacement_age: float
) -> tuple[Array, Array]:
    """Each failure makes the item new, and so does reaching that age."""
    cycles, rest = divmod(service / replacement_age + _AT_ONCE, 1)
    ages = np.linspace(0, replacement_age, _MIN_STEPS + 1)
    surviving = _surviving(life, ages)
    chances = np.eye(1, _MIN_STEPS)[0]
    for _ in range(int((min(cycles, _SETTLING_REPLACEMENTS) + rest) * _MIN_STEPS)):
        lasting = chances * surviving
        chances = np.roll(lasting, 1)
        chances[:2] += (1 - lasting.sum()) / 2  # A failure comes in the middle of its step.
    return _in_classes(ages[:-1], chances)


@lru_cache(maxsize=1024)
def ages_in_service(
    life: Lifetime, service: float, age_removed: float, replacement_age: float = np.inf
) -> tuple[Array, Array]:
    """The ages, and their chances, after so long in service with instant repairs.

    A repair takes the share `age_removed` of the age away (Kijima's second model). The chances
    are moved forward in even steps of time, which gives what is left of the life to about 1 %.
    A `replacement_age` is for repairs that make new.
    """
    is_replaced = replacement_age <= service
    if is_replaced and life.reliability(replacement_age) > _SELDOM_REPLACED:
        return _ages_between_replacements(life, service, replacement_age)
    if age_removed == 0:
        return np.array([service]), np.ones(1)
    if isinstance(life, FixedLife):
        later = (service - life.length) % (age_removed * life.length) + (
            1 - age_removed
        ) * life.length
        return np.array([service if service < life.length else later]), np.ones(1)
    mean, sd = life.mean(), life.sd()
    service = min(service, _SETTLING_LIVES * (mean + sd) * max(1, mean / sd / 3) ** 2 / age_removed)
    steps = int(np.clip(service / min(mean, sd) * _STEPS_IN_SPREAD, _MIN_STEPS, _MAX_STEPS))
    ages = np.linspace(0, service, steps + 2) * (steps + 1) / steps
    surviving = _surviving(life, ages)
    # A failure comes in the middle of its step, on average.
    restarts = (np.arange(steps + 1) + 0.5) * (1 - age_removed) + 0.5
    below, upper_share = restarts.astype(int), restarts % 1
    chances = np.eye(1, steps + 1)[0]
    for _ in range(steps):
        failed, lasting = chances * (1 - surviving), np.append(0, (chances * surviving)[:-1])
        repaired = np.bincount(below, failed * (1 - upper_share), steps + 3)
        repaired += np.bincount(below + 1, failed * upper_share, steps + 3)
        chances = lasting + repaired[: steps + 1]
    return _in_classes(ages[:-1], chances)


def residual_in_service(life: Lifetime, ages: Array, chances: Array) -> Lifetime:
    """The time to the next failure, from `ages_in_service`."""
    lives = [residual(life, age) for age in ages.tolist()]
    return lives[0] if len(lives) == 1 else Mixture(lives, chances.tolist())
