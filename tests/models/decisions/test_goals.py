"""The rules behind every verdict and all advice. All inputs are invented."""

import pytest

from relmodels.models.decisions import goals
from relmodels.models.outcomes.estimates import Estimate

PUMP = "component,mean,repair_mean\npump,90,10"


@pytest.mark.parametrize(
    ("required", "verdict"),
    [(0.87, "met"), (0.89, "too_close"), (0.91, "too_close"), (0.93, "not_met")],
)
def test_a_target_is_met_only_if_the_whole_interval_meets_it(required, verdict):
    assert goals.verdict(Estimate(0.9, "simulated", 0.88, 0.92), required) == verdict


def test_an_approximate_figure_decides_nothing():
    assert goals.verdict(Estimate(0.9, "approximate"), 0.5) == "unknown"
    assert not goals.is_worthwhile(Estimate(0.5, "approximate"))


def test_a_gain_is_worthwhile_from_one_per_cent_if_its_interval_leaves_out_zero():
    assert goals.is_worthwhile(Estimate(0.011, "exact"))
    assert not goals.is_worthwhile(Estimate(0.009, "exact"))
    assert not goals.is_worthwhile(Estimate(0.05, "simulated", -0.01, 0.11))


def test_no_more_than_all_of_the_downtime_can_be_saved():
    before = Estimate(0.9, "simulated", 0.89, 0.91)
    gained = goals.gain("availability", before, Estimate(0.999, "exact"))
    assert (gained.low, gained.value, gained.high) == pytest.approx((0.89, 0.99, 1))
