import pytest

from relmodels.report import wording


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (0.000839, "year", "7.35 hours"),
        (3.662, "year", "3.66 years"),
        (2.999, "year", "3 years"),
        (1.24, "year", "1.24 years"),
        (1, "year", "1 year"),
        (312.4, "year", "312 years"),
        (59.99, "minute", "1 hour"),
        (1000, "hour", "1,000 hours"),
        (0.0021, "second", "2.1 milliseconds"),
        (4.5e6, "year", "4.5 million years"),
        (27718.7, "km", "27,700 km"),
    ],
)
def test_duration(value, unit, text):
    assert wording.duration(value, unit) == text


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.05, "5%"),
        (0.98602, "98.6%"),
        (0.9997793, "99.978%"),
        (1 - 1e-13, "over 99.9999999%"),
        (1, "100%"),
    ],
)
def test_percent_never_rounds_up_to_certainty(share, text):
    assert wording.percent(share) == text


def test_a_column_shows_the_zeros_that_its_digits_hold():
    cells = [*map(wording.percent, (0.96, 0.962, 0.99951, 0, 1)), wording.percent(0.5, 2), "text"]
    assert wording.with_zeros(cells) == ["96.0%", "96.2%", "99.951%", "0%", "100%", "50%", "text"]
