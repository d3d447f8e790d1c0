"""Each rule of docs/methods/plant.md on a plant with fixed times, worked out by hand."""

import pytest
from traced import Traced, block, fixed

TASKS = "component,task,basis,interval,first,duration,cost"
SHIFTS = "from,to,probability,distribution,mean\nday,night,1,fixed,12\nnight,day,1,fixed,12"


def crewed(end, crew, *rows, **tables):
    """Rows are `name,life,repair time,priority`."""
    names = [row.split(",")[0] for row in rows]
    return Traced(
        end,
        components=fixed(*(f"{row},fitters" for row in rows), more="priority,crew"),
        structure=block("series", *names),
        crews=f"crew,size,call_out,cost\nfitters,{crew}",
        **tables,
    )


def test_a_repair_makes_new():
    plant = Traced(230, components=fixed("pump,100,10"))
    assert plant.times("pump", "fails") == [100, 210]
    assert plant.changes("plant")[:3] == [(0, "up"), (100, "unplanned stop"), (110, "up")]
    assert plant.totals("down", "stops", "unplanned", "planned_down") == [20, 2, 2, 0]


def test_a_crew_serves_by_priority_then_first_come_and_does_not_interrupt():
    plant = crewed(150, "1,0,0", "a,100,10,3", "b,101,10,2", "c,102,10,2", "d,103,10,1")
    assert [plant.times(name, "repair begins") for name in "abcd"] == [[100], [120], [130], [110]]


def test_each_member_does_one_job():
    plant = crewed(150, "2,0,0", "a,100,10,1", "b,101,10,1", "c,102,10,1")
    assert [plant.times(name, "repair begins") for name in "abc"] == [[100], [101], [110]]
    assert plant.outcome.details.crews["fitters"][0] == pytest.approx(30 / (2 * 150))


def test_a_member_is_taken_during_the_call_out():
    plant = crewed(200, "1,2,3", "a,100,10,1", "b,101,10,1")
    assert [plant.times(name, "repair begins") for name in "ab"] == [[102], [114]]
    use = plant.outcome.details.crews["fitters"]
    assert use == pytest.approx((24 / 200, (2 + 13) / 2))
    assert plant.costs() == {"crews": 600}
    # From 101 to 112 both are down, and share the time.
    assert plant.downtimes() == {"waiting_for_crew": 1 + 1 + 5 + 2, "repair": 5 + 10}


def stocked(end, spare, *rows, **tables):
    return Traced(
        end,
        components=fixed(*(f"{row},kit" for row in rows), more="spare"),
        structure=block("series", *(row.split(",")[0] for row in rows)),
        spares=f"spare,stock,lead_time,price,holding_cost\nkit,{spare}",
        **tables,
    )


def test_taking_a_spare_orders_another_and_jobs_wait_in_turn():
    plant = stocked(200, "1,50,7,2", "a,100,1", "b,110,1", "c,120,1")
    assert plant.times("kit", "is delivered") == [150, 160, 170]
    assert [plant.times(name, "repair begins") for name in "abc"] == [[100], [150], [160]]
    assert plant.outcome.details.spares["kit"] == pytest.approx((1 / 3, 130 / 200, 80 / 3))
    assert plant.costs() == {"parts": 21, "holding": 400}
    assert plant.downtimes() == {"waiting_for_spare": 49.5, "repair": 2.5}


def test_a_spare_without_a_lead_time_is_always_there():
    assert stocked(150, "0,0,7,0", "a,100,1").times("a", "repair begins") == [100]


def test_a_job_waits_for_its_spare_before_it_takes_a_crew_member():
    plant = Traced(
        200,
        components=fixed("a,100,5,fitters,kit", "b,110,5,fitters,", more="crew,spare"),
        structure=block("series", "a", "b"),
        crews="crew,size\nfitters,1",
        spares="spare,stock,lead_time\nkit,0,30",
    )
    assert [plant.times(name, "repair begins") for name in "ab"] == [[130], [110]]


def test_a_replacement_by_age_counts_from_the_last_renewal():
    plant = Traced(200, components=fixed("a,100,10"), tasks=f"{TASKS}\na,replace,age,60,,5,9")
    assert plant.times("a", "replacement begins") == [60, 125, 190]
    assert plant.changes("plant")[1] == (60, "planned stop")
    assert plant.totals("stops", "unplanned", "planned_down") == [3, 0, 15]
    assert plant.costs() == {"planned": 27} and plant.downtimes() == {"planned": 15}


def test_a_repair_starts_the_age_of_replacement_anew():
    plant = Traced(400, components=fixed("a,100,10"), tasks=f"{TASKS}\na,replace,age,150,,5,9")
    assert plant.times("a", "is due for replacement") == []


def test_a_replacement_by_the_calendar_keeps_its_dates():
    plant = Traced(
        150, components=fixed("a,100,10"), tasks=f"{TASKS}\na,replace,calendar,60,20,5,0"
    )
    assert plant.times("a", "replacement begins") == [20, 80, 140]


def test_a_replacement_takes_the_spare_and_the_crew_and_the_item_works_while_it_waits():
    plant = Traced(
        100,
        components=fixed("a,500,10,fitters,kit", more="crew,spare"),
        crews="crew,size,call_out\nfitters,1,2",
        spares="spare,stock,lead_time,price\nkit,0,10,4",
        tasks=f"{TASKS}\na,replace,age,60,,5,0",
    )
    assert plant.changes("plant") == [(0, "up"), (72, "planned stop"), (77, "up")]
    assert plant.costs() == {"parts": 4}


def test_a_waiting_replacement_becomes_the_repair():
    plant = stocked(150, "0,30,4,0", "a,100,10", tasks=f"{TASKS}\na,replace,age,90,,5,9")
    assert (plant.times("a", "repair begins"), plant.times("a", "repair ends")) == ([120], [130])
    assert plant.costs() == {"parts": 4}


def test_an_item_does_not_fail_while_it_is_replaced():
    plant = Traced(150, components=fixed("a,100,10"), tasks=f"{TASKS}\na,replace,age,98,,5,0")
    assert plant.times("a", "fails") == []


def test_a_replacement_renews_an_item_that_is_not_repaired():
    plant = Traced(200, components=fixed("a,100,"), tasks=f"{TASKS}\na,replace,calendar,130,,5,0")
    assert plant.changes("plant") == [(0, "up"), (100, "unplanned stop"), (135, "up")]
    assert plant.totals("planned_down") == [0]


def test_a_tested_item_fails_hidden_and_does_not_age_on_test():
    plant = Traced(150, components=fixed("a,100,10"), tasks=f"{TASKS}\na,test,calendar,40,,3,2")
    assert plant.times("a", "fails, hidden") == [106]
    assert plant.times("a", "repair begins") == [120]
    assert plant.downtimes() == {"planned": 6, "unseen": 14, "repair": 10}
    assert plant.costs() == {"planned": 6}


def test_a_test_comes_before_a_replacement_of_the_same_instant():
    tasks = f"{TASKS}\na,replace,calendar,50,,5,0\na,test,calendar,50,,3,0"
    assert Traced(70, components=fixed("a,100,10"), tasks=tasks).times(
        "a", "replacement begins"
    ) == [53]


def test_a_task_comes_before_a_failure_of_the_same_instant():
    plant = Traced(150, components=fixed("a,100,10"), tasks=f"{TASKS}\na,replace,calendar,100,,0,0")
    assert plant.times("a", "fails") == []


def test_a_breakdown_while_the_twin_is_serviced_is_unplanned():
    plant = Traced(
        150,
        components=fixed("a,500,10", "b,100,2"),
        structure=block("parallel", "a", "b"),
        tasks=f"{TASKS}\na,replace,age,95,,20,0",
    )
    assert plant.changes("plant") == [(0, "up"), (100, "unplanned stop"), (102, "up")]
    assert plant.totals("planned_down") == [0]


def test_a_planned_stop_is_unplanned_once_the_planned_work_has_ended():
    plant = Traced(
        150,
        components=fixed("a,500,10", "b,100,30"),
        structure=block("series", "a", "b"),
        tasks=f"{TASKS}\na,replace,age,95,,20,0",
    )
    assert plant.changes("plant")[1:] == [
        (95, "planned stop"),
        (115, "unplanned stop"),
        (130, "up"),
    ]
    assert plant.totals("stops", "unplanned", "planned_down", "down") == [1, 1, 20, 35]


def standby(end, *rows, dormancy=0, switch=1):
    parts = "".join(f"\nplant,standby,1,{row.split(',')[0]},{dormancy},{switch}" for row in rows)
    header = "block,arrangement,k,part,dormancy,switch_probability"
    return Traced(end, components=fixed(*rows), structure=header + parts)


def test_standby_units_are_used_in_order_and_a_repaired_one_displaces_none():
    plant = standby(260, "a,100,10", "b,50,10", "c,30,10")
    assert [plant.times(name, "fails") for name in "abc"] == [[100, 250], [150], []]
    assert plant.changes("plant") == [(0, "up")]


def test_a_waiting_unit_ages_by_its_dormancy():
    assert standby(200, "a,100,500", "b,80,10", dormancy=0.25).times("b", "fails") == [155]


def test_a_failed_switch_holds_until_a_unit_comes_back():
    plant = standby(215, "a,100,10", "b,50,10", switch=1e-12)
    assert plant.times("b", "fails to take over") == [100, 210]
    assert plant.changes("plant")[:3] == [(0, "up"), (100, "unplanned stop"), (110, "up")]


def test_a_standby_block_carries_only_what_is_at_work():
    plant = Traced(
        120,
        "demand=100",
        components=fixed("a,100,50,70", "b,500,1,40", more="capacity"),
        structure=block("standby", "a", "b", k=1),
    )
    assert plant.changes("output") == [(0, 70), (100, 40)]


def test_survivors_share_the_load():
    """The same draws give the lives without sharing. With it, what is left of the second halves."""

    def failures(arrangement):
        structure = block(arrangement, "a", k=1).replace("part", "part,count") + ",2"
        plant = Traced(1e5, components="component,mean,repair_mean\na,100,1e9", structure=structure)
        return [line.time for line in plant.lines if line.event == "fails"]

    first, second = failures("k_out_of_n")
    assert failures("load_sharing") == pytest.approx([first, (first + second) / 2])


@pytest.mark.parametrize(("setting", "failure"), [("yes", 120), ("no", 130)])
def test_ageing_while_down(setting, failure):
    plant = Traced(
        150,
        f"ageing_while_down={setting}",
        components=fixed("a,100,10", "b,120,10"),
        structure=block("series", "a", "b"),
    )
    assert plant.times("b", "fails") == [failure]


def by_day_and_night(end, components, structure, night):
    states = f"operation_state,system,initial_probability\nday,plant,1\nnight,{night},0"
    tables = {"structure": structure, "operation_states": states, "transitions": SHIFTS}
    return Traced(end, components=components, **tables)


def test_an_item_rests_while_the_operation_state_leaves_it_out():
    structure = block("series", "a", "b") + "\nquiet,series,,a"
    plant = by_day_and_night(80, fixed("a,1000,1", "b,30,20"), structure, "quiet")
    assert plant.times("b", "fails") == [54]
    stops = [(54, "unplanned stop"), (60, "up"), (72, "unplanned stop"), (74, "up")]
    assert plant.changes("plant")[1:] == stops


def test_an_item_ages_by_the_distribution_of_the_operation_state():
    components = fixed("a,20,1,day", "a,60,1,night", more="operation_state")
    plant = by_day_and_night(40, components, block("series", "a"), "plant")
    assert plant.times("a", "fails") == [28]  # 12/20 + 12/60 + 4/20 of its life.


def test_a_renovation_renews_all_once_no_repair_can_help():
    plant = Traced(
        290,
        "repair_mean=30 repair_sd=0",
        components=fixed("frame,100,,", "pump,95,50,kit", more="spare"),
        structure=block("series", "frame", "pump"),
        spares="spare,stock,lead_time\nkit,0,20",
        tasks=f"{TASKS}\nframe,replace,calendar,1000,110,0,5",
    )
    assert plant.times("", "renovation begins") == [100, 230]
    assert plant.times("pump", "fails") == [95, 225]
    assert plant.times("kit", "is delivered") == []
    assert plant.downtimes() == {"waiting_for_spare": 10, "renovation": 60}
    assert plant.costs() == {}


def test_no_renovation_while_a_repair_can_bring_the_plant_back():
    plant = Traced(
        150,
        "repair_mean=30",
        components=fixed("old,50,", "new,100,10"),
        structure=block("parallel", "old", "new"),
    )
    assert plant.changes("plant") == [(0, "up"), (100, "unplanned stop"), (110, "up")]


def test_output_loss_and_their_costs():
    plant = Traced(
        200,
        "demand=90 downtime_cost=3 lost_output_cost=2",
        components=fixed("a,100,20,60,5", "b,110,30,50,7", more="capacity,repair_cost"),
        structure=block("parallel", "a", "b"),
    )
    assert plant.changes("output") == [(0, 90), (100, 50), (110, 0), (120, 60), (140, 90)]
    assert plant.totals("demand", "lost", "short") == [18000, 400 + 900 + 600, 40]
    assert plant.costs() == {"repairs": 12, "downtime": 30, "lost_output": 3800}
    uses = plant.outcome.details.components
    assert [200 * value for value in uses["a"]] == pytest.approx([1, 20, 5, 400 + 450])
    assert [200 * value for value in uses["b"]] == pytest.approx([1, 30, 5, 450 + 600])


def test_a_loss_in_series_goes_to_the_weakest_part():
    levels = "reliability_state,capacity"
    rows = "a,500,1,1,30", "a,100,1,2,100", "b,500,1,1,60", "b,50,1,2,100"
    plant = Traced(150, components=fixed(*rows, more=levels), structure=block("series", "a", "b"))
    assert plant.changes("output") == [(0, 100), (50, 60), (100, 30)]
    losses = [150 * plant.outcome.details.components[name].loss for name in "ab"]
    assert losses == pytest.approx([70 * 50, 40 * 50])


def test_a_repair_restores_the_best_reliability_state():
    rows = "a,100,10,1,30", "a,60,10,2,100"
    plant = Traced(120, components=fixed(*rows, more="reliability_state,capacity"))
    assert plant.changes("output") == [(0, 100), (60, 30), (100, 0), (110, 100)]


def test_a_common_cause_fails_all_that_work_and_spares_those_in_repair():
    plant = Traced(
        3000,
        components="component,mean,repair_mean,repair_sd\na,100,60,0",
        structure="block,arrangement,part,count\nplant,parallel,a,2",
        common_causes="component,beta\na,0.5",
    )
    strikes = plant.times("a 1", "is struck by a common cause")
    assert strikes == plant.times("a 2", "is struck by a common cause")
    failures = plant.times("a 1", "fails")
    in_repair = [any(0 < time - failure < 60 for failure in failures) for time in strikes]
    assert any(in_repair) and not all(in_repair)
    assert [time not in failures for time in strikes] == in_repair


def test_a_common_cause_spares_what_is_shut_down():
    plant = Traced(
        3000,
        components="component,mean,repair_mean\na,100,1",
        structure="block,arrangement,part,count\nplant,parallel,a,2",
        common_causes="component,beta\na,0.5",
        shutdowns="shutdown,first,duration\nlong,1000,1000",
    )
    failures = plant.times("a 1", "fails")
    assert len(failures) > 10 and not [time for time in failures if 1000 < time < 2000]


def test_three_jobs_wait_for_spares_in_the_order_of_their_arrival():
    plant = Traced(
        160,
        components=fixed("a,100,1,kit", "b,101,1,kit", "c,102,1,kit", "d,103,1,kit", more="spare"),
        structure=block("series", *"abcd"),
        spares="spare,stock,lead_time\nkit,0,50",
    )
    assert [plant.times(name, "repair begins") for name in "abcd"] == [[150], [151], [152], [153]]


def test_planned_work_that_holds_nothing_up_does_not_excuse_a_stop():
    plant = Traced(
        140,
        components=fixed("a,900,1", "b,105,20", "c,900,1", "d,900,1"),
        structure=block("series", "a", "b", "pair") + "\npair,parallel,,c\npair,,,d",
        tasks=f"{TASKS}\na,replace,calendar,500,100,10,0\nc,replace,calendar,500,100,30,0",
    )
    assert plant.changes("plant") == [
        (0, "up"),
        (100, "planned stop"),
        (110, "unplanned stop"),
        (125, "up"),
    ]


def test_a_consecutive_block_stops_once_k_neighbours_have_failed():
    plant = Traced(
        50,
        components=fixed("a,10,", "b,100,", "c,20,", "d,30,"),
        structure=block("consecutive", "a", "b", "c", "d", k=2),
    )
    assert plant.changes("plant") == [(0, "up"), (30, "unplanned stop")]
