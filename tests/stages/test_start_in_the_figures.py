"""Where a start from the records must count, and where it must not. All inputs are invented."""

import math

import pytest
from figures import headline
from studies import one, problems_of, results_of

FROM_RECORDS = "start_from=records records_from=0 records_to=1000 precision=0.03"
OPEN_ORDER = "component,asset,start,end\npump,a,300,305\npump,a,998,"


def assumptions(tables):
    return " ".join(row["text"] for row in tables["rules_used"])


@pytest.mark.parametrize(
    ("more", "outage"),
    [
        ({}, 5),
        ({"spares": "spare,stock,lead_time\nkit,0,15"}, 20),
    ],
)
def test_the_start_and_the_horizon_stay_out_of_the_comparison(study, more, outage):
    """The pump works for 400 hours on average, and is then out for the outage."""
    folder = study(
        f"{FROM_RECORDS} horizon=30",
        components=f"component,mean,MTTR,repair_sd,spare\npump,400,5,0,{'kit' if more else ''}",
        work_orders=OPEN_ORDER,
        **more,
    )
    [row] = results_of(folder)["recorded"]
    assert row["modelled_share_down"] == pytest.approx(outage / (400 + outage), rel=0.01)


def test_without_a_long_run_a_new_plant_is_set_beside_the_records(study):
    folder = study(
        f"{FROM_RECORDS} horizon=30",
        components="component,mean,MTTR,repair_sd,capacity\npump,400,5,0,10",
        demand_profile="start,factor\n0,1\n10,0.5",
        work_orders=OPEN_ORDER,
    )
    [row] = results_of(folder)["recorded"]
    assert row["modelled_share_down"] == pytest.approx(5 / 405, rel=0.02)


def test_the_forecast_counts_the_spare_of_an_open_order(study):
    """The open order takes the only kit. The other pump then fails with the chance 1 - 1 / e."""
    folder = study(
        f"{FROM_RECORDS} forecast_period=100",
        components="component,mean,MTTR,repair_sd,spare\npump,100,200,0,kit",
        structure="block,arrangement,part,count\npair,parallel,pump,2",
        spares="spare,stock,lead_time\nkit,1,500",
        work_orders=OPEN_ORDER,
    )
    tables = results_of(folder)
    [spare] = tables["spares_forecast"]
    chance = 1 - math.exp(-1)
    assert spare["expected_use"] == pytest.approx(1 + chance, abs=0.01)
    assert spare["stockout_probability"] == pytest.approx(chance, abs=0.01)
    assert spare["use_p90"] == 2
    assert one(tables["forecast"], asset="a")["expected_failures"] == 0


@pytest.mark.parametrize(("stock", "call_out"), [(1, 0), (1, 4), (0, 0)])
def test_an_open_order_costs_the_same_whether_or_not_it_waits(study, stock, call_out):
    folder = study(
        f"{FROM_RECORDS} horizon=100 forecast_period=100",
        components="component,distribution,mean,MTTR,repair_sd,spare,crew,repair_cost\n"
        "pump,fixed,5000,5,0,kit,fitters,700",
        spares=f"spare,stock,lead_time,price\nkit,{stock},20,300",
        crews=f"crew,size,call_out\nfitters,1,{call_out}",
        work_orders=OPEN_ORDER,
    )
    tables = results_of(folder)
    costs = {row["kind"]: row["present_value"] for row in tables["costs"]}
    assert (costs["repairs"], costs["parts"]) == pytest.approx((700, 300))
    [stock_use] = tables["stock_use"]
    assert stock_use["fill_rate"] == stock
    assert stock_use["mean_wait"] == pytest.approx(20 * (1 - stock))
    assert stock_use["mean_on_hand"] == pytest.approx(0.8 * stock)
    assert tables["crew_use"][0]["mean_wait"] == pytest.approx(call_out)
    assert tables["spares_forecast"][0]["stockout_probability"] == 1 - stock
    assert tables["losses"][0]["failure_rate"] == 0
    assert headline(folder)["stop_rate"]["value"] == 0


@pytest.mark.parametrize(
    ("interval", "age", "failure", "down"),
    [
        (800, "", "", 10),  # It is overdue.
        (1094, "", "", 6),  # It is due at 94.
        (1294, "200", "", 6),
        (1294, "200", "\nold,failure,500,501", 6),
        (1200, "", "", 0),
    ],
)
def test_the_calendar_goes_on_for_an_asset_with_no_recorded_replacement(
    study, interval, age, failure, down
):
    folder = study(
        f"{FROM_RECORDS} horizon=100",
        components="component,type,distribution,mean,MTTR,age\n"
        f"fan,,fixed,9000,1,\nold,fan,,,,{age}\nyoung,fan,,,,",
        structure="block,arrangement,part\nfans,series,old\nfans,,young",
        tasks=f"component,task,basis,interval,duration\nfan,replace,calendar,{interval},10",
        work_orders=f"component,event,start,end\nyoung,replacement,900,910{failure}",
    )
    assert headline(folder)["availability"]["value"] == pytest.approx(1 - down / 100)
    said = assumptions(results_of(folder))
    assert "after a whole interval" not in said
    assert ("overdue" in said) == (interval == 800)


def test_a_whole_item_with_no_recorded_replacement_is_overdue_too(study):
    folder = study(
        f"{FROM_RECORDS} horizon=100",
        failure_modes="component,failure_mode,distribution,mean,MTTR\n"
        "mill,liner,fixed,9000,1\nmill,gear,fixed,9000,1",
        tasks="component,task,basis,interval,duration\nmill,replace,calendar,800,10",
        work_orders="component,failure_mode,event,start,end\nmill,liner,replacement,900,901",
    )
    assert headline(folder)["availability"]["value"] == pytest.approx(0.9)


@pytest.mark.parametrize(("mean", "severity"), [("400", "assumption"), ("", "warning")])
def test_unobserved_assets_bear_only_on_a_fitted_rate(study, mean, severity):
    folder = study(
        "records_from=0 records_to=1000",
        components=f"component,distribution,mean,MTTR\npump,exponential,{mean},5",
        structure="block,arrangement,part,count\nstation,parallel,pump,3",
        work_orders="component,asset,start,end\npump,a,300,305\npump,a,700,705\npump,b,500,505",
    )
    [problem] = [found for found in problems_of(folder) if "of only 2" in str(found)]
    assert problem.severity == severity
    assert ("too high" in str(problem)) == (severity == "warning")
