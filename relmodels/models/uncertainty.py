"""Carries the uncertainty of the inputs to the results, with all samples as arrays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from relmodels.errors import ModelError
from relmodels.models.builder import Builder
from relmodels.models.composite import Mixture
from relmodels.models.emulation import QuantileLifetime, log_quantiles
from relmodels.models.laws import Law
from relmodels.models.lifetime import Lifetime
from relmodels.models.numerics import Array, Real
from relmodels.models.operation import Process, normalised
from relmodels.models.structure import Block, component_names, walk
from relmodels.models.system import LawKey, System

MAX_DIMENSIONS = 21_000
Z_P95 = float(special.ndtri(0.95))


def error_loading(error_factor: float) -> Array:
    """From one standard normal draw to the changes of (log scale, log shape)."""
    return np.array([[np.log(error_factor) / Z_P95], [0.0]])


def covariance_loading(covariance: Array) -> Array:
    """The Cholesky factor; a single column where the shape is not estimated."""
    if covariance[1, 1] == 0:
        return np.sqrt(covariance[:, :1])
    return np.asarray(np.linalg.cholesky(covariance))


@dataclass(frozen=True)
class Doubts:
    """What is uncertain. `counts` are the logged transitions behind estimated probabilities."""

    laws: Mapping[LawKey, Array]
    sojourn_factors: Sequence[float] = ()
    counts: Sequence[int] = ()
    repair_factor: float = 1.0


class Samples(NamedTuple):
    mean: Array
    risk_time: Array
    risk: Array


class _SampledBuilder(Builder):
    def __init__(
        self, law: Callable[[str], Lifetime], standby: Callable[[Block], Lifetime]
    ) -> None:
        super().__init__(law)
        self._standby = standby

    def standby(self, block: Block) -> Lifetime:
        return self._standby(block)


class Propagation:
    """One set of draws, used for every scenario so that they can be compared."""

    def __init__(self, doubts: Doubts, process: Process | None, count: int, seed: int) -> None:
        from scipy.stats import qmc

        self.doubts, self.process, self.count = doubts, process, count
        widths: dict[tuple[str, str], int] = {}
        for (name, _, _), loading in doubts.laws.items():
            widths["component", name] = max(widths.get(("component", name), 0), loading.shape[1])
        for index, factor in enumerate(doubts.sojourn_factors):
            widths["sojourn", self._transition(index)] = int(factor > 1)
        if doubts.counts and process:
            for state, ways in zip(process.states, np.bincount(process.sources), strict=False):
                widths["transitions", state] = int(ways) if ways > 1 else 0
        widths["repair", "repair time"] = int(doubts.repair_factor > 1)
        widths = {key: width for key, width in widths.items() if width}
        total = sum(widths.values())
        if total > MAX_DIMENSIONS or total * count > 60_000_000:
            raise ModelError(f"{total} uncertain inputs are too many for {count} samples")
        points = qmc.Sobol(max(total, 1), rng=seed).random_base2((count - 1).bit_length())[:count]
        normal = special.ndtri(points + 2.0**-31)
        ends = np.cumsum(list(widths.values()))
        self.draws = {
            key: normal[:, end - width : end]
            for (key, width), end in zip(widths.items(), ends, strict=True)
        }
        self._emulated: dict[tuple[object, ...], Array] = {}

    def _transition(self, index: int) -> str:
        assert self.process is not None
        source, target, *_ = self.process.transitions[index]
        return f"{self.process.states[source]} \N{RIGHTWARDS ARROW} {self.process.states[target]}"

    def _stretch(self, key: tuple[str, str], factor: float) -> Array:
        return factor ** (self.draws[key][:, 0] / Z_P95) if factor > 1 else np.ones(self.count)

    def repair_stretch(self) -> Array:
        return self._stretch(("repair", "repair time"), self.doubts.repair_factor)

    def weights(self, stated: Mapping[str, float]) -> dict[str, Array]:
        process = self.process
        if process is None or not {"sojourn", "transitions"} & {kind for kind, _ in self.draws}:
            return {state: np.full(self.count, weight) for state, weight in stated.items()}
        factors = enumerate(self.doubts.sojourn_factors)
        stretches = [self._stretch(("sojourn", self._transition(i)), f) for i, f in factors]
        chances = np.tile(process.probabilities, (self.count, 1))
        embedded = process.embedded
        if self.doubts.counts:
            for index, state in enumerate(process.states):
                if ("transitions", state) in self.draws:  # A Dirichlet draw about the counts.
                    ways = process.sources == index
                    uniform = special.ndtr(self.draws["transitions", state])
                    gammas = special.gammaincinv(np.array(self.doubts.counts)[ways], uniform)
                    chances[:, ways] = normalised(gammas)
            pieces = min(self.count, self.count * len(process.states) ** 2 // 10_000_000 + 1)
            embedded = np.vstack([process.embedded_for(c) for c in np.array_split(chances, pieces)])
        sojourns = process.by_state(chances * process.means * np.column_stack(stretches))
        return dict(zip(process.states, normalised(embedded * sojourns).T, strict=True))

    def _law(self, system: System, key: LawKey, rows: slice | int) -> Law:
        key = key if key in system.laws else (key[0], key[1], "")
        law, loading = system.laws[key], self.doubts.laws.get(key)
        if loading is None:
            return law
        factors = np.exp(self.draws["component", key[0]][rows, : loading.shape[1]] @ loading.T)
        stretch: Real = float(factors[0]) if isinstance(rows, int) else factors[:, :1]
        form: Real = float(factors[1]) if isinstance(rows, int) else factors[:, 1:]
        return law._varied(stretch, form if loading[1].any() else 1.0)

    def _conditional(self, system: System, state: str, level: int, rows: slice) -> Lifetime:
        def laws(chosen: slice | int) -> Callable[[str], Lifetime]:
            return lambda name: self._law(system, (name, level, state), chosen)

        def standby(block: Block) -> Lifetime:
            names = component_names(block)
            draws = [self.draws["component", n] for n in names if ("component", n) in self.draws]
            if not draws:
                return Builder(laws(0)).system(block)
            key = (block, *(system.law(name, level, state) for name in names))
            if key not in self._emulated:
                self._emulated[key] = log_quantiles(
                    lambda row: Builder(laws(row)).system(block), np.hstack(draws)
                )
            return QuantileLifetime(self._emulated[key][rows])

        return _SampledBuilder(laws(rows), standby).system(system.tops[state])

    def run(
        self, system: System, weights: Mapping[str, Array], level: int, risk: float, times: Array
    ) -> Samples:
        used = [state for state, weight in weights.items() if weight.any()]
        widths = (getattr(system.conditional(state, level), "_width", 1) for state in used)
        nodes = sum(1 for _ in walk(*system.tops.values()))
        size = max(1, min(512, 20_000_000 // (max(300, times.size) * sum(widths) + 4 * nodes)))
        results = []
        for start in range(0, self.count, size):
            rows = slice(start, start + size)
            lives = [self._conditional(system, state, level, rows) for state in used]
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
