"""The audit's solutions agree with the plain simulator, and its judge tells good plans from bad.

All numbers are invented.
"""

import math
import random
from functools import cache

import numpy as np
import pytest
from reference.plain_simulator import Plant
from studies import slow_after

from benchmarks import audit_advice
from benchmarks.advice.judging import Judge, first_reaching
from benchmarks.advice.plans import (
    carried_out,
    plans_of,
    savings_so_far,
    with_value,
    worth_of,
)
from benchmarks.advice.plants import Case, drafted, random_case
from benchmarks.advice.solutions import CELLS, RISK, flows_of, period_of, risk_time_of

EVENTS = 25_000
case_for = cache(random_case)


def changed_plant(seed):
    """It has as many upgrades as go together, and a random value of each other choice."""
    study = drafted(seed)[0].study
    plans = list(plans_of(study))
    random.Random(seed).shuffle(plans)
    return carried_out(
        study, max(plans, key=lambda plan: sum(plan[: len(study.get("upgrades", ()))]))
    )


def plain_totals(study, end, events=EVENTS):
    """Each replication has its downtime, lost output and cost by a quarter of `end` and by `end`."""
    plant = Plant(study)
    draws = random.Random(1)
    runs = []
    while events > 0:
        plant.start(draws)
        totals = [plant.run_to(end / 4), plant.run_to(end)]
        runs.append([[each["down"], each["lost"], each["cost"]] for each in totals])
        events -= totals[-1]["events"]
    return np.array(runs)


@pytest.mark.parametrize("seed", slow_after(7, [*range(7), *range(11, 18), *range(22, 29)]))
def test_the_flows_of_each_repaired_family_are_the_plain_simulators(seed):
    study = changed_plant(seed)
    end = study["settings"].setdefault("horizon", period_of(study) / 5)
    flows = flows_of(study)
    rates = np.array([flows.down, flows.lost * study["settings"].get("demand", 0), flows.cost])
    exact = np.array([rates[:, :cells].sum(1) * end / CELLS for cells in (CELLS // 4, CELLS)])
    runs = plain_totals(study, end)
    error = runs.std(0, ddof=1) / len(runs) ** 0.5
    is_seen = np.count_nonzero(runs, axis=0) >= 30
    assert is_seen.any()
    assert (abs(runs.mean(0) - exact) <= 4 * error + 1e-4 * exact)[is_seen].all()


@pytest.mark.parametrize("seed", range(7))
def test_the_flows_end_in_their_long_run(seed):
    study = changed_plant(seed)
    study["settings"]["horizon"] = 100 * max(row["mean"] for row in study["components"])
    for rates in flows_of(study)[:3]:
        assert rates[CELLS // 2 : -1].mean() == pytest.approx(rates[-1], rel=5e-3)


@pytest.mark.parametrize("seed", [1, 2, 7, 18])
def test_the_risk_time_is_the_plain_simulators(seed):
    study = changed_plant(seed)
    end = risk_time_of(study)
    plant = Plant(study)
    draws = random.Random(1)
    stopped = []
    for _ in range(2000):
        plant.start(draws)
        stopped.append(plant.run_to(end)["unplanned"] > 0)
    assert np.mean(stopped) == pytest.approx(RISK, abs=4 * math.sqrt(RISK / 2000))


def pump_study(**settings):
    """The pump is down a tenth of the time, and a second one leaves a hundredth."""
    return {
        "settings": {"time_unit": "day", "downtime_cost": 100} | settings,
        "components": [
            {"component": "pump", "distribution": "exponential", "mean": 9, "repair_mean": 1}
        ],
        "structure": [
            {"block": "plant", "arrangement": "series", "part": "pumps", "count": 1},
            {"block": "pumps", "arrangement": "series", "part": "pump", "count": 1},
        ],
        "upgrades": [
            {"upgrade": "twin", "change": "hot_reserve", "target": "pump", "value": 1, "cost": 900},
            {
                "upgrade": "standby",
                "change": "cold_reserve",
                "target": "pump",
                "value": 1,
                "cost": 50_000,
            },
        ],
    }


def judge_of(study):
    worths = {plan: worth_of(study, plan) for plan in plans_of(study)}
    return Judge(Case(0, "", "", "cost", study, worths))


def rows_for(judge, plan, is_one_rank=True):
    """The table that a faultless product would write for this plan."""
    places = [place for place, value in enumerate(plan) if value != judge.today[place]]
    before = judge.today
    rows = []
    for rank, group in enumerate([places] if is_one_rank else [[place] for place in places], 1):
        after = before
        for place in group:
            choice = judge.choices[place]
            outlay = judge.worth(with_value(judge.today, place, plan[place])).outlay
            row = dict.fromkeys(
                ["saving", "saving_low", "saving_high", "npv", "npv_low", "npv_high", "payback"],
                math.nan,
            )
            rows.append(
                row
                | {
                    "rank": rank,
                    "kind": choice.kind,
                    "subject": choice.subject,
                    "advised": plan[place],
                    "outlay": outlay,
                }
            )
            after = with_value(after, place, plan[place])
        if group:
            savings = savings_so_far(judge.study, before, after)
            payback = first_reaching(
                savings, judge.worth(after).outlay - judge.worth(before).outlay, judge.period
            )
            rows[-len(group)]["saving"] = savings[-1] / judge.period
            if judge.has_a_value:
                rows[-len(group)] |= {
                    "npv": judge.worth(before).present_cost - judge.worth(after).present_cost,
                    "payback": payback if payback < math.inf else math.nan,
                }
        before = after
    return rows


def faults_of(judge, plan, **cells):
    rows = rows_for(judge, plan)
    return "\n".join(judge.verdict([row | cells for row in rows[:1]] + rows[1:]).faults)


def test_a_step_is_valued_as_by_hand():
    study = pump_study(discount_rate=0.1)
    study["upgrades"][0]["life"] = 4 * 365
    [row] = rows_for(judge_of(study), (1, 0))
    saved = 9 * 365 * (1 - 1.1**-10) / math.log(1.1)
    paid = 900 * (1 + 1.1**-4 + 1.1**-8 - 0.5 * 1.1**-10)
    assert [row["saving"], row["npv"], row["payback"]] == pytest.approx([9, saved - paid, 100])


@pytest.mark.parametrize(
    ("settings", "plan", "cells", "fault"),
    [
        ({}, (0, 0), {}, "the best plan"),
        ({}, (0, 1), {}, "worse than today"),
        ({}, (1, 1), {}, "exclude each other"),
        ({}, (1, 0), {"saving": 18}, "the saving is 9"),
        ({}, (1, 0), {"saving": math.nan}, "the saving is 9"),
        ({}, (1, 0), {"npv": 30_000}, "the npv is"),
        ({}, (1, 0), {"payback": 50}, "the payback is 100"),
        ({}, (1, 0), {"payback": math.nan}, "the payback is 100"),
        ({}, (1, 0), {"outlay": 0}, "the outlay is 900"),
        ({}, (1, 0), {"subject": "triplet"}, "offers no upgrade"),
        ({"budget": 800}, (1, 0), {}, "exceeds the budget"),
        ({"min_availability": 0.993}, (1, 0), {}, "misses a target"),
        ({"min_availability": 0.9999}, (0, 1), {}, "worse than today"),
    ],
)
def test_each_fault_is_found(settings, plan, cells, fault):
    assert fault in faults_of(judge_of(pump_study(**settings)), plan, **cells)


def test_a_target_justifies_a_loss():
    assert not faults_of(judge_of(pump_study(min_availability=0.993)), (0, 1))


def test_a_stated_interval_excuses_an_error_within_its_reach():
    judge = judge_of(pump_study())
    assert not faults_of(judge, (1, 0), saving=9.5, saving_low=9.1, saving_high=9.9)
    assert faults_of(judge, (1, 0), saving=10.5, saving_low=10.1, saving_high=10.9)


def test_each_rank_is_valued_after_those_above_it():
    study = pump_study()
    study["upgrades"][1] |= {"change": "repair_mean", "value": "x0.5", "cost": 100}
    judge = judge_of(study)
    rows = rows_for(judge, (1, 1), is_one_rank=False)
    assert rows[1]["saving"] == pytest.approx(1 - 100 / 19**2)
    assert not judge.verdict(rows).faults
    rows[0]["rank"] = 3
    assert judge.verdict(rows).faults


@pytest.mark.parametrize("seed", slow_after(8, range(33)))
def test_the_best_plan_passes_and_a_worse_one_or_a_doubled_saving_fails(seed):
    judge = Judge(case_for(seed))
    best = judge.ranked[0]
    assert not faults_of(judge, best)
    worst = min(judge.affordable, key=judge.gain)
    if judge.gain(worst) < judge.gain(best) - 0.1 * abs(judge.gain(best)) - 2 * judge.error(worst):
        assert faults_of(judge, worst)
    rows = rows_for(judge, best)
    if rows and rows[0]["saving"]:
        assert "the saving is" in faults_of(judge, best, saving=2 * rows[0]["saving"])


def test_a_kept_reference_is_the_same(tmp_path):
    for _ in range(2):
        assert audit_advice.case_of(2, tmp_path) == case_for(2)


def test_the_command_fails_only_on_a_fault(monkeypatch, capsys):
    judge = Judge(case_for(4))
    monkeypatch.setattr("sys.argv", ["audit", "--only", "4"])
    monkeypatch.setattr(audit_advice, "advice_for", lambda _: rows_for(judge, judge.ranked[0]))
    audit_advice.main()
    assert "| all | 1 | 0 | 1 | 0.00% | 0.00% |" in capsys.readouterr().out
    monkeypatch.setattr(audit_advice, "advice_for", lambda _: [])
    with pytest.raises(SystemExit, match="failed"):
        audit_advice.main()
