import itertools
import math

import numpy as np
import pytest
from brute_force import block_of, items, works
from scipy import integrate, linalg

import relmodels as rm
from relmodels.models.figures.model import Model
from relmodels.models.lifetimes.distributions import Fixed
from relmodels.models.operation.paths import Walker
from relmodels.models.operation.process import Process, Transition
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.plant.description import Plant
from relmodels.models.structure.alterations import WHOLE_SYSTEM, Alteration
from relmodels.models.structure.nodes import Component, Part, Shared
from relmodels.models.structure.system import System

A, B, C = (Component(name) for name in "abc")


def alternating(first, second, initial=None):
    distributions = [
        distribution
        if isinstance(distribution, rm.Lifetime)
        else rm.Exponential(rate=1 / distribution)
        for distribution in (first, second)
    ]
    process = Process(
        "xy", [Transition(0, 1, 1, distributions[0]), Transition(1, 0, 1, distributions[1])]
    )
    return process, None if initial is None else np.array(initial, float)


def figures_of(system, operation, seed=0):
    process, initial = operation
    plant = Plant(
        system, 1, dict(zip("xy", process.limits.tolist(), strict=True)), process, initial
    )
    return Model(plant, "process", 0.05, Effort(seed=seed, precision=0.02, events=3e7)).figures()


def simulate(*arguments):
    figures = figures_of(*arguments)
    return figures.simulated_stop(figures.effort)


def system_of(tops, distributions):
    keyed = {
        (name, 1, state): distribution
        if isinstance(distribution, rm.Lifetime)
        else rm.Exponential(rate=distribution)
        for name, pair in distributions.items()
        for state, distribution in zip("xy", pair, strict=True)
    }
    return System(dict(zip("xy", tops, strict=True)), keyed)


def assert_near(estimate, exact):
    """Within twice the half-width of the 95 % interval, which itself must be narrow."""
    assert abs(estimate.value - exact) < estimate.high - estimate.low < 0.15 * exact


def test_the_two_state_example():
    lives = simulate(system_of([A, A], {"a": (0.01, 0.5)}), alternating(4, 1), 0)
    generator = np.array([[-0.26, 0.25], [1, -1.5]])
    exact = np.array([0.8, 0.2]) @ np.linalg.solve(-generator, np.ones(2))
    assert round(exact, 1) == 11.8
    assert_near(lives.mean, exact)
    assert lives.mean.high < 1.021 * lives.mean.value
    low, high = (1 - [0.8, 0.2] @ linalg.expm(generator * t).sum(1) for t in lives.risk_time.bounds)
    assert low - 0.002 < 0.05 < high + 0.002


def markov_mean(tops, rates, keys):
    """The exact chain on (operation state, failed items). `keys` names each path's item."""
    maps = [{path: keys(top, path) for path in items(top)} for top in tops]
    kinds = {
        m[p]: name for top, m in zip(tops, maps, strict=True) for p, name in items(top).items()
    }
    subsets = [
        frozenset(c) for n in range(len(kinds) + 1) for c in itertools.combinations(kinds, n)
    ]
    states = [
        (s, failed)
        for s in (0, 1)
        for failed in subsets
        if works(tops[s], {path: np.bool_(key not in failed) for path, key in maps[s].items()})
    ]
    generator = np.zeros((len(states),) * 2)
    for row, (s, failed) in enumerate(states):
        moves = [
            ((s, failed | {key}), rates[kinds[key]][s]) for key in {*maps[s].values()} - failed
        ]
        for target, rate in [*moves, ((1 - s, failed), (0.25, 1)[s])]:
            generator[row, row] -= rate
            if target in states:
                generator[row, states.index(target)] += rate
    return np.linalg.solve(-generator, np.ones(len(states)))[states.index((0, frozenset()))]


def by_name(top, path):
    if isinstance(path[0], str):
        return path
    if top.reserve:
        return (path[1], *by_name(top.parts[0].node, path[2:]))
    return (top.parts[path[0]].node.name, *path[1:])


SUPPLY = Shared("c", C)
LEFT, RIGHT = (
    block_of(n, "series", (Part(p), Part(SUPPLY))) for n, p in (("left", A), ("right", B))
)
PAIR = block_of("pair", "parallel", (Part(A, 2),))
LINKS = (Part(A, link=("in", "m")), Part(B, link=("m", "out")), Part(C, link=("in", "out")))
STRUCTURES = {
    "resting": (
        block_of("x", "series", (Part(PAIR),)),
        block_of("y", "series", (Part(PAIR), Part(B))),
    ),
    "fails at a switch": (
        block_of("x", "parallel", (Part(A, 3),)),
        block_of("y", "series", (Part(A, 2),)),
    ),
    "vote": (
        block_of("x", "k_out_of_n", (Part(A, 2), Part(B)), 2),
        block_of("y", "parallel", (Part(B),)),
    ),
    "shared": (
        block_of("x", "parallel", (Part(LEFT), Part(RIGHT))),
        block_of("y", "series", (Part(LEFT),)),
    ),
    "network": (block_of("x", "network", LINKS), block_of("y", "consecutive", LINKS, 2)),
}
RATES = {"a": (0.05, 0.3), "b": (0.1, 0.1), "c": (0.02, 0.2)}


@pytest.mark.parametrize("name", STRUCTURES)
def test_against_the_markov_modulated_chain(name):
    lives = simulate(system_of(STRUCTURES[name], RATES), alternating(4, 1, [1, 0]), 1)
    assert_near(lives.mean, markov_mean(STRUCTURES[name], RATES, by_name))


def test_a_hot_copy_of_the_whole_system():
    system = system_of(STRUCTURES["resting"], RATES).altered(
        [Alteration("hot_reserve", WHOLE_SYSTEM)]
    )
    lives = simulate(system, alternating(4, 1, [1, 0]), 1)
    assert_near(lives.mean, markov_mean(list(system.tops.values()), RATES, by_name))


UNLIKE = {"a": (rm.Weibull(shape=3, scale=4), rm.Lognormal(mean=2, sd=1))}


def test_very_long_sojourns_give_the_mixture():
    system = system_of([PAIR, PAIR], UNLIKE)
    lives = simulate(system, alternating(rm.Gamma(mean=3e9, sd=1e9), Fixed(mean=1e9)), 0)
    mixture = system.unconditional({"x": 0.75, "y": 0.25}, 1)
    assert_near(lives.mean, mixture.mean())
    assert_near(lives.risk_time, mixture.risk_time())


@pytest.mark.parametrize(("sojourn", "fast"), [(3e-3, False), (1e-8, True)])
def test_very_short_sojourns_give_the_averaged_hazard(sojourn, fast):
    system = system_of([A, A], {"a": (1.0, 5.0)})
    lives = simulate(system, alternating(3 * sojourn, sojourn), 0)
    assert lives.mean.low - 0.005 < 0.5 < lives.mean.high + 0.005
    if fast:
        limit = figures_of(system, alternating(3 * sojourn, sojourn)).first_stop
        assert limit.mean.value == pytest.approx(0.5)
        assert limit.risk_time.value == pytest.approx(-math.log(0.95) / 2)


def test_wear_carries_over_between_distributions_of_different_shape():
    system = system_of([A, A], {"a": (rm.Weibull(shape=2, scale=1), 1.0)})
    exact = integrate.quad(lambda h: math.exp(-h) / (h**0.5 + 0.5), 0, 50)[0]
    assert_near(simulate(system, alternating(Fixed(mean=0.01), Fixed(mean=0.01))).mean, exact)
    assert figures_of(system, alternating(1e-8, 1e-8)).first_stop.mean.value == pytest.approx(exact)


def test_standby_that_ages_by_one_clock_and_by_two():
    block = block_of("pumps", "standby", (Part(A), Part(B)))
    lives = simulate(system_of([block] * 2, {"a": (1, 3), "b": (2, 6)}), alternating(1e-8, 1e-8), 0)
    assert_near(lives.mean, 0.5 + 0.25)
    unlike = simulate(system_of([block] * 2, {"a": (1, 3), "b": (2, 2)}), alternating(1e-8, 1e-8))
    assert_near(unlike.mean, 0.5 + 0.5)


def test_the_same_seed_gives_the_same_lives():
    system = system_of([A, A], {"a": (1.0, 5.0)})
    first, again, other = (simulate(system, alternating(1, 1), s).mean.value for s in (3, 3, 4))
    assert first == again != other


def test_state_probabilities_over_time():
    times, random = np.linspace(0, 6, 13), np.random.default_rng(0)
    shares = Walker(*alternating(4, 1, [0, 1])).occupation(times, 40_000, random)
    assert shares[0] == pytest.approx(0.8 * (1 - np.exp(-1.25 * times)), abs=0.01)
