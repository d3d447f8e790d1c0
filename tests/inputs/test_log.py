import pytest
from studies import write_study

import relmodels
from relmodels.inputs.files import StudyFiles
from relmodels.inputs.study import Study
from relmodels.inputs.tables import Tables


def visits(tmp_path, starts, settings="", header="start"):
    rows = [f"{'aba'[index % 2]};{start}" for index, start in enumerate(starts)]
    tables = {
        "settings": f"setting,value\ntime_unit,hour\n{settings}",
        "operation_log": "\n".join([f"operation_state;{header}", *rows]),
    }
    study = Study(Tables(StudyFiles(write_study(tmp_path, tables))))
    return study.sound(study.visits)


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
    assert (found.touched["overlap"], dict(found.first_states)) == (1, {"a": 1, "b": 1})
