"""The next period, item by item: what is likely to fail, and which spares may run out."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from relmodels.models.lifetimes.aged import residual
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.outcomes.statistics import TOTALS
from relmodels.models.plant import followed_process, time_scales
from relmodels.models.plant.description import Plant
from relmodels.models.plant.features import shows_age
from relmodels.models.plant.maintenance import Mode
from relmodels.models.sampling.sample import MAX_REPLICATION_EVENTS
from relmodels.models.simulator.layout.expansion import ExpandedItem
from relmodels.models.simulator.layout.plant import Layout
from relmodels.models.simulator.request import Request

_EVENTS = 2e7
_LEAST_REPLICATIONS, _MOST_REPLICATIONS = 256, 32_768


class ItemForecast(NamedTuple):
    """`age` is NaN where it is drawn. With `has_formula`, the chance is not simulated."""

    mode: Mode
    asset: str
    age: float
    is_down: bool
    age_matters: bool
    failure_probability: float
    has_formula: bool
    failures: float
    downtime: float
    loss: float


@dataclass
class Forecast:
    """The arrays have a row for each replication. The spares' have a column for each spare."""

    items: list[ItemForecast]
    spares_used: Array
    spares_lacking: Array
    down: Array
    demand: Array
    lost: Array


def _ages_without_a_break(plant: Plant, item: ExpandedItem) -> bool:
    """Then nothing but its own failure interrupts its life."""
    name = item.component.name
    is_plain = len(plant.modes_of(name)) == 1 and not item.pooled and item.group is None
    is_disturbed = plant.tasks_on(name) or plant.shutdowns or plant.switches or plant.renovation
    has_fixed_place = not any(route for _, route in item.routes)
    return is_plain and has_fixed_place and plant.ageing_while_down and not is_disturbed


def _chance_of_failing(life: Lifetime, age: float, period: float) -> float:
    """1 - R(age + period) / R(age), as a mean over the samples of the life."""
    return float(np.mean(residual(life, age).risk(np.array([period]))))


def _items(
    layout: Layout, life_of: Callable[[Mode], Lifetime], means: Array, period: float
) -> Iterator[ItemForecast]:
    plant = layout.plant
    numbers = Counter[str]()
    chance_of = cache(_chance_of_failing)
    for row, stated in enumerate(layout.items.modes):
        if not stated.get("grades"):
            continue
        item = layout.draft.items[stated["item"]]
        _, name = layout.items.kinds.names[stated["kind"]]
        mode = next(m for m in plant.modes_of(item.component.name) if m.failure.name == name)
        start = layout.items.starts[row]
        numbers[mode.key] += 1
        asset = item.component.start.asset
        if not asset and plant.item_counts[mode.component] > 1:
            asset = f"copy {numbers[mode.key]}"
        age = np.nan if start.service else start.age
        chance = means["first_failures"][row]
        has_formula = _ages_without_a_break(plant, item) and not start.has_failed and age >= 0
        failures, *harm = (means[field][row] for field in ("failures", "downtime", "loss"))
        if has_formula:
            later_failures = failures - chance
            chance = chance_of(life_of(mode), age, period)
            failures = chance + later_failures
        yield ItemForecast(
            mode,
            asset,
            age,
            start.has_failed,
            shows_age(plant, mode),
            chance,
            has_formula,
            failures,
            *harm,
        )


def forecast(
    plants: Sequence[Plant], life_of: Callable[[Mode], Lifetime], period: float, effort: Effort
) -> Forecast:
    """`plants` are draws of one plant's uncertain inputs, or that plant alone.

    `life_of` gives a mode's life from new, with far more draws than can be simulated.
    """
    from relmodels.models.simulator.runner import Simulator

    plants = [replace(plant, horizon=period) for plant in plants]
    events_each = time_scales.event_rate(plants[0], plants[0].process) * period + len(
        plants[0].modes
    )
    wanted = np.clip(_EVENTS / events_each, _LEAST_REPLICATIONS, _MOST_REPLICATIONS)
    each, pieces = int(np.ceil(wanted / len(plants))), []
    request = Request(effort.seed, np.array([0, period]), MAX_REPLICATION_EVENTS, detailed=True)
    kept = ("item_statistics", "spares_used", "spares_lacking")
    for number, plant in enumerate(plants):
        simulator = Simulator(plant, followed_process.as_written(plant))
        for piece in simulator.run(request, range(number * each, (number + 1) * each)):
            totals = piece.totals[:, -1] - piece.totals[:, 0]
            pieces.append({"totals": totals} | {name: piece.tables[name] for name in kept})
    means = pieces[0]["item_statistics"].copy()
    for field in means.dtype.names or ():
        means[field] = sum(p["item_statistics"][field] for p in pieces) / (each * len(plants))
    totals, used, lacking = (
        np.concatenate([p[name] for p in pieces]) for name in ("totals", *kept[1:])
    )
    down, demand, lost = (totals[:, TOTALS.index(name)] for name in ("down", "demand", "lost"))
    return Forecast(
        list(_items(simulator.layout, life_of, means, period)), used, lacking, down, demand, lost
    )
