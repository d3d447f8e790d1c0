import math

import numpy as np
import pytest
from brute_force import DISTRIBUTIONS, block_of, probability, random_structure, works
from scipy import stats

import relmodels as rm
from relmodels.models.structure.alterations import WHOLE_SYSTEM, Alteration, apply_alterations
from relmodels.models.structure.builder import Builder
from relmodels.models.structure.nodes import Component, Part, Shared
from relmodels.models.structure.system import System

A, B, C = (Component(name) for name in "abc")


def life_of(top, distributions=DISTRIBUTIONS):
    return Builder(lambda item: distributions[item.name]).system(top)


@pytest.mark.parametrize("seed", range(80))
def test_random_structure_against_enumeration(seed):
    top = random_structure(seed)
    life = life_of(top)
    for time in (1e-4, 0.8, 6.0):
        up = probability(top, time, lambda up: works(top, up))
        down = probability(top, time, lambda up: ~works(top, up))
        assert [life.reliability(time), life.risk(time)] == pytest.approx([up, down], 1e-10, 0)
    early, late = (
        -math.log1p(-probability(top, t, lambda up: ~works(top, up))) for t in (1, 1.00002)
    )
    assert life.hazard(1.00001) == pytest.approx((late - early) / 2e-5, 1e-6)


def test_large_unlike_vote():
    fast, slow, third = (rm.Exponential(rate=rate) for rate in (1, 0.5, 0.1))
    life = rm.k_out_of_n(500, (fast, 400), (slow, 300), (third, 10))
    pmf = np.ones(1)
    for count, rate in ((400, 1), (300, 0.5), (10, 0.1)):
        pmf = np.convolve(pmf, stats.binom.pmf(np.arange(count + 1), count, math.exp(-rate * 0.4)))
    assert life.risk(0.4) == pytest.approx(pmf[:500].sum(), 1e-10)


def test_unlike_vote_with_a_billion_parts_equals_the_like_one():
    twin, other = rm.Exponential(rate=1), rm.Exponential(rate=1)
    n = 10**9
    life = rm.k_out_of_n(n - 2, (twin, n // 2), (other, n // 2))
    assert life.mean() == pytest.approx(1 / n + 1 / (n - 1) + 1 / (n - 2), 1e-9, 0)


def test_consecutive_billion_rollers():
    count, risk = 10**9, 1e-5
    # Pairs of neighbours: the larger root of x**2 = p x + p q governs the reliability.
    p = 1 - risk
    root = math.sqrt(p * p + 4 * p * risk)
    shortfall = 2 * risk**2 / (2 - p + root)
    expected = math.exp(count * math.log1p(-shortfall)) * (1 - (p - root) / 2) / root
    belt = rm.consecutive(2, (rm.Exponential(rate=1), count))
    assert belt.reliability(-math.log1p(-risk)) == pytest.approx(expected, 1e-9)


def grid(columns, rows, ends):
    def name(x, y):
        return ends(x, y) or f"{x},{y}"

    pairs = [((x, y), (x + 1, y)) for x in range(columns - 1) for y in range(rows)]
    pairs += [((x, y), (x, y + 1)) for x in range(columns) for y in range(rows - 1)]
    links = [(name(*one), name(*other)) for one, other in pairs]
    return block_of(
        "grid", "network", tuple(Part(A, link=link) for link in links if len({*link}) > 1)
    )


def test_self_dual_grid_is_even_at_even_odds():
    top = grid(6, 5, lambda x, y: {0: "in", 5: "out"}.get(x))
    assert life_of(top).reliability(2 * math.log(2)) == pytest.approx(0.5, 1e-12)


def test_five_by_five_grid_against_sampling():
    top = grid(5, 5, lambda x, y: {(0, 0): "in", (4, 4): "out"}.get((x, y)))
    random = np.random.default_rng(1)
    up = {(row, 0): random.random(100_000) < 0.7 for row in range(40)}
    life = life_of(top)
    assert life.reliability(-2 * math.log(0.7)) == pytest.approx(works(top, up).mean(), abs=0.005)
    assert 0 < life.risk_time() < life.mean()


def test_twenty_shared_parts_in_a_ring():
    supplies = [Shared(f"s{i}", Component("a")) for i in range(20)]
    pairs = [
        block_of(f"p{i}", "parallel", (Part(supplies[i]), Part(supplies[i - 1]))) for i in range(20)
    ]
    p = DISTRIBUTIONS["a"].reliability(0.3)
    expected = np.trace(np.linalg.matrix_power([[p, 1 - p], [p, 0]], 20))
    ring = life_of(block_of("ring", "series", tuple(map(Part, pairs))))
    assert ring.reliability(0.3) == pytest.approx(expected, 1e-12)


def test_what_is_too_large_is_refused():
    train = block_of("train", "series", (Part(A), Part(Shared("b", B))))
    with pytest.raises(rm.ModelError, match="block 'all': shared parts tie more than"):
        life_of(block_of("all", "parallel", (Part(train, 10**9),)))


def test_a_block_used_twice_on_fifty_levels():
    node = A
    for level in range(50):
        left, right = (block_of(f"{side}{level}", "series", (Part(node),)) for side in "lr")
        node = block_of(f"level{level}", "series", (Part(left), Part(right)))
    [changed] = apply_alterations([node], [Alteration("rate_factor", ("*",), 0.5)])
    assert life_of(changed).mean() == pytest.approx(4 / 2**50, 1e-12, 0)


def reliability_after(top, *changes):
    return life_of(apply_alterations([top], changes)[0]).reliability(1.0)


def test_changes_reach_only_their_path():
    a, b = (DISTRIBUTIONS[name].reliability(1.0) for name in "ab")
    left, right = (block_of(name, "series", (Part(A, 2), Part(B))) for name in ("left", "right"))
    top = block_of("top", "series", (Part(left), Part(right)))
    side = a * a * b
    cases = [
        ([Alteration("hot_reserve", ("left", "a"))], (1 - (1 - a) ** 2) ** 2 * b * side),
        ([Alteration("hot_reserve", ("left",), 2)], (1 - (1 - side) ** 3) * side),
        ([Alteration("hot_reserve", WHOLE_SYSTEM)], 1 - (1 - side**2) ** 2),
        ([Alteration("cold_reserve", ("a",))], (a * 1.5) ** 4 * b * b),
        ([Alteration("rate_factor", WHOLE_SYSTEM, 0.5)], side),
        (
            [Alteration("hot_reserve", ("left",)), Alteration("rate_factor", ("left",), 3)],
            (1 - (1 - side**3) ** 2) * side,
        ),
    ]
    for changes, expected in cases:
        assert reliability_after(top, *changes) == pytest.approx(expected, 1e-12)


def test_changes_and_shared_parts():
    a, b = (DISTRIBUTIONS[name].reliability(1.0) for name in "ab")
    supply = Shared("b", B)
    one, two = (block_of(name, "series", (Part(A), Part(supply))) for name in ("one", "two"))
    top = block_of("top", "parallel", (Part(one), Part(two)))
    pumps = 1 - (1 - a) ** 2
    cases = [
        (Alteration("hot_reserve", ("two", "b")), pumps * (1 - (1 - b) ** 2)),
        (Alteration("rate_factor", ("two",), 2), (1 - (1 - a) * (1 - a * a)) * b * b),
        (Alteration("hot_reserve", ("one",)), (1 - (1 - a) ** 3) * b),
        (Alteration("hot_reserve", ("top",)), 1 - (1 - pumps * b) ** 2),
    ]
    for change, expected in cases:
        assert reliability_after(top, change) == pytest.approx(expected, 1e-12)


def test_cold_spares_are_added_before_hot_ones():
    system = System({"x": Component("a")}, {("a", 1, ""): rm.Exponential(rate=1)})
    changed = system.altered(
        [Alteration("hot_reserve", ("a",)), Alteration("cold_reserve", ("a",))]
    )
    # The later of two Erlang lives, 4 - 5 / 4; the other order would give 2 * 3 / 2.
    assert changed.conditional("x", 1).mean() == pytest.approx(2.75)
