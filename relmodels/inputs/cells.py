"""One cell's text as a number, keyword, flag or name."""

import datetime
import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from relmodels.inputs.grids import Formula
from relmodels.inputs.problems import Unreadable, keyword, suggestion, tidy
from relmodels.inputs.schema import NUMERIC, Column
from relmodels.units import canonical_unit

MAX_NAME = 200
MAX_TEXT = 5000
_FAULT = re.compile(r"#[^\s\d]{2,12}0?[!?]|#(N/A|NV|N/D|Н/Д)|#{3,}|Err:\d{3}", re.IGNORECASE)
_MONTHS = (
    "jan feb mar apr may jun jul aug sep oct nov dec mär mrz mai okt dez sty lut kwi maj cze lip "
    "sie wrz paź lis gru січ лют бер кві тра чер лип сер вер жов лис гру"
).replace(" ", "|")
_DATE = re.compile(
    rf"\d{{1,4}}([-./])\d\d?\1(\d\d?|\d{{4}})([ T]\d\d?:.*)?|\d\d?[-/]\d\d?|\d\d?\.\d\d?\."
    rf"|\d\d?[-. /]+({_MONTHS})[^\W\d]*\.?([-. /]+\d+)?|({_MONTHS})[^\W\d]*[-. /]+\d+",
    re.IGNORECASE,
)
_CURRENCY = re.compile(r"[$€£₴]|zł|грн\.?|\b(?:usd|eur|pln|uah|gbp)\b", re.IGNORECASE)
_NUMBER = re.compile(
    r"([+-]?) ?([\d.,][\d.,' ]*?) ?(?:[eEеЕ]([+-]?\d{1,4}))? ?(%|[^\W\d][\w .]*)?", re.U
)
_READINGS = {
    point: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*)(?:[{point}]\d*)?", re.ASCII
    )
    for point, group in (".,", ",.")
}
_FLAGS = dict.fromkeys(
    ["yes", "y", "true", "1", "1.0", "1,0", "tak", "prawda", "ja", "wahr", "так", "істина"], True
)
_FLAGS |= dict.fromkeys(
    ["no", "n", "false", "0", "0.0", "0,0", "nie", "fałsz", "nein", "falsch", "ні", "хибність"],
    False,
)
_ALIASES = {"log_normal": "lognormal", "gaussian": "normal", "exp": "exponential", "dot": "point"}
_ALIASES |= {".": "point", ",": "comma"}
_ALIASES |= {
    f"{stem}{page}": f"cp{page}" for page in (1250, 1251, 1252) for stem in ("", "windows_")
}


class Duration(NamedTuple):
    amount: float
    unit: str | None

    def __str__(self) -> str:
        return f"{plain_text(self.amount)} {self.unit or ''}".rstrip()


def plain_text(value: Any) -> str:
    """A value in the one spelling that the understood tables use."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e15 else repr(value)
    return "" if value is None else str(value)


def _readings(text: str) -> tuple[dict[str, float], str | None]:
    """The cell's value under each decimal mark that fits, and the unit after it."""
    found = _NUMBER.fullmatch(text.replace("\u2212", "-").replace("\u2019", "'")[:100])
    if not found or len(text) > 100:
        return {}, None
    sign, digits, exponent, unit = found.groups()
    power = int(exponent or 0) - 2 * (unit == "%")
    values = {}
    for point, pattern in _READINGS.items():
        if pattern.fullmatch(digits) and digits != point:
            bare = "".join(mark for mark in digits if mark.isdigit() or mark == point)
            # A mantissa is never grouped, so the 1,250 of 1,250E+03 is not in doubt.
            if not exponent or bare == digits:
                values[point] = float(f"{sign}{bare.replace(',', '.')}e{power}")
    return values, unit


def decimal_evidence(cell: Any) -> str | None:
    """The decimal mark that this cell proves, if it proves one."""
    values = _readings(_CURRENCY.sub("", tidy(cell)).strip())[0] if isinstance(cell, str) else {}
    return next(iter(values)) if len(values) == 1 else None


def _range_text(column: Column) -> str:
    low = f"above {column.least:g}" if column.above else f"of {column.least:g} or more"
    high = f" and {'below' if column.below else 'at most'} {column.most:,.0f}"
    kind = "whole number" if column.kind == "whole" else "number"
    return f"Write a {kind} {low}{high if column.most < math.inf else ''}."


def _check_range(column: Column, value: float) -> None:
    if not math.isfinite(value):
        raise Unreadable("the value is not finite", _range_text(column))
    if value and not 1e-100 <= abs(value) <= 1e100:
        raise Unreadable("the value is too extreme to compute with", "Keep within 1e-100 to 1e100.")
    if value < column.least or (column.above and value == column.least):
        cause = "the value is negative" if value < 0 else "the value is too small"
        raise Unreadable(cause, _range_text(column))
    if value > column.most or (column.below and value == column.most):
        percent = f" For a percentage write {value:g}%." if column.most == 1 and value < 100 else ""
        raise Unreadable("the value is too large", _range_text(column) + percent)
    if column.kind == "whole" and not value.is_integer():
        raise Unreadable("the value is not a whole number", _range_text(column))


class CellReader:
    """`decimal_mark` is asked only for a cell that can be read in two ways."""

    def __init__(self, decimal_mark: Callable[[], str | None]) -> None:
        self.decimal_mark = decimal_mark
        self.currency: str | None = None

    def read(self, cell: Any, column: Column) -> Any:
        """The cell's value, or None if it is empty."""
        if isinstance(cell, Formula):
            remedy = "Open the workbook in a spreadsheet program and save it, or type the value."
            raise Unreadable("the formula has no stored value", remedy)
        if isinstance(cell, str):
            if column.kind == "name" and cell.strip().count("\n") > 1:
                raise Unreadable("the name runs over several lines", "Check its quotation marks.")
            cell = tidy(cell)
            if not cell:
                return None
            if cell[0] in "#E" and _FAULT.fullmatch(cell) and column.kind != "text":
                raise Unreadable("the cell holds a spreadsheet error", "Mend its formula.")
        if column.kind == "raw":
            return cell
        if column.kind in NUMERIC:
            return self._number(cell, column)
        text = plain_text(cell)
        if column.kind == "flag":
            if text.casefold() not in _FLAGS:
                raise Unreadable("this is neither yes nor no", "Write yes or no.")
            return _FLAGS[text.casefold()]
        if column.kind == "keyword":
            word = _ALIASES.get(keyword(text), keyword(text))
            if word not in column.choices:
                raise Unreadable(
                    f"there is no such {column.name}", suggestion(word, column.choices)
                )
            return word
        return self._text(text, column)

    def _text(self, text: str, column: Column) -> str:
        longest = MAX_TEXT if column.kind == "text" else MAX_NAME
        if len(text) > longest:
            raise Unreadable(f"the text is over {longest} characters long", "Shorten it.")
        if re.search(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", text):
            raise Unreadable("the text holds a control character", "Type it again.")
        if column.kind == "unit" and not text[0].isalpha():
            raise Unreadable("this is not a unit", "Write a unit such as hour, day, year or km.")
        return canonical_unit(text) if column.kind == "unit" else text

    def _number(self, cell: Any, column: Column) -> Any:
        unit = None
        if isinstance(cell, datetime.date) or (isinstance(cell, str) and _DATE.fullmatch(cell)):
            remedy = "Format the cell as a number and type the value again."
            raise Unreadable(
                "this is a date: the spreadsheet seems to have made one of a number", remedy
            )
        if isinstance(cell, datetime.time | datetime.timedelta):
            raise Unreadable("this is a time of day", "Write a number, or a duration like 12 h.")
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            value = float(cell) if abs(cell) < 1e300 else math.inf
        else:
            value, unit = self._from_text(str(cell), column)
        _check_range(column, value)
        if column.kind == "duration":
            return Duration(value, unit and canonical_unit(unit))
        return int(value) if column.kind == "whole" else value + 0.0

    def _from_text(self, text: str, column: Column) -> tuple[float, str | None]:
        if column.kind == "money" and (symbol := _CURRENCY.search(text)):
            self.currency = self.currency or symbol[0].casefold()
            if self.currency != symbol[0].casefold():
                raise Unreadable("the table mixes currencies", "Give all amounts in one currency.")
            text = _CURRENCY.sub("", text, 1).strip()
        if text.casefold().lstrip("+-") in ("inf", "infinity", "nan", "∞"):
            return math.nan, None
        values, unit = _readings(text)
        if not values or (unit and column.kind != ("number" if unit == "%" else "duration")):
            raise Unreadable("this is not a number", _range_text(column))
        unit = None if unit == "%" else unit
        if len(set(values.values())) == 1:
            return next(iter(values.values())), unit
        if mark := self.decimal_mark():
            return values[mark], unit
        small, large = sorted(values.values(), key=abs)
        if column.most == 1:
            return small, unit
        if column.kind == "whole" and not small.is_integer():
            return large, unit
        raise Unreadable(
            f"this can mean {small:g} or {large:g}, and the file does not settle which",
            f"Write {small:.4f} or {large:.0f}, or set decimal_separator to point or comma.",
        )
