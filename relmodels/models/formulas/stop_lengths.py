"""The whole length of the stops that begin within the horizon, for independent items.

It is the downtime within the horizon, and the overhang: what is left of a stop at its end.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from relmodels.models.formulas.independent import AS_A_BLOCK, Independent, Stops
from relmodels.models.formulas.item_curves import Outage
from relmodels.models.numerics import Array
from relmodels.models.plant.features import can_be_lost

_NEGLECTED = 1e-6  # Endless stops, as a share of all. A simulation would hardly see one either.


class StopTime(NamedTuple):
    """`rates` add up to the whole length over the horizon. The bounds are shares of that sum."""

    rates: Array
    error_below: float = 0.0
    error_above: float = 0.0


def _until_test(items: Independent, name: str, times: Array) -> Array:
    """Give the time for which a failure stays hidden from then on."""
    test = items.tasks.get((name, "test"))
    if test is None:
        return 0 * times
    passed = np.ceil((times - test.start) / test.interval - 1e-9).clip(0)
    return np.asarray(test.start + passed * test.interval - times).clip(0)


def _mean_rest(outage: Outage) -> float:
    """Give E[D^2] / 2 E[D], the mean rest of an outage that is under way at a random time."""
    return float(outage.mean + outage.repair.sd() ** 2 / outage.mean) / 2 if outage.mean else 0.0


def _overlap(
    items: Independent, stops: Stops, repaired: Mapping[str, Outage], lengths: Mapping[str, float]
) -> float:
    """Give a stop's mean length over that of the outages that are blamed for it.

    It is below 1 where any of several repairs ends a stop, and above 1 where failures prolong it.
    """
    blamed = defaultdict[str, float](float)
    for (name, cause), chances in stops.attribution.items():
        if cause != AS_A_BLOCK and name in repaired and lengths[name]:
            blamed[name] += float(np.sum(chances * items.weights))
    if not sum(blamed.values()):
        return 1.0
    ending_rate = sum(time / lengths[name] for name, time in blamed.items()) / sum(blamed.values())
    return float(ending_rate * (stops.down @ items.weights) / (stops.unplanned @ items.weights))


def stop_time(items: Independent, stops: Stops, lengths: Mapping[str, float]) -> StopTime:
    """Find the whole length of the stops. It is infinite if one may never end.

    `lengths` are each component's time down for each of its failures. With one item the result is
    exact. With several, the overhang is estimated from the outages that are blamed at the horizon.
    """
    count = float(stops.unplanned @ items.weights)
    downtime = float(stops.down @ items.weights)
    if items.period == "long_run" or not count or not downtime:
        return StopTime(stops.down)
    repaired = {name: outage for name in items.counts if (outage := items.outage(name))}
    if len(repaired) == sum(items.counts.values()) == 1:
        [(name, outage)] = repaired.items()
        return StopTime(stops.unplanned * (_until_test(items, name, items.times) + outage.mean))

    # Chances at the horizon, by whether the blamed item is repaired, and times weighted by them.
    for_good = 0.0
    mending = 0.0
    hidden_time = 0.0
    repair_time = 0.0
    for (name, cause), chances in stops.attribution.items():
        if cause == AS_A_BLOCK:
            continue
        chance = float(np.ravel(chances)[-1])
        if name not in repaired:
            for_good += chance
            continue
        mending += chance
        if cause == "unseen":
            hidden_time += chance * float(_until_test(items, name, items.checkpoints)[-1])
            repair_time += chance * repaired[name].mean
        else:
            repair_time += chance * _mean_rest(repaired[name])
    down = float(stops.down[-1])
    if down >= 1 or (for_good > _NEGLECTED * count and can_be_lost(items.plant)):
        return StopTime(np.full(items.times.size, np.inf))
    if not mending:
        return StopTime(stops.down)

    overlap = _overlap(items, stops, repaired, lengths)
    overhang = down * (hidden_time + overlap * repair_time) / mending
    # A repair that has just begun has twice the mean rest at most, and failures may prolong it.
    most = 2 * down * (hidden_time + max(overlap, 1) * repair_time) / mending / (1 - down)
    whole = downtime + overhang
    return StopTime(stops.down * whole / downtime, overhang / whole, (most - overhang) / whole)
