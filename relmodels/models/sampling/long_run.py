"""The long run by simulation, and the checks that the plant has settled.

Every second replication starts as new and with empty buffers. The others start with items of random
ages and with full buffers. Each is observed after a warm-up. The plant has settled if the two
starts agree, and if the first half of the observation agrees with the second.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from relmodels.errors import ConvergenceError
from relmodels.models.numerics import Array
from relmodels.models.outcomes.estimates import BATCHES, Effort, batches_for
from relmodels.models.outcomes.outcome import Missed, Outcome
from relmodels.models.plant import time_scales
from relmodels.models.plant.description import Plant
from relmodels.models.sampling.sample import Sample
from relmodels.models.structure.failure_modes import spoken_key

_OBSERVED_WARM_UPS = 6
# The work of one replication, in events.
_MAX_WARM_UP_EVENTS = 400_000
_FIRST_EVENTS = 6_000
_LONG_ENOUGH_EVENTS = 100_000  # Beyond this, more replications serve better than longer ones.
_SETTLING_EVENTS = 250_000  # Even a quick trial may spend so many to settle.
_LONGER = 4
_LEAST_BATCHES, _FULL_BATCH_EVENTS = 8, 3e6  # That much work is spent before batches are spared.
# In standard errors: the disagreement that asks for a longer warm-up, and the one that is proof.
_SUSPECT, _PROVEN = 3, 4.5
_NEGLIGIBLE = 0.2  # Of the precision.


class NotSettledError(ConvergenceError):
    def __init__(self, cause: str, plant: Plant) -> None:
        instead = "the figures over the horizon hold" if plant.horizon else "set a horizon"
        super().__init__(f"no long-run figure is given, because {cause}; {instead}")


def _checkpoints(sample: Sample, warm_up: float) -> Array:
    """The start, the middle and the end of the observation."""
    warm_up = time_scales.in_whole_cycles(sample.plant, warm_up)
    affordable = _MAX_WARM_UP_EVENTS / sample.event_rate
    length = min(_OBSERVED_WARM_UPS * warm_up, max(warm_up, affordable))
    if sample.effort.detailed and sample.plant.year:
        length = max(length, min(sample.plant.year, affordable))
    return warm_up + np.linspace(0, length, 3)


def _rates(outcome: Outcome) -> list[Array]:
    return [*map(outcome.rate, ("down", "stops", "lost", "stored")), outcome.total_cost_rate()]


def _disagreement(outcome: Outcome, precision: float) -> float:
    """The greatest sign of the start, in standard errors. Differences that cannot matter are 0."""
    middle = int(
        np.argmin(
            np.abs(outcome.checkpoints - (outcome.checkpoints[0] + outcome.checkpoints[-1]) / 2)
        )
    )
    halves = [
        _rates(
            replace(outcome, checkpoints=outcome.checkpoints[part], totals=outcome.totals[:, part])
        )
        for part in ([0, middle], [middle, -1])
    ]
    greatest = 0.0
    for whole, early, late in zip(_rates(outcome), *halves, strict=True):
        for differences in (whole[::2] - whole[1::2], early - late):
            size = abs(differences.mean())
            if size > _NEGLIGIBLE * precision * whole.mean() + 1e-300:
                error = differences.std(ddof=1) / np.sqrt(differences.size)
                ratio = size / error if error else np.inf
                if len(outcome.totals) < BATCHES:  # So few give large ratios by chance.
                    ratio = -special.ndtri(special.stdtr(differences.size - 1, -ratio))
                greatest = max(greatest, ratio)
    return float(greatest)


def _with_slow_components(sample: Sample, slow: list[str]) -> Outcome:
    """Components that age too slowly to settle are allowed only if they can hardly matter."""
    outcome = sample.outcome()
    if not slow:
        return outcome
    harm = sample.unseen_failures.all_failures_of(slow, float(sample.checkpoints[-1]))
    rates = (outcome.rate("down"), outcome.rate("lost"), outcome.total_cost_rate())
    for most, rate in zip((harm.down, harm.lost, harm.cost), rates, strict=True):
        if most > sample.effort.precision * rate.mean():
            cause = (
                f"'{spoken_key(slow[0])}' ages too slowly for the plant to settle in a simulation"
            )
            raise NotSettledError(cause, sample.plant)
    outcome.missed = Missed(*np.add(outcome.missed, harm).tolist())
    return outcome


def _settle(sample: Sample, warm_up: float, replications: float, batches: int, grows: bool) -> None:
    """Simulates with ever longer warm-ups. If `grows`, also until the figures are precise."""
    effort = sample.effort
    most_events = max(_LONGER * effort.events / BATCHES, _SETTLING_EVENTS)
    events_before = 0.0
    while True:
        sample.observe(_checkpoints(sample, warm_up), batches)
        (sample.extend if grows else sample.extend_like)(replications)
        events_each = sample.events / sample.replications
        is_at_rest = events_each <= events_before  # All has failed for good, so time adds nothing.
        events_before = events_each
        if grows:
            stretch = min(sample.needed_growth(), _LONG_ENOUGH_EVENTS / events_each)
            if stretch >= _LONGER and not is_at_rest:
                warm_up *= stretch
                continue
            sample.refine()
        disagreement = _disagreement(sample.totals(), effort.precision)
        if disagreement < _SUSPECT:
            return
        affordable = min(most_events, _OBSERVED_WARM_UPS * _MAX_WARM_UP_EVENTS)
        if is_at_rest or _LONGER * events_each > affordable:
            if disagreement < _PROVEN:
                return
            cause = "the plant does not settle: its figures still depend on how it started"
            raise NotSettledError(cause, sample.plant)
        warm_up, replications = _LONGER * warm_up, sample.replications / _LONGER


def simulated_long_run(plant: Plant, effort: Effort, like: Outcome | None) -> Outcome:
    """Raises NotSettledError. With `like`, as much time is simulated as for that outcome."""
    if ageing_for_ever := time_scales.never_settling_modes(plant):
        cause = f"no repair makes '{spoken_key(ageing_for_ever[0].key)}' younger"
        raise NotSettledError(cause, plant)
    if plant.demand_profile:
        raise NotSettledError("the demand follows a profile", plant)
    plant = plant.in_the_long_run()
    sample = Sample(plant, "long_run", effort)
    longest = _MAX_WARM_UP_EVENTS / sample.event_rate
    warm_up = max(time_scales.support_settling_time(plant), time_scales.beat_time(plant))
    if warm_up > longest:
        cause = "the plant's repairs, calendars or operation states take too long to settle"
        raise NotSettledError(cause, plant)
    ageing = time_scales.ageing_times(plant)
    slow = [name for name, time in ageing.items() if time > longest]
    warm_up = max([warm_up, *(time for time in ageing.values() if time <= longest)])
    if like:
        warm_up = max(warm_up, like.checkpoints[0])
        _settle(
            sample,
            warm_up,
            round(like.replications * like.checkpoints[0] / warm_up) or 1,
            len(like.totals),
            grows=False,
        )
    else:
        events = min(_FIRST_EVENTS, effort.events / BATCHES)
        warm_up = max(warm_up, events / sample.event_rate / (_OBSERVED_WARM_UPS + 1.5))
        events_each = sample.event_rate * _checkpoints(sample, warm_up)[-1]
        batches = batches_for(max(effort.events, _FULL_BATCH_EVENTS), events_each, _LEAST_BATCHES)
        _settle(sample, warm_up, batches, batches, grows=True)
    return _with_slow_components(sample, slow)
