import math

import numpy as np
import pytest
from brute_force import block_of
from scipy import stats
from studies import slow_after

import relmodels as rm
from relmodels.models.estimation.fitting import fit_all
from relmodels.models.estimation.life_data import LifeData
from relmodels.models.operation.process import Process, Transition
from relmodels.models.structure.nodes import Component, Part
from relmodels.models.structure.system import System
from relmodels.models.uncertainty.propagation import Propagation, Uncertainties
from relmodels.stages.fit_rows import plausible_rows, uncertainty_of

A, B = Component("a"), Component("b")
DISTRIBUTIONS = {
    ("a", 1, ""): rm.Weibull(shape=2, scale=5),
    ("b", 1, ""): rm.Weibull(shape=2, scale=8),
}


def sampled(top, factors, count=1024):
    doubts = Uncertainties({(name, 1, ""): factor for name, factor in factors.items()})
    propagation, system = Propagation(doubts, None, count, 0), System({"x": top}, DISTRIBUTIONS)
    samples = propagation.run(system, propagation.weights({"x": 1}), 1, 0.05, np.array([2.0]))
    return propagation, samples, system.conditional("x", 1)


@pytest.mark.parametrize("arrangement", ["series", "parallel", "standby"])
def test_one_draw_serves_all_copies(arrangement):
    _, samples, stated = sampled(block_of("top", arrangement, (Part(A, 3),)), {"a": 3})
    for values, centre in ((samples.mean, stated.mean()), (samples.risk_time, stated.risk_time())):
        assert np.percentile(values, [5, 50, 95]) == pytest.approx(
            [centre / 3, centre, centre * 3], 0.01
        )
    assert np.percentile(samples.risk, 95) == pytest.approx(stated.risk(6), 0.03)


def test_every_sample_of_an_unlike_standby_pair():
    propagation, samples, _ = sampled(
        block_of("top", "standby", (Part(A), Part(B))), {"a": 2, "b": 1.5}
    )
    a, b = (propagation.draws["component", name][:, 0] / stats.norm.ppf(0.95) for name in "ab")
    error = samples.mean / (math.gamma(1.5) * (5 * 2**a + 8 * 1.5**b)) - 1
    assert np.sqrt(np.mean(error**2)) < 0.005


def test_shares_of_the_spread():
    propagation, *_ = sampled(block_of("top", "series", (Part(A), Part(B))), {"a": 2, "b": 2})
    a, b = (propagation.draws["component", name][:, 0] for name in "ab")
    assert propagation.shares(a + 2 * b) == pytest.approx(
        {("component", "b"): 0.8, ("component", "a"): 0.2}, abs=0.01
    )


def test_uncertain_sojourns_and_counted_transitions():
    distribution = rm.Exponential(rate=1)
    ways = [(0, 1, 0.25), (0, 2, 0.75), (1, 0, 1), (2, 0, 1)]
    process = Process("abc", [Transition(*way, distribution) for way in ways])
    stated = dict(zip("abc", process.limits, strict=True))
    long = Propagation(Uncertainties({}, [1, 1, 4, 1]), process, 2048, 0).weights(stated)
    assert np.percentile(long["b"], 95) == pytest.approx(1 / 2.75, 0.01)
    counted = Propagation(Uncertainties({}, [1] * 4, [5, 15, 5, 15]), process, 2048, 0).weights(
        stated
    )
    assert np.percentile(counted["b"], [5, 95]) == pytest.approx(
        stats.beta.ppf([0.05, 0.95], 5, 15) / 2, 0.01
    )


@pytest.mark.parametrize("records", slow_after(1, [12, 30]))
@pytest.mark.parametrize(
    "distribution", [stats.weibull_min(2), stats.lognorm(0.8)], ids=["weibull", "lognormal"]
)
def test_the_range_of_the_best_distribution_covers_the_truth(distribution, records):
    key, hits, truth = ("a", 1, ""), np.zeros(2), [distribution.mean(), distribution.ppf(0.05)]
    for lives in distribution.rvs((100, records), random_state=np.random.default_rng(1)):
        fits = fit_all(LifeData.complete(lives))
        doubts = Uncertainties({}, fits={key: uncertainty_of(plausible_rows(fits), records)})
        draws, system = (
            Propagation(doubts, None, 256, 0),
            System({"x": A}, {key: fits[0].distribution}),
        )
        samples = draws.run(system, draws.weights({"x": 1}), 1, 0.05, np.ones(1))
        low, high = np.percentile(samples[:2], [5, 95], axis=1)
        hits += (low < truth) & (truth < high)
    assert hits.min() >= 85
