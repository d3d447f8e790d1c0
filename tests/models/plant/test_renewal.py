import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import relmodels as rm
from relmodels.models.decisions.overhaul import OverhaulCost
from relmodels.models.formulas.item_curves import Outage, Repaired
from relmodels.models.formulas.renewal import Renewal
from relmodels.models.lifetimes.distributions import Fixed


def within(expected):
    return pytest.approx(expected, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("repair_rate", [0.1, 3, 200, 1e7])
@pytest.mark.parametrize("horizon", [1e-3, 4, 300, 1e7])
def test_exponential_life_and_repair(repair_rate, horizon):
    times, total = np.linspace(0, horizon, 201), 1 + repair_rate
    renewal = Renewal(rm.Exponential(rate=1), rm.Exponential(rate=repair_rate))
    count, availability = renewal.over_time(times)
    assert availability == within((repair_rate + np.exp(-total * times)) / total)
    assert count == within(repair_rate * times / total - np.expm1(-total * times) / total**2)


@pytest.mark.parametrize("shape", [0.3, 2, 900])
@pytest.mark.parametrize("repair", [0, 0.001, 0.4])
def test_gamma_life_with_a_fixed_repair(shape, repair):
    times, numbers = np.linspace(0, 10, 201), np.arange(1, 120)[:, None]
    sums = stats.gamma(numbers * shape, scale=1 / shape)
    failures = sums.cdf(times - (numbers - 1) * repair).sum(axis=0)
    repairs = sums.cdf(times - numbers * repair).sum(axis=0)
    renewal = Renewal(rm.Gamma(mean=1, sd=shape**-0.5), Fixed(mean=repair))
    count, availability = renewal.over_time(times)
    assert count == within(failures)
    assert availability == within(1 - failures + repairs)


@pytest.mark.parametrize("fast", [10, 1e4])
def test_mixture_against_laplace_inversion(fast):
    life = rm.mixture((rm.Exponential(rate=fast), 0.5), (rm.Exponential(rate=1 / fast), 0.5))
    times = np.linspace(0, 3 * fast, 11)
    count, _ = Renewal(life, rm.Gamma(mean=0.5, sd=0.25)).over_time(times)

    def transform(s):
        first = 0.5 * fast / (fast + s) + 0.5 / (1 + fast * s)
        return first / (s * (1 - first / (1 + s / 8) ** 4))

    assert count[1:] == within([float(mp.invertlaplace(transform, t)) for t in times[1:]])


def test_count_distribution_is_the_papers_normal_one():
    renewal = Renewal(rm.Gamma(mean=6, sd=1.5), rm.Gamma(mean=1, sd=2))
    spread, numbers = 2.5 * math.sqrt(71 / 7), np.array([9, 10])
    expected = np.diff(stats.norm.cdf((7 * np.array([9, 10, 11]) - 71) / spread))
    assert renewal.count_probability(70, True, numbers, numbers) == pytest.approx(expected)
    assert renewal.event_time(3, failure=True) == pytest.approx((20, 3 * 2.25 + 2 * 4))


def test_overhaul_known_value():
    best = OverhaulCost(rm.Weibull(shape=2.5, scale=1000), 1, 5).best()
    assert best.cost_rate == pytest.approx(0.00346204, abs=5e-9)
    assert 4 * 2.5 * best.age**1.5 / 1000**2.5 == pytest.approx(best.cost_rate, 1e-7)
    assert best.run_to_failure_cost_rate == pytest.approx(5 / (1000 * math.gamma(1.4)))


@pytest.mark.parametrize(("shape", "planned"), [(1, 1), (0.5, 1), (3, 5), (3, 9)])
def test_no_overhaul_pays(shape, planned):
    best = OverhaulCost(rm.Weibull(shape=shape, scale=10), planned, 5).best()
    assert best.age is None
    assert best.cost_rate == pytest.approx(0.5 / math.gamma(1 + 1 / shape))


def test_what_cannot_be_resolved_is_left_out_not_guessed():
    renewal = Renewal(rm.Gamma(mean=1, sd=1e-3), Fixed(mean=0))
    count, availability = renewal.over_time(np.array([0, 2.5, 5000.0]))
    assert count[:2] == within([0, 2])
    assert np.isnan([count[2], availability[2]]).all()


@pytest.mark.parametrize("shape", [0.5, 1, 6])
def test_a_repaired_item_against_the_sum_over_its_failures(shape):
    """With gamma lives and a fixed repair, the time of each failure has a gamma distribution."""
    times, numbers = np.linspace(0.05, 10, 200), np.arange(1, 150)[:, None]
    sums = stats.gamma(numbers * shape, scale=1 / shape)
    down = (sums.cdf(times - (numbers - 1) * 0.013) - sums.cdf(times - numbers * 0.013)).sum(axis=0)
    item = Repaired(rm.Gamma(mean=1, sd=shape**-0.5), Outage(Fixed(mean=0.01), call_out=0.003))
    assert np.abs(item.from_new(times).down - down).mean() < 2e-4 * down.mean()
