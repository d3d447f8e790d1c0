"""The next period, item by item: what is likely to fail, and which spares may run out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.outcomes.statistics import TOTALS
from relmodels.models.plant import followed_process, time_scales
from relmodels.models.plant.description import ItemStart, Plant
from relmodels.models.plant.features import shows_age
from relmodels.models.plant.maintenance import Mode
from relmodels.models.sampling.sample import MAX_REPLICATION_EVENTS
from relmodels.models.simulator.layout.expansion import ExpandedItem
from relmodels.models.simulator.layout.plant import Layout
from relmodels.models.simulator.request import Request

_EVENTS = 2e7
_LEAST_REPLICATIONS, _MOST_REPLICATIONS = 256, 32_768


class ItemForecast(NamedTuple):
    """`age` is NaN where it is drawn. `is_exact` if the chance comes from the closed form."""

    mode: Mode
    asset: str
    age: float
    is_down: bool
    age_matters: bool
    failure_probability: float
    is_exact: bool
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


def _age(mode: Mode, start: ItemStart) -> float:
    if mode.failure.age_is_service and start.kept_share:
        return np.nan
    return start.age + start.kept_share * mode.failure.age


def _ages_without_a_break(plant: Plant, item: ExpandedItem) -> bool:
    """Then nothing but its own failure interrupts its life."""
    name = item.component.name
    is_plain = len(plant.modes_of(name)) == 1 and not item.pooled and item.group is None
    is_disturbed = plant.tasks_on(name) or plant.shutdowns or plant.switches or plant.renovation
    has_fixed_place = not any(route for _, route in item.routes)
    return is_plain and has_fixed_place and plant.ageing_while_down and not is_disturbed


def _chance_of_failing(plants: Sequence[Plant], key: str, age: float, period: float) -> float:
    """1 - R(age + period) / R(age), as a mean over the plants."""
    lives = (plant.new_life(plant.modes[key], plant.used_states[0]) for plant in plants)
    hazards = [life.cumulative_hazard(age + period) - life.cumulative_hazard(age) for life in lives]
    return float(-np.expm1(-np.array(hazards)).mean())


def _items(
    plants: Sequence[Plant], layout: Layout, means: Array, period: float
) -> Iterator[ItemForecast]:
    plant, numbers = plants[0], dict[str, int]()
    for row, stated in enumerate(layout.items.modes):
        if not stated.get("grades"):
            continue
        item, (_, name) = (
            layout.draft.items[stated["item"]],
            layout.items.kinds.names[stated["kind"]],
        )
        mode = next(m for m in plant.modes_of(item.component.name) if m.failure.name == name)
        start = layout.items.starts.get(row, ItemStart(0.0, 1.0))
        numbers[mode.key] = numbers.get(mode.key, 0) + 1
        asset = start.asset or (
            f"copy {numbers[mode.key]}" if plant.item_counts[mode.component] > 1 else ""
        )
        age, chance = _age(mode, start), means["first_failures"][row]
        is_exact = _ages_without_a_break(plant, item) and not start.has_failed and age >= 0
        if is_exact:
            chance = _chance_of_failing(plants, mode.key, age, period)
        harm = (means[field][row] for field in ("failures", "downtime", "loss"))
        yield ItemForecast(
            mode, asset, age, start.has_failed, shows_age(plant, mode), chance, is_exact, *harm
        )


def forecast(plants: Sequence[Plant], period: float, effort: Effort) -> Forecast:
    """`plants` are draws of one plant's uncertain inputs, or that plant alone."""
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
        list(_items(plants, simulator.layout, means, period)), used, lacking, down, demand, lost
    )
