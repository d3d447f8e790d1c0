"""A study's result tables and understood inputs, as the report reads them."""

import hashlib
import math
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from relmodels.report import wording
from relmodels.report.labels import Labels
from relmodels.report.wording import BEYOND, plain
from relmodels.result_tables import ABSURD, RESULT_TABLES, TEXT_COLUMNS
from relmodels.storage import read_table, unguarded
from relmodels.units import SECONDS

Frame: TypeAlias = Any
BASELINE = "baseline"
DEFAULT_PRECISION = 0.01
# In these a component's failure mode is part of its name.
_BY_MODE = (
    "fits",
    "fit_points",
    "repair_fits",
    "recorded",
    "observation",
    "cumulative_failures",
    "work_order_rules",
)


def read_frame(path: Path) -> Frame:
    """Names stay text, even `NA` or `007`; empty numbers are NaN."""
    columns = RESULT_TABLES[path.stem].columns
    return pd.read_csv(
        path,
        converters=dict.fromkeys(TEXT_COLUMNS & {*columns}, unguarded),
        keep_default_na=False,
        na_values={name: [""] for name in columns if name not in TEXT_COLUMNS},
    ).rename(columns=unguarded)


def only(frame: Frame, **values: Any) -> Frame:
    matches = np.ones(len(frame), bool)
    for column, value in values.items():
        matches &= frame[column].to_numpy() == value
    return frame[matches]


def rows(frame: Frame, **values: Any) -> list[dict[str, Any]]:
    cells = only(frame, **values).to_numpy(dtype=object).tolist()
    return [dict(zip(frame.columns, row, strict=True)) for row in cells]


def first(frame: Frame, **values: Any) -> dict[str, Any]:
    """The first matching row; empty if there is none."""
    return next(iter(rows(only(frame, **values).head(1))), {})


class StudyResults:
    def __init__(self, folder: Path, name: str) -> None:
        self.folder, self.name = folder, name
        self._frames: dict[str, Frame] = {}
        self._inputs: dict[str, list[dict[str, str]]] = {}
        self.labels = Labels(self.as_written)
        self.settings = {r["setting"]: r.get("value", "") for r in self.as_written("settings")}
        self.method = self.settings.get("method") or "process"
        self.title = self.settings.get("title") or wording.spoken(name)
        self.unit = self.settings["time_unit"]
        self.critical_state = int(self.settings.get("critical_state") or 1)
        self.permitted_risk = float(self.settings.get("permitted_risk") or 0.05)
        self.currency = self.settings.get("currency", "")

    def __getitem__(self, table: str) -> Frame:
        """The table with labels for names, and with no rows if its stage does not apply."""
        if table not in self._frames:
            path = self.folder / f"tables/{table}.csv"
            empty = not path.exists()
            frame = (
                pd.DataFrame(columns=RESULT_TABLES[table].columns) if empty else read_frame(path)
            )
            for column in self.labels.named_in(frame.columns):
                shown = {name: self.labels.cell(column, name) for name in frame[column].unique()}
                frame[column] = frame[column].map(shown)
            if table in _BY_MODE and frame["failure_mode"].any():
                pairs = zip(frame["component"], frame["failure_mode"], strict=True)
                frame["component"] = [wording.with_mode(*pair) for pair in pairs]
            self._frames[table] = frame
        return self._frames[table]

    def has(self, table: str) -> bool:
        return (self.folder / f"tables/{table}.csv").exists() and not self[table].empty

    def inputs(self, table: str) -> list[dict[str, str]]:
        return [
            row
            | {
                column: self.labels.cell(column, row[column])
                for column in self.labels.named_in(row)
            }
            for row in self.as_written(table)
        ]

    def as_written(self, table: str) -> list[dict[str, str]]:
        if table not in self._inputs:
            path = self.folder / f"inputs/{table}.csv"
            self._inputs[table] = read_table(path) if path.exists() else []
        return self._inputs[table]

    @cached_property
    def inputs_digest(self) -> str:
        total = hashlib.sha256()
        for path in sorted(self.folder.glob("inputs/*.csv")):
            total.update(path.name.encode() + b"\0" + path.read_bytes() + b"\0")
        return total.hexdigest()

    @cached_property
    def scenarios(self) -> list[str]:
        return list(self["unconditional"]["scenario"].unique())

    @cached_property
    def levels(self) -> list[int]:
        return [int(level) for level in self["unconditional"]["reliability_state"].unique()]

    @cached_property
    def is_maintained(self) -> bool:
        """Whether the headline is that of a plant with repairs, tasks or an output."""
        return self.method == "process" and self.has("items")

    @cached_property
    def is_repaired(self) -> bool:
        return self.is_maintained and bool(self["data_used"]["repair_mean"].notna().any())

    @cached_property
    def has_output(self) -> bool:
        return bool(first(self["plant_figures"], scenario=BASELINE, quantity="output_rate"))

    @cached_property
    def has_planned_stops(self) -> bool:
        return bool(first(self["loss_summary"], scenario=BASELINE, has_planned_stops=True))

    @cached_property
    def output_digits(self) -> int:
        """So many that the output can be told from the demand."""
        row = first(self["headline"], quantity="production_availability", leading=True)
        lost = 1 - row.get("value", 0)
        return min(max(1 - math.floor(math.log10(lost)), 3), 6) if lost > 0 else 3

    @cached_property
    def never_stops(self) -> bool:
        """Whether failures only slow the plant as it is today."""
        return bool(first(self["headline"], scenario=BASELINE, never_stops=True))

    @cached_property
    def follows_papers(self) -> bool:
        """Whether the papers' tables are the headline figures too."""
        return self.method == "mixture" or not (self.has("items") or len(self["operation"]) > 1)

    def life(self, scenario: str = BASELINE) -> dict[str, Any]:
        return first(
            self["unconditional"], scenario=scenario, reliability_state=self.critical_state
        )

    @cached_property
    def weak_points(self) -> list[dict[str, Any]]:
        """The rows of `importance.csv`, which holds an endless gain as a flag."""
        points = rows(self["importance"])
        return [row | {"gain": math.inf} if row["removes_all"] else row for row in points]

    @cached_property
    def omissions(self) -> list[dict[str, Any]]:
        """What describes the plant and was not read. With any, nothing is judged or advised."""
        return rows(self["left_out"], describes_plant=True)

    def state_name(self, level: int) -> str:
        named = (
            r for r in self.inputs("reliability_states") if r["reliability_state"] == str(level)
        )
        name = next(named, {}).get("name")
        return f"{level} ({name})" if name else str(level)

    @cached_property
    def longest_time(self) -> float:
        """Past this a time rests on nothing but the tail of a fitted distribution, and is not
        printed."""
        ends = self["headline"]["records_end"].dropna()
        return float(ABSURD * ends.min()) if len(ends) else math.inf

    def withheld(self, quantity: str) -> bool:
        return bool(
            first(self["headline"], scenario=BASELINE, quantity=quantity, caution="withheld")
        )

    def time(self, value: float, longest: float | None = None, digits: int = 3) -> str:
        if math.inf > value > (longest or self.longest_time):
            return BEYOND
        return wording.duration(value, self.unit, digits)

    def span(self, low: float, high: float, longest: float | None = None) -> str:
        if wording.missing(high) or high > (longest or self.longest_time):
            start = self.time(low, longest)
            return f"over {start}" if wording.is_figure(start) else BEYOND
        return (
            f"up to {self.time(high, longest)}"
            if wording.missing(low)
            else wording.span(low, high, self.unit)
        )

    def work_time(self, value: float, digits: int = 3) -> str:
        """In the study's own unit where that reads well: working hours are not calendar months."""
        if self.unit in SECONDS and (value == 0 or 0.1 <= value < 1e5):
            return wording.plural(value, self.unit, wording.number(value, digits))
        return plain(self.time(value, digits=digits))

    def calendar(self, value: float, digits: int = 2) -> str:
        """For what is planned by the calendar, as a payback is."""
        unit = "year" if self.unit in SECONDS else self.unit
        return wording.duration(value / self.per_period(1.0)[0], unit, digits)

    def human_unit(self, value: float) -> tuple[str, float]:
        return wording.human_unit(value, self.unit)

    def setting_time(self, name: str) -> str:
        return self.written_time(self.settings[name])

    def written_time(self, cell: str) -> str:
        """A duration of the inputs, in the unit that it was given in."""
        amount, _, unit = cell.partition(" ")
        return wording.duration(float(amount), unit or self.unit)

    def per_period(self, rate: float) -> tuple[float, str]:
        """A rate for a year, or for one unit where the study does not count in time."""
        if self.unit not in SECONDS:
            return rate, f"per {self.unit}"
        return rate * SECONDS["year"] / SECONDS[self.unit], "a year"

    def money_rate(self, rate: float, digits: int = 3) -> str:
        amount, period = self.per_period(rate)
        return wording.large(amount, digits, f"{self.currency} {period}".strip())

    def time_rate(self, share: float, digits: int = 3) -> str:
        """A share of the time, as hours a year where the study counts in time."""
        if self.unit not in SECONDS:
            return wording.percent(share, digits)
        return wording.large(share * SECONDS["year"] / SECONDS["hour"], digits, "hours a year")

    def output(self, amount: float, digits: int = 3) -> str:
        return wording.large(amount, digits, self.settings.get("output_unit", ""))

    def output_rate(self, rate: float, digits: int = 3) -> str:
        amount, period = self.per_period(rate)
        return wording.large(
            amount, digits, f"{self.settings.get('output_unit', '')} {period}".strip()
        )

    def money(self, value: float, digits: int = 4) -> str:
        return wording.money(value, self.currency, digits)
