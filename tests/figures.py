"""Reading a study's headline, and setting a figure against its right value."""

import math

from studies import one, results_of


def figure(tables, quantity, period=None, scenario="baseline"):
    chosen = {"period": period} if period else {"leading": True}
    return one(tables["headline"], scenario=scenario, quantity=quantity, **chosen)


def headline(folder, scenario="baseline"):
    """The leading rows by quantity."""
    rows = results_of(folder)["headline"]
    return {row["quantity"]: row for row in rows if row["leading"] and row["scenario"] == scenario}


def assert_reaches(row, expected, error=0.0, within=0.025):
    """The figure's interval is narrow, and, doubled, it reaches the expected value.

    Its half is at most the share `within` of that value, or of what an availability lacks. `error`
    is the standard error of the expected value, of which three are allowed.
    """
    half = 0 if math.isnan(row["low"]) else (row["high"] - row["low"]) / 2
    size = 1 - expected if "availability" in row.get("quantity", "") else expected
    assert half <= within * size, "the interval is too wide to show anything"
    assert abs(row["value"] - expected) <= 2 * half + 3 * error
