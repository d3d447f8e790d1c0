"""Writes workbooks in each format, with what people do to their cells."""

import datetime
import io
from typing import NamedTuple

import odfdo
import openpyxl
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

FORMATS = ("xlsx", "xls", "ods")


class Merged(NamedTuple):
    value: object
    rows: int


class Power(NamedTuple):
    base: str
    raised: str


class Struck(NamedTuple):
    value: object


class WithUnit(NamedTuple):
    value: float
    unit: str


class Hidden(list):
    """A row."""


def _cells(rows):
    return ((r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v is not None)


def _xlsx(sheets, data):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for r, c, value in _cells(rows):
            cell = sheet.cell(r + 1, c + 1)
            if isinstance(value, Power):
                raised = TextBlock(InlineFont(vertAlign="superscript"), value.raised)
                cell.value = CellRichText(value.base, raised)
            else:
                cell.value = getattr(value, "value", value)
            if isinstance(value, Merged):
                sheet.merge_cells(None, r + 1, c + 1, r + value.rows, c + 1)
            if isinstance(value, WithUnit):
                cell.number_format = f'0.0 "{value.unit}"'
            cell.font = Font(strike=isinstance(value, Struck))
            sheet.row_dimensions[r + 1].hidden = isinstance(rows[r], Hidden)
    book.save(data)


def _xls(sheets, data):
    book, raised = xlwt.Workbook(), xlwt.easyfont("escapement superscript")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, c, value in _cells(rows):
            if isinstance(value, Power):
                sheet.write_rich_text(r, c, [value.base, (value.raised, raised)])
            elif isinstance(value, Merged):
                sheet.write_merge(r, r + value.rows - 1, c, c, value.value)
            elif isinstance(value, Struck):
                sheet.write(r, c, value.value, xlwt.easyxf("font: struck_out on"))
            elif isinstance(value, WithUnit):
                sheet.write(r, c, value.value, xlwt.easyxf(num_format_str=f'0.0 "{value.unit}"'))
            elif isinstance(value, datetime.timedelta):
                sheet.write(
                    r, c, value.total_seconds() / 86400, xlwt.easyxf(num_format_str="[h]:mm")
                )
            else:
                sheet.write(r, c, value)
            sheet.row(r).hidden = isinstance(rows[r], Hidden)
    book.save(data)


def _ods(sheets, data):
    document = odfdo.Document("spreadsheet")
    document.body.clear()
    for family, name, look in (
        ("text", "raised", {"style:text-position": "super 58%"}),
        ("table-cell", "struck", {"style:text-line-through-style": "solid"}),
    ):
        style = odfdo.Style(family, name=name)
        style.set_properties(look, area="text")
        document.insert_style(style, automatic=True)
    for name, rows in sheets.items():
        table = odfdo.Table(name.strip())
        for cells in rows:
            row = odfdo.Row()
            for value in cells:
                if isinstance(value, Power):
                    cell, paragraph = odfdo.Cell(), odfdo.Paragraph(value.base)
                    paragraph.append(odfdo.Span(value.raised, style="raised"))
                    cell.append(paragraph)
                else:
                    text = f"{value.value} {value.unit}" if isinstance(value, WithUnit) else None
                    style = "struck" if isinstance(value, Struck) else None
                    cell = odfdo.Cell(getattr(value, "value", value), text=text, style=style)
                if isinstance(value, Merged):
                    cell.set_attribute("table:number-rows-spanned", str(value.rows))
                row.append_cell(cell)
            if isinstance(cells, Hidden):
                row.set_attribute("table:visibility", "collapse")
            table.append_row(row)
        document.body.append(table)
    document.save(data)


def workbook(sheets, suffix="xlsx"):
    data = io.BytesIO()
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[suffix](sheets, data)
    return data.getvalue()
