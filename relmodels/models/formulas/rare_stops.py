"""The first stop of a repaired plant in which some redundant blocks seldom stop.

Such a block would take too long to simulate. If it is in series with the rest and independent of
it, it is solved apart: its stops are nearly a Poisson process, so R(t) = exp(-expected stops by t).
The expected stops come from the formulas over time, and so follow the items' ages.

That is wrong by about the chance that one stop is soon followed by another. The chance is worked
out for each block, and the figures carry it as the bound on their error.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relmodels.errors import ConvergenceError
from relmodels.models.formulas.independent import Independent
from relmodels.models.lifetimes.combining import series
from relmodels.models.lifetimes.distributions import Exponential, is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.tabulated import Interpolated
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.outcomes.first_stop import FirstStop
from relmodels.models.outcomes.outcome import NoFormulaError
from relmodels.models.plant import time_scales
from relmodels.models.plant.description import Money, Plant
from relmodels.models.plant.features import Feature, crews_with_queue, features_of
from relmodels.models.structure.arrangements import Series
from relmodels.models.structure.failure_modes import split_key
from relmodels.models.structure.nodes import Block, Component, Node, Part, item_counts, walk
from relmodels.models.structure.shared_parts import sharing_in

# Of one block. Standby, queues and the like rule out only the blocks that use them.
SUPPORTED = {Feature.REPAIR, Feature.REPAIRED_REDUNDANCY, Feature.COMMON_CAUSE, Feature.TEST}
_SOLVED = "\0solved apart"
_GREATEST_BOUND = 0.2  # The bound holds to first order, so a greater one is no bound.
_FEWEST_STOPS = 1000  # A simulation that cannot afford so many serves worse than a rough formula.
_CURVE_POINTS = 60
_ALL_FAILED = 200  # A cumulative hazard.


class SolvedBlock(NamedTuple):
    """`error` is the share by which its cumulative hazard may be off."""

    life: Lifetime
    copies: int
    error: float


def _series_parts(plant: Plant, node: Node, copies: int = 1) -> Iterator[Part]:
    """With nested series opened, except those whose copies are groups of a common cause."""
    is_group = any(cause.within == node.name for cause in plant.system.causes)
    if isinstance(node, Block) and isinstance(node.arrangement, Series) and not is_group:
        for part in node.parts:
            yield from _series_parts(plant, part.node, copies * part.copies)
    else:
        yield Part(node, copies)


def _with_top(plant: Plant, top: Node) -> Plant:
    """Only what bears on the first stop: before it the plant is never down."""
    names = item_counts(top)
    return replace(
        plant,
        system=replace(plant.system, tops=dict.fromkeys(plant.system.tops, top)),
        maintenance={
            key: kind._replace(capacities=())
            for key, kind in plant.maintenance.items()
            if split_key(key)[0] in names
        },
        tasks=[task for task in plant.tasks if task.component in names],
        ageing_while_down=True,
        demands={},
        default_demands={},
        supplies={},
        demand_profile=None,
        money=Money(),
    )


def _time_at_risk(block: Plant, mean_stop: float) -> float:
    """How long after a stop the block stays so weak that one more failure could stop it again.

    That is the longest outage at most. If m items were down in the stop, it lasts 1 / m of an
    outage, and the first of the other m - 1 is back within twice that.
    """
    longest, shortest = 0.0, np.inf
    tests = {task.component: task.interval for task in block.tasks}
    for name in block.components:
        maintenance = block.maintenance_of(name)
        assert maintenance.repair is not None
        wait = tests.get(name, 0) + (
            block.crews[maintenance.crew].call_out if maintenance.crew else 0
        )
        longest = max(longest, time_scales.memory_of(maintenance.repair) + wait)
        shortest = min(shortest, maintenance.repair.mean())
    return longest * min(1, 2 * mean_stop / shortest) if shortest else longest


def _chance_of_another_failure(block: Plant, within: float) -> float:
    """That any item fails within that time, at the age at which this is likeliest."""
    chance = 0.0
    for name, life in time_scales.hardest_lives(block).items():
        ages = life.quantile(np.linspace(0, 0.95, 20))
        likeliest = (life.risk(ages + within) - life.risk(ages)).max()
        # Items whose lives vary little meet again in several lives to come.
        chance += block.item_counts[name] * likeliest * max(1, life.mean() / life.sd())
    return float(chance)


def _life_from_stops(block: Plant, steady_rate: float) -> Lifetime:
    """Its cumulative hazard is the expected number of stops from new."""
    settled = time_scales.settling_time(block)
    items = Independent(replace(block, horizon=settled), "horizon")
    stops = np.cumsum(items.top_stops().unplanned * items.weights)
    early = np.geomspace(settled * 1e-4, settled, _CURVE_POINTS)
    counts = np.interp(early, np.cumsum(items.weights), stops)
    late = settled + np.geomspace(settled, settled + _ALL_FAILED / steady_rate, _CURVE_POINTS)
    times = np.append(early, late)
    counts = np.append(counts, counts[-1] + steady_rate * (late - settled))
    rising = np.diff(counts, prepend=0) > 1e-9 * counts + 1e-300
    return Interpolated(np.log(times[rising]), np.log(counts[rising]))


def _long_run(block: Plant) -> tuple[float, float]:
    """The rate of unplanned stops, and the share of time down."""
    items = Independent(block, "long_run")
    stops, weights = items.top_stops(), items.weights / items.weights.sum()
    return float(stops.unplanned @ weights), float(stops.down @ weights)


class RareStops:
    """The plant as the blocks that are `solved` apart, in series with the `rest`."""

    def __init__(self, plant: Plant, effort: Effort) -> None:
        self.plant, self.effort = plant, effort
        self.solved: list[SolvedBlock] = []
        self.rest: list[Part] = []
        # Switching ties all blocks together, and a planned stop of one hides a failure of another.
        if (
            plant.switches
            or not plant.is_repaired
            or plant.shutdowns
            or plant.buffers
            or any(task.duration or task.inspection for task in plant.tasks)
        ):
            return
        self._top, self._queues = plant.system.tops[plant.used_states[0]], crews_with_queue(plant)
        for part in _series_parts(plant, self._top):
            if block := self._solved(part):
                self.solved.append(block)
            else:
                self.rest.append(part)

    def _stands_apart(self, part: Part) -> bool:
        """Whether it is a repaired block that shares no item, crew or common cause with others."""
        plant, counts = self.plant, item_counts(part.node)
        if isinstance(part.node, Component) or not sharing_in(self._top).independent(part.node):
            return False
        # Taken apart, each block would begin with the component's first asset.
        assets = plant.system.start.assets
        if any(counts[name] < plant.item_counts[name] for name in counts.keys() & assets.keys()):
            return False
        for maintenance in (mode.maintenance for name in counts for mode in plant.modes_of(name)):
            if maintenance.repair is None or maintenance.crew in self._queues:
                return False
        blocks = {node.name for node in walk(part.node)}
        return all(
            cause.within in blocks or counts[name] == plant.item_counts[name]
            for cause in plant.system.causes
            if counts.keys() & set(cause.members)
            for name in cause.members
        )

    def _solved(self, part: Part) -> SolvedBlock | None:
        """None if no formula serves, or if a simulation would be the more precise."""
        if not self._stands_apart(part):
            return None
        block = _with_top(self.plant, part.node)
        features = features_of(block)
        if Feature.REPAIRED_REDUNDANCY not in features or not features <= SUPPORTED:
            return None
        try:
            rate, down = _long_run(block)
            rate = max(rate, 1e-100 * time_scales.failure_rate(block))
            ageing = (x for x in time_scales.hardest_lives(block).values() if not is_exponential(x))
            memory = max(map(time_scales.memory_of, ageing), default=0.0)
            error = _chance_of_another_failure(block, _time_at_risk(block, down / rate))
            error += rate * memory
            affordable_stops = self.effort.events * rate / time_scales.event_rate(block, None)
            sampling_error = 2 / np.sqrt(affordable_stops)
            if error > max(self.effort.precision, sampling_error) or (
                error > _GREATEST_BOUND and affordable_stops > _FEWEST_STOPS
            ):
                return None
            return SolvedBlock(_life_from_stops(block, rate), part.copies, min(error, 1.0))
        except (NoFormulaError, ConvergenceError):
            return None

    @cached_property
    def reduced_plant(self) -> Plant:
        """The plant with one item, which is not repaired, in place of the solved blocks."""
        life = series(*((block.life, block.copies) for block in self.solved))
        plant = _with_top(self.plant, Block("", Series(), (*self.rest, Part(Component(_SOLVED)))))
        distributions = {**plant.system.distributions, (_SOLVED, plant.level, ""): life}
        return replace(
            plant, system=replace(plant.system, distributions=distributions), renovation=None
        )

    def _hazard_error(self, time: float) -> float:
        return float(sum(b.error * b.copies * b.life.cumulative_hazard(time) for b in self.solved))

    def with_bounds(self, stop: FirstStop, risk: float) -> FirstStop:
        """The reduced plant's first stop, widened by what the solved blocks may be off."""
        mean_share = risk_time_share = 0.0
        if stop.mean and stop.life:
            spread = time_scales.memory_of(stop.life) / (2 * stop.life.mean())
            mean_share = self._hazard_error(stop.mean.value) * spread
        if stop.risk_time:
            time, level = stop.risk_time.value, -np.log1p(-risk)
            # With early failures the risk grows slowly, so an error in it moves the time further.
            shape = min(time * stop.life.hazard(time) / level, 1) if stop.life else 0.5
            risk_time_share = self._hazard_error(time) / level / shape
        if max(mean_share, risk_time_share) > _GREATEST_BOUND:
            return stop.as_approximate(
                "a stop is too rare to be simulated, and the formula's error has no bound"
            )
        return stop.widened(
            mean_share * stop.mean.value if stop.mean else 0.0,
            risk_time_share * stop.risk_time.value if stop.risk_time else 0.0,
        )


def life_at_steady_rate(plant: Plant) -> Lifetime | None:
    """The last resort: as if stops came at their long-run rate from the start."""
    is_from_records = plant.system.start.is_from_records
    if is_from_records or any(
        plant.maintenance_of(name).repair is None for name in plant.components
    ):
        return None
    try:
        rate, _ = _long_run(plant)
    except (NoFormulaError, ConvergenceError):
        return None
    return Exponential(rate=rate) if rate > 0 else None
