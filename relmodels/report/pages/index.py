"""The page that compares all studies."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from relmodels.report.pages import rendering


class Entry(NamedTuple):
    """`folder` holds the last good report, and is empty if there has been none."""

    name: str
    current: bool
    has_pdf: bool
    folder: str
    summary: Mapping[str, Any]
    failures: Sequence[str]
    change: str = ""

    @property
    def urgency(self) -> tuple[bool, bool, bool]:
        """Sorts those that need attention first."""
        missed = any(not limit["met"] for limit in self.summary.get("limits", []))
        return self.current and not self.failures, not missed, not self.summary.get("warnings")


def index_html(entries: Sequence[Entry], problems: Sequence[str], look: rendering.Look) -> str:
    return rendering.render(
        "index.html",
        look,
        False,
        title="Reliability studies",
        entries=sorted(entries, key=lambda entry: entry.urgency),
        problems=problems,
    )
