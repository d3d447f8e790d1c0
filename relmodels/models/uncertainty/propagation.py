"""Carries the uncertainty of the inputs to the results, with all samples as arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import special

from relmodels.errors import ModelError
from relmodels.models.lifetimes.composite import Mixture
from relmodels.models.lifetimes.distributions import Distribution
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array, Real
from relmodels.models.operation.process import Process, normalised
from relmodels.models.plant.description import Plant
from relmodels.models.plant.variation import Change, Turn
from relmodels.models.structure.builder import Builder, CheckingBuilder, LifeOfItem
from relmodels.models.structure.nodes import Block, Component, Node, component_names, walk
from relmodels.models.structure.system import DistributionKey, System
from relmodels.models.uncertainty.emulation import QuantileLifetime, log_quantiles
from relmodels.models.uncertainty.sampled_distributions import FitUncertainty

MAX_DIMENSIONS = 21_000  # Of SciPy's Sobol points.
MAX_DRAWS = 60_000_000
MAX_ERROR_FACTOR = 1000.0
Z_P95 = float(special.ndtri(0.95))


def check_size(inputs: int, samples: int) -> None:
    if inputs > MAX_DIMENSIONS or inputs * samples > MAX_DRAWS:
        raise ModelError(f"{inputs} uncertain inputs are too many for {samples} samples")


@dataclass(frozen=True)
class Uncertainties:
    """What is uncertain. `counts` are the logged transitions behind estimated probabilities."""

    error_factors: Mapping[DistributionKey, float]
    sojourn_factors: Sequence[float] = ()
    counts: Sequence[int] = ()
    repair_factor: float = 1.0
    fits: Mapping[DistributionKey, FitUncertainty] = field(default_factory=dict)
    repair_factors: Mapping[str, float] = field(default_factory=dict)


class Samples(NamedTuple):
    mean: Array
    risk_time: Array
    risk: Array


class _SampledBuilder(Builder):
    def __init__(self, distribution: LifeOfItem, standby: Callable[[Block], Lifetime]) -> None:
        super().__init__(distribution)
        self._standby = standby

    def waiting(self, block: Block) -> Lifetime:
        return self._standby(block)


class Propagation:
    """One set of draws, used for every scenario so that they can be compared."""

    def __init__(
        self, uncertainties: Uncertainties, process: Process | None, count: int, seed: int
    ) -> None:
        from scipy.stats import qmc

        self.uncertainties, self.process, self.count = uncertainties, process, count
        widths: dict[tuple[str, str], int] = {}
        # A component's first draw serves its error factors in all states. Each fit has its own.
        for (name, _, _), factor in uncertainties.error_factors.items():
            widths["component", name] = max(widths.get(("component", name), 0), int(factor > 1))
        self._columns: dict[DistributionKey, slice] = {}
        for key, uncertainty in uncertainties.fits.items():
            start = widths.get(("component", key[0]), 0)
            widths["component", key[0]] = start + uncertainty.width
            self._columns[key] = slice(start, start + uncertainty.width)
        for index, factor in enumerate(uncertainties.sojourn_factors):
            widths["sojourn", self._transition(index)] = int(factor > 1)
        if uncertainties.counts and process:
            for state, exits in zip(process.states, np.bincount(process.sources), strict=False):
                widths["transitions", state] = int(exits) if exits > 1 else 0
        widths["repair", "repair time"] = int(uncertainties.repair_factor > 1)
        widths |= {("repair", name): int(f > 1) for name, f in uncertainties.repair_factors.items()}
        widths = {key: width for key, width in widths.items() if width}
        total = sum(widths.values())
        check_size(total, count)
        points = qmc.Sobol(max(total, 1), rng=seed).random_base2((count - 1).bit_length())[:count]
        normal = special.ndtri(points + 2.0**-31)
        ends = np.cumsum(list(widths.values()))
        self.draws = {
            key: normal[:, end - width : end]
            for (key, width), end in zip(widths.items(), ends, strict=True)
        }
        self._fitted = {
            key: uncertainty.samples(self.draws["component", key[0]][:, self._columns[key]])
            for key, uncertainty in uncertainties.fits.items()
        }
        self._emulated: dict[tuple[object, ...], Array] = {}

    def _transition(self, index: int) -> str:
        assert self.process is not None
        source, target, *_ = self.process.transitions[index]
        return f"{self.process.states[source]} \N{RIGHTWARDS ARROW} {self.process.states[target]}"

    def _stretch(self, key: tuple[str, str], factor: float) -> Array:
        return factor ** (self.draws[key][:, 0] / Z_P95) if factor > 1 else np.ones(self.count)

    def repair_stretch(self) -> Array:
        return self._stretch(("repair", "repair time"), self.uncertainties.repair_factor)

    def weights(self, stated: Mapping[str, float]) -> dict[str, Array]:
        """Each operation state's share of the time, in each sample."""
        if self._operation is None:
            return {state: np.full(self.count, weight) for state, weight in stated.items()}
        return dict(zip(stated, self._operation[2].T, strict=True))

    def _drawn_plant(self, plant: Plant, row: int) -> Plant:
        distributions = {
            key: self.distribution(plant.system, key, row) for key in plant.system.distributions
        }
        maintenance = dict(plant.maintenance)
        for key, kind in plant.maintenance.items():
            source = kind.repair_source or key
            if (factor := self.uncertainties.repair_factors.get(source, 1)) > 1 and kind.repair:
                stretch = float(self._stretch(("repair", source), factor)[row])
                maintenance[key] = kind._replace(repair=kind.repair._varied(stretch))
        renovation = plant.renovation and plant.renovation._varied(
            float(self.repair_stretch()[row])
        )
        plant = replace(
            plant,
            system=replace(plant.system, distributions=distributions),
            maintenance=maintenance,
            renovation=renovation,
        )
        if self._operation is None or self.process is None:
            return plant
        chances, stretches, shares = (samples[row].tolist() for samples in self._operation)
        drawn = zip(self.process.transitions, chances, stretches, strict=True)
        transitions = [
            transition._replace(probability=p, sojourn=transition.sojourn._varied(f))
            for transition, p, f in drawn
        ]
        return replace(
            plant,
            process=Process(self.process.states, transitions),
            shares=dict(zip(plant.shares, shares, strict=True)),
        )

    @cached_property
    def _operation(self) -> tuple[Array, Array, Array] | None:
        """For each sample: the transitions' chances and stretches, and the shares of time."""
        process = self.process
        if process is None or not {"sojourn", "transitions"} & {kind for kind, _ in self.draws}:
            return None
        factors = enumerate(self.uncertainties.sojourn_factors)
        stretches = np.column_stack(
            [self._stretch(("sojourn", self._transition(i)), f) for i, f in factors]
        )
        chances = np.tile(process.probabilities, (self.count, 1))
        embedded = process.embedded
        if self.uncertainties.counts:
            for index, state in enumerate(process.states):
                if ("transitions", state) in self.draws:  # A Dirichlet draw about the counts.
                    leaving = process.sources == index
                    uniform = special.ndtr(self.draws["transitions", state])
                    gammas = special.gammaincinv(
                        np.array(self.uncertainties.counts)[leaving], uniform
                    )
                    chances[:, leaving] = normalised(gammas)
            pieces = min(self.count, self.count * len(process.states) ** 2 // 10_000_000 + 1)
            embedded = np.vstack([process.embedded_for(c) for c in np.array_split(chances, pieces)])
        sojourns = process.by_state(chances * process.means * stretches)
        return chances, stretches, normalised(embedded * sojourns)

    def distribution(self, system: System, key: DistributionKey, rows: slice | int) -> Lifetime:
        """As it is in one sample, or with a column of parameters for a slice of them."""
        factor, fitted = self.uncertainties.error_factors.get(key, 1.0), self._fitted.get(key)
        if factor == 1 and fitted is None:
            return system.distributions[key]
        stretches = self._stretch(("component", key[0]), factor)
        stretch: Real = float(stretches[rows]) if isinstance(rows, int) else stretches[rows, None]
        if fitted is None:
            assert isinstance(distribution := system.distributions[key], Distribution)
            return distribution._varied(stretch)
        return (
            fitted.one(rows, float(stretch))
            if isinstance(rows, int)
            else fitted.many(rows, stretch)
        )

    def _emulate(
        self, names: Sequence[str], exact: Callable[[int], Lifetime], checked: bool
    ) -> Array:
        """Samples that differ in a distribution's family are no smooth function of each other."""
        draws = {n: self.draws["component", n] for n in names if ("component", n) in self.draws}
        mixed = [k for k, fit in self._fitted.items() if k[0] in draws and len(fit.families) > 1]
        smooth = [
            np.delete(
                chosen, [self._columns[key].stop - 1 for key in mixed if key[0] == name], axis=1
            )
            for name, chosen in draws.items()
        ]
        picks = np.array([np.zeros(self.count), *(self._fitted[key].picked for key in mixed)])
        groups = np.unique(picks, axis=1, return_inverse=True)[1].ravel()
        members = [np.flatnonzero(groups == group) for group in range(groups.max() + 1)]

        def emulated(chosen: Array) -> Array:
            return log_quantiles(
                lambda row: exact(int(chosen[row])), np.hstack(smooth)[chosen], checked
            )

        parts = [emulated(chosen) for chosen in members]
        return np.asarray(np.vstack(parts)[np.argsort(np.concatenate(members))])

    def _conditional(
        self, system: System, top: Node, state: str, level: int, rows: slice
    ) -> Lifetime:
        def distributions(chosen: slice | int) -> LifeOfItem:
            sampled = cache(partial(self.distribution, system, rows=chosen))
            return lambda item: system.composed(item, level, state, sampled)

        def standby(block: Block) -> Lifetime:
            components = component_names(block)
            names = list(dict.fromkeys(m.life for c in components for m in system.modes_of(c)))
            if not any(("component", name) in self.draws for name in names):
                return Builder(distributions(0), system.simulate).system(block)
            items = (node for node in walk(block) if isinstance(node, Component))
            key = (block, *(system.life_ahead(item, level, state) for item in items))
            if key not in self._emulated:
                (probe := CheckingBuilder(distributions(0))).system(block)
                self._emulated[key] = self._emulate(
                    names,
                    lambda row: Builder(distributions(row), system.simulate).system(block),
                    not probe.simulated_blocks,
                )
            return QuantileLifetime(self._emulated[key][rows])

        return _SampledBuilder(distributions(rows), standby).system(top)

    def run(
        self, system: System, weights: Mapping[str, Array], level: int, risk: float, times: Array
    ) -> Samples:
        used = [state for state, weight in weights.items() if weight.any()]
        widths = (getattr(system.conditional(state, level), "_width", 1) for state in used)
        nodes = sum(1 for _ in walk(*system.tops.values()))
        size = max(1, min(512, 20_000_000 // (max(300, times.size) * sum(widths) + 4 * nodes)))
        # A draw of a fit may wear out, though the best fit does not.
        tops = system.with_causes(system.tops_with_ages({key[0] for key in self._fitted}))
        results = []
        for start in range(0, self.count, size):
            rows = slice(start, start + size)
            lives = [self._conditional(system, tops[state], state, level, rows) for state in used]
            life = Mixture(lives, [weights[state][rows, None] for state in used])
            with np.errstate(all="ignore"):
                mean = life._moments(1e-5)[0]
            results.append((mean, life.risk_time(risk), life.risk(times)))
        return Samples(*(np.concatenate(column) for column in zip(*results, strict=True)))

    def shares(self, result: Array) -> dict[tuple[str, str], float]:
        """The share of the variance of `result` that each input explains on its own."""
        centred = result - result.mean()
        if np.ptp(result) < 1e-9:
            return {}
        shares = {}
        for key, draws in self.draws.items():
            design = np.column_stack([np.ones(self.count), draws, draws**2])
            explained = design @ np.linalg.lstsq(design, centred, rcond=None)[0]
            shares[key] = float((explained**2).sum() / (centred**2).sum())
        return dict(sorted(shares.items(), key=lambda item: -item[1]))


@dataclass(frozen=True)
class Draw(Change):
    """Gives the plant's uncertain inputs the values of one sample."""

    turn = Turn.DRAW
    draws: Propagation
    row: int

    def applied_to(self, plant: Plant) -> Plant:
        return self.draws._drawn_plant(plant, self.row)
