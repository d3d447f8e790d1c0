"""The page that compares all studies."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from relmodels.report.pages import rendering

_COLUMNS = ("Risk time", "Expected life", "Availability")


class Entry(NamedTuple):
    """`folder` holds the last good report, and is empty if there has been none."""

    name: str
    current: bool
    has_pdf: bool
    folder: str
    summary: Mapping[str, Any]
    failures: Sequence[str]

    def figure(self, name: str) -> str:
        return next((f["text"] for f in self.summary.get("figures", []) if f["name"] == name), "")

    def other_figures(self) -> list[Mapping[str, Any]]:
        others = [
            f for f in self.summary.get("figures", []) if not f["name"].startswith(_COLUMNS[:2])
        ]
        return [figure for figure in others if figure["name"] not in _COLUMNS][:4]


def index_html(entries: Sequence[Entry], problems: Sequence[str], look: rendering.Look) -> str:
    return rendering.render(
        "index.html",
        look,
        False,
        title="Reliability studies",
        entries=entries,
        problems=problems,
        columns=_COLUMNS,
    )
