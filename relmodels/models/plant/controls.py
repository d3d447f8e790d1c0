"""Takes the luck out of simulated totals, by control variates."""

import numpy as np

from relmodels.models.numerics import Array

_WORTHWHILE = 0.7  # Of the variance. A smaller gain may be chance.
_PLAUSIBLE = 3  # Standard errors. A mean further from zero lacks the rare events that balance it.


def without_luck(totals: Array, luck: Array) -> Array:
    """Both are running sums, by lane, mark and kind. Each kind of `luck` has the mean zero.

    A lane's totals lose the part that its luck explains, by the regression over all *other* lanes.
    So their spread also shows what is not known of the coefficients (Nelson, "Control variate
    remedies").
    """
    luck, lanes = luck - luck[:, :1], np.arange(len(totals))
    spread = luck[:, -1].std(axis=0, ddof=1)
    usable = np.abs(luck[:, -1].mean(axis=0)) * np.sqrt(lanes.size) < _PLAUSIBLE * spread
    if not usable.any():
        return totals
    luck, gained = luck[:, :, usable] / spread[usable], totals[:, -1] - totals[:, 0]
    others = np.array([np.delete(lanes, lane) for lane in lanes])
    causes, effects = (
        own[others] - own[others].mean(axis=1, keepdims=True) for own in (luck[:, -1], gained)
    )
    explained = luck @ np.linalg.pinv(causes, 1e-9) @ effects
    helps = (gained - explained[:, -1]).var(axis=0) < _WORTHWHILE * gained.var(axis=0)
    return np.asarray(totals - explained * helps)
