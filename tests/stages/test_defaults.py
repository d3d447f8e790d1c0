"""What fills in for a demand, a stock or a cycle that the study does not give."""

import math

import pytest
from studies import one, page_one, results_of, warnings_of

BIN = "block,arrangement,part\nline,series,crusher\nline,,bin\nline,,mill"
MORE_ORE = "scenario,change,target,value\nmore ore,supply,,100"


def figure(results, quantity, scenario="baseline"):
    return one(results["plant_figures"], scenario=scenario, quantity=quantity, leading=True)


@pytest.mark.parametrize("capacity", ["100", ""])
def test_more_supply_gives_more_output(study, capacity):
    mill = f"component,MTBF,MTTR,capacity\nmill,90,10,{capacity}"
    results = results_of(study("supply=80 precision=0.03", components=mill, scenarios=MORE_ORE))
    assert figure(results, "output_rate")["value"] == pytest.approx(72, rel=0.01)
    assert figure(results, "output_rate", "more ore")["value"] == pytest.approx(90, rel=0.01)


@pytest.mark.parametrize("initial", ["", "50%"])
def test_what_is_added_to_a_pile_is_empty_room(study, initial):
    results = results_of(
        study(
            "horizon=8760 demand=100 precision=0.1",
            components="component,MTBF,MTTR,capacity\ncrusher,90,10,100\nmill,1000000,1,100",
            structure=BIN,
            buffers=f"buffer,size,initial\nbin,200,{initial}",
            scenarios="""scenario,change,target,value
                big pile,size,bin,100000\nfull,size,bin,100000\nfull,initial,bin,100000""",
        )
    )
    scenarios = results.context("plant").scenarios
    stocks = {name: case.plant.buffers["bin"].initial for name, case in scenarios.items()}
    assert stocks == {"baseline": 100, "big pile": 100, "full": 100_000}


def test_a_day_and_a_night_come_round_within_each_year(study):
    results = results_of(
        study(
            "horizon=26280 precision=0.1",
            components="component,MTBF,MTTR,capacity\npump,20000,24,100",
            operation_states="operation_state,probability,demand\nday,0.5,100\nnight,0.5,20",
        )
    )
    years = one(results["years"])
    assert [years["output_p10"], years["output_p90"]] == pytest.approx([60 * 8760] * 2, rel=0.01)


@pytest.mark.parametrize(("size", "depends"), [(1200, True), (100_000, False)])
def test_a_figure_that_a_weekly_cycle_would_move_decides_no_target(study, tmp_path, size, depends):
    """A night's supply fills 1,200 t, and that of half a week seven times as much."""
    results = results_of(
        study(
            "horizon=8760 precision=0.1 min_production_availability=0.5",
            components="component,MTBF,MTTR,capacity\ncrusher,900,1,120\nmill,90,10,100",
            structure=BIN,
            buffers=f"buffer,size\nbin,{size}",
            operation_states="""operation_state,probability,demand,supply
                day,0.5,100,0\nnight,0.5,0,120""",
        )
    )
    method = figure(results, "production_availability")["method"]
    assert method == ("approximate" if depends else "simulated")
    assert one(results["limits"])["verdict"] == ("unknown" if depends else "met")
    if depends:
        assert math.isnan(one(results["production_years"])["output_p10"])
        assert "come round daily and weekly" in page_one(tmp_path)


def test_a_twin_without_a_capacity_gets_a_warning(study):
    folder = study(
        "demand=100",
        components="component,MTBF,MTTR,capacity\nA,90,10,50\nB,90,10,",
        structure="block,arrangement,part\npair,parallel,A\npair,,B",
    )
    assert "no capacity is given for B, so it can carry any demand alone" in warnings_of(folder)
