"""How to operate: the shares of time, within their bounds, that serve the objective best."""

import numpy as np

from relmodels.models.decisions.trials import Trials
from relmodels.models.figures.model import Model
from relmodels.models.numerics import Array, significant
from relmodels.models.plant.changes import SetShares
from relmodels.models.plant.variation import AS_IT_IS, Variation

_MAX_PROBED_STATES = 12
_NUDGE, _NOISY_NUDGE = 0.002, 0.15  # The step for a slope, which must outweigh any noise.
_ROUNDS, _NOISY_ROUNDS = 12, 2
_NOISY_STEPS = (0.0, 0.25, 0.5, 0.75, 1.0)


def best_shares(means: Array, present: Array, least: Array, most: Array) -> Array:
    """The shares within bounds that maximise the sum of share * mean.

    The programme has one equality, so filling the best states first is its exact optimum.
    Among equally good states the present shares are kept as far as possible.
    """
    shares = least.copy()
    rounded = np.array([significant(mean, 10) for mean in means])
    for level in np.unique(rounded)[::-1]:
        tied = rounded == level
        for ceiling in (np.clip(present, least, most), most):
            room = np.where(tied, np.maximum(ceiling - shares, 0), 0)
            if room.sum() > 0:
                shares += room * min(1, max(1 - shares.sum(), 0) / room.sum())
    return shares


def variation(model: Model, shares: Array) -> Variation:
    same = np.allclose(shares, list(model.plant.shares.values()), 0, 1e-9)
    return AS_IT_IS if same else Variation(SetShares(tuple(shares.tolist())))


def _score(trials: Trials, shares: Array) -> float:
    return trials.score(variation(trials.model, shares))


def _slopes(trials: Trials, shares: Array, most: Array) -> Array:
    """What a little more of each state gains."""
    nudge = _NOISY_NUDGE if trials.are_noisy else _NUDGE
    slopes = np.zeros(shares.size)
    for state in np.flatnonzero(most):
        probe = shares + nudge * (np.eye(shares.size)[state] - shares)
        slopes[state] = _score(trials, probe) - _score(trials, shares)
    return slopes


def _best_length(trials: Trials, shares: Array, step: Array) -> float:
    """How much of the step to take, from 0 to 1."""
    from scipy.optimize import minimize_scalar

    def score(length: float) -> float:
        return _score(trials, shares + length * step)

    if trials.are_noisy:
        return max(_NOISY_STEPS, key=score)
    inner = minimize_scalar(lambda length: -score(length), bounds=(0, 1), options={"xatol": 1e-3})
    return max([0.0, 1.0, float(inner.x)], key=score)


def optimal_shares(model: Model, quantity: str, least: Array, most: Array) -> Array:
    """The shares of time between `least` and `most` that give the best `quantity`.

    Resting one line wears another, so the problem is seldom linear. Frank and Wolfe's method solves
    the linear programme of the slopes again and again, and searches towards each answer.
    """
    plant = model.plant
    present = np.array(list(plant.shares.values()))
    means = np.array([plant.system.conditional(s, plant.level).mean() for s in plant.shares])
    if model.figures().is_linear_in_shares:
        return best_shares(means, present, least, most)
    trials = Trials.among(model, quantity, 2 * (present.size + len(_NOISY_STEPS) - 1))
    shares = best_shares(np.zeros(means.size), present, least, most)
    for _ in range(_NOISY_ROUNDS if trials.are_noisy else _ROUNDS):
        slopes = _slopes(trials, shares, most) if present.size <= _MAX_PROBED_STATES else -1 / means
        step = best_shares(slopes, shares, least, most) - shares
        step = _best_length(trials, shares, step) * step
        shares = shares + step
        if np.abs(step).max() < 1e-3:
            break
    return shares
