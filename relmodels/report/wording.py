"""Numbers as people say them."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from relmodels.units import SECONDS

DASH = "\N{EN DASH}"
BEYOND = "far beyond the records"
_MINUS = "\N{MINUS SIGN}"
_LARGE = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
# A unit is used from this many of it upward.
_STEPS = (("year", 1), ("month", 3), ("day", 2), ("hour", 1), ("minute", 1), ("second", 0))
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
    if SECONDS[unit] <= SECONDS["hour"]:  # Hours of service are no calendar months.
        sizes = [step for step in sizes if step[0] <= SECONDS["hour"]]
    elif SECONDS[unit] < SECONDS["month"]:  # Who counts in days wants no months between.
        sizes = [
            (size, name, 3 if name == "year" else n) for size, name, n in sizes if name != "month"
        ]
    size, name, _ = next((step for step in sizes if seconds >= step[0] * step[2]), sizes[-1])
    return name, SECONDS[unit] / size


class Duration(str):
    """A time in words that remembers its value, so that a column can be put into one unit."""

    value: float
    unit: str
    digits: int


def duration(value: float | None, unit: str, digits: int = 3, like: float | None = None) -> str:
    """Such as `7.35 hours`, in the unit that suits the time `like`, or else its own."""
    if value is None or missing(value):
        return DASH
    name, factor = human_unit(like or value, unit) if like or value else (unit, 1.0)
    shown = large(value * factor, digits)
    text = Duration(plural(0, name, shown) if unit in SECONDS else f"{shown} {unit}")
    text.value, text.unit, text.digits = value, unit, digits
    return text


def in_one_unit(cells: Sequence[str]) -> list[str]:
    """That of the middle one of the times among them."""
    times = sorted(cell.value for cell in cells if isinstance(cell, Duration) and cell.value)
    like = times[(len(times) - 1) // 2] if times else None
    return [
        duration(cell.value, cell.unit, cell.digits, like) if isinstance(cell, Duration) else cell
        for cell in cells
    ]


def span(low: float, high: float, unit: str, digits: int = 3, like: float | None = None) -> str:
    """A range of durations in one unit."""
    ends = [
        duration(end, unit, digits, like or math.sqrt(low * high) or high) for end in (low, high)
    ]
    name = human_unit(like or math.sqrt(low * high) or high, unit)[0]
    return between(ends[0].removesuffix("s" * (unit in SECONDS)).removesuffix(f" {name}"), ends[1])


def between(low: str, high: str) -> str:
    """Ends that read the same are no range."""
    return f"about {high}" if high == low or high.startswith(f"{low} ") else f"{low} to {high}"


def supported_digits(value: float, low: float, high: float, most: int = 3) -> int:
    """Down to the first digit that the interval leaves open, and two at least."""
    if not (value and 0 < high - low < math.inf):
        return most
    open_place = math.floor(math.log10((high - low) / 2))
    return min(max(math.floor(math.log10(abs(value))) - open_place + 1, 2), most)


def large(value: float, digits: int) -> str:
    for size, word in _LARGE:
        if size <= abs(float(f"{value:.{digits}g}")) < 1e15:
            return f"{number(value / size, digits)} {word}"
    return number(value, digits)


class Percent(str):
    """It remembers to how many `decimals` it was rounded, so that a column can show its zeros."""

    decimals: int


def percent(share: float | None, digits: int = 3) -> str:
    """Three significant digits; near 100 %, enough to show two digits of what is lacking."""
    if share is None or missing(share):
        return DASH
    if 0 < share < 1e-7:
        return "under 0.00001%"
    if 0.99 < share < 1:
        digits = 2 + (digits > 2) - math.floor(math.log10(100 * (1 - share)))
        if digits > 10:
            return "over 99.9999999%"
    text = Percent(f"{number(100 * share, digits)}%")
    text.decimals = digits - 1 - Decimal(f"{100 * share:.{digits}g}").adjusted() if share else 0
    return text


def with_zeros(cells: Sequence[str]) -> list[str]:
    """So that 96.0% stands beside 96.2%, and does not look rougher."""
    parts = [c[:-1].partition(".") if isinstance(c, Percent) else ("", "", "") for c in cells]
    most = max((len(decimals) for *_, decimals in parts), default=0)
    return [
        f"{whole}.{decimals.ljust(min(most, cell.decimals), '0')}".rstrip(".") + "%"
        if isinstance(cell, Percent)
        else cell
        for cell, (whole, _, decimals) in zip(cells, parts, strict=True)
    ]


def chance(probability: float) -> str:
    """Nothing is certain, though the arithmetic may round to it."""
    return "over 99.99%" if probability > 0.9999 else percent(probability)


def money(value: float | None, currency: str, digits: int = 4) -> str:
    if value is None or missing(value):
        return DASH
    return f"{large(value, digits)} {currency}".rstrip()


def gain(ratio: float, digits: int = 3) -> str:
    """How a time compares with another."""
    if abs(ratio - 1) < 5e-4:
        return "no change"
    if ratio >= 2:
        return f"{large(ratio, 3)} times as long"
    return f"{percent(abs(ratio - 1), digits)} {'longer' if ratio > 1 else 'shorter'}"


def joined(items: Iterable[str], most: int = 6) -> str:
    items = list(items)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def spoken(name: str) -> str:
    return name.replace("_", " ").strip() or name


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "!", "?")) else ".")
