"""One plan, valued in money. All inputs are invented, and the expected values are closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from studies import errors_of, make_reports, one, page_one, results_of, warnings_of

pytestmark = pytest.mark.usefixtures("few_events")

YEAR = 8760
UPGRADES = "upgrade,change,target,value,cost"
ROTORS = "spare,stock,lead_time,price,holding_cost,max_stock\nrotor,"
FIVE_YEARS = f"horizon={5 * YEAR} precision=0.03"


def pump(mtbf, mttr, spare=""):
    return f"component,MTBF,MTTR,spare\npump,{mtbf},{mttr},{spare}"


def changes(tables):
    return [(row["subject"], row["advised"]) for row in tables["plan"] if row["kind"] != "upgrade"]


def subjects(tables):
    return [row["subject"] for row in tables["plan"]]


def reasons(tables):
    return {row["subject"]: row["reason"] for row in tables["options"]}


def share_down(mtbf, mttr):
    return mttr / (mtbf + mttr)


# What a step is worth.

# Twice the life saves 100 * (1/10 - 1/19) an hour.
SEALS = {"components": pump(90, 10)}
SAVING = 100 * (1 / 10 - 1 / 19)


@pytest.mark.parametrize("rate", [0, 0.08])
@pytest.mark.parametrize(
    ("life", "purchases", "left"),
    [("", [0], 0), ("4 years", [0, 4, 8], 0.5), ("40 years", [0], 0.75)],
)
def test_the_value_of_an_upgrade_with_a_life(study, rate, life, purchases, left):
    upgrades = f"{UPGRADES},life\nseals,MTBF,pump,x2,60000,{life}"
    tables = results_of(
        study(f"downtime_cost=100 discount_rate={rate}", **SEALS, upgrades=upgrades)
    )
    savings = integrate.quad(lambda year: SAVING * YEAR * (1 + rate) ** -year, 0, 10)[0]
    paid = sum(60000 * (1 + rate) ** -year for year in purchases)
    npv = savings - paid + left * 60000 * (1 + rate) ** -10
    [row] = tables["plan"]
    assert (row["outlay"], row["saving"], row["npv"]) == pytest.approx((60000, SAVING, npv))
    assert row["payback"] == pytest.approx(60000 / SAVING)
    assert row["availability"] == pytest.approx(18 / 19)
    assert tables["plan_cash"][-1]["present_cash"] == pytest.approx(npv, 1e-4)


def test_what_must_be_bought_again_too_soon_does_not_pay(study):
    upgrades = f"{UPGRADES},life\nseals,MTBF,pump,x2,60000,1 year"
    tables = results_of(study("downtime_cost=100", **SEALS, upgrades=upgrades))
    [option] = tables["options"]
    assert not tables["plan"] and option["reason"] == "no_gain" and math.isnan(option["payback"])
    assert option["npv"] == pytest.approx(10 * (SAVING * YEAR - 60000))


def test_stock_is_an_outlay_and_is_worth_nothing_at_the_end(study):
    """The first rotor saves about 500 of each 20,600 hours, which is 78,000 in five years."""
    folder = study(
        f"{FIVE_YEARS} downtime_cost=100 budget=10000",
        components=pump(20000, 100, "rotor"),
        spares=ROTORS + "0,500,500000,0,2",
    )
    tables = results_of(folder)
    [option] = tables["options"]
    assert not tables["plan"] and not any(row["advised"] for row in tables["actions"])
    assert (option["outlay"], option["reason"]) == (500000, "no_gain")
    assert option["npv"] == pytest.approx(-422_000, abs=8000)


def test_savings_that_come_late_pay_back_late(study, tmp_path):
    """Each failure saves 400 hours at 5,000, so a tenth of one must have come."""
    tables = results_of(
        study(
            "downtime_cost=5000",
            components="component,distribution,shape,scale,MTTR\ngear,weibull,8,70000,500",
            upgrades=f"{UPGRADES}\nfast repair,MTTR,gear,x0.2,200000",
        )
    )
    reached = stats.weibull_min.ppf(0.1, 8, scale=70000) + 600
    assert tables["plan"][0]["payback"] == pytest.approx(reached, 0.01)
    assert tables["actions"][0]["payback"] == tables["plan"][0]["payback"]
    assert "Its savings start low." in page_one(tmp_path)


def test_a_step_pays_whatever_the_size_of_the_other_costs(study):
    tables = results_of(
        study(
            f"horizon={10 * YEAR} demand=1000 lost_output_cost=50",
            components="component,MTBF,MTTR,capacity\nmill,990,10,800\npump,20000,24,800",
            structure="block,arrangement,part\nline,series,mill\nline,,pump",
            upgrades=f"{UPGRADES}\nsecond pump,hot_reserve,pump,1,20000",
        )
    )
    down = share_down(20000, 24)
    [row] = tables["plan"]
    assert row["saving"] == pytest.approx(50 * 800 * 0.99 * (down - down**2), 1e-3)
    assert row["gain"] < 0.01


# How steps bear on each other.


def test_one_saving_is_counted_once(study):
    tables = results_of(
        study(
            f"{FIVE_YEARS} downtime_cost=1000",
            components=pump(5000, 2, "rotor"),
            spares=ROTORS + "0,500,1000,0.01,3",
            upgrades=f"{UPGRADES}\nsecond pump,hot_reserve,pump,1,1000000",
        )
    )
    assert changes(tables) == [("rotor", 2)] and subjects(tables) == ["rotor"]
    assert reasons(tables) == {"second pump": "no_gain", "rotor": "slight"}
    assert one(tables["options"], subject="second pump")["saving"] < 1


LINE = {
    "components": "component,MTBF,MTTR\na,90,10\nb,95,5\nc,98,2",
    "structure": "block,arrangement,part\nline,series,a\nline,,b\nline,,c",
}
RESERVES = f"{UPGRADES}\nA,hot_reserve,a,1,300\nB,hot_reserve,b,1,200\nC,hot_reserve,c,1,150"


def line_up(*doubled):
    return math.prod(
        1 - down ** (1 + (name in doubled))
        for name, down in zip("ABC", (0.1, 0.05, 0.02), strict=True)
    )


def test_the_steps_add_up_and_the_old_tables_agree(study):
    tables = results_of(study("downtime_cost=1", **LINE, upgrades=RESERVES))
    ups = [line_up(*"ABC"[:count]) for count in range(4)]
    assert subjects(tables) == ["A", "B", "C"]
    assert [row["saving"] for row in tables["plan"]] == pytest.approx(np.diff(ups))
    assert [row["availability"] for row in tables["plan"]] == pytest.approx(ups[1:])
    [summary], [action] = tables["plan_summary"], tables["actions"]
    assert summary["npv"] == pytest.approx(10 * YEAR * (ups[3] - ups[0]) - 650)
    assert summary["npv"] == pytest.approx(sum(row["npv"] for row in tables["plan"]))
    assert (action["cost"], action["after"]) == pytest.approx((650, 1 - ups[3]))
    assert action["payback"] == pytest.approx(650 / (ups[3] - ups[0]))
    assert one(tables["upgrade_plans"], best=True)["upgrades"] == action["upgrades"] == "A; B; C"
    assert one(tables["together"], quantity="availability")["value"] == pytest.approx(ups[3])


def test_the_budget_and_what_other_budgets_would_buy(study, tmp_path):
    tables = results_of(study("downtime_cost=1 budget=460", **LINE, upgrades=RESERVES))
    assert subjects(tables) == ["A", "C"] and reasons(tables) == {"B": "over_budget"}
    bought = {}
    for row in tables["budgets"]:
        bought[row["outlay"]] = bought.get(row["outlay"], "") + row["subject"]
        assert row["best"] == (row["outlay"] == 450)
    assert bought == {150: "C", 200: "B", 300: "A", 450: "AC", 500: "AB", 650: "ABC"}
    assert "The budget binds: to buy B would be worth" in page_one(tmp_path)


def test_stock_counts_against_the_budget(study):
    folder = study(
        f"{FIVE_YEARS} downtime_cost=1000 budget=1500",
        components=pump(5000, 2, "rotor"),
        spares=ROTORS + "0,500,1000,0.01,3",
    )
    tables = results_of(folder)
    assert changes(tables) == [("rotor", 1)] and reasons(tables) == {"rotor": "over_budget"}


def test_changes_that_pay_only_together_have_one_rank(study):
    """Either machine holds the other back."""
    tables = results_of(
        study(
            "demand=20 lost_output_cost=1",
            components="component,MTBF,MTTR,capacity\na,1e9,1,10\nb,1e9,1,10",
            structure="block,arrangement,part\nline,series,a\nline,,b",
            upgrades=f"{UPGRADES}\nA,capacity,a,20,100\nB,capacity,b,20,200",
        )
    )
    first, second = tables["plan"]
    assert first["rank"] == second["rank"] == 1 and math.isnan(second["npv"])
    assert first["npv"] == pytest.approx(10 * 10 * YEAR - 300)


def test_an_upgrade_and_a_search_of_one_cell_exclude_each_other(study):
    folder = study(
        f"{FIVE_YEARS} downtime_cost=1000",
        components=pump(5000, 2, "rotor"),
        spares=ROTORS + "0,500,30000,0,3",
        upgrades=f"{UPGRADES}\nbulk deal,stock,rotor,3,1000",
    )
    tables = results_of(folder)
    assert subjects(tables) == ["bulk deal"]
    assert one(tables["options"], subject="rotor")["in_place_of"] == "bulk deal"


@pytest.mark.parametrize("spelling", ["MTBF,{},x2", "rate_factor,{},0.5", "MTBF,{},{}"])
def test_how_an_upgrade_is_spelt_does_not_change_the_search(study, spelling):
    random = np.random.default_rng(3)
    lives, costs = random.integers(500, 5000, 12), random.integers(10, 100, 12)
    rows = (f"u{n},{spelling.format(f'c{n}', 2 * lives[n])},{costs[n]}" for n in range(12))
    tables = results_of(
        study(
            "budget=250",
            components="component,MTBF\n"
            + "\n".join(f"c{n},{life}" for n, life in enumerate(lives)),
            structure="block,arrangement,part\n"
            + "\n".join(f"line,series,c{n}" for n in range(12)),
            upgrades="\n".join([UPGRADES, *rows]),
        )
    )
    saved = np.zeros(251)  # By dynamic programming.
    for life, cost in zip(lives, costs, strict=True):
        saved[cost:] = np.maximum(saved[cost:], saved[:-cost] + 0.5 / life)
    assert tables["plan_summary"][0]["proven"]
    assert tables["plan"][-1]["value"] == pytest.approx(
        -math.log(0.95) / (sum(1 / lives) - saved[-1])
    )


# Objectives, targets and prices.


def test_a_target_that_cannot_be_met_hides_no_saving(study, tmp_path):
    folder = study(
        f"{FIVE_YEARS} downtime_cost=1000 min_availability=0.999",
        components=pump(5000, 24, "rotor"),
        spares=ROTORS + "0,1344,0,0.8,3",
    )
    tables = results_of(folder)
    assert changes(tables) == [("rotor", 3)] and not tables["plan_summary"][0]["meets_targets"]
    saving = 1000 * (share_down(5000, 1368) - share_down(5000, 24)) - 2.4
    assert tables["plan"][0]["saving"] == pytest.approx(saving, 0.04)
    assert "the target for the availability stays missed, at 99.5" in page_one(tmp_path)


def test_a_plan_that_misses_a_target_does_not_worsen_it(study):
    """The cheap pump saves 1 an hour in repairs, and fails no less often."""
    tables = {
        "components": "component,type,MTBF,MTTR,repair_cost\ndear,,90,10,100\ncheap,,90,11,0\npump,dear,,,",
        "structure": "block,arrangement,part\nline,series,pump",
        "upgrades": f"{UPGRADES}\ncheap pump,type,pump,cheap,10",
    }
    assert subjects(results_of(study("downtime_cost=1", **tables))) == ["cheap pump"]
    missed = results_of(study("downtime_cost=1 min_availability=0.99", **tables))
    assert not missed["plan"] and reasons(missed) == {"cheap pump": "target"}


def test_a_step_that_does_not_pay_stays_if_a_target_needs_it(study):
    tables = results_of(
        study("downtime_cost=0.01 min_availability=0.91", **LINE, upgrades=RESERVES)
    )
    [row] = tables["plan"]
    assert (row["subject"], row["needed_for_target"]) == ("A", True) and row["npv"] < 0


@pytest.mark.parametrize("objective", ["", "objective=availability", "objective=cost"])
def test_nothing_is_cut_where_stops_have_no_price(study, tmp_path, objective):
    folder = study(
        f"precision=0.03 {objective}",
        components=pump(1000, 10, "rotor"),
        spares=ROTORS + "3,1000,100,0.01,3",
    )
    tables = results_of(folder)
    assert not tables["plan"]
    if objective == "objective=cost":
        assert reasons(tables) == {"rotor": "unpriced"}
        assert "Add downtime_cost to the settings" in page_one(tmp_path)


def test_a_target_says_how_far_to_cut(study):
    """With a stock of 2 the pump is up 91 % of the time, and with 1 it is up 73 %."""
    folder = study(
        "precision=0.03 objective=cost min_availability=0.85",
        components=pump(1000, 10, "rotor"),
        spares=ROTORS + "4,1000,0,0.01,4",
    )
    tables = results_of(folder)
    assert changes(tables) == [("rotor", 2)] and reasons(tables) == {"rotor": "target"}


def test_a_plant_with_a_capacity_aims_at_its_output(study):
    tables = results_of(
        study(
            "budget=1000 precision=0.03",
            components="component,capacity\nA,100",
            failure_modes="component,failure_mode,MTBF,MTTR,capacity_loss\nA,wear,100,100,60%\nA,stop,10000,10,",
            upgrades="upgrade,change,target,failure_mode,value,cost\nno wear,MTBF,A,wear,x100,100\nfewer stops,MTBF,A,stop,x1.1,900",
        )
    )
    assert subjects(tables) == ["no wear"]
    assert tables["plan"][0]["quantity"] == "production_availability"
    assert tables["plan"][0]["gain"] == pytest.approx(1 - 0.6 / 101 / 0.3, abs=0.01)


def test_under_another_objective_a_step_must_gain_one_per_cent(study):
    upgrades = f"{UPGRADES}\ntools,MTTR,pump,x0.995,0\nseals,MTBF,pump,x1.02,1e9"
    tables = results_of(
        study("downtime_cost=100 objective=availability", **SEALS, upgrades=upgrades)
    )
    assert subjects(tables) == ["seals"] and reasons(tables) == {"tools": "other_objective"}


def test_a_limit_that_binds_is_said_on_page_one(study, tmp_path):
    spares = ROTORS + "0,500,1000,0.01,1"
    study(f"{FIVE_YEARS} downtime_cost=1000", components=pump(5000, 2, "rotor"), spares=spares)
    assert "A limit of the search binds: to raise the stock of rotor from 1 to 2" in page_one(
        tmp_path
    )


def test_a_study_that_counts_in_cycles_has_no_period(analyse):
    tables = analyse(
        "downtime_cost=100", "cycle", **SEALS, upgrades=f"{UPGRADES}\nseals,MTBF,pump,x2,600"
    )
    row = one(tables["plan"])
    assert math.isnan(row["npv"]) and row["payback"] == pytest.approx(600 / SAVING)


# The horizon's end, and the overhaul.


def lasts(age, shape, scale):
    return math.exp(-((age / scale) ** shape))


def cost_by_age(age, planned, failure, shape, scale):
    uptime = integrate.quad(lasts, 0, age, (shape, scale))[0]
    return (failure - (failure - planned) * lasts(age, shape, scale)) / uptime


@pytest.mark.parametrize("closes", ["no", "yes"])
def test_an_interval_is_chosen_by_the_long_run(study, closes):
    tables = results_of(
        study(
            f"horizon={2 * YEAR} closes_at_horizon={closes} precision=0.1",
            components="component,distribution,shape,scale,MTTR,repair_cost\nbelt,weibull,6,30000,10,1000000",
            tasks="component,task,interval,cost,min_interval,max_interval\nbelt,replace,4380,50000,4380,87600",
        )
    )
    best = optimize.minimize_scalar(cost_by_age, bounds=(5e3, 3e4), args=(5e4, 1e6, 6, 3e4))
    [(_, interval)] = changes(tables)
    if closes == "yes":
        assert interval > 2 * YEAR
    else:
        assert interval == pytest.approx(best.x, 0.01)
        assert reasons(tables) == {"replace belt": "horizon_end"}


@pytest.mark.parametrize(("price", "plan"), [(1e5, ["overhaul", "better"]), (3e5, ["overhaul"])])
def test_an_upgrade_is_valued_with_the_overhaul_in_place(study, price, plan):
    """Running to failure, twice the life saves 490,000. With overhauls it saves 173,000."""
    tables = results_of(
        study(
            "planned_cost=1000 failure_cost=10000",
            components="component,distribution,shape,scale\nrope,weibull,3,1000",
            upgrades=f"{UPGRADES}\nbetter,scale,rope,2000,{price}",
        )
    )
    best = optimize.minimize_scalar(cost_by_age, bounds=(100, 900), args=(1e3, 1e4, 3, 1e3))
    doubled = len(plan)
    assert subjects(tables) == plan
    assert tables["plan"][0]["advised"] == pytest.approx(best.x * doubled, 1e-4)
    assert tables["plan"][-1]["value"] == pytest.approx(best.fun / doubled, 1e-6)
    assert tables["overhaul"][0]["advised"]


def test_page_one_gives_the_overhaul_age_without_the_later_steps(study, tmp_path):
    folder = study(
        "planned_cost=1000 failure_cost=10000",
        components="component,distribution,shape,scale\nrope,weibull,3,1000",
        upgrades=f"{UPGRADES}\nbetter,scale,rope,2000,1e5",
    )
    best = optimize.minimize_scalar(cost_by_age, bounds=(100, 900), args=(1e3, 1e4, 3, 1e3))
    assert results_of(folder)["plan"][0]["interim_age"] == pytest.approx(best.x, 1e-4)
    front = page_one(tmp_path)
    assert "Without the later steps, overhaul after 382 hours" in front
    assert "the cost with failures and overhauls goes from" in front


KILN = "component,distribution,shape,scale,MTTR"


def test_an_overhaul_leaves_few_stops_for_a_faster_repair_to_shorten(study, tmp_path):
    """Each hour of the repair costs 1,000, and the overhaul leaves a stop in eight years."""
    tables = results_of(
        study(
            "planned_cost=3000 failure_cost=30000 downtime_cost=1000 precision=0.03",
            components=f"{KILN}\nkiln,weibull,3,10000,10",
            upgrades=f"{UPGRADES}\nhatch,MTTR,kiln,x0.5,15000",
        )
    )

    def rate(age, failure):
        """So early, a second failure before the overhaul is rare."""
        return (3000 + failure * stats.weibull_min.cdf(age, 3, scale=1e4)) / age

    def cost(failure):
        return optimize.minimize_scalar(rate, bounds=(1000, 9000), args=(failure,)).fun

    assert subjects(tables) == ["overhaul"] and reasons(tables) == {"hatch": "no_gain"}
    assert tables["plan"][0]["value"] == pytest.approx(cost(30_000), rel=0.03)
    assert tables["options"][0]["saving"] == pytest.approx(cost(30_000) - cost(25_000), rel=0.3)
    assert "Only costs allow for the overhauls." in page_one(tmp_path)


def test_an_overhaul_of_a_plant_that_repairs_make_no_younger(study):
    """Barlow and Hunter's policy: (age / scale)^3 stops fall before each overhaul."""
    tables = results_of(
        study(
            "planned_cost=20000 failure_cost=30000 horizon=30000 precision=0.03",
            components=f"{KILN},age_removed\nkiln,weibull,3,10000,1,0",
        )
    )
    age = 10_000 * (20_000 / (2 * 30_000)) ** (1 / 3)
    [step] = tables["plan"]
    assert step["advised"] == pytest.approx(age, rel=0.15)
    assert step["value"] == pytest.approx(30_000 / age, rel=0.03)
    assert step["npv"] == pytest.approx(27 * 30_000 - 30_000 * 30_000 / age, rel=0.03)


def test_page_one_says_when_a_value_rests_on_what_is_left(study, tmp_path):
    """In one year the seals save 41,500, and nine tenths of their price are left."""
    upgrades = f"{UPGRADES},life\nseals,MTBF,pump,x2,100000,10 years"
    folder = study(f"downtime_cost=100 horizon={YEAR}", **SEALS, upgrades=upgrades)
    assert results_of(folder)["plan"][0]["residual"] == pytest.approx(90_000)
    assert "rests on the 90,000 that is left of it" in page_one(tmp_path)


def test_no_overhaul_is_advised_that_falls_after_the_period(study):
    components = "component,distribution,shape,scale\nrope,weibull,3,1000"
    tables = results_of(
        study("planned_cost=1000 failure_cost=10000 horizon=300", components=components)
    )
    assert not tables["plan"] and not tables["overhaul"][0]["advised"]


# How sure, and the papers' formula.


def test_the_chance_that_a_step_pays(study, tmp_path):
    folder = study(
        f"horizon={5 * YEAR} downtime_cost=100 samples=64",
        components="component,MTBF,MTTR,error_factor\npump,10000,100,10",
        upgrades=f"{UPGRADES}\nsecond pump,hot_reserve,pump,1,40000",
    )

    def npv(mtbf):
        down = share_down(mtbf, 100)
        return 100 * 5 * YEAR * (down - down**2) - 40000

    chance = stats.norm.cdf(1.645 * math.log10(optimize.brentq(npv, 1e3, 1e5) / 1e4))
    assert one(results_of(folder)["chances"], claim="step")["probability"] == pytest.approx(
        chance, abs=0.02
    )
    assert "It is doubtful" in page_one(tmp_path)


def test_the_gain_with_switching_stands_beside_the_mixtures(analyse, tmp_path):
    tables = analyse(
        "method=mixture",
        components="component,operation_state,mean\nbelt,hard,10\nbelt,normal,100\nbelt,light,10000",
        operation_states="operation_state,min_probability,max_probability\nhard,0.3,0.3\nnormal,0.1,0.4\nlight,0.3,0.6",
        transitions="from,to,probability,mean\nhard,normal,1,0.03\nnormal,light,1,0.04\nlight,hard,1,0.03",
    )
    row = one(tables["plan"])
    assert row["gain"] == pytest.approx(6013 / 3043 - 1)
    assert row["switching_gain"] == pytest.approx(0.03403 / 0.03106 - 1, abs=0.002)
    front = page_one(tmp_path)
    assert front.index("9.6 % longer") < front.index("98 % longer")


# Fleets and jobs.

PRICES = "price,value\ntariff,5\noperating_cost,100\ncold_spare_cost,40"
TRUCKS = """fleet,working,mean_time_to_failure,mean_repair_time,cold_spares,max_cold_spares,cargo,productivity,standard_time
    trucks,1,200,10,3,3,1e7,50,{}"""


@pytest.mark.parametrize(("standard_time", "advised"), [("", False), ("200000", True)])
def test_a_fleet_is_cut_only_where_a_delay_has_a_price(study, tmp_path, standard_time, advised):
    folder = study(fleets=TRUCKS.format(standard_time), prices=PRICES + "\npenalty,1" * advised)
    tables = results_of(folder)
    [action] = tables["actions"]
    today, best = (one(tables["fleet_options"], **{role: True}) for role in ("today", "best"))
    assert best["availability"] < today["availability"] and action["largest_term"] == "cold_spares"
    assert action["advised"] == advised
    html = (make_reports(tmp_path, last="report") / "report.html").read_text()
    assert ("Adopt it" if advised else "Do not adopt it") in html


def test_a_job_gains_against_the_least_plan_that_can_do_it(study):
    jobs = "job,reserve,working,max_spares,cargo,productivity,mean\nship,hot,2,2,1000,10,300"
    tables = results_of(study(jobs=jobs, prices="price,value\ntariff,5\nhot_spare_income,3"))
    [action] = tables["actions"]
    least, *_, best = tables["job_options"]
    assert (action["against"], action["change"]) == ("least", best["profit"] - least["profit"])
    assert action["change"] == pytest.approx(3 * best["reserve_time"])


@pytest.mark.parametrize(
    ("settings", "row", "error"),
    [
        ("", "10,-1 year", "upgrades.csv, row 2, column life"),
        ("", "-10,", "upgrades.csv, row 2, column cost"),
        ("objective=cost", "10,", "objective needs prices"),
        ("objective=production", "10,", "objective needs a capacity"),
    ],
)
def test_bad_input(study, settings, row, error):
    folder = study(settings, **SEALS, upgrades=f"{UPGRADES},life\nseals,MTBF,pump,x2,{row}")
    assert error in errors_of(folder).replace("'", "")


def test_a_life_without_its_unit_gets_a_warning(study):
    folder = study(**SEALS, upgrades=f"{UPGRADES},life\nseals,MTBF,pump,x2,10,5")
    assert "lasts under a month" in warnings_of(folder)


# The words of page one.


def test_an_upgrade_of_a_failure_mode_keeps_its_label(study, tmp_path):
    study(
        "downtime_cost=100 min_availability=0.999 min_risk_time=50",
        components="component,label\npump,Feed pump",
        failure_modes="component,failure_mode,MTBF,MTTR\npump,seal,90,10\npump,bearing,900,10",
        upgrades=f"{UPGRADES},failure_mode,label\nu1,MTBF,pump,x2,1000,seal,cartridge seals",
    )
    front = page_one(tmp_path)
    assert "Buy cartridge seals." in front and "No target is met" in front


def test_a_gain_beyond_the_budget_names_its_base(study, tmp_path):
    """The risk time goes with the mean life: from 50 to 66.7 with A, and to 100 with both."""
    study(
        "budget=10",
        components="component,mean\nA,100\nB,100",
        structure="block,arrangement,part\nline,series,A\nline,,B",
        upgrades=f"{UPGRADES}\nA,mean,A,x2,10\nB,mean,B,x2,20",
    )
    assert "a further 67 % of today" in page_one(tmp_path)
