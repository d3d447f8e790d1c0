"""The figures and curves that the conditional and unconditional stages both give."""

from collections.abc import Sequence

import numpy as np

from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array, plotted_times
from relmodels.result_tables import Rows, rows_of


def time_grid(lives: Sequence[Lifetime], permitted_risk: float, points: int) -> Array:
    levels = -np.log1p(-np.array([permitted_risk / 50, max(0.995, (1 + permitted_risk) / 2)]))
    ends = np.array([life._time_at(levels) for life in lives])
    return plotted_times(ends[:, 0].min(), ends[:, 1].max(), points, points)


def level_rows(
    lives: Sequence[Lifetime],
    moments: Sequence[tuple[float, float]],
    permitted_risk: float,
    horizon: float | None,
) -> Rows:
    """One row for each reliability state, from the lowest."""
    means, sds = np.array(moments).T
    return rows_of(
        reliability_state=range(1, len(lives) + 1),
        mean=means,
        sd=sds,
        # Curves that cross are warned of, and must not give a negative time.
        mean_in_state=np.maximum(means - np.append(means[1:], 0), 0),
        risk_time=[life.risk_time(permitted_risk) for life in lives],
        risk_at_horizon=[life.risk(horizon) if horizon else np.nan for life in lives],
    )


def curve_rows(lives: Sequence[Lifetime], times: Array) -> Rows:
    rows = []
    for level, life in enumerate(lives, 1):
        cumulative = life.cumulative_hazard(times)
        rows += rows_of(
            reliability_state=level,
            time=times,
            reliability=np.exp(-cumulative),
            risk=-np.expm1(-cumulative),
            hazard=life.hazard(times),
        )
    return rows
