"""Names that a spreadsheet would run are guarded in headers as in cells."""

import io

import openpyxl

from relmodels.report.study_results import read_frame
from relmodels.report.workbook import results_workbook
from relmodels.result_tables import read_rows
from relmodels.storage import write_table


def test_a_header_is_guarded_and_read_back_as_it_was(tmp_path):
    header = ["plan", "+kit", "=1+1", "'belt", "-a", "@b"]
    path = tmp_path / "support_plans.csv"
    write_table(path, header, [["=1", 1, 2, 3, 4, 5]])
    assert path.read_text() == "plan,'+kit,'=1+1,''belt,'-a,'@b\n'=1,1,2,3,4,5\n"
    rows = [dict(zip(header, ["=1", 1, 2, 3, 4, 5], strict=True))]
    assert read_rows(path) == rows
    assert read_frame(path).to_dict("records") == rows
    sheet = openpyxl.load_workbook(io.BytesIO(results_workbook(tmp_path)))["support_plans"]
    assert [(cell.value, cell.data_type) for cell in sheet[1]] == [(name, "s") for name in header]
