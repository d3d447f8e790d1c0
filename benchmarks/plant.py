"""The repaired plant, here and in RePyability: ten stages in series, each 2 of 3 like units."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter, process_time
from typing import Any
from unittest.mock import patch

import numba
import numpy as np
from small_plants import figures_of, in_series, like, plant_of
from studies import ROOT

import relmodels as rm
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Crew, Maintenance
from relmodels.models.sampling.simulated import simulated_outcome
from relmodels.models.simulator.request import Request
from relmodels.models.simulator.runner import Simulator
from relmodels.models.structure.arrangements import Series
from relmodels.models.structure.nodes import Block, Part

HORIZON, REPLICATIONS, PLANTS, TURNS = 87_600, 4096, 20, 7
Group = tuple[int, int, float, float, float]  # k, n, Weibull shape and scale, mean repair.
STAGE: Group = (2, 3, 1.5, 2000, 24)


def ours(stages: int, crew: int | None, horizon: float = HORIZON) -> Plant:
    return plant_of(
        Block("top", Series(), (Part(like("unit", 3, "k_out_of_n", 2), stages),)),
        {"unit": rm.Weibull(shape=1.5, scale=2000)},
        maintenance={
            "unit": Maintenance(rm.Lognormal(mean=24, sd=12), "fitters" if crew else None)
        },
        crews={"fitters": Crew(crew)} if crew else {},
        horizon=horizon,
    )


def theirs(groups: list[Group], crew: int | None) -> Any:
    from repyability import PerfectReliability, RepairableRBD
    from surpyval import LogNormal, Weibull

    sigma, edges, components, needed, start = np.sqrt(np.log(1.25)), [], {}, {}, "in"
    for place, (k, n, shape, scale, repair) in enumerate(groups):
        end = "out" if place == len(groups) - 1 else f"join{place}"
        for unit in (f"unit{place}_{copy}" for copy in range(n)):
            edges += [(start, unit), (unit, end)]
            components[unit] = {
                "reliability": Weibull.from_params([scale, shape]),
                "repairability": LogNormal.from_params([np.log(repair) - sigma**2 / 2, sigma]),
            }
        components |= {} if end == "out" else {end: PerfectReliability}
        needed[end], start = k, end
    return RepairableRBD(edges, components, k=needed, repair_crews=crew)


def their_run(model: Any, replications: int, **options: Any) -> Any:
    options = {"engine": "numba", "curve_points": 1, "control_variate": False} | options
    return model.availability(HORIZON, mc_samples=replications, seed=1, **options)


def on_threads(count: int) -> Any:
    """A decorator. The count is put back after each call, for the benchmark's other parts."""
    return patch.object(numba.config, "NUMBA_NUM_THREADS", count)


def our_run(plant: Plant, replications: int) -> float:
    """The number of events."""
    request = Request(0, np.array([0.0, plant.horizon]), 1e9)
    pieces = Simulator(plant, None).run(request, range(replications))
    return sum(piece.events for piece in pieces)


def seconds(*works: Callable[[], Any], clock: Callable[[], float] = process_time) -> list[float]:
    """The median of each. Turns alternate, so that a busy machine slows all alike."""
    taken = np.zeros((TURNS, len(works)))
    for turn, place in np.ndindex(taken.shape):
        start = clock()
        works[place]()
        taken[turn, place] = clock() - start
    return list(np.median(taken, axis=0))


def _line(name: str, here: float, there: float) -> None:
    print(f"| {name} | {here:.3g} s | {there:.3g} s | {there / here:.1f} |", flush=True)


def _their_run_to_a_percent(model: Any, **options: Any) -> Callable[[], Any]:
    """It is told how many replications it needs, which relmodels must find out on its own time."""
    interval = their_run(model, 1024, **options).mean_availability_interval()
    excess = (interval.upper - interval.lower) / (2 - interval.upper - interval.lower) / 0.01
    return partial(their_run, model, 2 * int(np.ceil(512 * excess**2)), **options)


@on_threads(1)
def run() -> None:
    plant, model = ours(10, 1), theirs([STAGE] * 10, 1)
    alone, seeds = partial(our_run, plant, REPLICATIONS), iter(range(TURNS))
    their_run(model, 8)
    _line(f"{alone():,.0f} events", *seconds(alone, partial(their_run, model, REPLICATIONS)))
    here, *there = seconds(
        lambda: simulated_outcome(plant, "horizon", Effort(seed=next(seeds))),
        *(
            _their_run_to_a_percent(model, **options)
            for options in ({}, {"antithetic": True}, {"control_variate": True})
        ),
    )
    _line("To a 1 % interval", here, min(there))
    both = on_threads(2)(alone)
    _line("Two cores, against one", *seconds(both, alone, clock=perf_counter))
    fresh = iter(HORIZON + np.arange(2.0 * TURNS))  # New horizons, so that no cache serves.
    exact = seconds(
        lambda: figures_of(ours(10, None, next(fresh)), detailed=False).get("availability"),
        lambda: theirs([STAGE] * 10, None).mission_availability(next(fresh)),
    )
    _line("No crew, exact", *exact)
    sizes = (ours(100, 10), ours(1000, 100), ours(100, 10, 10 * HORIZON))
    small, *large = (partial(our_run, plant, 64) for plant in sizes)
    # Turns of like length, or the short one alone could slip between the machine's busy spells.
    tenfold, wide, long = seconds(lambda: [small() for _ in range(10)], *large)
    _line("300 and 3,000 items", tenfold / 10, wide)
    _line("Ten times the horizon", tenfold / 10, long)
    print(f"Peak memory of 3,000 items: {in_a_process('our_run(ours(1000, 100), 64)')[1]:.0f} MB")


def in_a_process(call: str, **env: str) -> tuple[float, float]:
    command = [sys.executable, "-m", "benchmarks.meter", sys.executable, "-c"]
    program = f"from benchmarks.plant import *; {call}"
    printed = subprocess.check_output([*command, program], cwd=ROOT, env=os.environ | env)
    taken, megabytes = map(float, printed.split())
    return taken, megabytes


def first_result() -> None:
    """An empty cache of compiled code stands for a fresh install."""
    taken = []
    for call in ("our_run(ours(10, 1), 32)", "their_run(theirs([STAGE] * 10, 1), 32)"):
        folder = Path(tempfile.mkdtemp())
        taken.append(in_a_process(call, NUMBA_CACHE_DIR=str(folder))[0])
        shutil.rmtree(folder)
    _line("First simulated result", *taken)


def agreement() -> None:
    """Random plants. Without a crew both tools are exact; with one, both simulate."""
    random, exact, scores = np.random.default_rng(0), [], []
    for _ in range(PLANTS):
        groups = [
            (int(random.integers(1, n + 1)), int(n), *random.uniform([0.8, 500, 10], [3, 3000, 60]))
            for n in random.integers(1, 5, random.integers(2, 5))
        ]
        for crew in (None, 1):
            names = [f"kind{place}" for place in range(len(groups))]
            kinds = dict(zip(names, groups, strict=True))
            plant = plant_of(
                in_series(*(like(name, g[1], "k_out_of_n", g[0]) for name, g in kinds.items())),
                {name: rm.Weibull(shape=g[2], scale=g[3]) for name, g in kinds.items()},
                maintenance={
                    name: Maintenance(
                        rm.Lognormal(mean=g[4], sd=g[4] / 2), "fitters" if crew else None
                    )
                    for name, g in kinds.items()
                },
                crews={"fitters": Crew(1)} if crew else {},
                horizon=HORIZON,
            )
            here, model = figures_of(plant).get("availability"), theirs(groups, crew)
            if crew is None:
                exact.append(abs((1 - here.value) / (1 - model.mission_availability(HORIZON)) - 1))
                continue
            there = their_run(model, 1000).mean_availability_interval()
            error = np.hypot(np.ptp(here.bounds), there.upper - there.lower) / 3.92
            scores.append(abs(here.value - (there.upper + there.lower) / 2) / error)
    print(f"{PLANTS} plants: exact within {max(exact):.0e}; simulated within {max(scores):.1f} sd")
    if not (max(exact) < 1e-3 and max(scores) < 4):
        raise SystemExit("the two tools disagree")
