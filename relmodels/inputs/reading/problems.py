"""What is wrong with a table, said so that its author can mend it."""

import difflib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

# A `reading` remark is about how a file was saved, so it is printed but kept out of the report.
Severity: TypeAlias = Literal["error", "warning", "assumption", "reading"]
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))


@dataclass(frozen=True)
class Problem:
    severity: Severity
    file: str
    cause: str
    remedy: str = ""
    row: int | None = None
    column: str | None = None
    value: str | None = None
    left_out: bool = False

    def __str__(self) -> str:
        place = [self.file]
        place += [f"row {self.row}"] if self.row else []
        place += [f"column {self.column}"] if self.column else []
        place += [f"value {shortened(self.value)!r}"] if self.value else []
        label = "note" if self.severity in ("assumption", "reading") else self.severity
        return f"{label}: {', '.join(place)}: {self.cause}. {self.remedy}".rstrip()


class Unreadable(Exception):
    """A cell or file cannot be read. Whoever catches this knows the place."""

    def __init__(self, cause: str, remedy: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.row = cause, remedy, row


class Ambiguous(Unreadable):
    """A number can be read in two ways."""


_JOINERS = str.maketrans(dict.fromkeys("-_\u2010\u2011\u2013", " "))


def shortened(text: str, length: int = 80) -> str:
    return text if len(text) <= length else text[: length - 1] + "\N{HORIZONTAL ELLIPSIS}"


def tidy(text: str) -> str:
    """Without stray, doubled, non-breaking or invisible spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def keyword(text: str) -> str:
    """`Reliability State` and `k-out-of-n` as `reliability_state` and `k_out_of_n`."""
    return tidy(text.translate(_JOINERS)).casefold().replace(" ", "_")


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def suggestion(text: str, known: Iterable[str]) -> str:
    names = {name.casefold(): name for name in known}
    if nearest := difflib.get_close_matches(text.casefold()[:200], names, n=1, cutoff=0.55):
        return f"Did you mean '{names[nearest[0]]}'?"
    return f"Use one of: {listed(names.values(), 16)}." if names else "Define it first."
