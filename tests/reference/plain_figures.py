"""A study's headline figures by the plain simulator, each with its standard error."""

import random
from typing import NamedTuple

import numpy as np

from reference.plain_simulator import Plant

RISK = 0.05
_REPLICATIONS = 40  # Of the long run.
_ENOUGH_STOPS, _ENOUGH_LIVES = 200, 600  # With fewer, a standard error says too little.


class Reference(NamedTuple):
    value: float
    error: float


def _ratio(above, below):
    ratio = above.sum() / below.sum()
    error = (above - ratio * below).std(ddof=1) / below.mean() / len(above) ** 0.5
    return Reference(ratio, error)


def _figures(plant, replications, lengths):
    def total(name):
        return np.array([totals[name] for totals in replications], float)

    time, stops, down = np.array(lengths), total("stops"), total("down")
    if np.count_nonzero(stops) < _REPLICATIONS / 2 or stops.sum() < _ENOUGH_STOPS:
        return {}
    figures = {
        "availability": _ratio(time - down, time),
        "stop_rate": _ratio(stops, time),
        "cost_rate": _ratio(total("cost"), time),
    }
    if np.isfinite(total("overhang")).all():
        figures["mean_stop"] = _ratio(down + total("overhang"), stops)
    if total("unplanned").sum() >= _ENOUGH_STOPS:
        figures["availability_excluding_planned"] = _ratio(time - total("unplanned_down"), time)
    if plant.has_output:
        demand, lost = total("demand"), total("lost")
        figures["production_availability"] = _ratio(demand - lost, demand)
        figures["output_rate"] = _ratio(demand - lost, time)
        figures["lost_output"] = _ratio(lost, time)
        figures["shortfall_share"] = _ratio(total("short"), time)
    return figures


def _overhang(plant):
    """How long the present stop goes on. It is infinite if the stop is not seen to end."""
    end = plant.now
    for _ in range(20_000):
        if plant.up:
            return plant.now - end
        if not plant.step(end + 1e7):
            break
    return np.inf


def over_the_horizon(plant, draws, events):
    overhang = 0.0
    replications, horizon = [], plant.settings["horizon"]
    while events > 0 or len(replications) < _REPLICATIONS:
        plant.start(draws)
        replications.append(plant.run_to(horizon))
        events -= replications[-1]["events"]
        if overhang < np.inf:
            overhang = _overhang(plant)
        replications[-1]["overhang"] = overhang
    return _figures(plant, replications, [horizon] * len(replications))


def _put_replacements_out_of_step(plant, draws):
    """A repair that does not make new leaves the replacement's date alone. Like items then drift
    apart far too slowly for these runs."""
    for holder in plant.holders:
        if holder.replace_at < np.inf and holder.row.get("age_removed", 1) < 1:
            holder.replace_at *= draws.random()


def in_the_long_run(plant, draws, events):
    """The first fifth of each replication, or a random bit more, is left out."""
    plant.start(draws)
    for _ in range(2000):
        if not plant.step(1e7):
            break
    length = plant.now * 2 * events / _REPLICATIONS / 2000
    replications = []
    for _ in range(_REPLICATIONS):
        plant.start(draws)
        _put_replacements_out_of_step(plant, draws)
        warm_up = length * draws.uniform(0.2, 0.3)
        before = plant.run_to(warm_up)
        replications.append(plant.run_to(warm_up + length))
        replications[-1].subtract(before)
    return _figures(plant, replications, [length] * _REPLICATIONS)


def first_stop(plant, draws, events):
    lives = []
    while events > 0:
        plant.start(draws)
        while not plant.totals["unplanned"]:
            plant.step()
            if plant.totals["events"] > 50_000:
                return {}
        lives.append(plant.now)
        events -= plant.totals["events"] + 5
    if len(lives) < _ENOUGH_LIVES:
        return {}
    lives, error = np.array(lives), (RISK * (1 - RISK) / len(lives)) ** 0.5
    low, time, high = np.quantile(lives, [RISK - 3 * error, RISK, RISK + 3 * error])
    return {
        "mean": Reference(lives.mean(), lives.std(ddof=1) / lives.size**0.5),
        "risk_time": Reference(time, max(time - low, high - time) / 3),
    }


def plain_figures(study, seed, events):
    """By (quantity, period), with about so many events for each. The long run gets twice as many."""
    plant, draws = Plant(study), random.Random(seed)
    periods = {"": first_stop, "long_run": in_the_long_run}
    # Fixed lives stay in step for longer than these runs, and a profile has no long run.
    if "demand_profile" in study or any(
        row.get("distribution") == "fixed" for row in study["components"]
    ):
        del periods["long_run"]
    if "horizon" in study["settings"]:
        periods["horizon"] = over_the_horizon
    return {
        (quantity, period): reference
        for period, simulate in periods.items()
        for quantity, reference in simulate(plant, draws, events).items()
    }


def long_run_figures(study, seed, events):
    """By (quantity, period), like `plain_figures`, but of the long run alone."""
    figures = in_the_long_run(Plant(study), random.Random(seed), events)
    return {(quantity, "long_run"): reference for quantity, reference in figures.items()}
