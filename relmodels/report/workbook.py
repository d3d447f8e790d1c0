"""The summary tables as one spreadsheet, for those who work on in it."""

import datetime
import io
import math
import re
import zipfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from relmodels.result_tables import Rows, read_rows

_SHEETS = """headline limits plan options budgets actions action_steps together scenario_changes
case_cells sensitivity production_years losses blocks bottlenecks buffer_use buffer_sizes forecast
spares_forecast backtest data_used importance cut_sets items downtime crew_use stock_use task_use
costs support_levers support_plans upgrade_plans overhaul best_operation uncertainty chances
operation unconditional improvement availability fleet_options job_options fits recorded notes"""
_SHARES = re.compile(r"availability|share|probability|utilisation|fill_rate|^gain")
_MAX_ROWS = 5000
_NO_DATE = (1980, 1, 1, 0, 0, 0)  # The earliest that a ZIP file knows, so that the bytes repeat.


def _add_sheet(book: Workbook, name: str, rows: Rows) -> None:
    sheet, columns = book.create_sheet(name), list(rows[0])
    for number, values in enumerate([columns, *(row.values() for row in rows[:_MAX_ROWS])], 1):
        for place, (column, value) in enumerate(zip(columns, values, strict=True), 1):
            if isinstance(value, str):
                cell = sheet.cell(number, place, ILLEGAL_CHARACTERS_RE.sub("", value) or None)
                cell.data_type = "s"  # Even if it starts like a formula.
            elif math.isfinite(value):
                cell = sheet.cell(number, place, value)
                if not isinstance(value, bool) and _SHARES.search(column):
                    cell.number_format = "0.000%"
    if len(rows) > _MAX_ROWS:
        sheet.append([f"{len(rows) - _MAX_ROWS:,} more rows are in tables/{name}.csv"])
    for place, column in enumerate(columns, 1):
        sheet.cell(1, place).font = Font(bold=True, color="FFFFFF")
        sheet.cell(1, place).fill = PatternFill("solid", fgColor="123A5C")
        longest = max(len(row[column]) if isinstance(row[column], str) else 11 for row in rows)
        sheet.column_dimensions[get_column_letter(place)].width = (
            min(max(longest, len(column)), 60) + 3
        )
    sheet.freeze_panes = "A2"


def results_workbook(tables: Path) -> bytes:
    book = Workbook()
    for name in _SHEETS.split():
        if (path := tables / f"{name}.csv").exists() and (rows := read_rows(path)):
            _add_sheet(book, name, rows)
    if len(book.worksheets) > 1:
        book.remove(book.worksheets[0])
    book.properties.creator = "relmodels"
    book.properties.created = book.properties.modified = datetime.datetime(*_NO_DATE)
    written, stable = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(written, "w")).save()
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(stable, "w") as target:
        for name in source.namelist():
            target.writestr(
                zipfile.ZipInfo(name, _NO_DATE), source.read(name), zipfile.ZIP_DEFLATED
            )
    return stable.getvalue()
