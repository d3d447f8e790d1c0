"""Cases that change any cell, and advice step by step. All inputs are invented."""

import csv
import io

import pytest
from figures import assert_reaches, figure
from studies import one, page_one, read_rows, results_of, settings_table, write_study

from relmodels.inputs.cases import places
from relmodels.models.simulator.trace import trace

# For each table: its rows, the target that names the first, and a new value for each column.
PLANT = {
    "components": (
        [
            {
                "component": "pump",
                "distribution": "weibull",
                "shape": 2,
                "mean": 90,
                "repair_mean": 8,
                "repair_sd": 2,
                "crew": "fitters",
                "spare": "kit",
                "capacity": 6,
            },
            {
                "component": "fan",
                "distribution": "lognormal",
                "mean": 70,
                "sd": 30,
                "repair_mean": 5,
                "crew": "fitters",
                "capacity": 9,
            },
            {
                "component": "belt",
                "mean": 500,
                "repair_mean": 9,
                "crew": "riggers",
                "spare": "roll",
                "repair_cost": 5,
                "age_removed": 0.9,
            },
            {
                "component": "chute",
                "distribution": "triangular",
                "min": 50,
                "most_likely": 90,
                "max": 300,
                "repair_distribution": "pert",
                "repair_min": 1,
                "repair_most_likely": 3,
                "repair_max": 9,
            },
        ],
        "pump",
        {
            "distribution": "weibull",
            "mean": 50,
            "rate": 0.02,
            "shape": 3,
            "scale": 60,
            "coefficient": 1e-3,
            "error_factor": 2,
            "repair_mean": 3,
            "repair_sd": 5,
            "repair_distribution": "lognormal",
            "repair_error_factor": 2,
            "crew": "riggers",
            "priority": 3,
            "spare": "roll",
            "repair_cost": 7,
            "capacity": 4,
            "type": "belt",
            "capacity_loss": 0.5,
            "repair_capacity_loss": 0.5,
            "age": 40,
            "age_removed": 0.5,
            "sd": ("fan", 9),
            "failure_free_time": 30,
            "min": ("chute", 10),
            "most_likely": ("chute", 200),
            "max": ("chute", 100),
            "repair_min": ("chute", 2),
            "repair_most_likely": ("chute", 8),
            "repair_max": ("chute", 20),
        },
    ),
    "structure": (
        [
            {"block": "pumps", "arrangement": "standby", "k": 1, "part": "pump", "count": 3},
            {"block": "line", "arrangement": "series", "part": "pumps"},
            {"block": "line", "part": "tank"},
            {"block": "line", "part": "fans"},
            {"block": "line", "part": "belt"},
            {"block": "line", "part": "chute"},
            {"block": "fans", "arrangement": "network", "part": "fan", "from": "in", "to": "out"},
            {"block": "fans", "part": "belt", "from": "in", "to": "x"},
            {"block": "fans", "part": "pump", "from": "x", "to": "out"},
            {"block": "short", "arrangement": "series", "part": "belt"},
        ],
        "pumps/pump",
        {
            "arrangement": "k_out_of_n",
            "k": 2,
            "part": "fan",
            "count": 2,
            "shared": "yes",
            "dormancy": 0.5,
            "switch_probability": 0.5,
            "from": ("fans/fan", "x"),
            "to": ("fans/fan", "x"),
        },
    ),
    "crews": (
        [{"crew": "fitters", "size": 2, "hours": "6-18"}, {"crew": "riggers", "size": 1}],
        "fitters",
        {
            "size": 1,
            "call_out": 2,
            "cost": 3,
            "hours": "Mon-Fri 7-15",
            "off_hours_size": 1,
            "max_size": 3,
        },
    ),
    "spares": (
        [{"spare": "kit", "stock": 1, "lead_time": 90}, {"spare": "roll", "stock": 0}],
        "kit",
        {"stock": 0, "lead_time": "1 week", "price": 9, "holding_cost": 2, "max_stock": 4},
    ),
    "buffers": (
        [{"buffer": "tank", "size": 30, "initial": 15}],
        "tank",
        {"size": 90, "initial": 2, "holding_cost": 1, "max_size": 99},
    ),
    "shutdowns": (
        [{"shutdown": "wash", "interval": 200, "duration": 5}],
        "wash",
        {
            "target": "fans",
            "first": 20,
            "interval": 90,
            "duration": 9,
            "cost": 4,
            "min_interval": 50,
            "max_interval": 500,
        },
    ),
    "tasks": (
        [
            {"component": "fan", "task": "inspect", "interval": 20, "pf_interval": 15},
            {"component": "pump", "task": "replace", "interval": 70},
            {"component": "belt", "task": "replace", "shutdown": "wash"},
        ],
        "inspect fan",
        {
            "interval": 9,
            "basis": ("replace pump", "calendar"),
            "first": 3,
            "duration": 1,
            "cost": 2,
            "min_interval": 5,
            "max_interval": 50,
            "every": ("replace belt", 2),
            "pf_interval": 5,
            "detection": 0.5,
            "finding_duration": 2,
            "finding_cost": 8,
        },
    ),
    "common_causes": (
        [{"component": "pump", "beta": 0.1}],
        "pump",
        {"beta": 0.4, "within": "pumps"},
    ),
    "operation_states": (
        [
            {"operation_state": "day", "system": "line", "demand": 5, "initial_probability": 1},
            {"operation_state": "night", "system": "line", "initial_probability": 0},
        ],
        "day",
        {
            "system": "short",
            "demand": 8,
            "supply": 3,
            "min_probability": 0.1,
            "max_probability": 0.9,
            "initial_probability": 1,
        },
    ),
    "transitions": (
        [
            {
                "from": "day",
                "to": "night",
                "probability": 1,
                "distribution": "weibull",
                "shape": 2,
                "mean": 12,
            },
            {
                "from": "night",
                "to": "day",
                "probability": 0.5,
                "distribution": "gamma",
                "mean": 12,
                "sd": 3,
            },
            {
                "from": "night",
                "to": "night",
                "probability": 0.5,
                "distribution": "pert",
                "min": 2,
                "most_likely": 4,
                "max": 12,
            },
        ],
        "day/night",
        {
            "probability": 1,
            "distribution": ("night/day", "lognormal"),
            "mean": 30,
            "sd": ("night/day", 9),
            "rate": 0.2,
            "shape": 4,
            "scale": 5,
            "coefficient": 0.1,
            "failure_free_time": 5,
            "min": ("night/night", 0),
            "most_likely": ("night/night", 9),
            "max": ("night/night", 30),
            "error_factor": 2,
        },
    ),
    "demand_profile": ([{"start": 100, "factor": 1.2}], "*", {"factor": 0.5}),
}
SETTINGS = {
    "time_unit": "hour",
    "horizon": 600,
    "demand": 4,
    "repair_mean": 20,
    "repair_sd": 4,
    "lost_output_cost": 1,
}
# A renovation that is given by its bounds has these in place of its mean and its sd.
BOUNDED_SETTINGS = {name: value for name, value in SETTINGS.items() if "repair" not in name} | {
    "repair_distribution": "triangular",
    "repair_min": 10,
    "repair_most_likely": 15,
    "repair_max": 40,
}
NEW_BOUNDS = {"repair_min": 5, "repair_most_likely": 30, "repair_max": 20}
NEW_SETTINGS = NEW_BOUNDS | {
    "repair_mean": 9,
    "repair_sd": 1,
    "repair_distribution": "lognormal",
    "ageing_while_down": "no",
    "demand": 7,
    "supply": 3,
    "downtime_cost": 2,
    "lost_output_cost": 3,
}
# Shares of time that must sum to 1 change only together, and have a test of their own.
COLUMNS = [
    (table, column.name)
    for table in places.PLANT_TABLES
    for column in places.changeable_columns(table)
    if (table, column.name) != ("operation_states", "probability")
]


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(
        text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def plants_of(project, name, tables, settings):
    rows = [{"setting": setting, "value": value} for setting, value in settings.items()]
    folder = write_study(
        project, {t: as_csv(r) for t, r in (tables | {"settings": rows}).items()}, name
    )
    context = results_of(folder).context("plant")
    return {name: scenario.plant for name, scenario in context.scenarios.items()}


def behaviour(plant):
    """All that happens in one replication, and all that puts a price or a limit on it."""
    terms = (
        plant.money,
        plant.renovation,
        plant.crews,
        plant.spares,
        plant.buffers,
        plant.shutdowns,
        plant.tasks,
    )
    return (
        trace(plant, 1, 600),
        repr(terms),
        [plant.maintenance_of(n).repair_cost for n in plant.components],
    )


def is_named(table, row, target):
    names = {
        "structure": "{block}/{part}",
        "transitions": "{from}/{to}",
        "tasks": "{task} {component}",
    }
    return target in (
        "*",
        names[table].format(**row) if table in names else next(iter(row.values())),
    )


@pytest.mark.parametrize(
    ("table", "column"), [*COLUMNS, *(("settings", name) for name in places.PLANT_SETTINGS)]
)
def test_a_case_is_the_same_study_edited_by_hand(tmp_path, table, column):
    tables = {name: [dict(row) for row in rows] for name, (rows, _, _) in PLANT.items()}
    target, value = (
        ("", NEW_SETTINGS[column])
        if table == "settings"
        else (PLANT[table][1], PLANT[table][2][column])
    )
    target, value = value if isinstance(value, tuple) else (target, value)
    case = [{"scenario": "idea", "change": column, "target": target, "value": value}]
    settings = BOUNDED_SETTINGS if column in NEW_BOUNDS else SETTINGS
    as_case = plants_of(tmp_path, "as_case", tables | {"scenarios": case}, settings)["idea"]
    for row in (row for row in tables.get(table, ()) if is_named(table, row, target)):
        if column in ("rate", "scale", "coefficient"):
            del row["mean"]
        row[column] = value
    by_hand = plants_of(
        tmp_path, "by_hand", tables, settings | ({column: value} if table == "settings" else {})
    )
    assert behaviour(as_case) == behaviour(by_hand["baseline"])


REGISTER = {
    "components": "component,type,capacity\nP1,pump,10\nP2,pump,\npump,,20",
    "failure_modes": "component,failure_mode,distribution,mean,sd,repair_mean\npump,seal,gamma,100,30,10\npump,motor,exponential,400,,20\nP2,seal,,200,,",
    "structure": "block,arrangement,part\npair,series,pump",
}


@pytest.mark.parametrize(
    ("case", "first", "second"),
    [
        ("MTBF,pump,seal,x2", 0.05 + 0.05, 0.025 + 0.05),
        ("MTBF,P1,seal,50", 0.2 + 0.05, 0.05 + 0.05),
        ("MTBF,pump,seal,50", 0.2 + 0.05, 0.2 + 0.05),
        ("MTTR,*,,x0.5", 0.075, 0.05),
        ("MTTR (min),P2,motor,600", 0.15, 0.05 + 0.025),
        ("failure rate,P2,,x2", 0.15, 0.2),
        ("rate_factor,pump,motor,0.5", 0.125, 0.075),
    ],
)
def test_a_change_reaches_types_tags_and_modes(study, case, first, second):
    """`first` and `second` are each pump's downtime per working hour."""
    folder = study(**REGISTER, scenarios=f"scenario,change,target,failure_mode,value\nidea,{case}")
    rows = results_of(folder)["scenario_changes"]
    [row] = [row for row in rows if row["quantity"] == "availability"]
    assert row["after"] == pytest.approx(1 / (1 + first) / (1 + second))
    assert row["change"] == pytest.approx(row["after"] - 1 / 1.15 / 1.1)


def test_a_factor_stretches_a_fitted_life_and_its_range(analyse):
    tables = analyse(
        "samples=64",
        components="component,distribution\npump,weibull",
        lifetimes="component,time\n"
        + "\n".join(f"pump,{time}" for time in (40, 55, 62, 71, 90, 120)),
        scenarios="scenario,change,target,value\nbetter,MTBF,pump,x3",
    )
    assert figure(tables, "mean", scenario="better")["value"] == pytest.approx(
        3 * figure(tables, "mean")["value"]
    )
    before, after = (
        one(tables["uncertainty"], scenario=s, quantity="mean") for s in ("baseline", "better")
    )
    assert (after["p05"], after["p95"]) == pytest.approx(
        (3 * before["p05"], 3 * before["p95"]), rel=1e-3
    )


@pytest.mark.parametrize(
    "tables",
    [
        {
            "operation_states": "operation_state,probability\nday,0.5\nnight,0.5",
            "scenarios": "scenario,change,target,value\nidea,probability,day,0.75\nidea,probability,night,0.25",
        },
        {
            "operation_states": "operation_state\nday\nnight",
            "transitions": "from,to,probability,mean\nday,night,1,1\nnight,day,1,1",
            "scenarios": "scenario,change,target,value\nidea,mean,day/night,x3",
        },
    ],
)
def test_a_case_has_its_own_shares_of_time(analyse, tables):
    lives = "component,operation_state,mean\npump,day,100\npump,night,300"
    result = analyse("method=mixture", components=lives, **tables)
    assert one(result["unconditional"], scenario="idea")["mean"] == pytest.approx(150)
    assert figure(result, "mean", scenario="idea")["value"] == pytest.approx(150)


def test_a_factor_on_the_demand_moves_the_default_demand(analyse):
    tables = analyse(
        components="component,mean,repair_mean,capacity\npump,90,10,50",
        scenarios="scenario,change,value\nmore,demand,x1.25",
    )
    assert figure(tables, "production_availability", scenario="more")["value"] == pytest.approx(
        0.9 / 1.25
    )
    assert one(tables["downtime"], scenario="more", cause="bottleneck")[
        "loss_share"
    ] == pytest.approx(12.5 / 17.5)


def test_paired_cases_show_a_change_far_below_either_figures_error(study):
    pair = {
        "components": "component,mean,repair_mean,crew\nunit,90,10,fitters",
        "crews": "crew,size\nfitters,1",
    }
    folder = study(
        "horizon=5000 precision=0.05",
        **pair,
        structure="block,arrangement,part,count\nline,series,unit,2",
        scenarios="scenario,change,target,value\nfaster,MTTR,unit,x0.98\nfirst,priority,unit,2",
    )
    tables = results_of(folder)
    faster, first = (row for row in tables["scenario_changes"] if row["quantity"] == "availability")
    steady = [1 / (1 + 2 * load + 2 * load**2) for load in (1 / 9, 0.98 / 9)]
    assert faster["measurable"] and faster["change"] == pytest.approx(
        steady[1] - steady[0], rel=0.15
    )
    assert (first["measurable"], first["change"]) == (False, 0)


def test_what_matters_most(analyse):
    tables = analyse(
        components="component,mean,repair_mean\npump,90,10\nfan,990,10",
        structure="block,arrangement,part\nline,series,pump\nline,,fan",
    )
    changes = tables["sensitivity"]
    assert list(changes["subject"]) == ["pump", "pump", "fan", "fan"]
    assert one(changes, subject="pump", input="MTTR")["change"] == pytest.approx(
        0.99 * (90 / 98 - 0.9)
    )
    assert one(changes, subject="pump", input="MTBF")["change"] == pytest.approx(
        0.99 * (108 / 118 - 0.9)
    )


WEARING = "component,distribution,shape,mean,repair_mean,repair_sd,crew,spare,repair_cost\n"
SPARES = "spare,stock,lead_time,price,holding_cost,max_stock\n"
TASKS = "component,task,interval,duration,cost,min_interval,max_interval\n"
SHORT_HORIZON = {
    "components": WEARING + "p,weibull,4,30000,24,8,,k,1000",
    "structure": "block,arrangement,part,count\ns,series,p,6",
    "spares": SPARES + "k,3,2000,5000,2,4",
}


@pytest.mark.parametrize("closes", ["no", "yes"])
def test_no_advice_rests_on_the_end_of_the_horizon(study, closes, few_events):
    settings = f"horizon=8760 downtime_cost=500 min_availability=0.99 precision=0.03 closes_at_horizon={closes}"
    [action] = results_of(study(settings, **SHORT_HORIZON))["actions"]
    # The plan cuts the whole stock, and a rejected option is only the next step of that cut.
    assert action["advised"] == (closes == "yes")
    assert action["gain"] > (0.5 if closes == "yes" else 0.3)
    if closes == "no":
        assert action["long_run_before"] == pytest.approx(9.7, rel=0.05)
        assert action["long_run_after"] > action["long_run_before"]


def test_a_plan_has_one_verdict_and_one_cost_today(tmp_path):
    folder = write_study(
        tmp_path,
        {
            "settings": settings_table(
                "horizon=40000 downtime_cost=50 min_availability=0.985 precision=0.02", "hour"
            ),
            "components": WEARING + "p,weibull,3,2000,40,15,,k,2000",
            "spares": SPARES + "k,0,500,500,0.5,3",
            "tasks": TASKS + "p,replace,2500,4,100,200,8000",
        },
    )
    tables = results_of(folder)
    [best] = [plan for plan in tables["support_plans"] if plan["best"]]
    [together] = [row for row in tables["together"] if row["quantity"] == "availability"]
    assert best["meets_limits"] and together["verdict"] == "met"
    assert best["availability"] == together["value"] > 0.985
    costs = {
        row["value"]
        for row in tables["headline"]
        if row["quantity"] == "cost_rate" and row["leading"]
    }
    costs |= {
        tables["actions"][0]["before"],
        *(p["cost_rate"] for p in tables["support_plans"] if p["today"]),
    }
    assert len(costs) == 1


def test_the_advice_tells_how_often_its_task_is_really_done(study, tmp_path):
    """With no stock, each replacement is called for at its age and then waits 500 hours."""
    folder = study(
        "downtime_cost=50 precision=0.05",
        components=WEARING + "p,weibull,3,2000,40,15,,k,2000",
        spares=SPARES + "k,0,500,500,0.5,",
        tasks=TASKS + "p,replace,2500,4,100,200,2500",
    )
    front = page_one(tmp_path)
    [task] = read_rows(tmp_path / "results" / folder.name / "tables/support_levers.csv")
    assert float(task["real_interval"]) == pytest.approx(float(task["best"]) + 500, rel=0.02)
    assert "is really done every" in front


def test_the_search_finds_two_changes_that_pay_only_together(study):
    folder = study(
        "horizon=30000 downtime_cost=150 precision=0.02",
        components=WEARING + "p,weibull,3,1500,40,15,c,k,1500\nm,weibull,2.5,2500,30,10,c,j,2000",
        structure="block,arrangement,k,part,count\ns,series,,q,\ns,,,m,\nq,k_out_of_n,2,p,3",
        crews="crew,size,call_out,cost,max_size\nc,1,2,1.5,3",
        spares=SPARES + "k,0,300,300,0.5,4\nj,0,400,300,1,3",
        tasks=TASKS + "p,replace,4000,4,100,400,5000\nm,replace,5000,4,100,400,6000",
    )
    [best] = [plan for plan in results_of(folder)["support_plans"] if plan["best"]]
    assert (best["c"], best["k"], best["j"]) == (1, 0, 1)
    assert_reaches(
        {"value": best["cost_rate"], "low": best["cost_rate_low"], "high": best["cost_rate_high"]},
        6.507,
        0.01,
    )


def test_the_steps_come_greatest_first_with_their_outlay_and_idle_ones_are_left_out(study):
    folder = study(
        "downtime_cost=100 precision=0.03",
        components="component,mean,repair_mean,spare\nfan,2000,5,blade\ngear,3000,5,gearbox\nlamp,1e9,1,bulb",
        structure="block,arrangement,part\nline,series,fan\nline,,gear\nline,,lamp",
        spares=SPARES + "blade,0,60,10,0.5,1\ngearbox,0,600,6500,1,1\nbulb,0,1,1,0,1",
    )
    tables = results_of(folder)
    assert [
        (s["subject"], s["today"], s["advised"], s["outlay"]) for s in tables["action_steps"]
    ] == [("gearbox", 0, 1, 6500), ("blade", 0, 1, 10)]
    assert all(
        0 < step["gain_low"] < step["gain"] < step["gain_high"] for step in tables["action_steps"]
    )
    assert tables["actions"][0]["cost"] == 6510


def test_upgrades_of_cells_combine_unless_they_change_the_same_one(analyse):
    tables = analyse(
        components="component,mean,repair_mean\npump,90,10",
        upgrades="upgrade,change,target,value,cost\nseals,MTBF,pump,x2,5\nbetter seals,mean,pump,x3,9\ncrane,MTTR,pump,5,3",
    )
    best = one(tables["upgrade_plans"], best=True)
    assert (best["upgrades"], best["value"]) == ("better seals; crane", pytest.approx(270 / 275))


@pytest.mark.parametrize(("target", "life", "cycle"), [("*", 200, 24), ("*/*", 100, 48)])
def test_a_star_leaves_the_transitions_alone(study, target, life, cycle):
    folder = study(
        components="component,mean\npump,100",
        operation_states="operation_state\nday\nnight",
        transitions="from,to,probability,mean\nday,night,1,16\nnight,day,1,8",
        scenarios=f"scenario,change,target,value\nidea,mean,{target},x2",
    )
    plant = results_of(folder).context("plant").scenarios["idea"].plant
    assert plant.new_life(plant.modes["pump"], "day").mean() == pytest.approx(life)
    assert plant.process.means.sum() == pytest.approx(cycle)


def test_a_case_lists_every_cell_that_it_changes(study):
    folder = study(
        components="component,operation_state,MTBF,capacity\nbelt,day,500,60\nbelt,night,2000,60",
        operation_states="operation_state,demand\nday,\nnight,40",
        transitions="from,to,probability,mean\nday,night,1,0.1\nnight,day,1,0.3",
        scenarios="""scenario,change,target,value
            idea,MTBF,belt,x2\nidea,demand,,x2\nidea,mean,day/night,x3""",
    )
    cells = results_of(folder)["case_cells"]
    assert [(row["subject"], row["old_cell"], row["new_cell"]) for row in cells] == [
        ("belt, in day", "500", "1000"),
        ("belt, in night", "2000", "4000"),
        ("night", "40", "80"),
        ("day", "the new plant's capacity", "2 times that"),
        ("day/night", "0.1", "0.3"),
    ]


@pytest.mark.parametrize(("factor", "is_idle"), [(2, True), (3, False)])
def test_another_error_factor_is_a_change(study, factor, is_idle):
    folder = study(
        components="component,MTBF,MTTR,error_factor\nfan,900,100,2",
        scenarios=f"scenario,change,target,value\nidea,error_factor,fan,{factor}",
    )
    assert any("changes nothing" in row["text"] for row in results_of(folder)["notes"]) == is_idle
