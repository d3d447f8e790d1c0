"""Each shortcut keeps within the error that it states, and knows what it does not support."""

import dataclasses

import numpy as np
import pytest
from small_plants import figures_of, in_series, like, plant_of

import relmodels as rm
from relmodels.models.formulas.exact import exact_outcome
from relmodels.models.lifetimes.distributions import Fixed
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.outcomes.outcome import NoFormulaError
from relmodels.models.plant.calendar import DemandProfile, Shifts, Shutdown
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Crew, Maintenance, Spare, Task
from relmodels.models.sampling.simulated import simulated_outcome
from relmodels.models.structure.common_causes import CommonCause
from relmodels.models.structure.failure_modes import FailureMode
from relmodels.models.structure.start import ModeStart

REPAIR = rm.Lognormal(mean=8, sd=5)


@pytest.mark.parametrize(("count", "repair_rate"), [(2, 3000), (3, 200), (4, 60)])
def test_the_bounds_of_a_rare_first_stop_hold_a_markov_chains_value(count, repair_rate):
    generator = np.zeros((count, count))
    for down in range(count):
        generator[down, down] = -(count - down) - down * repair_rate
        if down:
            generator[down, down - 1] = down * repair_rate
        if down + 1 < count:
            generator[down, down + 1] = count - down
    exact = np.linalg.solve(-generator, np.ones(count))[0]
    maintenance = {"unit": Maintenance(rm.Exponential(rate=repair_rate))}
    plant = plant_of(like("unit", count), {"unit": rm.Exponential(rate=1)}, maintenance=maintenance)
    mean = figures_of(plant, events=1e6).get("mean")
    assert mean.method == "numerical"
    assert mean.low <= exact <= mean.high < 1.3 * mean.low


def independent_plant(seed):
    random = np.random.default_rng(seed)
    life = rm.Weibull(shape=random.uniform(0.6, 4), scale=200)
    return plant_of(
        in_series(like("a", 3, "k_out_of_n", 2), like("b", 2)),
        {"a": life, "b": rm.Exponential(rate=0.01)},
        [CommonCause("b", 0.1)] if seed % 3 == 0 else [],
        maintenance={
            "a": Maintenance(REPAIR, repair_cost=5, capacities=(50,) if seed % 3 else ()),
            "b": Maintenance(rm.Exponential(rate=0.2), repair_cost=2),
        },
        tasks=[Task("a", "test", 40, cost=1)] if seed % 2 else [],
        horizon=600,
    )


@pytest.mark.parametrize("period", ["horizon", "long_run"])
@pytest.mark.parametrize("seed", range(6))
def test_formula_and_simulator_agree_where_both_apply(seed, period):
    plant = independent_plant(seed)
    exact = exact_outcome(plant, period, detailed=False)
    simulated = simulated_outcome(plant, period, Effort(seed))
    for quantity in ("availability", "stop_rate", "cost_rate", "production_availability"):
        if estimate := simulated.figure(quantity):
            expected = exact.figure(quantity).value
            assert estimate.value == pytest.approx(expected, abs=2 * estimate.margin), quantity


@pytest.mark.parametrize(
    "change",
    [
        {"crews": {"crew": Crew(1)}},
        {"spares": {"kit": Spare(1, lead_time=5)}},
        {"ageing_while_down": False},
        {"crews": {"crew": Crew(2, shifts=Shifts(168, (8, 16), False))}},
        {"shutdowns": {"yearly": Shutdown((), None, 500, 10)}},
        {"demands": {"all": 5}, "supplies": {"all": 3}},
        {"demands": {"all": 5}, "demand_profile": DemandProfile(np.ones(1), np.zeros(1))},
        {"tasks": [Task("a", "replace", 50)]},
        {"tasks": [Task("a", "test", 50, duration=1)]},
    ],
)
def test_the_formulas_refuse_what_they_do_not_list(change):
    plant = plant_of(
        like("a", 2),
        {"a": rm.Exponential(rate=0.01)},
        maintenance={"a": Maintenance(REPAIR, "crew", spare="kit")},
        crews={"crew": Crew(2)},
        spares={"kit": Spare(1)},
    )
    assert exact_outcome(plant, "long_run", detailed=False).method == "exact"
    with pytest.raises(NoFormulaError):
        exact_outcome(dataclasses.replace(plant, **change), "long_run", detailed=False)


# Whoever adds a field must decide whether it needs a `Feature`, and then list it here.
FIELDS_KNOWN_TO_THE_FORMULAS = {
    Plant: """system level shares process initial maintenance crews spares tasks renovation
        ageing_while_down demands money horizon year types shutdowns
        demand_profile buffers supplies years default_demands cycle""",
    Maintenance: """repair crew priority spare repair_cost capacities repair_capacity_loss
        repair_source""",
    FailureMode: "name life has_levels capacity_loss age_removed stretch hazard_factor",
    ModeStart: "age service kept_share replacement_age since_new is_dated has_failed",
    Crew: "size call_out cost max_size shifts off_hours_size",
    Spare: "stock lead_time price holding_cost max_stock",
    Task: """component kind interval by_age first duration cost search_range mode inspection
        written_for shutdown every""",
}


@pytest.mark.parametrize("record", FIELDS_KNOWN_TO_THE_FORMULAS)
def test_no_rule_of_the_plant_is_unknown_to_the_formulas(record):
    assert set(record.__annotations__) == set(FIELDS_KNOWN_TO_THE_FORMULAS[record].split())


@pytest.mark.parametrize("shape", [0.4, 0.7, 3])
def test_a_tested_item_fails_once_a_cycle(shape):
    """After a repair of 8, the next failure is found by one of the tests at 32, 72, 112, ..."""
    life = rm.Weibull(shape=shape, scale=200)
    cycle = 40 * (1 + life.reliability(np.arange(32, 1e7, 40)).sum())
    maintenance = {"a": Maintenance(Fixed(mean=8))}
    plant = plant_of(
        like("a", 1), {"a": life}, maintenance=maintenance, tasks=[Task("a", "test", 40)]
    )
    outcome = exact_outcome(plant, "long_run", detailed=False)
    assert outcome.figure("stop_rate").value == pytest.approx(1 / cycle, rel=2e-4)
    assert outcome.figure("availability").value == pytest.approx(life.mean() / cycle, rel=2e-4)
