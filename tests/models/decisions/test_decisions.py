import itertools
import math

import numpy as np
import pytest
from brute_force import DISTRIBUTIONS, block_of, probability, random_structure, works
from scipy.optimize import brentq

import relmodels as rm
from relmodels.models.decisions import upgrades
from relmodels.models.decisions.importance import importance
from relmodels.models.decisions.upgrades import BasketSearch, Upgrade, with_choices
from relmodels.models.plant.changes import Restructure
from relmodels.models.plant.variation import Variation
from relmodels.models.structure.alterations import Alteration
from relmodels.models.structure.nodes import Component, Part, Shared
from relmodels.models.structure.system import System

ONE = {"x": 1.0}


def upgrade(name, change, cost):
    return Upgrade(name, Variation(Restructure((change,))), cost, change.target)


def system_of(top, distributions=DISTRIBUTIONS):
    return System(
        {"x": top}, {(name, 1, ""): distribution for name, distribution in distributions.items()}
    )


def brute_importance(top, name, time):
    paths = set()
    probability(
        top,
        time,
        lambda up: works(top, up, (), lambda n, p: paths.add((n, p)) if n.name == name else None),
    )
    birnbaum = decisive = 0.0
    for node, path in paths:

        def critical(up, place=(node, path)):
            high, low = (
                works(top, up, (), lambda *here, v=v: v if here == place else None)
                for v in (np.True_, np.False_)
            )
            return high & ~low

        birnbaum += probability(top, time, critical)
        decisive += probability(
            top, time, lambda up, n=node, p=path: critical(up) & ~works(n, up, p)
        )
    return birnbaum, decisive / 0.05


@pytest.mark.parametrize("seed", range(25))
def test_importance_against_enumeration(seed):
    top = random_structure(seed, most_items=9)
    time = system_of(top).conditional("x", 1).risk_time()
    for row in importance(system_of(top), ONE, 1, 0.05):
        expected = brute_importance(top, row.item, time)
        assert (row.birnbaum, row.criticality) == pytest.approx(expected, rel=1e-8, abs=1e-13)

        def failed(up, name=row.item):
            return ~works(top, up, (), lambda node, _: np.True_ if node.name == name else None)

        if math.isinf(row.risk_time_if_perfect):
            assert probability(top, 1e6, failed) == 0
        else:
            assert probability(top, row.risk_time_if_perfect, failed) == pytest.approx(0.05, 1e-8)


def test_importance_of_many_kinds_over_two_operation_states():
    rates = {f"c{i}": 1.0 + i for i in range(40)}
    parts = tuple(Part(Component(name)) for name in rates)
    distributions = {(name, 1, ""): rm.Exponential(rate=rate) for name, rate in rates.items()}
    tops = {"all": block_of("A", "series", parts), "few": block_of("B", "series", parts[:10])}
    rows = {
        r.item: r
        for r in importance(System(tops, distributions), {"all": 0.3, "few": 0.7}, 1, 0.05)
    }

    def time(whole, few):
        return brentq(
            lambda t: 0.3 * math.exp(-whole * t) + 0.7 * math.exp(-few * t) - 0.95, 0, 1, xtol=1e-16
        )

    assert rows["c39"].risk_time_if_perfect == pytest.approx(time(780, 55), 1e-9)
    assert rows["c4"].risk_time_if_perfect == pytest.approx(time(815, 50), 1e-9)
    assert rows["c39"].birnbaum == pytest.approx(0.3 * math.exp(-780 * time(820, 55)), 1e-9)


def test_importance_of_waiting_units():
    parts = (Part(Component("b")), Part(Component("c"), dormancy=1.0))
    tops = [
        block_of("top", "series", (Part(block_of("pair", kind, parts)), Part(Component("d"))))
        for kind in ("standby", "parallel")
    ]
    waiting, hot = ({r.item: r[2:] for r in importance(system_of(t), ONE, 1, 0.05)} for t in tops)
    for name in ("b", "c", "d", "pair"):
        assert waiting[name] == pytest.approx(hot[name], 1e-4)


def plant():
    a, b, c, d = (Component(name) for name in "abcd")
    supply = Shared("e", Component("e"))
    left = block_of("left", "series", (Part(a), Part(supply)))
    right = block_of("right", "series", (Part(b), Part(supply)))
    pumps = block_of("pumps", "parallel", (Part(left), Part(right)))
    fans = block_of("fans", "k_out_of_n", (Part(c, 3),), k=2)
    return system_of(block_of("top", "series", (Part(pumps), Part(fans), Part(d))))


OPTIONS = [
    Alteration("hot_reserve", ("e",)),
    Alteration("cold_reserve", ("e",)),
    Alteration("hot_reserve", ("left",)),
    Alteration("rate_factor", ("fans",), 0.3),
    Alteration("load_sharing", ("fans",)),
    Alteration("cold_reserve", ("d",)),
    Alteration("rate_factor", ("*",), 0.8),
    Alteration("hot_reserve", ("fans", "c")),
]


@pytest.mark.parametrize("seed", range(3))
def test_upgrade_front_against_brute_force(seed):
    system, costs = plant(), np.random.default_rng(seed).integers(1, 12, len(OPTIONS))
    offers = [upgrade(f"u{i}", change, float(costs[i])) for i, change in enumerate(OPTIONS)]
    plans = []
    for mask in itertools.product([0, 1], repeat=len(offers)):
        bought = list(itertools.compress(offers, mask))
        if len({offer.place for offer in bought}) == len(bought):
            life = system.altered(list(itertools.compress(OPTIONS, mask))).conditional("x", 1)
            plans.append((sum(offer.cost for offer in bought), -life.risk_time(), life.mean()))
    expected = []
    for cost, minus_time, mean in sorted(plans):
        if not expected or -minus_time > expected[-1][1] * (1 + 1e-9):
            expected.append((cost, -minus_time, mean))
    found = BasketSearch(with_choices(system, offers), ONE, 1, 0.05, offers).front(None)
    assert np.array([(p.cost, p.risk_time, p.mean) for p in found]) == pytest.approx(
        np.array(expected), 1e-7
    )


def knapsack(count):
    random = np.random.default_rng(count)
    rates, costs = random.uniform(1, 9, count), random.integers(1, 30, count)
    distributions = {f"c{i}": rm.Exponential(rate=rate) for i, rate in enumerate(rates)}
    top = block_of("top", "series", tuple(Part(Component(name)) for name in distributions))
    offers = [
        upgrade(n, Alteration("rate_factor", (n,), 0.5), c)
        for n, c in zip(distributions, costs, strict=True)
    ]
    saved = np.zeros(costs.sum() + 1)
    for rate, cost in zip(rates, costs, strict=True):
        saved[cost:] = np.maximum(saved[cost:], saved[:-cost] + rate / 2)
    return BasketSearch(
        with_choices(system_of(top, distributions), offers), ONE, 1, 0.05, offers
    ), -math.log(0.95) / (rates.sum() - saved)


def test_twenty_options_against_dynamic_programming():
    search, best = knapsack(20)
    front = search.front(None)
    assert search.proven
    assert [plan.cost for plan in front] == [0, *(np.flatnonzero(np.diff(best) > 1e-14) + 1)]
    assert [plan.risk_time for plan in front] == pytest.approx([best[int(p.cost)] for p in front])


def test_beyond_twenty_options_is_close_but_not_proven():
    search, best = knapsack(40)
    affordable = [plan for plan in search.front(150) if plan.cost <= 150]
    assert not search.proven and upgrades.MAX_PROVEN_PLANS < 2**40
    assert best[150] * 0.995 < affordable[-1].risk_time <= best[150] * (1 + 1e-9)
