"""What is declared of a result table and of each of its columns."""

from collections.abc import Mapping
from enum import Enum
from typing import Any, NamedTuple


class Unit(Enum):
    """The kind of a column's unit. Time, output and money are in the study's own units."""

    NAME = "name"
    CODE = "code"
    TEXT = "text"
    DATE = "date"
    TRUTH = "truth value"
    COUNT = "count"
    NUMBER = "number"
    SHARE = "share"
    FACTOR = "factor"
    TIME = "time"
    TIME_SQUARED = "time squared"
    PER_TIME = "per time"
    LOG_TIME = "logarithm of time"
    LOG_LIKELIHOOD = "log-likelihood"
    OUTPUT = "output"
    OUTPUT_PER_TIME = "output per time"
    OUTPUT_OR_TIME = "output or time"
    MONEY = "money"
    MONEY_PER_TIME = "money per time"
    OF_QUANTITY = "that of the quantity"
    OF_KIND = "that of the kind"

    @property
    def is_text(self) -> bool:
        """Whether its cells are read as text, even where they look like numbers."""
        return self in (Unit.NAME, Unit.CODE, Unit.TEXT, Unit.DATE)


class Quantity(NamedTuple):
    """What a code in a column `quantity` stands for."""

    unit: Unit
    meaning: str


QUANTITIES = {
    "mean": Quantity(Unit.TIME, "The mean time from the start to the first unplanned stop"),
    "risk_time": Quantity(Unit.TIME, "When the risk of that stop reaches `permitted_risk`"),
    "availability": Quantity(Unit.SHARE, "The share of the time up"),
    "availability_excluding_planned": Quantity(Unit.SHARE, "The same if planned stops count as up"),
    "stop_rate": Quantity(Unit.PER_TIME, "How often the plant stops"),
    "mean_stop": Quantity(Unit.TIME, "The mean whole length of the stops that begin in the period"),
    "production_availability": Quantity(Unit.SHARE, "The output as a share of the demand"),
    "output_rate": Quantity(Unit.OUTPUT_PER_TIME, "What the plant delivers"),
    "shortfall_share": Quantity(Unit.SHARE, "The share of the time with less than the demand"),
    "lost_output": Quantity(Unit.OUTPUT_PER_TIME, "The demand that is not met"),
    "share_down": Quantity(Unit.SHARE, "The share of the time down"),
    "cost_rate": Quantity(Unit.MONEY_PER_TIME, "The running cost of failures and maintenance"),
    "profit": Quantity(Unit.MONEY, "The profit of a fleet's or a job's work"),
    "success_probability": Quantity(Unit.SHARE, "The chance of finishing a job without a stop"),
    "failures": Quantity(Unit.COUNT, "The failures of the assets in a backtest"),
    "downtime": Quantity(Unit.TIME, "Their time down, added up"),
}
# The unit of what a search sets, by its code in the column `kind`.
KIND_UNITS = {
    "crew": Unit.COUNT,
    "spare": Unit.COUNT,
    "interval": Unit.TIME,
    "buffer": Unit.OUTPUT,
    "overhaul": Unit.TIME,
}


class Column(NamedTuple):
    name: str
    unit: Unit
    meaning: str

    def unit_in(self, row: Mapping[str, Any]) -> Unit:
        """The unit of this column's cell in the row."""
        if self.unit is Unit.OF_QUANTITY:
            quantity = row.get("quantity") or row["limit"].removeprefix("min_")
            return QUANTITIES[quantity].unit
        if self.unit is Unit.OF_KIND:
            # An upgrade or a change of operation sets no value, so its cell is empty.
            return KIND_UNITS.get(row["kind"], Unit.NUMBER)
        return self.unit


class ResultTable(NamedTuple):
    help: str
    declared: tuple[Column, ...]

    @property
    def columns(self) -> list[str]:
        """The names of the columns, in the order in which they are written."""
        return [column.name for column in self.declared]


def table(help: str, *columns: Column) -> ResultTable:
    return ResultTable(help, columns)
