"""The start and end cells of records: dates in their many spellings, or numbers."""

import datetime
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from relmodels.inputs.reading.cells import CellReader
from relmodels.inputs.reading.columns import Column
from relmodels.inputs.reading.problems import Ambiguous, Unreadable
from relmodels.inputs.reading.rows import Row, Table
from relmodels.inputs.study_tables import Tables
from relmodels.units import SECONDS

_EPOCH = datetime.datetime(1970, 1, 1)
_SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 30)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{1,4}|[a-z]{3,9})(?:[-./]|\.? )(\d\d?|[a-z]{3,9})(?:[-./]|[.,]? )(\d{1,4})\.?"
    r"(?:(?:t|,? )(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)?)?"
    r" ?(z|utc|gmt|[ce]es?t)?(?:([+-])(\d\d?):?(\d\d)?)?",
    re.ASCII,
)
_NUMBER = Column("start", "number", "", least=-1e100)
_SPELLING = "Write it as 2024-03-31 14:30, as 31.03.2024 14:30, or as a number."


class MomentReader:
    """Reads cells as times in the study's unit. The whole table settles what one cell cannot."""

    def __init__(self, tables: Tables, table: Table) -> None:
        self.table, self.seconds = table, SECONDS.get(tables.unit)
        self.format: str | None = tables.setting("date_format")
        self.zone: ZoneInfo | None = None
        self.kinds: dict[str, tuple[Row, str]] = {}
        self.ambiguous_clock_times = 0
        # A row mostly starts when the one before it ended.
        self._parsed = lru_cache(maxsize=4)(self._parse)
        if name := tables.setting("time_zone"):
            try:
                self.zone = ZoneInfo(name)
            except (ZoneInfoNotFoundError, ValueError, OSError):
                remedy = "Write a name such as Europe/Warsaw or UTC."
                tables.setting_row("time_zone").error("value", "there is no such zone", remedy)
        self._order: str | None = (
            self.format if self.format in ("day_first", "month_first") else None
        )

    def _cells(self) -> Iterator[Any]:
        return (row[column] for row in self.table for column in ("start", "end"))

    def _day_first(self, first: int, second: int) -> bool:
        if self._order is None:
            orders = set()
            for cell in self._cells():
                found = _DATE.fullmatch(cell.lower()) if isinstance(cell, str) else None
                if found and found[1].isdigit() and found[2].isdigit() and len(found[1]) < 3:
                    orders |= {"day_first"} if int(found[1]) > 12 else set()
                    orders |= {"month_first"} if int(found[2]) > 12 else set()
            self._order = orders.pop() if len(orders) == 1 else "mixed" if orders else "unknown"
        if self._order in ("mixed", "unknown") and first != second:
            self.table.complete = False
            if self._order == "mixed":
                raise Unreadable(
                    "the table mixes day-first and month-first dates", "Use one order."
                )
            remedy = "Set date_format to day_first or month_first."
            raise Unreadable("day and month cannot be told apart anywhere in the table", remedy)
        return self._order == "day_first"

    def _parse(self, text: str) -> datetime.datetime | None:
        if text[4:5] == "-" and text[7:8] == "-":
            try:
                return datetime.datetime.fromisoformat(text)
            except ValueError:
                pass
        if not (found := _DATE.fullmatch(text.lower())):
            return None
        first, second, third, hour, minute, seconds, half, zone, sign, hours, minutes = (
            found.groups()
        )
        if len(first) == 4 and first.isdigit():
            year, month, day = first, second, third
        elif second.isalpha() or (first.isdigit() and self._day_first(int(first), int(second))):
            day, month, year = first, second, third
        else:
            month, day, year = first, second, third
        hour = int(hour or 0)
        if hour > (12 if half else 24) or int(minute or 0) > 59 or len(year) not in (2, 4):
            raise ValueError
        century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        date = datetime.datetime(century + int(year), number, int(day))
        date += datetime.timedelta(
            hours=hour % 12 + 12 * (half == "pm") if half else hour,
            minutes=int(minute or 0),
            seconds=float((seconds or "0").replace(",", ".")),
        )
        if not (zone or sign):
            return date
        shift = _ZONES.get(zone, 0) + int(f"{sign or '+'}1") * (
            int(hours or 0) + int(minutes or 0) / 60
        )
        return date.replace(tzinfo=datetime.timezone(datetime.timedelta(hours=shift)))

    @cached_property
    def _has_elapsed_times(self) -> bool:
        """Else a cell such as 08:30 is a time of day whose date is missing."""
        return any(isinstance(cell, datetime.timedelta) and cell.days for cell in self._cells())

    def _moment(self, cell: Any, cells: CellReader) -> datetime.datetime | float:
        if isinstance(cell, datetime.datetime):
            return cell
        if isinstance(cell, datetime.timedelta) and self.seconds and self._has_elapsed_times:
            return cell.total_seconds() / self.seconds
        if isinstance(cell, str) and (moment := self._parsed(cell)):
            return moment
        try:
            number: float = cells.read(cell, _NUMBER)
        except Ambiguous:
            raise
        except Unreadable:
            raise Unreadable("this is neither a date nor a number", _SPELLING) from None
        if self.format == "spreadsheet":
            return _SPREADSHEET_EPOCH + datetime.timedelta(seconds=round(number * 86400))
        return number

    def read(self, row: Row, column: str) -> float | None:
        if (cell := row[column]) is None:
            return None
        try:
            moment = self._moment(cell, row.origin.cells)
            if isinstance(moment, float):
                self.kinds.setdefault(
                    "serial" if 25000 < moment < 75000 else "number", (row, column)
                )
                row.values[column] = moment
                return moment
            if self.seconds is None:
                self.table.complete = False
                raise Unreadable("a date cannot be converted to the study's unit", "Write numbers.")
            if moment.tzinfo is None and self.zone:
                moment = moment.replace(tzinfo=self.zone)
                self.ambiguous_clock_times += (
                    moment.utcoffset() != moment.replace(fold=1).utcoffset()
                )
            self.kinds.setdefault("zoned" if moment.tzinfo else "local", (row, column))
            row.values[column] = moment
            return moment.timestamp() if moment.tzinfo else (moment - _EPOCH).total_seconds()
        except Unreadable as fault:
            row.error(column, fault.cause, fault.remedy)
        except (ValueError, OverflowError):
            row.error(column, "there is no such date or time", _SPELLING)
        return None

    def span(self, row: Row) -> tuple[float | None, float | None]:
        """The row's start and end. After a fault of the whole table, no more is read."""
        start = self.read(row, "start") if self.table.complete else None
        end = self.read(row, "end") if self.table.complete else None
        if start is not None and end is not None and end < start:
            row.error("end", "the row ends before it starts", "Mend the start or the end.")
        return start, end

    @property
    def unit(self) -> float:
        """The study's unit, in what `read` gives."""
        return (self.seconds or 1.0) if self.dated else 1.0

    @property
    def dated(self) -> bool:
        """If so, `read` gave seconds, so that differences are exact; else the study's unit."""
        return bool(self.kinds.keys() & {"zoned", "local"})

    def check_consistency(self) -> None:
        numbers = self.kinds.get("number") or self.kinds.get("serial")
        if numbers and self.dated:
            remedy = "Use one form; if the numbers are dates too, set date_format to spreadsheet."
            numbers[0].error(numbers[1], "the table mixes numbers and dates", remedy)
        elif self.kinds.keys() == {"zoned", "local"}:
            row, column = self.kinds["local"]
            row.error(column, "this time has no zone, and others have one", "Set time_zone.")
        elif self.kinds.keys() == {"serial"} and self.format != "number" and self.seconds != 86400:
            row, column = self.kinds["serial"]
            if self.seconds:
                cause = "these numbers can be a spreadsheet's dates, or times in the study's unit"
                row.error(column, cause, "Set date_format to spreadsheet or number.")
