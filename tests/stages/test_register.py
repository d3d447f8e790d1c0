"""Types, failure modes, age, imperfect repair and inspections, from tables to figures.

All inputs are invented.
"""

import math

import numpy as np
import pytest
from figures import assert_reaches, figure, headline
from scipy import optimize
from studies import one, results_of

TWO_MODES = """component,failure_mode,distribution,shape,mean,repair_mean
    conveyor,belt,weibull,3,2000,100
    conveyor,idler,exponential,,500,50"""
WEAR = "component,distribution,shape,scale,repair_mean,age_removed\npump,weibull,2,1000,0.001,"


def test_modes_add_their_downtime_per_working_hour(study):
    row = headline(study(failure_modes=TWO_MODES))["availability"]
    assert (row["value"], row["method"]) == (
        pytest.approx(1 / (1 + 100 / 2000 + 50 / 500)),
        "exact",
    )


def test_a_reduced_rate_loses_output_and_no_time(study):
    figures = headline(
        study(
            components="component,capacity\nmill,100",
            failure_modes="component,failure_mode,mean,repair_mean,capacity_loss\nmill,liner,900,100,30%",
        )
    )
    assert figures["availability"]["value"] == 1
    assert_reaches(figures["production_availability"], 1 - 0.1 * 0.3)
    assert "only slows" in figures["risk_time"]["reason"]


def test_an_old_item_has_its_residual_life(study):
    figures = headline(
        study(components="component,distribution,shape,scale,age\npump,weibull,2,1000,1000")
    )
    assert figures["risk_time"]["value"] == pytest.approx(
        1000 * math.sqrt(1 - math.log(0.95)) - 1000
    )


# By RePyability, by the cumulative hazard, and by the renewal equation.
@pytest.mark.parametrize(("removed", "failures"), [("50%", 4.422), ("0", 9), ("100%", 3.02175)])
def test_imperfect_repair(study, removed, failures):
    rate = headline(study("horizon=3000", components=WEAR + removed))["stop_rate"]
    assert_reaches(rate, failures / 3000, 0.002 / 3000)


def test_inspections_by_the_renewal_cycle(study):
    """With instant work and a constant rate, a failure is found if a date lies within P-F of it."""
    tasks = "component,task,interval,pf_interval,detection\npump,inspect,100,30,50%"
    tables = results_of(study(components="component,mean,repair_mean\npump,1e5,0", tasks=tasks))
    [row] = tables["losses"]
    assert row["finding_rate"] / (row["finding_rate"] + row["failure_rate"]) == pytest.approx(
        0.15, abs=0.01
    )


def test_two_modes_are_two_items_in_series_that_do_not_age_while_down(study, tmp_path):
    modes = "component,failure_mode,mean,repair_mean\nmill,a,100,20\nmill,b,50,5"
    as_modes = headline(study("horizon=60", failure_modes=modes))
    as_items = headline(
        study(
            "horizon=60 ageing_while_down=no",
            failure_modes=None,
            components="component,mean,repair_mean\na,100,20\nb,50,5",
            structure="block,arrangement,part\nmill,series,a\nmill,,b",
        )
    )
    for quantity in ("availability", "stop_rate"):
        error = (as_items[quantity]["high"] - as_items[quantity]["low"]) / 4
        assert_reaches(as_modes[quantity], as_items[quantity]["value"], error)


STRUCTURE = """block,arrangement,part
    plant,series,pumps
    plant,,M1
    pumps,parallel,P1
    pumps,,P2"""
WITH_TYPES = {
    "components": "component,type,crew,capacity,age\npump,,fitters,60,\nP1,pump,,,\nP2,pump,,50,300\nM1,mill,,100,",
    "failure_modes": """component,failure_mode,distribution,shape,scale,mean,repair_mean,capacity_loss
        pump,seal,weibull,2,400,,10,
        pump,wear,exponential,,,300,20,40%
        P2,seal,,,,250,,
        mill,gear,weibull,3,,900,30,""",
    "tasks": "component,failure_mode,task,interval,duration\npump,seal,replace,300,2",
}
WRITTEN_OUT = {
    "components": """component,failure_mode,distribution,shape,scale,mean,repair_mean,capacity_loss,crew,capacity,age
        P1,seal,weibull,2,400,,10,,fitters,60,
        P1,wear,exponential,,,300,20,40%,fitters,60,
        P2,seal,weibull,2,,250,10,,fitters,50,
        P2,wear,exponential,,,300,20,40%,fitters,50,
        P2,,,,,,,,,,300
        M1,gear,weibull,3,,900,30,,,100,""",
    "failure_modes": None,
    "tasks": "component,failure_mode,task,interval,duration\nP1,seal,replace,300,2\nP2,seal,replace,300,2",
}
COMMON = {"structure": STRUCTURE, "crews": "crew,size\nfitters,1"}


def test_a_register_with_types_equals_the_same_one_in_one_sheet(study):
    typed, written = (
        headline(study("horizon=2000 precision=0.05", **COMMON, **t))
        for t in (WITH_TYPES, WRITTEN_OUT)
    )
    for quantity, row in typed.items():
        assert row["value"] == pytest.approx(written[quantity]["value"], rel=1e-9), quantity


def test_the_shares_sum_to_one_at_each_level_and_the_weak_point_names_its_mode(analyse):
    tables = analyse("precision=0.05", "hour", **COMMON, **WITH_TYPES)
    for column in ("downtime_share", "loss_share"):
        assert tables["losses"][column].sum() == pytest.approx(1)
        blocks = tables["blocks"]
        assert one(blocks, block="plant")[column] == pytest.approx(1)
        assert blocks[blocks["parent"] == "plant"][column].sum() == pytest.approx(1)
        of_pumps = tables["losses"].query("type == 'pump'")[column].sum()
        assert one(blocks, block="pumps")[column] == pytest.approx(of_pumps)
    assert one(tables["blocks"], block="plant")["availability"] == pytest.approx(
        figure(tables, "availability")["value"]
    )
    assert one(tables["importance"], item="M1")["failure_mode"] == "gear"


def test_a_common_cause_of_a_type_strikes_all_its_tags(study):
    pair = "component,type,mean,repair_mean\npump,,1000,1\nP1,pump,,\nP2,pump,,"
    structure = "block,arrangement,part\npair,parallel,pump"
    row = headline(
        study(
            "precision=0.03",
            components=pair,
            structure=structure,
            common_causes="component,beta\npump,0.2",
        )
    )
    assert row["stop_rate"]["value"] == pytest.approx(0.2 / 1000 + 2 * 0.8e-3 * 1e-3, rel=0.06)


def test_one_draw_serves_all_that_take_their_life_from_a_type(analyse):
    tables = analyse(
        "samples=512",
        components="component,type,mean,error_factor\nbelt,,100,3\nB1,belt,,\nB2,belt,,",
        structure="block,arrangement,part\nline,series,belt",
    )
    ranged = one(tables["uncertainty"], quantity="mean")
    assert (ranged["p05"], ranged["p95"]) == pytest.approx((50 / 3, 50 * 3), rel=0.04)


ORDERS = """component,failure_mode,start,end
    P1,seal,100,110
    P1,motor,300,400
    P1,seal,500,520
    P2,motor,700,750"""
TO_FIT = "component,failure_mode,distribution,repair_distribution\npump,seal,exponential,exponential\npump,motor,exponential,exponential"


def test_work_orders_are_pooled_by_type_and_fitted_by_mode(study):
    folder = study(
        "records_from=0 records_to=1000",
        components="component,type\nP1,pump\nP2,pump\nP3,pump",
        failure_modes=TO_FIT,
        work_orders=ORDERS,
    )
    tables = results_of(folder)
    lives = {
        r["failure_mode"]: r["mean"]
        for r in tables["fits"]
        if r["chosen"] and r["component"] == "pump"
    }
    assert lives == pytest.approx({"seal": (3000 - 180) / 2, "motor": (3000 - 180) / 2}, rel=1e-4)
    repairs = {
        r["failure_mode"]: r["mean"]
        for r in tables["repair_fits"]
        if r["distribution"] == "exponential"
    }
    assert repairs == pytest.approx({"seal": 15, "motor": 75}, rel=1e-4)


def test_a_tag_that_asks_for_a_fit_gets_its_own(study):
    folder = study(
        "records_from=0 records_to=1000",
        components="component,type\nP1,pump\nP2,pump\nP3,pump",
        failure_modes=TO_FIT + "\nP2,motor,exponential,",
        work_orders=ORDERS,
    )
    fits = {
        (r["component"], r["failure_mode"]): r["mean"]
        for r in results_of(folder)["fits"]
        if r["chosen"]
    }
    assert (fits["P2", "motor"], fits["pump", "motor"]) == pytest.approx(
        (950, 2000 - 130), rel=1e-4
    )


def test_a_unit_that_fails_in_one_mode_has_survived_the_others(study):
    lives = "component,failure_mode,time,failed\npump,seal,100,yes\npump,seal,200,yes\npump,motor,300,yes\npump,,400,no"
    fits = results_of(study(lifetimes=lives))["fits"]
    means = {
        row["failure_mode"]: row["mean"] for row in fits if row["distribution"] == "exponential"
    }
    assert means == pytest.approx({"seal": 500, "motor": 1000}, rel=1e-4)


@pytest.mark.parametrize("removed", [0, 0.5])
def test_a_fit_honours_the_age_that_repairs_leave(study, removed):
    random, rows, lives = np.random.default_rng(3), [], []
    for asset in range(25):
        rows += [f"pump,{asset},installed,0", f"pump,{asset},last_seen,400"]
        now = age = 0.0
        while True:
            worked = 100 * ((age / 100) ** 2 + random.exponential()) ** 0.5 - age
            lives.append((age, age + min(worked, 400 - now), now + worked < 400))
            now, age = now + worked, (age + worked) * (1 - removed)
            if now >= 400:
                break
            rows.append(f"pump,{asset},failure,{now!r}")
    entry, end, failed = np.array(lives).T

    def misfit(logs):
        shape, scale = np.exp(logs)
        log_hazards = np.log(shape / scale) + (shape - 1) * np.log(end / scale)
        return np.sum((end / scale) ** shape - (entry / scale) ** shape - failed * log_hazards)

    expected = np.exp(optimize.minimize(misfit, [0.5, 4.5], method="Nelder-Mead", tol=1e-10).x)
    folder = study(
        "horizon=400",
        components=f"component,distribution,repair_mean,age_removed\npump,weibull,1,{removed}",
        work_orders="\n".join(["component,asset,event,start", *rows]),
    )
    [fit] = [row for row in results_of(folder)["fits"] if row["chosen"]]
    assert (fit["shape"], fit["scale"]) == pytest.approx(expected, rel=1e-4)
