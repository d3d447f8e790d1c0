from collections import Counter

import numpy as np
import pytest
from studies import Frames, one, page_one, write_study

import relmodels
from relmodels.inputs.matching.files import StudyFiles
from relmodels.inputs.study import Study
from relmodels.inputs.study_tables import Tables


def visits(tmp_path, starts, settings="", header="start"):
    rows = [f"{'aba'[index % 2]};{start}" for index, start in enumerate(starts)]
    tables = {
        "settings": f"setting,value\ntime_unit,hour\n{settings}",
        "operation_log": "\n".join([f"operation_state;{header}", *rows]),
    }
    study = Study(Tables(StudyFiles(write_study(tmp_path, tables))))
    return study.sound(study.visits)


def analysed(tmp_path, rows, settings="", header="asset,operation_state,start,end", **more):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    tables = {
        "settings": f"setting,value\ntime_unit,hour\n{settings}",
        "operation_log": "\n".join(lines),
    }
    return Frames(write_study(tmp_path, tables | more))


def shares(tables):
    return tables["operation"].set_index("operation_state")["limit_probability"].to_dict()


def in_a_row(stays, asset="m", start=0):
    ends = start + np.cumsum([length for _, length in stays])
    return [(asset, s, end - length, end) for (s, length), end in zip(stays, ends, strict=True)]


@pytest.mark.parametrize(
    ("starts", "settings"),
    [
        (["2024-03-12T18:00", "2024-03-13 00:00:00", "2024-03-14"], ""),
        (["12.03.2024 18:00", "13.3.2024", "14.03.24 0:00"], ""),
        (["3/12/2024 6:00 PM", "3/13/2024 12:00 AM", "03/14/2024"], ""),
        (["12 Mar 2024 18:00", "March 13, 2024", "13-Mar-24 24:00"], ""),
        (["2024/03/12 18:00Z", "2024-03-13T02:00+02:00", "13.03.2024 19:00 UTC-5"], ""),
        (["01/02/2024 18:00", "02/02/2024", "03/02/2024"], "date_format,day first"),
        (["01/02/2024 18:00", "01/03/2024", "01/04/2024"], "date_format,month_first"),
        (["45363,75", "45364", "45365"], "date_format,spreadsheet"),
        (["2024-03-30 18:00", "2024-03-30T23:00Z", "2024-04-01 01:00"], "time_zone,Europe/Warsaw"),
        (["12-MAR-24 18.00.00", "13-MAR-24 12.00.00.000000 AM", "14-MAR-24"], ""),
        (["202403121800", "20240313", "20240314000000"], ""),
        (["20240312 18:00", "20240313", "20240314"], "date_format,yyyymmdd"),
        (["1710266400", "1710288000", "1710374400"], ""),
        (["1710266400000", "1710288000000", "1710374400000"], "date_format,unix"),
        (["-1,5", "4,5", "28,5"], ""),
    ],
)
def test_spellings_of_time(tmp_path, starts, settings):
    assert visits(tmp_path, starts, settings).sojourns == {("a", "b"): [6], ("b", "a"): [24]}


@pytest.mark.parametrize(
    ("starts", "message"),
    [
        (["01/02/2024", "02/03/2024", "03/04/2024"], "row 2.*told apart.*date_format"),
        (["13/02/2024", "02/14/2024", "03/04/2024"], "mixes day-first and month-first"),
        (["2024-01-01T00:00Z", "2024-01-02", "2024-01-03"], "row 3.*Set time_zone"),
        (["45363", "45364", "45365"], "spreadsheet or number"),
        (["2024-01-01", "7", "2024-01-03"], "mixes numbers and dates"),
        (["2024-02-30", "2024-03-01", "2024-03-02"], "no such date"),
        (["soon", "1", "2"], "neither a date nor a number"),
        (["0;5", "3;8", "8;9"], "row 3.*overlaps row 2.*log_overlaps"),
        (["5;0", "5;8", "8;9"], "ends before it starts"),
        (["0", "1"], "no return"),
    ],
)
def test_what_a_log_cannot_settle(tmp_path, starts, message):
    with pytest.raises(relmodels.InputError, match=message):
        visits(tmp_path, starts, header="start;end")


def test_assets_are_kept_apart_and_overlaps_settled(tmp_path):
    starts = ["0;5;x", "3;8;x", "8;9;X", "1;2;y", "2;4;y", "4;6;y"]
    found = visits(tmp_path, starts, "log_overlaps,later_wins", "start;end;asset")
    assert found.sojourns == {("a", "b"): [3, 2], ("b", "a"): [5, 1]}
    assert (found.touched["overlap"], found.time["overlap"]) == (1, 2)
    assert found.first_states == ["a", "b"]


def test_unfinished_stays_and_an_asset_that_never_leaves_count(tmp_path):
    rows = [*in_a_row([("up", 10), ("down", 10), ("up", 980)]), ("n", "up", 0, 1000)]
    tables = analysed(tmp_path, rows)
    assert shares(tables) == pytest.approx({"up": 0.995, "down": 0.005})
    unfinished = one(tables["log_rules"], rule="unfinished")
    assert (unfinished["rows"], unfinished["time"]) == (2, 1980)


def test_an_assets_log_ends_with_its_own_last_row(tmp_path):
    def log(asset, cycles):
        return [
            (asset, s, 10 * n + at) for n in range(cycles) for s, at in (("run", 0), ("down", 9))
        ]

    rows, header = log("A", 100) + log("B", 10), "asset,operation_state,start"
    assert shares(analysed(tmp_path, rows, header=header))["down"] == pytest.approx(0.1)


def test_a_last_row_without_an_end_lasts_until_the_records_do(tmp_path):
    rows = [
        ("m", "up", -50),
        ("m", "down", 80),
        ("m", "up", 100),
        ("n", "up", -9),
        ("n", "down", 300),
    ]
    tables = analysed(
        tmp_path, rows, "records_from,0\nrecords_to,200", "asset,operation_state,start"
    )
    assert shares(tables)["down"] == pytest.approx(20 / 400)
    assert "75 % of the logged time comes from last rows without an end" in page_one(tmp_path)


def test_stays_that_short_logs_cut_off_inflate_no_mean(tmp_path):
    """Each log begins with a fresh repair, and ends after 25 hours."""
    random, rows = np.random.default_rng(0), []
    for asset in range(200):
        stays = [("repair", random.uniform(9, 11)), ("run", random.exponential(10))] * 3
        rows += [(*row[:3], min(row[3], 25)) for row in in_a_row(stays, asset) if row[2] < 25]
    means = analysed(tmp_path, rows, "log_gap,1e-9\nlog_overlaps,later_wins")[
        "log_estimates"
    ].set_index("from")["mean"]
    assert means["repair"] == pytest.approx(10, 0.01) and means["run"] == pytest.approx(10, 0.15)


@pytest.mark.parametrize(("rule", "alarm"), [("later_wins", 3), ("earlier_wins", 0)])
def test_an_interrupted_row_goes_on(tmp_path, rule, alarm):
    rows = in_a_row([("run", 100), ("idle", 10), ("run", 90)])
    rows += [("m", "alarm", start, start + 1) for start in (10, 110, 199)]
    expected = {"run": (190 - alarm) / 200, "idle": 0.05, "alarm": alarm / 200}
    found = shares(analysed(tmp_path, rows, f"log_overlaps,{rule}"))
    assert {"alarm": 0} | found == pytest.approx(expected)


def test_shifts_that_always_start_and_end_alike_keep_their_shares(tmp_path):
    day = [("setup", 1), ("run", 3), ("pause", 0.5), ("run", 3), ("cleaning", 0.5)]
    tables = analysed(tmp_path, [row for n in range(30) for row in in_a_row(day, start=24 * n)])
    expected = {"setup": 1 / 8, "run": 6 / 8, "pause": 1 / 16, "cleaning": 1 / 16}
    assert shares(tables) == pytest.approx(expected, 0.04)
    assert one(tables["log_rules"], rule="gap")["time"] == 29 * 16
    assert "leaves out 65.9 % of its period" in page_one(tmp_path)


@pytest.mark.parametrize("seed", range(25))
def test_no_time_of_any_log_is_lost(tmp_path, seed):
    random, rows, time = np.random.default_rng(seed), [], Counter()
    for asset in range(random.integers(1, 6)):
        states = [*"aba"] * (asset == 0) + [*random.choice([*"abcd"], random.integers(1, 60))]
        lengths = random.lognormal(0, 2, len(states))
        stays = in_a_row(list(zip(states, lengths, strict=True)), asset)
        rows += [row for place, row in enumerate(stays) if place < 3 or random.random() > 0.15]
    rows += [("spare", "stored", 0, 50)] * (seed % 2)
    for _, state, start, end in rows:
        time[state] += end - start
    tables = analysed(tmp_path, rows, "log_gap,1e-9\nlog_overlaps,later_wins")
    expected = {state: total / time.total() for state, total in time.items()}
    assert tables["log_shares"].set_index("operation_state")["share"].to_dict() == pytest.approx(
        expected
    )


def test_stays_that_fit_no_distribution_are_simulated_as_observed(tmp_path):
    stays = [stay for idle in [1, 1, 2, 1, 800] * 12 for stay in (("idle", idle), ("run", 100))]
    system = {
        "components": "component,operation_state,rate\npress,idle,0.02\npress,run,1e-12",
        "operation_states": "operation_state\nidle\nrun",
    }
    tables = analysed(tmp_path, in_a_row([*stays, ("idle", 1)]), **system)
    assert one(tables["log_estimates"], to="run")["distribution"] == "observed"
    assert shares(tables)["idle"] == pytest.approx(161 / 261, 1e-3)
    # From the log's first state: each idle stay is survived with the chance `lasts`.
    lasts = np.exp(-0.02 * np.array([1, 1, 2, 1, 800])).mean()
    found = one(tables["switching"], quantity="mean")
    assert found["switching"] == pytest.approx(50 + 100 * lasts / (1 - lasts), 0.03)
    assert one(tables["state_probabilities"], operation_state="idle", time=0)["probability"] == 1


@pytest.mark.parametrize(("count", "family"), [(9, "exponential"), (10, "fixed")])
def test_a_distribution_is_chosen_from_ten_stays_on(tmp_path, count, family):
    stays = [("idle", 3), ("run", 8)] * count
    tables = analysed(tmp_path, in_a_row([*stays, ("idle", 3)]))
    assert one(tables["log_estimates"], to="idle")["distribution"] == family
