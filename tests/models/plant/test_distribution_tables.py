"""The simulator draws most times from tables of quantiles."""

import numpy as np
import pytest
from small_plants import plant_of

import relmodels as rm
from relmodels.models.simulator.request import Request
from relmodels.models.simulator.runner import Simulator
from relmodels.models.structure.nodes import Component

REPAIR = rm.Lognormal(mean=1, sd=1)


@pytest.mark.parametrize(
    "life", [rm.Weibull(shape=0.3, scale=2), rm.Weibull(shape=40, scale=2), REPAIR]
)
def test_tabled_distributions_give_the_times_of_their_quantile_functions(life):
    """An item of the same name has the same draws, so a unit exponential life shows them."""

    def lives(distribution):
        pieces = Simulator(plant_of(Component("a"), {"a": distribution}), None).run(
            Request(0, np.array([1e300]), 1e9, until_stop=True), range(5000)
        )
        return np.concatenate([piece.ends for piece in pieces])

    expected = life.quantile(-np.expm1(-lives(rm.Exponential(rate=1))))
    np.testing.assert_allclose(lives(life), expected, rtol=3e-4)
