"""Published figures and closed forms for repaired plants."""

import math
from dataclasses import replace

import pytest
from brute_force import block_of
from small_plants import figures_of, in_series, like, plant_of

import relmodels as rm
from relmodels.models.lifetimes.distributions import Fixed
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.plant.description import Money
from relmodels.models.plant.maintenance import Crew, Maintenance, Task
from relmodels.models.sampling.simulated import simulated_outcome
from relmodels.models.structure.common_causes import CommonCause
from relmodels.models.structure.nodes import Component, Part

UNIT = Component("unit")


def rate(value):
    return rm.Exponential(rate=value)


def ten_stages(crew=None):
    top = block_of("top", "series", (Part(like("unit", 3, "k_out_of_n", 2), 10),))
    return plant_of(
        top,
        {"unit": rm.Weibull(shape=1.5, scale=2000)},
        maintenance={"unit": Maintenance(rm.Lognormal(mean=24, sd=12), crew and "fitters")},
        crews={"fitters": Crew(crew)} if crew else {},
        horizon=87600,
    )


def test_independent_repair_needs_no_sampling():
    figures = figures_of(ten_stages())
    for period, expected in (("long_run", 0.99489414), ("horizon", 0.99493892)):
        found = figures.get("availability", period)
        assert found.method != "simulated"
        assert found.value == pytest.approx(expected, abs=2e-8)


def test_one_crew_member():
    found = figures_of(ten_stages(crew=1)).get("availability")
    assert found.low - 4e-5 < 0.98757 < found.high + 4e-5
    assert found.high - found.value < 0.0101 * (1 - found.value)


@pytest.mark.parametrize(("crew", "down"), [(1, 12.00404), (2, 4.36777), (3, 2.46608), (4, 2.1002)])
def test_the_machine_shop_of_taha(crew, down):
    plant = plant_of(
        like("unit", 22, "k_out_of_n", 20),
        {"unit": rate(0.5)},
        maintenance={"unit": Maintenance(rate(5), "shop")},
        crews={"shop": Crew(crew)},
    )
    details = figures_of(plant, precision=0.002).outcome("long_run").details
    assert details.components["unit"].down == pytest.approx(down, rel=0.01)
    assert details.crews["shop"].utilisation == pytest.approx((22 - down) / 10 / crew, rel=0.01)


@pytest.mark.parametrize(
    ("count", "failures", "beta", "expected"), [(1, 5e-7, 0, 2.190e-3), (2, 5e-6, 0.02, 1.033e-3)]
)
def test_the_tested_channels_of_iec_61508(count, failures, beta, expected):
    plant = plant_of(
        like("unit", count),
        {"unit": rate(failures)},
        [CommonCause("unit", beta)] if beta else [],
        maintenance={"unit": Maintenance(rate(1 / 8))},
        tasks=[Task("unit", "test", 8760)],
        horizon=87600,
    )
    assert 1 - figures_of(plant).get("availability").value == pytest.approx(expected, rel=1e-3)
    simulated = simulated_outcome(plant, "horizon", Effort(precision=0.02)).figure("availability")
    assert 1 - simulated.value == pytest.approx(expected, rel=0.04)


def test_age_replacement():
    plant = plant_of(
        UNIT,
        {"unit": rm.Weibull(shape=2.5, scale=1000)},
        maintenance={"unit": Maintenance(Fixed(mean=0), repair_cost=5)},
        tasks=[Task("unit", "replace", 493.047, by_age=True, cost=1)],
    )
    assert figures_of(plant).get("cost_rate").value == pytest.approx(0.00346204, rel=2e-6)


def test_an_unavailability_of_a_millionth():
    plant = plant_of(
        like("unit", 2), {"unit": rate(1e-3)}, maintenance={"unit": Maintenance(rate(1))}
    )
    figures = figures_of(plant)
    assert 1 - figures.get("availability").value == pytest.approx(1001**-2, rel=1e-6)
    assert figures.get("mean").value == pytest.approx((3e-3 + 1) / 2e-6, rel=0.01)


def test_two_pipes():
    plant = plant_of(
        block_of("pipes", "parallel", (Part(Component("a")), Part(Component("b")))),
        {"a": rate(7), "b": rate(10)},
        maintenance={
            "a": Maintenance(rate(100), capacities=(1.5,)),
            "b": Maintenance(rate(80), capacities=(2,)),
        },
    )
    found = figures_of(plant).get("production_availability").value
    assert 3.5 * found == pytest.approx(1.5 * 100 / 107 + 2 * 80 / 90, rel=1e-9)


def test_the_papers_availability_where_only_the_whole_is_renovated():
    plant = plant_of(in_series(like("unit", 2)), {"unit": rate(1)}, renovation=rate(4))
    assert figures_of(plant).get("availability").value == pytest.approx(1.5 / 1.75)
    simulated = simulated_outcome(plant, "long_run", Effort()).figure("availability")
    assert simulated.value == pytest.approx(1.5 / 1.75, abs=0.003)


def test_the_present_value_of_a_steady_cost():
    plant = plant_of(
        UNIT, {"unit": rate(2)}, maintenance={"unit": Maintenance(Fixed(mean=0), repair_cost=3)}
    )
    outcome = figures_of(replace(plant, horizon=10, money=Money(discount=0.1))).outcome("horizon")
    assert outcome.present_values()["repairs"][0] == pytest.approx(60 * (1 - 1 / math.e), rel=1e-4)


def test_a_plant_that_is_down_for_good_has_no_stops_in_the_long_run():
    plant = plant_of(
        in_series(like("pump", 2), UNIT),
        {"pump": rate(0.01), "unit": rate(0.1)},
        maintenance={"unit": Maintenance(rate(1))},
    )
    figures = figures_of(plant)
    assert figures.get("stop_rate").value == 0 and figures.get("mean_stop") is None
