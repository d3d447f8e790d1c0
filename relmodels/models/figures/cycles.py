"""Figures of a plant whose operation states are known only by their shares of time.

The states are taken to come round daily. A figure holds only if a weekly round gives the same.
"""

from dataclasses import replace

import numpy as np

from relmodels.models.numerics import Z_95, Array
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.outcomes.outcome import Outcome, Period
from relmodels.models.plant.description import Plant
from relmodels.models.plant.followed_process import daily_and_weekly
from relmodels.models.sampling.simulated import simulated_outcome

DEPENDS_ON_CYCLE = (
    "the figures differ between operation states that come round daily and weekly, and only their "
    "shares of time are given; give the stays in transitions.csv"
)
_WEEKLY_WORK = 0.25  # Of that on the figures themselves.
_LEVELS = np.array([0.1, 0.5, 0.9])
# A year is no whole number of weeks, which moves its total by this share at most.
_ODD_DAYS = 7 / 365 / 4


def means_agree(daily: Outcome, period: Period, effort: Effort) -> bool:
    """Whether a weekly cycle gives the same downtime and lost output, within the intervals."""
    _, plant = daily_and_weekly(daily.plant)
    effort = effort._replace(detailed=False, events=_WEEKLY_WORK * effort.events)
    weekly = simulated_outcome(plant, period, effort)
    for quantity in ("availability", "production_availability"):
        ours, theirs = daily.figure(quantity), weekly.figure(quantity)
        if ours and theirs and abs(ours.value - theirs.value) > ours.margin + theirs.margin + 1e-9:
            return False
    return True


def _percentile_bounds(values: Array) -> Array:
    spread = Z_95 * np.sqrt(_LEVELS * (1 - _LEVELS) / values.size)
    return np.asarray(np.quantile(values, np.clip([_LEVELS - spread, _LEVELS + spread], 0, 1)))


def spreads_agree(daily: Array, weekly: Array, total: float) -> bool:
    """Whether single periods spread alike. A year's odd days may move a share of its total."""
    slack = _ODD_DAYS * total + 1e-9
    if not (daily.size and weekly.size):
        return daily.size == weekly.size
    (low, high), (other_low, other_high) = _percentile_bounds(daily), _percentile_bounds(weekly)
    return bool(np.all((low <= other_high + slack) & (other_low <= high + slack)))


def single_years(plant: Plant, period: Period, effort: Effort) -> Outcome:
    """With a daily cycle, and without any spread of years that a weekly one would not give."""
    daily, weekly = (simulated_outcome(one, period, effort) for one in daily_and_weekly(plant))
    nothing = np.zeros(0)
    down = 1 - daily.years.mean() if daily.years.size else 0.0
    if not spreads_agree(daily.years, weekly.years, down):
        daily = replace(daily, years=nothing)
    output = daily.year_outputs.mean() if daily.year_outputs.size else 0.0
    if not spreads_agree(daily.year_outputs, weekly.year_outputs, output):
        unspread = [
            year._replace(output_p10=np.nan, output_p50=np.nan, output_p90=np.nan)
            for year in daily.production_years
        ]
        daily = replace(daily, year_outputs=nothing, production_years=unspread)
    return daily
