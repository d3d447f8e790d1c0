"""Typed changes of a plant, each against the same study edited by hand. All inputs are invented."""

import pytest
from studies import plant_of, results_of

from relmodels.models.plant.changes import (
    ResizeBuffer,
    ResizeCrew,
    Restructure,
    SetHorizon,
    SetInterval,
    SetLeadTime,
    SetStock,
    StretchLives,
    StretchRepairs,
    names_of,
)
from relmodels.models.plant.variation import Variation
from relmodels.models.simulator.trace import trace
from relmodels.models.structure.alterations import Alteration

LINE = {
    "components": """component,shape,distribution,mean,repair_mean,crew,spare,capacity
        pump,3,weibull,80,8,fitters,kit,10\nmill,2,weibull,120,16,fitters,,8""",
    "structure": "block,arrangement,part\nline,series,pump\nline,,bin\nline,,mill",
    "buffers": "buffer,size,initial\nbin,40,30",
    "crews": "crew,size,hours,off_hours_size\nfitters,2,6-18,2",
    "spares": "spare,stock,lead_time\nkit,0,50",
    "shutdowns": "shutdown,interval,duration\nwash,100,4",
    "tasks": "component,task,interval,shutdown,every\npump,replace,70,,\nmill,replace,,wash,2",
}


def behaviour(plant):
    return trace(plant, 1, 1000), plant.tasks, plant.buffers, plant.crews, plant.spares


@pytest.mark.parametrize(
    ("change", "table", "old", "new"),
    [
        (ResizeCrew("fitters", 1), "crews", "2,6-18,2", "1,6-18,1"),
        (SetStock("kit", 2), "spares", "kit,0", "kit,2"),
        (SetLeadTime("kit", 5), "spares", "0,50", "0,5"),
        (ResizeBuffer("bin", 100), "buffers", "40,30", "100,30"),
        (ResizeBuffer("bin", 10), "buffers", "40,30", "10,10"),
        (SetInterval("replace pump", 30), "tasks", "replace,70", "replace,30"),
        (SetInterval("wash", 60), "shutdowns", "wash,100", "wash,60"),
    ],
)
def test_a_change_of_support_is_the_same_study_edited_by_hand(study, change, table, old, new):
    today = plant_of(study(**LINE))
    by_hand = plant_of(study(**LINE | {table: LINE[table].replace(old, new)}))
    assert behaviour(change.applied_to(today)) == behaviour(by_hand)
    assert behaviour(today) != behaviour(by_hand)


def test_factors_multiply_and_reach_only_their_modes(study):
    today = plant_of(study(**LINE))
    pump = names_of(today.modes_of("pump"))
    changes = StretchLives(pump, 2), StretchRepairs(pump, 0.25), StretchLives(pump, 1.5)
    plant = Variation(*changes).applied_to(today)
    [state] = plant.used_states
    means = [
        (plant.new_life(mode, state).mean(), mode.maintenance.repair.mean())
        for mode in plant.modes.values()
    ]
    assert means == [pytest.approx((240, 2)), pytest.approx((120, 16))]


def test_the_order_of_asking_makes_no_other_variation():
    reserve = Restructure((Alteration("hot_reserve", ("pump",)),))
    changes = [SetStock("kit", 1), SetHorizon(300), reserve]
    assert Variation(*changes) == Variation(*reversed(changes))
    assert Variation(SetStock("kit", 1)) != Variation(SetLeadTime("kit", 1))


def test_edits_of_two_upgrades_and_a_step_of_support_all_hold(study):
    upgrades = "upgrade,change,target,value,cost\nseals,MTBF,pump,x2,1\nvan,lead_time,kit,5,1"
    context = results_of(study(**LINE, upgrades=upgrades)).context("search")
    seals, van = (upgrade.variation for upgrade in context.upgrades)
    plant = Variation(SetStock("kit", 3)).plus(seals).plus(van).applied_to(context.plant)
    assert plant.spares["kit"][:2] == (3, 5)
    assert plant.new_life(plant.modes["pump"], plant.used_states[0]).mean() == pytest.approx(160)
    with pytest.raises(ValueError, match="read from the tables"):
        van.applied_to(plant)  # It would silently undo the other changes.
