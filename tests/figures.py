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


def assert_reaches(row, expected, error=0.0):
    """The figure's interval, doubled, reaches to three standard errors from the expected value."""
    width = 0 if math.isnan(row["low"]) else row["high"] - row["low"]
    assert abs(row["value"] - expected) <= width + 3 * error
