"""The distribution columns of a row, and the repair settings, as distributions."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from relmodels.errors import ModelError
from relmodels.inputs.reading.problems import keyword, listed
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.schema.distributions import (
    DISTRIBUTION_PARAMETERS,
    REPAIR_BOUNDS,
    both_readings,
)
from relmodels.inputs.study_tables import Tables
from relmodels.models.lifetimes.bounded import BOUNDED_FAMILIES
from relmodels.models.lifetimes.delayed import delayed
from relmodels.models.lifetimes.distributions import (
    THREE_PARAMETER_WEIBULL,
    Distribution,
    Exponential,
    Fixed,
    FixedLife,
    Gamma,
    Lognormal,
    Normal,
    Weibull,
    weibull_with_moments,
)

_BY_MEAN_AND_SD: dict[str, Callable[..., Distribution]] = {
    "gamma": Gamma,
    "lognormal": Lognormal,
    "normal": Normal,
}
# Each of these gives a distribution its time scale, so one takes the place of another.
TIME_SCALE = ("mean", "scale", "rate", "coefficient")
BOUNDS = ("min", "most_likely", "max")
FAILURE_FREE = "failure_free_time"
TIMES = ("mean", "sd", "scale", FAILURE_FREE, *BOUNDS)  # The columns that hold a length of time.
REPAIR_TIMES = ("repair_mean", "repair_sd", *(column.name for column in REPAIR_BOUNDS))
_ROUNDED = 0.005  # A figure that was worked out from others may be off by this share.
_BOUNDS_OF = {"uniform": ("min", "max"), "triangular": BOUNDS, "pert": BOUNDS}
# Each distribution takes exactly one column from each of its groups.
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    "exponential": [("mean", "rate")],
    "weibull": [("shape",), TIME_SCALE],
    THREE_PARAMETER_WEIBULL: [("shape",), TIME_SCALE, (FAILURE_FREE,)],
    "fixed": [("mean",)],
    **{name: [(bound,) for bound in bounds] for name, bounds in _BOUNDS_OF.items()},
    **{name: [("mean",), ("sd",)] for name in _BY_MEAN_AND_SD},
}


def given_parameters(row: Row) -> list[str]:
    return [column.name for column in DISTRIBUTION_PARAMETERS if row[column.name] is not None]


def takes_parameter(family: str, column: str) -> bool:
    if column == FAILURE_FREE:
        return family != "fixed" and family not in BOUNDED_FAMILIES
    return any(column in group for group in _NEEDS.get(family, []))


def takes_repair_column(family: str, column: str) -> bool:
    bound = column.removeprefix("repair_")
    if family in BOUNDED_FAMILIES:
        return bound in _BOUNDS_OF[family]
    return bound not in BOUNDS


def agree(tables: Tables, row: Row, mean: str, rate: str) -> bool:
    """Whether one was worked out from the other, and then rounded."""
    return math.isclose(tables.duration(row, mean) * tables.rate(row, rate), 1, rel_tol=_ROUNDED)


def _has_bare_bounds(row: Row) -> bool:
    """Whether its sheet gives it a `min` or a `max`, and nothing says what they mean."""
    if row["distribution"]:
        return False
    if given := given_parameters(row):
        return bool({*given} & {*BOUNDS})
    left_out = (p for p in row.table.problems if p.left_out and p.file == row.origin.label)
    return any(p.remedy.startswith(both_readings()) for p in left_out)


def _check_columns(tables: Tables, row: Row, family: str) -> None:
    header = row.origin.headers.get("rate", "rate")
    if takes_parameter(family, "shape") and row["rate"] and not keyword(header).startswith("rate"):
        remedy = (
            "Give the mean or the scale; or call it rate or coefficient, as the docs define them."
        )
        row.error("rate", f"'{header}' has several meanings for a Weibull distribution", remedy)
    if _has_bare_bounds(row):
        cause = "a min or a max can mean two things where no distribution is named"
        row.error("distribution", cause, both_readings())
        return
    given = given_parameters(row)
    needs = " and ".join(" or ".join(group) for group in _NEEDS[family])
    for name in given:
        is_checked_later = name == "mean" and family in BOUNDED_FAMILIES
        is_idle = name == FAILURE_FREE and not tables.duration(row, name)
        if not (takes_parameter(family, name) or is_checked_later or is_idle):
            if row["distribution"]:
                row.error(name, f"the {family} distribution takes no {name}", f"Give only {needs}.")
            else:
                row.error(name, f"{name} is given, but no distribution", "Name the distribution.")
    is_plain = family == "exponential" and not tables.duration(row, FAILURE_FREE)
    for group in _NEEDS[family] if row.sound else []:
        chosen = [name for name in given if name in group]
        if chosen == ["mean", "rate"] and is_plain and agree(tables, row, *chosen):
            continue
        if len(chosen) > 1:
            row.error(chosen[1], f"both {chosen[0]} and {chosen[1]} are given", "Keep one of them.")
        elif not chosen:
            row.error(group[0], f"the {family} distribution needs {needs}", "Fill it in.")


def _bounded(
    family: str, times: Mapping[str, Any], refuse: Callable[[str, str, str], None], prefix: str = ""
) -> Distribution | None:
    """`times` are by the columns' names without their `prefix`. A mean among them must agree."""
    low, peak, high, mean = (times.get(name) for name in (*BOUNDS, "mean"))
    assert low is not None and high is not None
    if high < low:
        refuse(f"{prefix}max", f"this is below {prefix}min", "Swap them, or check their units.")
    elif high - low <= 1e-5 * high:
        remedy = f"For a time that never varies, write fixed and give {prefix}mean."
        refuse(f"{prefix}max", f"this is the same as {prefix}min", remedy)
    elif peak is not None and not low * (1 - 1e-12) <= peak <= high * (1 + 1e-12):
        cause = f"this does not lie from {prefix}min to {prefix}max"
        refuse(f"{prefix}most_likely", cause, "Check the three values and their units.")
    else:
        # A change of units may have rounded it past an end.
        within = {name: min(max(times[name], low), high) for name in _BOUNDS_OF[family]}
        distribution = BOUNDED_FAMILIES[family](**within)
        if mean is None or math.isclose(mean, distribution.mean(), rel_tol=_ROUNDED):
            return distribution
        cause = f"this {family} distribution has the mean {distribution.mean():g}, and not {mean:g}"
        refuse(f"{prefix}mean", cause, f"Empty {prefix}mean, or name another distribution.")
    return None


def _after_failure_free_time(
    tables: Tables, row: Row, family: str, values: Mapping[str, Any]
) -> Distribution:
    """A mean is that of the whole life. A scale or a rate is that of what follows the time."""
    mean = values["mean"] and values["mean"] - (values[FAILURE_FREE] or 0.0)
    if family in _BY_MEAN_AND_SD:
        if not 1e-5 <= values["sd"] / mean <= 1e3:
            raise ModelError("sd must lie between 1e-5 and 1000 times the mean")
        return _BY_MEAN_AND_SD[family](mean=mean, sd=values["sd"])
    shape = row["shape"] or 1.0
    if mean:
        scale = mean / math.gamma(1 + 1 / shape)
    elif row["coefficient"]:
        scale = tables.row_unit(row) * row["coefficient"] ** (-1 / shape)
    else:
        scale = values["scale"] or 1 / values["rate"]
    return Weibull(shape=shape, scale=scale)


def read_distribution(tables: Tables, row: Row, is_life: bool = True) -> Distribution | None:
    """None if the row has a mistake, which is then on record."""
    family = row["distribution"] or "exponential"
    if row.sound:
        _check_columns(tables, row, family)
    if not row.sound:
        return None
    tables.row_unit(row)  # It reports a unit that cannot be converted.
    values = {name: tables.duration(row, name) for name in TIMES}
    values["rate"] = tables.rate(row, "rate")
    for name in ("mean", "sd", "scale", "rate"):
        if values[name] == 0:
            row.error(name, f"{name} cannot be 0", "Write a number above 0.")
    delay = values[FAILURE_FREE] or 0.0
    if row.sound and values["mean"] and values["mean"] <= delay * (1 + 1e-9):
        cause = f"the mean is that of the whole life, so it must be above the {FAILURE_FREE}"
        row.error(
            "mean", cause, f"If it counts from the end of that time, add {FAILURE_FREE} to it."
        )
    if not row.sound:
        return None
    try:
        if family == "fixed":
            return FixedLife(mean=values["mean"]) if is_life else Fixed(mean=values["mean"])
        if family in BOUNDED_FAMILIES:
            return _bounded(family, values, row.error)
        return delayed(_after_failure_free_time(tables, row, family, values), delay)
    except (ModelError, OverflowError) as error:
        cause = (
            str(error)
            if isinstance(error, ModelError)
            else "the distribution's scale is too extreme"
        )
        column = [name for name in given_parameters(row) if name != FAILURE_FREE][-1]
        row.error(column, cause, "Check the values and their units.")
        return None


def note_assumed_distributions(rows: Sequence[Row], what: str, names: Sequence[str]) -> None:
    assumed = [name for row, name in zip(rows, names, strict=True) if not row["distribution"]]
    if assumed:
        cause = f"no distribution is named for {what} {listed(dict.fromkeys(assumed))}"
        rows[0].table.report("assumption", f"{cause}, so the exponential was assumed")


def _bounded_repair(
    family: str | None, values: Mapping[str, Any], refuse: Callable[[str, str, str], None]
) -> Distribution | None:
    """`values` are by column, and name a bounded distribution or hold one of its times."""
    times = {name.removeprefix("repair_"): values[name] for name in REPAIR_TIMES if name in values}
    bounds = [f"repair_{name}" for name in BOUNDS if name in times]
    if family is None:
        cause = "a repair_min or a repair_max can mean two things where no distribution is named"
        remedy = both_readings("repair_")
        if bounds == ["repair_min"]:
            remedy = f"If it is the mean in minutes, call it 'repair_mean (min)'. {remedy}"
        refuse(bounds[0], cause, remedy)
    elif family not in BOUNDED_FAMILIES:
        remedy = "Empty the cell, or write uniform, triangular or pert."
        refuse(bounds[0], f"the {family} distribution takes no {bounds[0]}", remedy)
    else:
        needs = " and ".join(f"repair_{name}" for name in _BOUNDS_OF[family])
        if idle := [f"repair_{n}" for n in times if n not in (*_BOUNDS_OF[family], "mean")]:
            refuse(idle[0], f"the {family} distribution takes no {idle[0]}", f"Give only {needs}.")
        elif not times.keys() >= {*_BOUNDS_OF[family]}:
            refuse("repair_distribution", f"the {family} distribution needs {needs}", "Give them.")
        elif None not in times.values():  # Else a cell could not be read, which is on record.
            return _bounded(family, times, refuse, "repair_")
    return None


def repair_distribution(
    cells: Mapping[str, tuple[Row, str, Any]], whose: str = "the repair time"
) -> Distribution | None:
    """From the row, column and value of `repair_distribution`, and of the `REPAIR_TIMES`."""
    mean, sd, named = (
        cells.get(f"repair_{key}", [None])[-1] for key in ("mean", "sd", "distribution")
    )

    def refuse(name: str, cause: str, remedy: str) -> None:
        cells[name][0].error(cells[name][1], cause, remedy)

    if named in BOUNDED_FAMILIES or any(column.name in cells for column in REPAIR_BOUNDS):
        return _bounded_repair(named, {name: cell[-1] for name, cell in cells.items()}, refuse)
    if mean is None:
        for name in () if "repair_mean" in cells else cells:
            refuse(name, f"{name} is set without repair_mean", "Set repair_mean.")
        return None
    family = named or ("exponential" if sd is None else "gamma")
    implied = {"fixed": 0.0, "exponential": mean}.get(family) if mean else 0.0
    if implied is not None and sd is not None and not math.isclose(sd, implied, rel_tol=1e-3):
        cause = f"a {family} repair time with mean {mean:g} has the sd {implied:g}"
        refuse("repair_sd", cause, "Remove repair_sd, or name another distribution.")
    elif implied is None and sd is None:
        refuse("repair_distribution", f"the {family} distribution needs an sd", "Set repair_sd.")
    elif implied == 0 or sd == 0:
        return Fixed(mean=mean)
    elif family == "exponential":
        if not named:
            cause = f"{whose} has no sd and no distribution, so the exponential was assumed"
            cells["repair_mean"][0].table.report("assumption", cause)
        return Exponential(rate=1 / mean)
    elif not 0.002 <= sd / mean <= 100:
        remedy = "Keep it between 0.002 and 100 times the mean; 0 gives a fixed time."
        refuse("repair_sd", "the sd is out of proportion to the mean", remedy)
    elif family == "weibull":
        return weibull_with_moments(mean, sd or 0.0)
    else:
        if not named:
            cause = f"{whose} has an sd and no distribution, so the gamma was assumed"
            cells["repair_mean"][0].table.report("assumption", cause)
        return _BY_MEAN_AND_SD[family](mean=mean, sd=sd)
    return None


def read_renovation(tables: Tables) -> Distribution | None:
    names = filter(tables.is_set, (*REPAIR_TIMES, "repair_distribution"))
    return repair_distribution(
        {name: (tables.setting_row(name), "value", tables.setting(name)) for name in names}
    )
