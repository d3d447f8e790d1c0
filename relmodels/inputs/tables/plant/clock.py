"""The study's clock: the date of time 0, and cells that hold a time or a date."""

import datetime
import math
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from relmodels.inputs.reading import dates, hours
from relmodels.inputs.reading.cells import Duration
from relmodels.inputs.reading.columns import Column
from relmodels.inputs.reading.problems import Unreadable
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.study_tables import Tables
from relmodels.models.plant.calendar import Shifts, Year
from relmodels.units import SECONDS

_TIME = Column("time", "duration", "From time 0")
_SPELLING = "Write a date as 2027-03-31 or 2027-03-31 06:00."
_MAX_YEARS = 300
_DATES_AS_NUMBERS = ((36_526, 73_050), (20_000_101, 20_991_231))  # From 2000 to 2099, in two forms.


def _is_day_first(orders: set[str], first: int, second: int) -> bool:
    if len(orders) != 1 and first != second:
        remedy = f"Set date_format to day_first or month_first. Or: {_SPELLING}"
        raise Unreadable("day and month cannot be told apart", remedy)
    return "day_first" in orders


class Clock:
    """`today` is the end of the records, where the study starts from them.

    All dates are by the clock on the wall: a change to summer time moves nothing.
    """

    def __init__(self, tables: Tables, today: datetime.datetime | None = None) -> None:
        self.tables, self._today, self.seconds = tables, today, SECONDS.get(tables.unit)

    def _orders(self, cells: list[Any]) -> set[str]:
        stated = self.tables.setting("date_format")
        if stated in ("day_first", "month_first"):
            return {stated}
        return set().union(*map(dates.orders_shown, cells))

    def _date(self, row: Row, column: str, orders: set[str]) -> datetime.datetime | None:
        """None if the cell is not written as one."""
        cell, date = row[column], None
        try:
            if isinstance(cell, datetime.datetime):
                date = cell
            elif isinstance(cell, str):
                date = dates.from_text(cell, partial(_is_day_first, orders))
        except Unreadable as fault:
            row.error(column, fault.cause, fault.remedy)
        except ValueError:
            row.error(column, "there is no such date or time", _SPELLING)
        return date.replace(tzinfo=None) if date else None

    @cached_property
    def start(self) -> datetime.datetime | None:
        if not self.tables.is_set("start_date"):
            return self._today
        row = self.tables.setting_row("start_date")
        date = self._date(row, "value", self._orders([row["value"]]))
        if date is None and row.sound:
            row.error("value", "this is not a date", _SPELLING)
        elif self.seconds is None and row.sound:
            cause = (
                f"a date needs a study that counts in time, and this counts in {self.tables.unit}"
            )
            row.error("value", cause, "Remove start_date.")
        return self._today or date

    def _time(self, row: Row, column: str, orders: set[str]) -> float | None:
        date = self._date(row, column, orders)
        if not row.sound or row[column] is None:
            return None
        if date is None:
            if not isinstance(row[column], Duration):
                unit = row.origin.header_units.get(column)
                row.values[column] = row.parse(column, row[column], _TIME, unit)
            time: float | None = self.tables.duration(row, column)
            return time
        if self.start and self.seconds:
            return (date - self.start).total_seconds() / self.seconds
        if not self.tables.is_set("start_date"):
            remedy = "Set start_date in settings.csv, or write the time from the start."
            row.error(column, "this is a date, and the study has no start_date", remedy)
        return None

    def times(self, rows: list[Row], column: str) -> list[float | None]:
        """From time 0, in the study's unit. An earlier date gives a negative time."""
        orders = self._orders([row[column] for row in rows])
        times = [self._time(row, column, orders) for row in rows]
        self._refuse_dates_as_numbers([row for row in rows if row.sound and row[column]], column)
        return times

    def _refuse_dates_as_numbers(self, rows: list[Row], column: str) -> None:
        """A spreadsheet may save 2027-06-14 as 46552, which would be read as a time."""

        def could_be_a_date(row: Row) -> bool:
            cell = row[column]
            if not isinstance(cell, Duration) or cell.unit or row["time_unit"]:
                return False
            return any(least <= cell.amount <= most for least, most in _DATES_AS_NUMBERS)

        is_settled = self.tables.setting("date_format") == "number"
        if rows and not is_settled and self.start and all(map(could_be_a_date, rows)):
            cause = "this number can be a date, or a time from the start"
            remedy = f"{_SPELLING} Write a time with its unit, or set date_format to number."
            rows[0].error(column, cause, remedy)

    def shifts(self, spans: list[hours.Span]) -> Shifts | None:
        """None if they fill the week. Without a date, time 0 is a Monday at 00:00."""
        if spans == [(0, hours.WEEK)] or not self.seconds:
            return None
        begins = 0.0
        if start := self.start:
            begins = (
                start.weekday() * hours.DAY + start.hour * 60 + start.minute + start.second / 60
            )
        edges = [edge % hours.WEEK for span in spans for edge in span]
        # A span that ends with Sunday may go on with Monday.
        changes = [
            (edge - begins) % hours.WEEK or hours.WEEK for edge in edges if edges.count(edge) == 1
        ]
        return Shifts(
            hours.WEEK * 60 / self.seconds,
            tuple(sorted(change * 60 / self.seconds for change in changes)),
            any(first <= begins < last for first, last in spans),
        )

    def years(self, horizon: float | None) -> list[Year]:
        """Calendar years if time 0 has a date, and else years of 365 days from the first."""
        if not horizon or not self.seconds or horizon * self.seconds > _MAX_YEARS * SECONDS["year"]:
            return []
        count = math.ceil(horizon * self.seconds / SECONDS["year"]) + 2
        first, edges = 1, [SECONDS["year"] * step / self.seconds for step in range(count)]
        if (start := self.start) and start.year + count < datetime.MAXYEAR:
            first = start.year
            new_years = (datetime.datetime(first + step, 1, 1) for step in range(count))
            edges = [(day - start).total_seconds() / self.seconds for day in new_years]
        return [
            Year(number, min(end, horizon), (min(end, horizon) - max(begin, 0)) / (end - begin))
            for number, (begin, end) in enumerate(pairwise(edges), first)
            if begin < horizon * (1 - 1e-12)
        ]
