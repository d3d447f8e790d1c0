"""Units of output and of prices, cells that say n/a, and one message for one cause."""

import zipfile

import pytest
import xlwt
from odfdo import Document, Table
from studies import Frames, one, write_study

import relmodels
from relmodels.inputs.reading.ods import read_ods
from relmodels.inputs.reading.sheets import Formula
from relmodels.inputs.reading.xls import read_xls

HOURS = "setting,value\ntime_unit,hour"


def figure(tables, quantity):
    return one(tables["headline"], quantity=quantity, leading=True)["value"]


def problems(tmp_path, severity, **tables):
    study = write_study(tmp_path, {"settings": HOURS} | tables)
    return [str(problem) for problem in relmodels.check(study) if problem.severity == severity]


@pytest.mark.parametrize(
    ("header", "cells", "settings", "per_hour"),
    [
        ("capacity (t/h)", "8000", "", 8000),
        ("capacity [kt/day]", "24", "output_unit=t", 1000),
        ("capacity", "60 Mtpa", "", 60e6 / 8760),
        ("capacity", "500 tph", "output_unit=kt", 0.5),
        ("capacity (m³/min)", "2", "output_unit=m3", 120),
        ("capacity,time_unit", "240,day", "", 10),
    ],
)
def test_a_capacity_in_any_unit(analyse, header, cells, settings, per_hour):
    tables = analyse(
        settings, "hour", components=f"component,mean,repair_mean,{header}\nmill,90,10,{cells}"
    )
    assert figure(tables, "output_rate") == pytest.approx(0.9 * per_hour)


def test_a_demand_and_prices_per_year(tmp_path):
    tables = {
        "settings": f"{HOURS}\ndemand,60 Mtpa\ndowntime_cost,876 USD/day",
        "components": "component,mean,repair_mean,capacity (t/h),crew,spare\nmill,90,10,8000,men,kit",
        "crews": "crew,size,cost (EUR/week)\nmen,1,1680",
        "spares": "spare,stock,holding_cost (per year)\nkit,2,8760",
    }
    results = Frames(write_study(tmp_path, tables))
    assert figure(results, "output_rate") == pytest.approx(0.9 * 6849.315)
    assert figure(results, "cost_rate") == pytest.approx(0.1 * 36.5 + 10 + 2)


def test_outputs_in_units_that_do_not_convert_are_refused(tmp_path):
    components = "component,mean,capacity\npump,9,5 m3/h\nbelt,9,5 t/h"
    structure = "block,arrangement,part\nline,series,pump\nline,,belt"
    [error] = problems(tmp_path, "error", components=components, structure=structure)
    assert "row 3" in error and "'t' cannot be converted to the unit of output, m3" in error


def test_a_placeholder_that_takes_the_best_case_is_warned_of(tmp_path):
    said = problems(
        tmp_path,
        "warning",
        settings=f"{HOURS}\ndemand,10\ndowntime_cost,n/a",
        components="component,mean,shape,repair_mean,capacity,spare\na,9,-,1,n/a,kit\nb,9,-,1,-,kit",
        structure="block,arrangement,part\nline,series,a\nline,,b",
        spares="spare,stock,lead_time\nkit,1,n/a",
    )
    assert len(said) == 3
    assert "capacity is not given in 2 rows (2 to 3), and is taken as unlimited" in said[0]
    assert "downtime_cost is not given in row 4, and is taken as 0" in said[1]
    assert "lead_time is not given in row 2, and is taken as 0" in said[2]


@pytest.mark.parametrize("cell", ["?", "tbd", "TBC"])
def test_a_value_that_is_still_unknown_is_refused(tmp_path, cell):
    [error] = problems(tmp_path, "error", components=f"component,mean,capacity\na,9,{cell}")
    assert "still unknown" in error


def test_one_cause_gives_one_message_with_a_count(tmp_path):
    rows = "".join(f"\nseal,{number} apples a day" for number in range(1000))
    [error] = problems(
        tmp_path, "error", lifetimes=f"component,time,count{rows.replace('seal,', 'seal,5,')}"
    )
    assert "row 2" in error and "The same holds for 999 rows (3 to 1001)" in error


def test_check_knows_the_limit_on_standby_units(tmp_path):
    structure = "block,arrangement,part,count\npumps,standby,pump,5000"
    [error] = problems(tmp_path, "error", components="component,mean\npump,9", structure=structure)
    assert "4,999 waiting units, and the limit is 100" in error


def test_an_ods_formula_whose_result_is_empty_is_an_empty_cell(tmp_path):
    document = Document("spreadsheet")
    document.body.clear()
    document.body.append(Table("sheet"))
    document.save(tmp_path / "empty.ods")
    formula = '<table:table-cell table:formula="of:=A9"'
    row = f"<table:table-row>{formula}><text:p/></table:table-cell>{formula}/></table:table-row>"
    with (
        zipfile.ZipFile(tmp_path / "empty.ods") as old,
        zipfile.ZipFile(tmp_path / "new.ods", "w") as new,
    ):
        for name in old.namelist():
            data = old.read(name)
            if name == "content.xml":
                sheet = f'<table:table table:name="new">{row}</table:table></office:spreadsheet>'
                data = data.replace(b"</office:spreadsheet>", sheet.encode())
            new.writestr(name, data)
    assert read_ods((tmp_path / "new.ods").read_bytes())["new"].rows == {1: ["", Formula("of:=A9")]}


def test_an_xls_duration_with_a_colour_is_no_date(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("a").write(0, 0, 1.25, xlwt.easyxf(num_format_str="[h]:mm;[Red]-[h]:mm"))
    book.save(tmp_path / "a.xls")
    assert read_xls((tmp_path / "a.xls").read_bytes())["a"].rows[1][0].total_seconds() == 30 * 3600
