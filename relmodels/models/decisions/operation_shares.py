"""How to operate: the shares of time, within their bounds, that serve the objective best."""

import numpy as np

from relmodels.models.decisions.goals import Trials
from relmodels.models.figures.model import AS_IT_IS, Model
from relmodels.models.numerics import Array, significant
from relmodels.models.plant.description import Variation

_MAX_PROBED_STATES = 12
_NUDGE = {True: 0.15, False: 0.002}  # By whether noise must be outweighed.
_ROUNDS = {True: 2, False: 12}
_LINE = np.array([0.25, 0.5, 0.75, 1.0])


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
    return AS_IT_IS if same else Variation(shares=tuple(shares.tolist()))


def optimal_shares(model: Model, quantity: str, least: Array, most: Array) -> Array:
    """Linear for the mixture. Else resting one line wears another, so Frank and Wolfe's method
    solves the linear programme of the slopes again and again, and searches towards each answer."""
    from scipy.optimize import minimize_scalar

    plant = model.plant
    present = np.array(list(plant.shares.values()))
    means = np.array(
        [plant.system.conditional(state, plant.level).mean() for state in plant.shares]
    )
    if model.method == "mixture":
        return best_shares(means, present, least, most)
    trials = Trials.among(model, quantity, 2 * (present.size + _LINE.size))
    noisy, shares = trials.is_simulated, best_shares(0 * means, present, least, most)

    def score(own: Array) -> float:
        return trials.score(variation(model, own))

    for _ in range(_ROUNDS[noisy]):
        slopes = -1 / means
        if present.size <= _MAX_PROBED_STATES:
            probes = shares + _NUDGE[noisy] * (np.eye(present.size) - shares)
            slopes = np.array(
                [
                    score(p) - score(shares) if top else 0
                    for p, top in zip(probes, most, strict=True)
                ]
            )
        step = best_shares(slopes, shares, least, most) - shares
        lengths = [0.0, *_LINE]
        if not noisy:
            line = minimize_scalar(
                lambda t, a=shares, b=step: -score(a + t * b),
                bounds=(0, 1),
                options={"xatol": 1e-3},
            )
            lengths = [0.0, 1.0, line.x]
        length = max(lengths, key=lambda t: score(shares + t * step))
        shares = shares + length * step
        if np.abs(length * step).max() < 1e-3:
            break
    return shares
