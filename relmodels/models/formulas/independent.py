"""A plant whose items never wait for each other, by formulas.

Each item has its own chance of being down, and the gates combine those. A block stops at the rate
sum of (a part's rate of stops times the chance that it is critical). Given the time since a
group's common cause last struck, its items are independent too.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from relmodels.models.formulas.capacity import Spread
from relmodels.models.formulas.item_curves import Curves, Outage, Repaired, Tested, panels
from relmodels.models.lifetimes import gates
from relmodels.models.lifetimes.combining import vote_gate, with_hazard_factor
from relmodels.models.lifetimes.counting_gates import Consecutive
from relmodels.models.lifetimes.distributions import is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array
from relmodels.models.outcomes.outcome import CURVE_STEPS, NoFormulaError, Period
from relmodels.models.plant.description import Plant
from relmodels.models.plant.features import Feature, common_test_period, features_of
from relmodels.models.structure import arrangements
from relmodels.models.structure.decision_diagram import network_gate
from relmodels.models.structure.nodes import (
    Block,
    Component,
    Node,
    Part,
    children,
    component_names,
    item_counts,
    walk,
)
from relmodels.models.structure.shared_parts import sharing_in

_IN_ANY_PERIOD = {
    Feature.OUTPUT,
    Feature.REPAIR,
    Feature.REPAIRED_REDUNDANCY,
    Feature.COMMON_CAUSE,
    Feature.TEST,
}
SUPPORTED: dict[Period, set[Feature]] = {
    "horizon": _IN_ANY_PERIOD | {Feature.AGE, Feature.TESTS_WITHOUT_COMMON_PERIOD},
    "long_run": _IN_ANY_PERIOD
    | {
        Feature.AGE_REPLACEMENT,
        Feature.NEARLY_FIXED_LIFE,
        Feature.DEMAND_FROM_A_GIVEN_START,
    },
}
AS_A_BLOCK = "block"  # In place of a cause: what passes through a block to its parts.
_MAX_TESTS, _MAX_CELLS, _MAX_EDGES = 3000, 20_000_000, 5000
_SELDOM_DOWN = 0.01  # Then it hardly matters how far on a repair is when a common cause strikes.
_NARROW = 0.5  # Where the sd is a smaller share of the mean, failures come in waves.
_CLOSING_IN = 3.0 ** -np.arange(-4, 20)  # On a corner, in standard deviations of the life.
_NEGLECTED_FAILURES = 1e-5  # As a share of the first ones.
_Attribution: TypeAlias = dict[tuple[str, str], Array]
# Each common cause in force, with the axis that runs over the times since it struck.
_Groups: TypeAlias = tuple[tuple[str, int], ...]


class Stops(NamedTuple):
    """The chance of being down, the rates of stops, and the first by (component, cause).

    The last axis runs over the times.
    """

    down: Array
    unplanned: Array
    planned: Array
    attribution: _Attribution


def _start_of_failures(life: Lifetime, horizon: float) -> float:
    """A time before which hardly any of the horizon's failures come. Early failures need it."""
    share = max(1e-4 * life.risk(horizon), 1e-300)
    return float(max(life.quantile(share), 1e-30 * horizon))


def _steps_through_waves(life: Lifetime, horizon: float) -> Array:
    """Items that start together fail in waves, which fade over (mean / sd)^2 / 2 lives.

    The steps are powers of two, so that those of many components coincide.
    """
    mean, sd = life.mean(), life.sd()
    if sd >= _NARROW * mean:
        return np.zeros(0)
    step, end = 2 ** np.floor(np.log2(sd)), min(mean * (2 + (mean / sd) ** 2), horizon)
    if end / step > _MAX_EDGES:
        raise NoFormulaError
    return np.arange(0, end, step)


def _steps_about_corners(life: Lifetime, outage: Outage | None, horizon: float) -> Array:
    """The density jumps or bends at a corner, and the item's repairs and second lives echo that.

    The steps close in on each corner for as long as the density still changes enough to matter.
    Where it grows without bound, the echoes are too sharp for the lattice of `Repaired`.
    """
    corners = life._corners[life._corners < horizon]
    if not corners.size:
        return corners
    offsets = np.outer([-1, 1], min(life.sd(), horizon) * _CLOSING_IN)
    times = (corners[:, None, None] + offsets).clip(0)
    matters = _NEGLECTED_FAILURES * life.risk(horizon)
    densities = np.diff(life.risk(times)) / np.diff(offsets)
    errors = np.abs(np.diff(densities) * offsets[:, 1:-1])
    is_unbounded = densities[..., -1] > 1.2 * densities[..., -8] + 1e-3 / life.sd()
    if is_unbounded.any():
        raise NoFormulaError
    steps = np.append(corners, times[..., 1:-1][errors > matters])
    if outage is None:
        return steps
    second = np.add.outer(corners, corners).ravel()
    return np.concatenate(
        [steps, *(np.add.outer(c, outage.edges).ravel() for c in (corners, second))]
    )


class Independent:
    """The plant at the `times` of a quadrature over the period. May raise NoFormulaError."""

    def __init__(self, plant: Plant, period: Period) -> None:
        if period == "long_run":
            plant = plant.as_new()
        if not features_of(plant) <= SUPPORTED[period]:
            raise NoFormulaError
        self.plant, self.period, self.state = plant, period, plant.used_states[0]
        self.relative_error = 0.0  # What the formulas neglect. It grows as they are applied.
        self.top = plant.system.aged_tops[self.state]
        self.tasks = {(task.component, task.kind): task for task in plant.tasks}
        self.causes = {
            c.component: c
            for c in plant.system.causes
            if c.beta and c.component in plant.components
        }
        self.sharing, self.curves, self.stops = (
            sharing_in(self.top),
            cache(self._curves),
            cache(self._stops),
        )
        self._since_shock = cache(self._find_since_shock)
        self.checkpoints, self.edges = self._edges()
        self.times, self.weights = panels(self.edges, 4 if self.edges.size > 2 else 1)

    @cached_property
    def counts(self) -> Mapping[str, int]:
        return item_counts(self.top)

    def outage(self, name: str) -> Outage | None:
        maintenance = self.plant.maintenance_of(name)
        if maintenance.repair is None:
            return None
        return Outage(
            maintenance.repair,
            self.plant.crews[maintenance.crew].call_out if maintenance.crew else 0,
        )

    def _edges(self) -> tuple[Array, Array]:
        """The checkpoints of the outcome, and times between which all curves are smooth."""
        tests = [task for task in self.tasks.values() if task.kind == "test"]
        if self.period == "horizon":
            checkpoints = np.linspace(0, self.plant.horizon or 0, CURVE_STEPS + 1)
            outages = filter(None, map(self.outage, self.counts))
            first = min(
                [checkpoints[1] * 1e-3, *(outage.mean / 8 for outage in outages if outage.mean)]
            )
            items = [node for node in walk(self.top) if isinstance(node, Component)]
            lives = [self.life(item) for item in items]
            first = min([first, *(_start_of_failures(life, checkpoints[-1]) for life in lives)])
            edges = [
                checkpoints,
                np.geomspace(first, checkpoints[-1], int(3 * np.log(checkpoints[-1] / first))),
            ]
            edges += [_steps_through_waves(life, checkpoints[-1]) for life in lives]
            about_corners = [
                _steps_about_corners(life, self.outage(item.name), checkpoints[-1])
                for item, life in zip(items, lives, strict=True)
            ]
            edges.append(np.unique(np.concatenate(about_corners)))
            if edges[-1].size > _MAX_EDGES:
                raise NoFormulaError
        elif tests:
            length = common_test_period(self.plant)
            checkpoints = max(task.start for task in tests) + np.array([0, length])
            edges = [checkpoints]
        else:
            return np.array([0.0, 1.0]), np.array([0.0, 1.0])
        for task in tests:
            if checkpoints[-1] / task.interval > _MAX_TESTS:
                raise NoFormulaError
            outage = self.outage(task.component)
            after = np.append(outage.edges if outage else 0, task.interval / 2)
            moments = np.arange(task.start, checkpoints[-1], task.interval)
            edges.append((moments[:, None] + after[after < task.interval]).ravel())
        every = np.unique(np.concatenate(edges).clip(checkpoints[0], checkpoints[-1]))
        return checkpoints, every[np.diff(every, prepend=-np.inf) > 1e-12 * checkpoints[-1]]

    def life(self, component: Component, share: float = 1.0, level: int | None = None) -> Lifetime:
        distribution = self.plant.system.life_ahead(
            component, level or self.plant.level, self.state
        )
        return with_hazard_factor(distribution, component.hazard_factor * share)

    def _curves(self, component: Component, share: float = 1.0) -> Curves:
        life, outage, times = self.life(component, share), self.outage(component.name), self.times
        from_new = self.period == "horizon"
        if outage is None:
            return (
                Curves(life.risk(times), life.density(times))
                if from_new
                else Curves(1 + 0 * times, 0 * times)
            )
        if test := self.tasks.get((component.name, "test")):
            return self._tested_curves(Tested(life, outage, test))
        if from_new:
            return Repaired(life, outage).from_new(times)
        steady = Repaired(life, outage).long_run(self.tasks.get((component.name, "replace")))
        return Curves(*(curve + 0 * times for curve in steady))

    def _tested_curves(self, tested: Tested) -> Curves:
        """Early failures make their rate too steep to integrate. So within each panel it is
        scaled to add up to the growth in the chance of a hidden failure."""
        curves_at = tested.from_new if self.period == "horizon" else tested.long_run
        curves = curves_at(self.times)
        if is_exponential(tested.life):
            return curves
        inset = 1e-7 * np.diff(self.edges) + 1e-14 * self.edges[1:]
        starts, ends = curves_at(self.edges[:-1] + inset), curves_at(self.edges[1:] - inset)
        # A panel takes over from the one before, unless a test has revealed all between them.
        before = np.minimum(starts.hidden, np.append(np.inf, np.asarray(ends.hidden)[:-1]))
        growth = np.maximum(ends.hidden - before, 0)
        rates = curves.failures.reshape(growth.size, -1)
        integrals = (rates * self.weights.reshape(rates.shape)).sum(axis=1)
        factors = np.divide(growth, integrals, out=np.ones(growth.size), where=integrals > 0)
        return curves._replace(failures=(rates * factors[:, None]).ravel())

    def _shock_rate(self, name: str) -> float:
        members = (n for n in walk(self.top) if isinstance(n, Component) and n.name == name)
        return float(max(self.causes[name].beta / self.life(member).mean() for member in members))

    def _neglect(self, share_in_repair: float) -> None:
        """A common cause is taken to start a repair anew, though it spares an item in repair."""
        if share_in_repair > _SELDOM_DOWN:
            raise NoFormulaError
        self.relative_error = max(self.relative_error, share_in_repair)

    def _find_since_shock(self, component: Component) -> tuple[Array, Curves]:
        """Chances of how lately the cause struck, and the item's curves given each.

        The one before last is for long ago or never. The last has no chance: it is just after.
        """
        name, times = component.name, self.times
        share, outage = self.causes[name].own_share, self.outage(name)
        life, base, rate = (
            self.life(component, share),
            self.curves(component, share),
            self._shock_rate(name),
        )
        if outage is None or not is_exponential(life):
            raise NoFormulaError
        elapsed = times if self.period == "horizon" else np.inf + times
        ones = np.ones((1, times.size))
        if test := self.tasks.get((name, "test")):
            tested = Tested(life, outage, test)
            if outage.lasts(np.array(test.interval)) > 1e-6:
                raise NoFormulaError
            self._neglect(outage.mean / test.interval)
            number, since = tested.last_test(times)
            before = np.where(
                (number > 0) | (self.period == "long_run"),
                test.interval,
                np.where(number == 0, test.start, 0),
            )
            chances = np.array(
                [-np.expm1(-rate * since), -np.exp(-rate * since) * np.expm1(-rate * before)]
            )
            repair, hidden, failures = tested.after_repair(1, since)
            recent = [
                np.vstack(pair)
                for pair in ((0 * ones, repair), (0 * ones, failures), (ones, hidden))
            ]
        else:
            if outage.call_out or not is_exponential(outage.repair):
                self._neglect(outage.mean / self.life(component).mean())
            edges = np.append(outage.edges, 2 * outage.edges[-1])
            since, widths = (values.T for values in panels(np.minimum(edges, elapsed[:, None]), 4))
            chances, grid = rate * np.exp(-rate * since) * widths, np.unique(panels(edges, 12)[0])
            anew = Repaired(life, outage).from_new(grid).repair if outage.mean else 0 * grid
            down = outage.lasts(since) + outage.after(lambda t: np.interp(t, grid, anew), since)
            recent = [down, (1 - down).clip(0) / life.mean(), 0 * down]
        last = [ones, 0 * ones, 0 * ones]
        curves = (
            np.vstack([r, b * ones, z]) for r, b, z in zip(recent, base[:3], last, strict=True)
        )
        return np.vstack([chances, 1 - chances.sum(axis=0), 0 * ones]), Curves(*curves)

    def flows(self, component: Component) -> Curves:
        """One item's curves, with the failures that a common cause adds."""
        if component.name not in self.causes:
            return self.curves(component)
        chances, given = self._since_shock(component)
        repair, failures, hidden = ((chances * curve).sum(axis=0) for curve in given[:3])
        return Curves(
            repair, failures + self._shock_rate(component.name) * (1 - repair - hidden), hidden
        )

    def _leaf(self, component: Component, groups: _Groups) -> Stops:
        name, axes = component.name, dict(groups)
        if name in axes:
            given = self._since_shock(component)[1]
            shape = (-1, *[1] * (axes[name] - 1), self.times.size)
            curves = Curves(*(np.reshape(values, shape) for values in given[:3]))
        elif name in self.causes:
            raise NoFormulaError  # Some of its items lie outside the group.
        else:
            curves = self.curves(component)
        outage = self.outage(name)
        called = outage.call_out / outage.mean if outage and outage.mean else 0.0
        parts = {"repair": curves.repair * (1 - called), "waiting_for_crew": curves.repair * called}
        parts |= {"unseen": np.asarray(curves.hidden), "planned": np.asarray(curves.planned)}
        attribution = {(name, cause): values for cause, values in parts.items() if values.any()}
        taken_out = np.asarray(curves.replacements) * np.any(curves.planned)
        return Stops(curves.down, curves.failures, taken_out, attribution)

    def _gate(self, block: Block) -> tuple[gates.Gate, list[Node]]:
        if self.sharing.ties(block):
            return self.sharing.diagram(block)
        counts, nodes = [part.copies for part in block.parts], list(children(block))
        match arrangement := block.arrangement:
            case arrangements.Consecutive(k):
                return Consecutive(k, counts), nodes
            case arrangements.Network():
                links: list[Node] = [
                    Block("", arrangements.Parallel(), (Part(p.node, p.copies),))
                    for p in block.parts
                ]
                return network_gate(tuple(part.link for part in block.parts)), links
            case _:
                return vote_gate(arrangements.needed(arrangement, block.size), counts), nodes

    def _block(self, block: Block, groups: _Groups, pending: tuple[str, ...]) -> Stops:
        """Its downtime goes to its parts by the chance that each is down and critical."""
        gate, inputs = self._gate(block)
        parts = [self.stops(node, groups, pending) for node in inputs]
        shape = np.broadcast_shapes(*(part.down.shape for part in parts))
        if np.prod(shape) * (gate.width + len(parts)) > _MAX_CELLS:
            raise NoFormulaError
        hazards = [
            np.broadcast_to(np.clip(-np.log1p(-p.down.clip(0, 1)), 1e-100, 36), shape)
            for p in parts
        ]
        total, slopes = gate.differentiate(hazards)
        down, attribution = (
            -np.expm1(-total),
            defaultdict[tuple[str, str], Array](lambda: np.zeros(())),
        )
        critical = [
            np.nan_to_num(s * np.exp(h - total)) for s, h in zip(slopes, hazards, strict=True)
        ]
        pairs = list(zip(critical, parts, strict=True))
        share = np.nan_to_num(down / sum(chance * part.down for chance, part in pairs), posinf=0)
        for chance, part in pairs:
            for key, values in part.attribution.items():
                attribution[key] = attribution[key] + values * chance * share
        attribution[block.name, AS_A_BLOCK] = down
        alive = down < 1 - 1e-12  # The cap on the hazards must not let a dead block stop again.
        unplanned, planned = (alive * sum(c * part[i] for c, part in pairs) for i in (1, 2))
        return Stops(
            np.where(down < 1e-90, 0, down),
            np.asarray(unplanned),
            np.asarray(planned),
            dict(attribution),
        )

    def _stops(self, node: Node, groups: _Groups, pending: tuple[str, ...]) -> Stops:
        """`pending` groups began above. Each is mixed at the lowest node that holds it whole."""
        held = set(component_names(node)) if self.causes else set()
        begun = {name for name, _ in groups} | {*pending}
        beginning = (
            n for n, cause in self.causes.items() if cause.within == node.name and n not in begun
        )
        pending = tuple(n for n in (*pending, *beginning) if n in held)
        for name in pending:
            inner = [p for p in getattr(node, "parts", ()) if name in component_names(p.node)]
            if (
                isinstance(node, Block)
                and len(inner) == 1 == inner[0].copies
                and not self.sharing.ties(node)
            ):
                continue
            return self._mixed(node, name, groups, tuple(n for n in pending if n != name))
        if isinstance(node, Block):
            return self._block(node, groups, pending)
        return (
            self._leaf(node, groups)
            if isinstance(node, Component)
            else self.stops(children(node)[0], groups, pending)
        )

    def _mixed(self, node: Node, name: str, groups: _Groups, pending: tuple[str, ...]) -> Stops:
        axis = len(groups) + 1
        given = self.stops(node, (*groups, (name, axis)), pending)
        member = next(n for n in walk(node) if isinstance(n, Component) and n.name == name)
        chances = self._since_shock(member)[0].reshape(-1, *[1] * (axis - 1), self.times.size)

        def mean(values: Array) -> Array:
            return np.asarray((chances * values).sum(axis=0))

        down = mean(given.down)
        struck = self._shock_rate(name) * np.maximum(given.down[-1] - down, 0)
        attribution = {key: mean(values) for key, values in given.attribution.items()}
        return Stops(down, mean(given.unplanned) + struck, mean(given.planned), attribution)

    def top_stops(self) -> Stops:
        whole = tuple(name for name, cause in self.causes.items() if cause.within is None)
        with np.errstate(all="ignore"):
            return self.stops(self.top, (), whole)

    def share_down(self, block: Block) -> Array:
        """Of a block on its own. A common cause that begins above it still strikes within it."""
        inner = {node.name for node in walk(block)}
        reaching = tuple(name for name, cause in self.causes.items() if cause.within not in inner)
        with np.errstate(all="ignore"):
            return self.stops(block, (), reaching).down

    def planned_down(self, node: Node) -> Array:
        """The chance that planned work alone stops the node."""
        if not any((name, "replace") in self.tasks for name in component_names(node)):
            return 0 * self.times
        if isinstance(node, Component):
            return np.asarray(self.curves(node).planned + 0 * self.times)
        if not isinstance(node, Block):
            return self.planned_down(children(node)[0])
        gate, inputs = self._gate(node)
        hazards = [np.maximum(-np.log1p(-self.planned_down(part)), 1e-100) for part in inputs]
        with np.errstate(all="ignore"):
            return np.asarray(-np.expm1(-gate.combine(hazards)))

    def spread(self, component: Component) -> Spread:
        """The chance of each of the item's capacities."""
        carried = self.plant.maintenance_of(component.name).capacities[self.plant.level - 1 :] or (
            np.inf,
        )
        outage, life = self.outage(component.name), self.life(component)
        at_least = [1 - self.curves(component).down]
        for level in (
            range(self.plant.level + 1, self.plant.level + len(carried))
            if len({*carried}) > 1
            else ()
        ):
            state = self.life(component, level=level)
            if outage is None:
                chance = state.reliability(
                    self.times if self.period == "horizon" else np.inf + self.times
                )
            elif self.period == "horizon":
                chance = Repaired(life, outage).lasting(state, self.times)
            else:
                chance = state.mean() / Repaired(life, outage).cycle
            at_least.append(np.minimum(chance, at_least[-1]))
        capacities, place = np.unique(carried[: len(at_least)], return_inverse=True)
        chances = np.zeros((capacities.size, self.times.size))
        np.add.at(chances, place, -np.diff(at_least, axis=0, append=0))
        return Spread(capacities, chances)
