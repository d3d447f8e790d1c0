"""The product's headline, from the tables on, against a reference."""

import math
import tempfile
from typing import NamedTuple

from studies import results_of, write_study

from reference.plain_figures import Reference
from reference.random_plants import as_tables

_T_95 = 2.14  # The product's intervals reach so many standard errors.
_FORMULA_ERROR = 1e-4  # The documented accuracy of a numerical figure, as a share.


class Comparison(NamedTuple):
    """`distance` is in standard errors of the difference."""

    figure: tuple[str, str]
    method: str
    value: float
    reference: Reference
    distance: float
    covered: bool


def headline_of(study):
    """The rows that have a value, by (quantity, period)."""
    with tempfile.TemporaryDirectory() as project:
        rows = results_of(write_study(project, as_tables(study)))["headline"]
    return {(row["quantity"], row["period"]): row for row in rows if not math.isnan(row["value"])}


def as_references(headline):
    """A long run of the product, as the reference for a short one."""
    return {
        figure: Reference(row["value"], (row["high"] - row["low"]) / 2 / _T_95)
        for figure, row in headline.items()
        if row["method"] == "simulated"
    }


def compared(headline, references):
    """An interval covers a reference if it reaches it, with the reference's own error allowed for."""
    for figure in sorted(headline.keys() & references.keys()):
        row, reference = headline[figure], references[figure]
        if row["method"] == "approximate":
            continue
        difference = reference.value - row["value"]
        margin = abs(row["high" if difference > 0 else "low"] - row["value"])
        margin, size = 0 if math.isnan(margin) else margin, abs(row["value"])
        if "availability" in figure[0]:
            size = 1 - size
        if row["method"] == "simulated":
            error, rounding = math.hypot(margin / _T_95, reference.error), 1e-6 * size
            reach = math.hypot(margin, 1.96 * reference.error)
        else:
            error, rounding = reference.error, margin + _FORMULA_ERROR * size
            reach = 1.96 * reference.error
        excess = max(abs(difference) - rounding - 1e-12, 0)
        distance = excess / error if error else math.inf if excess else 0.0
        yield Comparison(figure, row["method"], row["value"], reference, distance, excess <= reach)
