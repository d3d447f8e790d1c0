"""Control variates must narrow the intervals and move no figure."""

from dataclasses import replace

import numpy as np
import pytest
from small_plants import in_series, like, plant_of

import relmodels as rm
from relmodels.models.operation.process import Process, Transition
from relmodels.models.plant.controls import without_luck
from relmodels.models.plant.description import Crew, Spare, Task, Upkeep
from relmodels.models.plant.outcome import Effort
from relmodels.models.plant.simulated import simulated_outcome
from relmodels.models.plant.simulator.runner import Simulator
from relmodels.models.plant.simulator.world import LUCK
from relmodels.models.structure.common_causes import CommonCause
from relmodels.models.structure.nodes import Component
from relmodels.models.structure.system import System

AGEING, REPAIR = rm.Weibull(shape=2, scale=30), rm.Lognormal(mean=1, sd=1)


def crewed(arrangement, life, **more):
    return plant_of(
        like("unit", 3, arrangement, 2),
        {"unit": life},
        upkeep={"unit": Upkeep(REPAIR, "crew", 1, "kit" if "spares" in more else None)},
        crews={"crew": Crew(1, 0.2)},
        **more,
    )


def switching():
    plant = crewed("k_out_of_n", AGEING)
    laws = {("unit", 1, "x"): AGEING, ("unit", 1, "y"): rm.Gamma(mean=10, sd=15)}
    process = Process("xy", [Transition(i, 1 - i, 1, rm.Exponential(rate=0.3)) for i in (0, 1)])
    system = System(dict.fromkeys("xy", plant.system.tops["all"]), laws)
    return replace(plant, system=system, shares={"x": 0.5, "y": 0.5}, process=process)


PLANTS = {
    "infant mortality": crewed("k_out_of_n", rm.Weibull(shape=0.5, scale=10)),
    "shared load": crewed("load_sharing", rm.Lognormal(mean=30, sd=20)),
    "standby": crewed("standby", AGEING, ageing_while_down=False),
    "tests": crewed("k_out_of_n", AGEING, tasks=[Task("unit", "test", 6, duration=0.1)]),
    "replacement": crewed("k_out_of_n", AGEING, tasks=[Task("unit", "replace", 15, by_age=True)]),
    "spares": crewed("k_out_of_n", AGEING, spares={"kit": Spare(1, 8)}),
    "common cause": crewed(
        "k_out_of_n", rm.Exponential(rate=0.03), causes=[CommonCause("unit", 0.2)]
    ),
    "switching": switching(),
}


@pytest.mark.parametrize("plant", PLANTS.values(), ids=PLANTS)
def test_every_kind_of_luck_has_the_mean_zero(plant):
    pieces = Simulator(plant, plant.process).run(0, 0, 2000, np.array([0, 1500.0]), 1e9)
    luck = np.concatenate([piece.totals[:, -1, LUCK.start :] for piece in pieces])
    assert (np.abs(luck.mean(axis=0)) < 3.5 * luck.std(axis=0) / 2000**0.5).all()


def test_the_interval_narrows_and_still_holds_the_closed_form():
    """Pairs in series. Without controls, a lane's downtime varies more than its count of stops."""
    plant = plant_of(
        in_series(like("a", 2), like("b", 2)),
        dict.fromkeys("ab", rm.Weibull(shape=1.5, scale=100)),
        upkeep=dict.fromkeys("ab", Upkeep(rm.Gamma(mean=2, sd=1))),
    )
    outcome = simulated_outcome(plant, "long_run", Effort(precision=0.005))
    found = outcome.figure("availability")
    down = 1 - (1 - (2 / (2 + 90.27453)) ** 2) ** 2
    assert 1 - found.value == pytest.approx(down, rel=0.008)
    stops = outcome.rate("stops").mean() * np.ptp(outcome.marks) * outcome.histories
    assert (found.high - found.value) / down < 0.8 * 1.96 / stops**0.5


def test_luck_whose_rare_events_were_not_seen_is_not_used():
    random = np.random.default_rng(0)
    totals, luck = np.zeros((2, 32, 2, 1))
    luck[:, 1, 0] = -1 + 0.01 * random.normal(size=32)
    totals[:, 1, 0] = 5 + 100 * (luck[:, 1, 0] + 1)
    assert (without_luck(totals, luck) == totals).all()


@pytest.mark.parametrize(
    "life", [rm.Weibull(shape=0.3, scale=2), rm.Weibull(shape=40, scale=2), REPAIR]
)
def test_tabled_laws_give_the_times_of_their_quantile_functions(life):
    """An item of the same name has the same draws, so a unit exponential life shows them."""

    def lives(law):
        pieces = Simulator(plant_of(Component("a"), {"a": law}), None).run(
            0, 0, 5000, np.array([1e300]), 1e9, until_stop=True
        )
        return np.concatenate([piece.ends for piece in pieces])

    expected = life.quantile(-np.expm1(-lives(rm.Exponential(rate=1))))
    np.testing.assert_allclose(lives(life), expected, rtol=3e-4)
