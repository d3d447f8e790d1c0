"""Seeded random plants against Markov chains and enumeration."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from brute_force import block_of
from scipy import optimize
from small_plants import figures_of, in_series, like, plant_of, steady_state

import relmodels as rm
from relmodels.models.operation.process import Process, Transition
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Crew, Maintenance
from relmodels.models.sampling.simulated import simulated_outcome
from relmodels.models.structure.common_causes import CommonCause
from relmodels.models.structure.nodes import Component, Part
from relmodels.models.structure.system import System


def rate(value):
    return rm.Exponential(rate=value)


def assert_covers(found, exact, slack=0.0):
    assert abs(found.value - exact) < found.high - found.low + slack < 0.1 * (1 - exact) + slack


def markov_plant(seed):
    """Like units, in standby or with a common cause, under a crew, by day and by night."""
    random = np.random.default_rng(seed)
    count, crew, standby = int(random.integers(2, 5)), int(random.integers(1, 3)), seed % 2
    needed, beta = int(random.integers(1, count)), 0 if standby else random.uniform(0, 0.3)
    failing, leaving, repair = random.uniform(0.2, 1, 2), random.uniform(0.5, 3, 2), 2.5

    def moves(state):
        shift, down = state
        working = min(count - down, needed) if standby else count - down
        yield (shift, down + 1), working * failing[shift] * (1 - beta)
        yield (shift, count), failing[shift] * beta
        yield (shift, down - 1), min(down, crew) * repair
        yield (1 - shift, down), leaving[shift]

    limits = steady_state((0, 0), moves)
    top = like("unit", count, "standby" if standby else "k_out_of_n", needed)
    distributions = {
        ("unit", 1, state): rate(own) for state, own in zip("xy", failing, strict=True)
    }
    process = Process("xy", [Transition(i, 1 - i, 1, rate(leaving[i])) for i in (0, 1)])
    plant = Plant(
        System(
            {"x": top, "y": top}, distributions, causes=[CommonCause("unit", beta)] if beta else []
        ),
        1,
        dict(zip("xy", process.limits.tolist(), strict=True)),
        process,
        maintenance={"unit": Maintenance(rate(repair), "crew")},
        crews={"crew": Crew(crew)},
    )
    return plant, sum(p for (_, down), p in limits.items() if count - down >= needed)


@pytest.mark.parametrize("seed", range(12))
def test_against_a_markov_chain(seed):
    plant, exact = markov_plant(seed)
    assert_covers(figures_of(plant, seed=seed, precision=0.025).get("availability"), exact)


def test_priorities_against_a_markov_chain():
    def moves(state):
        served, waiting = state
        for name, failing in zip("abc", (0.5, 0.7, 0.9), strict=True):
            if name != served and name not in waiting:
                yield ((served, "".join(sorted(waiting + name))) if served else (name, "")), failing
        if served:
            yield (waiting[:1], waiting[1:]), 2.0

    limits = steady_state(("", ""), moves)
    plant = plant_of(
        block_of("top", "k_out_of_n", tuple(Part(Component(name)) for name in "abc"), 2),
        dict(zip("abc", map(rate, (0.5, 0.7, 0.9)), strict=True)),
        maintenance={
            name: Maintenance(rate(2), "crew", rank) for rank, name in enumerate("abc", 1)
        },
        crews={"crew": Crew(1)},
    )
    details = figures_of(plant, precision=0.003).outcome("long_run").details
    for name in "abc":
        down = sum(p for state, p in limits.items() if name in "".join(state))
        assert details.components[name].down == pytest.approx(down, rel=0.015)


def test_intervals_cover_the_exact_value():
    plant, exact = markov_plant(1)
    found = [
        figures_of(plant, seed=s, precision=0.1, events=3e4).get("availability") for s in range(200)
    ]
    assert sum(own.low <= exact <= own.high for own in found) >= 180


LINKS = [("in", "x"), ("in", "y"), ("x", "y"), ("x", "out"), ("y", "out")]


def greatest_flow(capacities):
    """Through the bridge, as a linear programme."""
    balance = [[(end == node) - (start == node) for start, end in LINKS] for node in "xy"]
    bounds = [(-own, own) for own in capacities]
    return -optimize.linprog([-1, -1, 0, 0, 0], A_eq=balance, b_eq=[0, 0], bounds=bounds).fun


@pytest.mark.parametrize("seed", range(6))
def test_capacities_against_enumeration(seed):
    random, names = np.random.default_rng(seed), "abcde"
    sizes, ups = random.integers(1, 9, 5).astype(float), random.uniform(0.7, 0.95, 5)
    parts = [Part(Component(name)) for name in names]
    if seed % 2:
        linked = (part._replace(link=link) for part, link in zip(parts, LINKS, strict=True))
        top, carried = block_of("bridge", "network", tuple(linked)), greatest_flow
    else:
        vote = block_of("vote", "k_out_of_n", tuple(parts[:3]), 2)
        top = in_series(vote, block_of("pair", "parallel", tuple(parts[3:])))

        def carried(own):
            return min(own[:3].sum() * (np.count_nonzero(own[:3]) >= 2), own[3:].sum())

    demand = 0.8 * carried(sizes)
    expected = sum(
        np.where(state, ups, 1 - ups).prod() * min(carried(sizes * state), demand) / demand
        for state in itertools.product([0, 1], repeat=5)
    )
    plant = plant_of(
        top,
        {name: rate(1 - up) for name, up in zip(names, ups, strict=True)},
        maintenance={
            n: Maintenance(rate(up), capacities=(c,))
            for n, up, c in zip(names, ups, sizes, strict=True)
        },
        demands={"all": demand},
    )
    exact = figures_of(plant).get("production_availability")
    assert exact.method != "simulated" and exact.value == pytest.approx(expected, rel=1e-7)
    simulated = simulated_outcome(plant, "long_run", Effort())
    assert_covers(simulated.figure("production_availability"), expected)


def test_the_shares_of_downtime_add_up():
    plant = replace(markov_plant(2)[0], horizon=50)
    outcome = figures_of(plant).outcome("horizon")
    down = 1 - outcome.figure("availability").value
    assert sum(outcome.details.causes.values()) == pytest.approx(down, rel=1e-6)
    assert sum(own.downtime for own in outcome.details.components.values()) == pytest.approx(down)
