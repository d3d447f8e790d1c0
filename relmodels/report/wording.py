"""Numbers as people say them."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

from relmodels.units import SECONDS

DASH = "\N{EN DASH}"
_LONGEST_LIST = 16
_MINUS = "\N{MINUS SIGN}"
_NO_BREAK = "\N{NO-BREAK SPACE}"
_WIDEST_COLUMN = 3000  # The ratio of its greatest number to its least.
_LARGE = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
# A unit is used from this many of it upward.
_STEPS = (("year", 1), ("month", 3), ("day", 2), ("hour", 1), ("minute", 1), ("second", 0))
_SMALL = ((1e-3, "millisecond"), (1e-6, "microsecond"), (1e-9, "nanosecond"))


class Beyond(str):
    """The words that stand for a figure that lies too far beyond the records to be given."""


class About(str):
    """The words that stand for a range whose ends read the same."""


BEYOND = Beyond("far beyond the records")


def is_figure(text: str) -> bool:
    """Whether the text gives a figure, and does not just stand in for one."""
    return text != DASH and not isinstance(text, Beyond)


def missing(value: float | None) -> bool:
    return value is None or not math.isfinite(value)


class Quantity(str):
    """A number in words. It remembers its `amount` in its `unit`, so that a column can align it."""

    amount: float
    unit_words: str
    digits: int
    has_sign = False


def _remembering(text: str, amount: float, unit_words: str, digits: int) -> Quantity:
    quantity = Quantity(text)
    quantity.amount, quantity.unit_words, quantity.digits = amount, unit_words, digits
    return quantity


def _decimals(value: float, digits: int) -> int:
    """Those that it has when it is rounded to so many significant digits."""
    return max(digits - 1 - Decimal(f"{value:.{digits}g}").adjusted(), 0) if value else 0


def number(value: float | None, digits: int = 3) -> str:
    """To `digits` significant digits, without trailing zeros."""
    if value is None or missing(value):
        return DASH
    rounded = Decimal(f"{value:.{digits}g}")
    text = f"{rounded:,f}" if value == 0 or 1e-5 <= abs(value) < 1e15 else f"{value:.{digits}g}"
    return _remembering(text.replace("-", _MINUS) if value else "0", value, "", digits)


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


class Duration(Quantity):
    """A time that also remembers its `value` in the study's `unit`."""

    value: float
    unit: str
    singular: str  # The `unit_words` after the figure 1.


def duration(value: float | None, unit: str, digits: int = 3, like: float | None = None) -> str:
    """Such as `7.35 hours`, in the unit that suits the time `like`, or else its own."""
    if value is None or missing(value):
        return DASH
    name, factor = human_unit(like or value, unit) if like or value else (unit, 1.0)
    shown = large(value * factor, digits)
    text = Duration(plural(0, name, shown) if unit in SECONDS else f"{shown} {unit}")
    text.value, text.unit, text.digits = value, unit, digits
    text.amount, text.unit_words = value * factor, f"{name}s" if unit in SECONDS else unit
    text.singular = name
    return text


def in_one_unit(cells: Sequence[str], like: float | None = None) -> list[str]:
    """The unit that suits the time `like`, or else the middle one of the times among them."""
    durations = [cell for cell in cells if isinstance(cell, Duration)]
    if like is None:
        if len({cell.unit_words for cell in durations}) < 2:
            return list(cells)
        times = sorted(cell.value for cell in durations if cell.value)
        like = times[(len(times) - 1) // 2] if times else None
    return [
        duration(cell.value, cell.unit, cell.digits, like) if isinstance(cell, Duration) else cell
        for cell in cells
    ]


def span(low: float, high: float, unit: str, digits: int = 3, like: float | None = None) -> str:
    """A range of durations in one unit."""
    like = like or math.sqrt(low * high) or high
    factor = human_unit(like, unit)[1]
    return between(plain(large(low * factor, digits)), duration(high, unit, digits, like))


def between(low: str, high: str) -> str:
    """Ends that read the same are no range. A bound in words needs no further word."""
    if high == low or high.split()[0] == low:
        return About(high if high[:1].isalpha() else f"about {high}")
    return f"{low} to {high}"


def supported_digits(value: float, low: float, high: float, most: int = 3) -> int:
    """Down to the first digit that the interval leaves open, and two at least."""
    if not (value and 0 < high - low < math.inf):
        return most
    open_place = math.floor(math.log10((high - low) / 2))
    return min(max(math.floor(math.log10(abs(value))) - open_place + 1, 2), most)


def _size_word(value: float, digits: int) -> tuple[float, str]:
    rounded = abs(float(f"{value:.{digits}g}"))
    return next((pair for pair in _LARGE if pair[0] <= rounded < 1e15), (1.0, ""))


def _with_unit(figure: str, size_word: str, unit_words: str) -> str:
    if unit_words == "%":
        return f"{figure}{_NO_BREAK}%"
    if size_word == "million" and unit_words.split()[:1] == ["t"]:
        return f"{figure} M{unit_words}"
    return " ".join(filter(None, [figure, size_word, unit_words]))


def large(value: float, digits: int, unit_words: str = "") -> str:
    """Such as `24 million USD` or `51.7 Mt a year`."""
    if missing(value):
        return DASH
    size, word = _size_word(value, digits)
    text = _with_unit(number(value / size, digits), word, unit_words)
    return _remembering(text, value, unit_words, digits)


def percent(share: float | None, digits: int = 3) -> str:
    """Three significant digits; near 100 %, enough to show two digits of what is lacking."""
    if share is None or missing(share):
        return DASH
    if 0 < share < 1e-7:
        return _with_unit("under 0.00001", "", "%")
    if 0.99 < share < 1:
        digits = 2 + (digits > 2) - math.floor(math.log10(100 * (1 - share)))
        if digits > 10:
            return _with_unit("over 99.9999999", "", "%")
    return _remembering(_with_unit(number(100 * share, digits), "", "%"), 100 * share, "%", digits)


def points(change: float, digits: int = 2) -> str:
    """Of a share, with its sign."""
    return signed(large(100 * change, digits, "points"))


def signed(text: str) -> str:
    if not isinstance(text, Quantity):
        return text
    lead = "+" if text.amount > 0 else ""
    quantity = _remembering(lead + text, text.amount, text.unit_words, text.digits)
    quantity.has_sign = True
    return quantity


def _column_decimals(cells: Sequence[Quantity], size: float) -> int:
    """Those of the greatest, and one more where small ones would vanish."""
    ordered = sorted(cells, key=lambda cell: abs(cell.amount))
    each = [_decimals(cell.amount / size, cell.digits) for cell in ordered]
    if ordered[0].unit_words == "%" and ordered[-1].amount > 50:
        return max(d for cell, d in zip(ordered, each, strict=True) if cell.amount > 50)
    decimals = min(each[(len(each) - 1) // 2], each[-1] + 1)
    while decimals and all(
        round(c.amount / size, d) == round(c.amount / size, decimals - 1)
        for c, d in zip(ordered, each, strict=True)
    ):
        decimals -= 1
    return decimals


def _with_decimals(cell: Quantity, decimals: int, size: float, word: str) -> str:
    value = cell.amount / size
    if not decimals and abs(value) >= 10**cell.digits:
        value = float(f"{value:.{cell.digits}g}")
    figure = f"{value:{'+' if cell.has_sign and value else ''},.{decimals}f}".replace("-", _MINUS)
    if value and not round(value, decimals):
        figure = (
            f"{0:.{decimals}f}"
            if cell.has_sign or value < 0
            else f"under {10**-decimals:.{decimals}f}"
        )
    unit_words = cell.unit_words
    if figure == "1" and isinstance(cell, Duration):
        unit_words = cell.singular
    text = _with_unit(figure, word, unit_words)
    return _remembering(text, cell.amount, cell.unit_words, cell.digits)


def aligned(cells: Sequence[str]) -> list[str]:
    """A column with one unit, one word for the size, and one number of decimals.

    Numbers that lie many powers of ten apart keep their own digits.
    """
    cells = in_one_unit(cells)
    known = [cell for cell in cells if isinstance(cell, Quantity) and cell.amount]
    if len(known) < 2 or len({cell.unit_words for cell in known}) > 1:
        return cells
    sizes = sorted(abs(cell.amount) for cell in known)
    is_share = known[0].unit_words == "%" and sizes[-1] > 1
    if not is_share and (sizes[-1] > _WIDEST_COLUMN * sizes[0] or not 1e-5 < sizes[0] < 1e15):
        return cells
    size, word = _size_word(sizes[-1], 3)
    decimals = _column_decimals(known, size)
    return [
        _with_decimals(cell, decimals, size, word)
        if isinstance(cell, Quantity) and cell.unit_words == known[0].unit_words
        else cell
        for cell in cells
    ]


def with_zeros(text: str) -> str:
    """Such as `96.0 %` for `96 %`, where the figure is known to that digit."""
    if not isinstance(text, Quantity) or isinstance(text, Duration) or not text.amount:
        return text
    size, word = _size_word(text.amount, text.digits)
    return _with_decimals(text, _decimals(text.amount / size, text.digits), size, word)


def with_interval(value: str, low: str, high: str) -> tuple[str, str]:
    """A figure and its bare interval, both with the decimals that the interval supports."""
    cells = [cell for cell in in_one_unit([value, low, high]) if isinstance(cell, Quantity)]
    if len(cells) < 3 or not cells[0].amount:
        return value, between(low, high)
    size, word = _size_word(cells[0].amount, 3)
    half_width = (cells[2].amount - cells[1].amount) / 2 / size
    decimals = _decimals(cells[0].amount / size, cells[0].digits)
    if half_width:
        decimals = min(decimals + 1, _decimals(half_width, 1))
    value, low, high = (_with_decimals(cell, decimals, size, word) for cell in cells)
    return plain(value), between(low.split()[0], high.split()[0])


def chance(probability: float) -> str:
    """Nothing is certain, though the arithmetic may round to it."""
    return _with_unit("over 99.99", "", "%") if probability > 0.9999 else percent(probability)


def money(value: float | None, currency: str, digits: int = 4) -> str:
    if value is None or missing(value):
        return DASH
    return large(value, digits, currency)


def gain(ratio: float, digits: int = 3) -> str:
    """How a time compares with another."""
    if abs(ratio - 1) < 5e-4:
        return "no change"
    if ratio >= 2:
        return f"{large(ratio, 3)} times as long"
    return f"{percent(abs(ratio - 1), digits)} {'longer' if ratio > 1 else 'shorter'}"


def joined(items: Iterable[str]) -> str:
    """All of them, unless they would fill a paragraph."""
    items = list(items)
    if len(items) > _LONGEST_LIST:
        return f"{len(items):,} in all, among them {joined(items[: _LONGEST_LIST // 2])}"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def spoken(name: str) -> str:
    return name.replace("_", " ").strip() or name


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "!", "?")) else ".")


def with_mode(name: str, mode: str) -> str:
    return f"{name}: {mode}" if mode else name


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def plain(text: str) -> str:
    """For a column whose rows differ in kind, and so are not to be aligned."""
    return str.__str__(text)
