"""Numbers as people say them."""

import math
from collections.abc import Iterable
from decimal import Decimal

from relmodels.units import SECONDS

DASH = "\N{EN DASH}"
_MINUS = "\N{MINUS SIGN}"
_LARGE = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
# A unit is used from this many of it upward.
_STEPS = (("year", 1), ("month", 3), ("day", 2), ("hour", 1), ("minute", 1), ("second", 0))
_YEARS_AND_MONTHS = 1.96  # Below this many years, months alone are more precise.
_SMALL = ((1e-3, "millisecond"), (1e-6, "microsecond"), (1e-9, "nanosecond"))


def missing(value: float | None) -> bool:
    return value is None or not math.isfinite(value)


def number(value: float | None, digits: int = 3) -> str:
    """To `digits` significant digits, without trailing zeros."""
    if value is None or missing(value):
        return DASH
    rounded = Decimal(f"{value:.{digits}g}")
    text = f"{rounded:,f}" if value == 0 or 1e-5 <= abs(value) < 1e15 else f"{value:.{digits}g}"
    return text.replace("-", _MINUS) if value else "0"


def plural(count: float, noun: str, shown: str | None = None) -> str:
    shown = shown or f"{count:,.0f}"
    return f"{shown} {noun}" if shown == "1" else f"{shown} {noun}s"


def human_unit(value: float, unit: str) -> tuple[str, float]:
    """The unit in which to speak of `value`, and how many of it make one `unit`."""
    if unit not in SECONDS:
        return unit, 1.0
    seconds = abs(value) * SECONDS[unit] * 1.0005
    sizes = [(SECONDS[name], name, least or 1) for name, least in _STEPS]
    sizes += [(size, name, 1) for size, name in _SMALL]
    size, name, _ = next((step for step in sizes if seconds >= step[0] * step[2]), sizes[-1])
    return name, SECONDS[unit] / size


def duration(value: float | None, unit: str) -> str:
    """Such as `7.35 hours` or `3 years 8 months`."""
    if value is None or missing(value):
        return DASH
    if unit not in SECONDS:
        return f"{number(value)} {unit}"
    if value == 0:
        return f"0 {unit}s"
    name, factor = human_unit(value, unit)
    amount = value * factor
    if name == "year" and _YEARS_AND_MONTHS <= amount < 10:
        years, months = divmod(round(amount * 12), 12)
        return plural(years, "year") + (f" {plural(months, 'month')}" if months else "")
    if name == "year" and 1.004 < amount < _YEARS_AND_MONTHS:
        name, amount = "month", amount * 12
    return plural(amount, name, large(amount, 3))


def span(low: float, high: float, unit: str) -> str:
    """A range of durations, in one unit where that reads well."""
    if not 0 < high / 30 < low:
        return f"{duration(low, unit)} to {duration(high, unit)}"
    name, factor = human_unit((low + high) / 2, unit)
    if name == "year" and (low + high) / 2 * factor < _YEARS_AND_MONTHS:
        name, factor = "month", factor * 12
    return f"{large(low * factor, 3)} to {large(high * factor, 3)} {name}{'s' * (unit in SECONDS)}"


def large(value: float, digits: int) -> str:
    for size, word in _LARGE:
        if size <= abs(float(f"{value:.{digits}g}")) < 1e15:
            return f"{number(value / size, digits)} {word}"
    return number(value, digits)


def percent(share: float | None) -> str:
    """Three significant digits; near 100 %, enough to show two digits of what is lacking."""
    if share is None or missing(share):
        return DASH
    if 0.99 < share < 1:
        decimals = 1 - math.floor(math.log10(100 * (1 - share)))
        return "over 99.9999999%" if decimals > 8 else f"{number(100 * share, 2 + decimals)}%"
    return "under 0.00001%" if 0 < share < 1e-7 else f"{number(100 * share)}%"


def money(value: float | None, currency: str, digits: int = 4) -> str:
    if value is None or missing(value):
        return DASH
    return f"{large(value, digits)} {currency}".rstrip()


def gain(ratio: float) -> str:
    """How a time compares with another."""
    if abs(ratio - 1) < 5e-4:
        return "no change"
    if ratio >= 2:
        return f"{large(ratio, 3)} times as long"
    return f"{percent(abs(ratio - 1))} {'longer' if ratio > 1 else 'shorter'}"


def joined(items: Iterable[str], most: int = 6) -> str:
    items = list(items)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def spoken(name: str) -> str:
    """One of our own keywords as words. Users' names are never passed through this."""
    return name.replace("_", " ")


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "!", "?")) else ".")
