"""The outcome of any plant, by simulation."""

import numpy as np

from relmodels.models.outcomes.estimates import Effort, batches_for
from relmodels.models.outcomes.outcome import CURVE_STEPS, Outcome, Period
from relmodels.models.plant.description import Plant
from relmodels.models.sampling.long_run import simulated_long_run
from relmodels.models.sampling.sample import Sample

_FIRST_EVENTS = 200_000
_DISCOUNT_STEPS = 10
_LEAST_BATCHES = 4
_EARLY_SHARES = np.append(0.5 ** np.arange(1, 8), [0.75, 1.5, 2.5])


def _over_the_horizon(plant: Plant, effort: Effort, like: Outcome | None) -> Outcome:
    sample, horizon = Sample(plant, "horizon", effort), plant.horizon or 0.0
    steps = 1
    if effort.detailed or effort.has_curve:
        steps = CURVE_STEPS
    elif plant.money.discount:
        steps = _DISCOUNT_STEPS
    checkpoints = np.linspace(0, horizon, steps + 1)
    if effort.has_curve:  # What pays back within the first step needs shorter ones.
        checkpoints = np.union1d(checkpoints, checkpoints[1] * _EARLY_SHARES)
    items = sample.simulator.layout.items.items
    if like:
        sample.observe(checkpoints, len(like.totals))
        sample.extend_like(like.replications)
    else:
        events_each = sample.event_rate * horizon + steps + 1 + len(items)
        sample.observe(checkpoints, batches_for(effort.events, events_each, _LEAST_BATCHES))
        sample.extend(min(_FIRST_EVENTS, effort.events) / events_each)
        sample.refine()
    return sample.outcome()


def simulated_outcome(
    plant: Plant, period: Period, effort: Effort, like: Outcome | None = None
) -> Outcome:
    """With `like`, the same replications are run as for that outcome, for the same random
    numbers."""
    like = like if like and like.replications else None
    if period == "horizon":
        return _over_the_horizon(plant, effort, like)
    return simulated_long_run(plant, effort, like)
