"""A differential test: random nested structures, here and in RePyability."""

from typing import Any

import numpy as np
from repyability import NonRepairableRBD
from surpyval import Gamma, LogNormal, Weibull

import relmodels as rm
from benchmarks.peer import chain, ours, theirs

STRUCTURES = 200


def random_pair(random: np.random.Generator, depth: int) -> tuple[rm.Lifetime, Any]:
    if depth == 0:
        shape, scale = random.uniform(0.7, 3), random.uniform(1, 10)
        mean = scale * np.exp(0.5 / shape**2)
        return [
            (rm.Weibull(shape=shape, scale=scale), Weibull.from_params([scale, shape])),
            (
                rm.Gamma(mean=shape * scale, sd=shape**0.5 * scale),
                Gamma.from_params([shape, 1 / scale]),
            ),
            (
                rm.Lognormal(mean=mean, sd=mean * np.sqrt(np.expm1(shape**-2))),
                LogNormal.from_params([np.log(scale), 1 / shape]),
            ),
        ][random.integers(3)]
    size = int(random.integers(2, 6))
    here, there = zip(
        *(random_pair(random, int(random.integers(depth))) for _ in range(size)), strict=True
    )
    needed = int(random.integers(1, size + 1))
    if needed == size:
        return rm.series(*here), chain(list(there))
    edges = [edge for part in range(size) for edge in (("in", part), (part, "out"))]
    return rm.k_out_of_n(needed, *here), NonRepairableRBD(
        edges, dict(enumerate(there)), {"out": needed}
    )


def run() -> None:
    random, times, worst = np.random.default_rng(0), np.linspace(0.1, 5, 20), np.zeros(3)
    for _ in range(STRUCTURES):
        here, there = random_pair(random, 3)
        pairs = zip(ours(here, times), theirs(there, times), strict=True)
        worst = np.maximum(worst, [np.max(np.abs(one / other - 1)) for one, other in pairs])
    found = zip(("reliability", "mean", "risk time"), worst, strict=True)
    print(
        f"Largest relative difference on {STRUCTURES} structures:",
        *(f"{n} {v:.0e};" for n, v in found),
    )
    if not worst.max() < 1e-6:
        raise SystemExit("the two tools disagree")
