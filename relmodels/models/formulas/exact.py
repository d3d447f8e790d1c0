"""The outcome of a plant with independent items: totals over the period, and who causes them."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from relmodels.models.formulas.capacity import Capacities, Spread
from relmodels.models.formulas.equivalent_items import by_mode, with_equivalent_items
from relmodels.models.formulas.independent import AS_A_BLOCK, Independent
from relmodels.models.formulas.item_curves import Curves
from relmodels.models.formulas.stop_lengths import StopTime, stop_time
from relmodels.models.numerics import Array
from relmodels.models.outcomes.estimates import Method
from relmodels.models.outcomes.outcome import (
    BlockUse,
    ComponentUse,
    CrewUse,
    Details,
    ModeUse,
    NoFormulaError,
    Outcome,
    Period,
    StockUse,
)
from relmodels.models.outcomes.statistics import TOTALS, Cause
from relmodels.models.plant.description import MEETS_DEMAND, Plant
from relmodels.models.structure.nodes import (
    Block,
    Component,
    Node,
    blocks_to_report,
    children,
    component_names,
    item_versions,
    walk,
)

_MAX_ATTRIBUTED_NODES = 300  # Each takes a convolution of its own.


class _Solution:
    def __init__(self, plant: Plant, period: Period) -> None:
        plant = plant.as_new() if period == "long_run" else plant
        self.as_given = plant
        self.plant = with_equivalent_items(plant) if period == "long_run" else plant
        self.items = Independent(self.plant, period)
        self.stops = self.items.top_stops()
        self.flows = [
            (kind, count, self.items.flows(kind))
            for kind, count in item_versions(self.items.top).items()
        ]

    def mean(self, values: Array | float) -> float:
        return float(np.sum(values * self.items.weights) / self.items.weights.sum())

    @cached_property
    def demands(self) -> tuple[Array, Array]:
        """Each level, and its share of the time."""
        shares = defaultdict[float, float](float)
        for state in self.plant.used_states:
            shares[self.plant.demand_in(state)] += self.plant.shares[state]
        return np.array(list(shares)), np.array(list(shares.values()))

    @cached_property
    def spread(self) -> Spread:
        return Capacities(self.items.top, self.items.spread).of(self.items.top)

    def _lost_and_short(self, spread: Spread) -> tuple[Array, Array]:
        (levels, shares), carried = self.demands, np.append(0, spread.capacities)[:, None]
        chances, short = np.vstack([spread.down, spread.chances]), carried < levels * MEETS_DEMAND
        return np.where(short, levels - carried, 0) @ shares @ chances, short @ shares @ chances

    def _repairs(self, name: str, curves: Curves) -> Array:
        """One item's rate of them. A failure after the horizon's last test is never repaired."""
        if self.plant.maintenance_of(name).repair is None:
            return np.zeros(self.items.times.size)
        if (name, "test") in self.items.tasks and self.items.period == "horizon":
            return np.where(self.items.times < self._tests(name).max(initial=0), curves.failures, 0)
        return curves.failures

    @cached_property
    def stop_time(self) -> StopTime:
        down = defaultdict[str, float](float)
        failures = defaultdict[str, float](float)
        for kind, count, curves in self.flows:
            down[kind.name] += count * self.mean(curves.down)
            failures[kind.name] += count * self.mean(curves.failures)
        lengths = {name: time / (failures[name] or np.inf) for name, time in down.items()}
        return stop_time(self.items, self.stops, lengths)

    def _rates(self) -> dict[str, Array]:
        plant, stops, none = self.plant, self.stops, 0 * self.items.times
        rates = dict.fromkeys(TOTALS, none)
        rates |= {
            "down": stops.down,
            "planned_down": self.items.planned_down(self.items.top),
            "unplanned": stops.unplanned,
            "stops": stops.unplanned + stops.planned,
            "stop_time": self.stop_time.rates,
        }
        for kind, count, curves in self.flows:
            maintenance = plant.maintenance_of(kind.name)
            repairs, replacements = (
                count * self._repairs(kind.name, curves),
                count * curves.replacements,
            )
            rates["repairs"] = rates["repairs"] + maintenance.repair_cost * repairs
            if task := self.items.tasks.get((kind.name, "replace")):
                rates["planned"] = rates["planned"] + task.cost * replacements
            if maintenance.spare:
                price = plant.spares[maintenance.spare].price
                rates["parts"] = rates["parts"] + price * (repairs + replacements)
        if plant.has_output:
            rates["lost"], rates["short"] = self._lost_and_short(self.spread)
            rates["demand"] = none + self.demands[0] @ self.demands[1]
        return rates

    def _tests(self, name: str) -> Array:
        task = self.items.tasks[name, "test"]
        return np.arange(task.start, self.items.checkpoints[-1] * (1 - 1e-12), task.interval)

    def totals(self) -> Array:
        items, rates = self.items, self._rates()
        sums = np.cumsum([rates[name] * items.weights for name in TOTALS], axis=1)
        totals = np.pad(sums, ((0, 0), (1, 0)))[:, np.searchsorted(items.times, items.checkpoints)]
        for (name, kind), task in items.tasks.items():
            if kind == "test":
                done = items.checkpoints / task.interval
                if items.period == "horizon":
                    passed = np.searchsorted(self._tests(name), items.checkpoints * (1 - 1e-12))
                    done = passed.astype(float)
                totals[TOTALS.index("planned")] += task.cost * items.counts.get(name, 0) * done
        return totals.T[None]

    def _losses(self) -> dict[str, float]:
        """Each block passes its loss on in proportion to what each part would save if perfect."""
        top, weights = self.items.top, self.items.weights / self.items.weights.sum()
        nodes = list(walk(top))
        if len(nodes) > _MAX_ATTRIBUTED_NODES:
            raise NoFormulaError

        def leaf(component: Component) -> Spread:
            spread = self.items.spread(component)
            return Spread(spread.capacities, spread.chances @ weights[:, None])

        typical = Capacities(top, leaf)
        lost, saved = self._lost_and_short(typical.of(top))[0][0], {}
        for node in nodes[:-1]:
            perfect = Spread(np.array([self.plant.new_capacity(node)]), np.ones((1, 1)))
            saved[node] = max(
                lost - self._lost_and_short(typical.of(top, {node: perfect}))[0][0], 0
            )
        of_equipment = self.mean(self._lost_and_short(self.spread)[0]) - self._bottleneck
        shares = defaultdict[Node, float](float, {top: max(of_equipment, 0)})
        losses = defaultdict[str, float](float)
        named_blocks = set(blocks_to_report(top))
        for node in reversed(nodes):
            parts = list(dict.fromkeys(children(node)))
            for part in parts:
                shares[part] += (
                    shares[node] * saved[part] / (sum(map(saved.__getitem__, parts)) or 1)
                )
            if isinstance(node, Component) or node in named_blocks:
                losses[node.name] += shares[node]
        return losses

    @cached_property
    def _bottleneck(self) -> float:
        """What even the new plant loses."""
        if not self.plant.has_output:
            return 0.0
        new = Spread(np.array([self.plant.new_capacity(self.items.top)]), np.ones((1, 1)))
        return float(self._lost_and_short(new)[0][0])

    def _bottlenecks(self) -> dict[tuple[str, ...], float]:
        if self._bottleneck <= 0:
            return {}
        return {self.plant.limiting_parts(self.items.top): self._bottleneck}

    def _cause_shares(self, name: str) -> dict[str, float]:
        """Of the time for which the component's items are out."""
        outage, times = self.items.outage(name), defaultdict[str, float](float)
        called = outage.call_out / outage.mean if outage and outage.mean else 0.0
        for kind, count, curves in self.flows:
            if kind.name == name:
                times["repair"] += count * self.mean(curves.repair) * (1 - called)
                times["waiting_for_crew"] += count * self.mean(curves.repair) * called
                times["unseen"] += count * self.mean(curves.hidden)
                times["planned"] += count * self.mean(curves.planned)
        total = sum(times.values())
        shares = {cause: time / total for cause, time in times.items()} if total else {"repair": 1}
        return defaultdict(float, shares)

    def _loss_causes(self, losses: Mapping[str, float]) -> dict[str, float]:
        causes = {cause.name: 0.0 for cause in Cause}
        for name in filter(losses.__contains__, self.plant.components):
            for cause, share in self._cause_shares(name).items():
                causes[cause] += share * losses[name]
        return causes

    def _capacity(self) -> tuple[Array, Array]:
        """Each capacity, and the chance of at least that."""
        grid, weights = np.union1d(0, self.spread.capacities), self.items.weights
        return grid, np.append(1, self.spread.at_least(grid[1:]) @ weights / weights.sum())

    def _blocks(
        self, losses: Mapping[str, float], modes: Mapping[str, Mapping[str, ModeUse]]
    ) -> dict[str, BlockUse]:
        """Where shared parts tie blocks together, the downtime through each is not known."""
        top, uses = self.items.top, {}
        is_tied = any(
            isinstance(node, Block) and self.items.sharing.ties(node) for node in walk(top)
        )
        for block in reversed(blocks_to_report(top)):
            try:
                down = self.mean(self.items.share_down(block))
            except NoFormulaError:
                down = np.nan
            through = self.stops.attribution.get((block.name, AS_A_BLOCK), np.nan if is_tied else 0)
            within = [use for name in component_names(block) for use in modes[name].values()]
            total = ModeUse(*np.sum(within, axis=0))
            downtime, loss = self.mean(through), losses.get(block.name, 0.0)
            uses[block.name] = BlockUse(
                down,
                downtime,
                loss,
                downtime * total.planned_downtime / (total.downtime or 1),
                loss * total.planned_loss / (total.loss or 1),
            )
        return uses

    def details(self) -> Details:
        plant, causes = self.plant, {cause.name: 0.0 for cause in Cause}
        failures, down, downtime, busy = (defaultdict[str, float](float) for _ in range(4))
        for (name, cause), chance in self.stops.attribution.items():
            if cause != AS_A_BLOCK:
                causes[cause] += self.mean(chance)
                downtime[name] += self.mean(chance)
        for kind, count, curves in self.flows:
            failures[kind.name] += count * self.mean(curves.failures)
            down[kind.name] += count * self.mean(curves.repair + curves.hidden)
            maintenance = plant.maintenance_of(kind.name)
            if maintenance.crew and maintenance.repair:
                busy[maintenance.crew] += count * self.mean(curves.repair + curves.planned)
        losses = self._losses() if plant.has_output else {}
        components = {
            name: ComponentUse(failures[name], down[name], downtime[name], losses.get(name, 0.0))
            for name in {**downtime, **failures}
        }
        crews = {
            n: CrewUse(busy[n] / crew.mean_size, crew.call_out) for n, crew in plant.crews.items()
        }
        spares = {name: StockUse(1.0, spare.stock, 0.0) for name, spare in plant.spares.items()}
        capacity = self._capacity() if plant.has_output else None
        modes = {name: by_mode(self.as_given, name, use) for name, use in components.items()}
        loss_causes = self._loss_causes(losses)
        for name, uses in modes.items():
            if (name, "replace") in self.items.tasks:  # Then it has one mode.
                [(mode, use)] = uses.items()
                uses[mode] = use._replace(
                    planned_downtime=self.mean(self.stops.attribution.get((name, "planned"), 0)),
                    planned_loss=use.loss * self._cause_shares(name)["planned"],
                )
        return Details(
            causes,
            components,
            crews,
            spares,
            capacity,
            modes,
            self._blocks(losses, modes),
            loss_causes | {"bottleneck": self._bottleneck},
            self._bottlenecks(),
        )


def exact_outcome(plant: Plant, period: Period, detailed: bool) -> Outcome:
    """Raises NoFormulaError where the items depend on each other."""
    solution = _Solution(plant, period)
    plain = solution.items.times.size == 1 and not solution.items.causes
    details = solution.details() if detailed else None
    method: Method = "exact" if plain else "numerical"
    outcome = Outcome(plant, method, solution.items.checkpoints, solution.totals(), details)
    outcome.relative_error = solution.items.relative_error
    outcome.stop_time_errors = solution.stop_time.error_below, solution.stop_time.error_above
    return outcome
