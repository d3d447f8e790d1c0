"""Exports that lie in the study's folder untouched."""

import re

import pytest
from studies import one, read_rows, write_study
from studies import relmodels as command
from workbooks import workbook

import relmodels

MAP = "file,table,column,header,when,value\n"
STUDY = {
    "settings": "setting,value\ntime_unit,hour",
    "components": "component,distribution\nfan,exponential",
    "imports": MAP
    + """exports/*.csv,lifetimes,time,Hours run,,\n,,failed,Status,Breakdown,yes
    ,,failed,Status,In service,no\n,,failed,Status,Scrapped new,\n,,component,,,fan""",
    "exports/a.csv": """Report of fans\nSerial;Hours run;Status;Cost
        1;100,5;Breakdown;7\n2;199,5; in SERVICE ;7\n3;9;Scrapped new;7\nTotal;300;;21""",
}


def mean_life(folder):
    return one(relmodels.analyse(folder)["fits"], chosen=True)["mean"]


def test_headers_codes_constants_and_what_is_left_out(tmp_path):
    folder = write_study(tmp_path, STUDY)
    assert mean_life(folder) == 300
    left_out = " ".join(relmodels.analyse(folder)["left_out"]["text"])
    assert all(part in left_out for part in ("'Serial'", "'Cost'", "row 1 ", "row 5 ", "row 6 "))


@pytest.mark.slow
def test_a_scheduled_run_picks_up_the_next_export(tmp_path):
    write_study(tmp_path, STUDY)
    for expected in (300, 200):
        assert command("run", tmp_path).returncode == 0
        assert float(read_rows(tmp_path / "results/plant/tables/fits.csv")[0]["mean"]) == expected
        write_study(tmp_path, {"exports/b.csv": "Status,Hours run\nBreakdown,100"})
    assert mean_life(tmp_path / "results/plant/history/0002/originals") == 200


def test_a_sheet_a_unit_and_a_table_of_the_same_name(tmp_path):
    rows = [["Age (days)", "state"], [1, 1.0], [2, 0.0], [9, None]]
    imports = """file,sheet,table,column,header,when,value\ncmms.xlsx,Q1,lifetimes,time,age (days),,
        ,,,failed,state,1,no\n,,,failed,state,0,yes\n,,,,state,(blank),\n,,,component,,,fan"""
    files = {"imports": imports, "exports/a.csv": None, "lifetimes": "component,time\nfan,28"}
    folder = write_study(
        tmp_path, STUDY | files | {"cmms.xlsx": workbook({"Q1": rows, "Q2": rows})}
    )
    assert mean_life(folder) == 50


def test_an_order_in_two_exports_counts_once(tmp_path):
    files = {
        "imports": MAP + "exports/*.csv,work_orders,start,from,,\n,,end,to,,\n,,component,,,fan",
        "exports/a.csv": "from,to\n0,1\n40,42",
        "exports/b.csv": "from,to\n40,42\n99,100",
    }
    record = one(relmodels.analyse(write_study(tmp_path, STUDY | files))["recorded"])
    assert (record["failures"], record["share_down"]) == (3, 0.04)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("exports/*.csv", "../other/*.csv", "outside the study's folder"),
        ("exports/*.csv", "/exports/a.csv", "outside the study's folder"),
        ("exports/*.csv", "export/*.csv", "no such file"),
        ("Hours run", "Hours ran", "a.csv, row 2, column Hours ran.*Did you mean 'Hours run'"),
        ("time,Hours", "tiem,Hours", "imports.csv, row 2, column column.*Did you mean 'time'"),
        ("Breakdown,yes", "Breakdown,?", "question mark"),
        ("In service,no", "Running,no", "a.csv, row 4, column failed"),
        ("In service,no", "breakdown,no", "reads this code otherwise"),
        (",,component,,,fan", ",,time,Cost,,", "row 2 fills this column too"),
        ("\n,,component,,,fan", "", "column component: this column is missing"),
    ],
)
def test_mistake(tmp_path, old, new, message):
    write_study(tmp_path, {"a.csv": STUDY["exports/a.csv"]}, "other")
    imports = STUDY["imports"].replace("In service,no", "In use,no\n,,failed,Status,In service,no")
    export = STUDY["exports/a.csv"].replace(
        "in SERVICE", "On duty" if "Running" in new else "In use"
    )
    with pytest.raises(relmodels.InputError, match=message):
        relmodels.analyse(
            write_study(
                tmp_path, STUDY | {"imports": imports.replace(old, new), "exports/a.csv": export}
            )
        )


def test_a_link_does_not_lead_out_of_the_folder(tmp_path):
    folder = write_study(tmp_path, STUDY)
    (folder / "exports/a.csv").rename(tmp_path / "a.csv")
    (folder / "exports/a.csv").symlink_to(tmp_path / "a.csv")
    assert any("outside" in problem.cause for problem in relmodels.check(folder))


def test_hours_are_not_taken_for_days(tmp_path):
    with pytest.raises(relmodels.InputError, match="speaks of hours"):
        relmodels.analyse(
            write_study(tmp_path, STUDY | {"settings": "setting,value\ntime_unit,day"})
        )


@pytest.mark.parametrize(
    ("name", "text", "answers", "table"),
    [
        ("fan.csv", "hours,status\n100,1\n200,0", [], "fits"),
        ("lifetimes.csv", "time,censored\n100,0\n200,1", ["fan", "yes", "no"], "fits"),
        (
            "fan.csv",
            "node_id,event_time,event_type\na,1,fault_start\na,2,fault_end\na,5,fault_start",
            None,
            "recorded",
        ),
        (
            "line.csv",
            "machine,mode,begin\nm,run,2024-01-01\nm,idle,2024-01-02\nm,run,2024-01-03",
            [],
            "log_shares",
        ),
    ],
)
def test_check_prints_a_draft_that_maps_the_export(tmp_path, name, text, answers, table):
    folder = write_study(tmp_path, {"settings": STUDY["settings"], name: text})
    said = command("check", tmp_path)
    draft = re.search(
        r"^file,table,column.*?(?=\n(error|warning|note|plant):)", said.stdout, re.S | re.M
    )[0]
    for answer in ["failure", "repaired"] if answers is None else answers:
        draft = draft.replace("?", answer, 1)
    write_study(tmp_path, {"imports": draft})
    assert said.returncode == 3 and not relmodels.analyse(folder)[table].empty
    assert table != "fits" or mean_life(folder) == 300
