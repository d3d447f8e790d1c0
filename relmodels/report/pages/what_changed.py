"""The page that tells what changed since the previous run."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from relmodels.report.pages import rendering
from relmodels.report.section import Section
from relmodels.report.wording import DASH, joined, percent, plural, sentence, spoken
from relmodels.units import conversion

Record = Mapping[str, Any]
_MAX_TRENDS, _MAX_CELLS = 8, 300


class Difference(NamedTuple):
    """`kind` is figure, recommendation or input."""

    kind: str
    table: str
    item: str
    column: str
    old: object
    new: object


def _figure(record: Record, name: str) -> Mapping[str, Any]:
    return next((figure for figure in record["figures"] if figure["name"] == name), {})


def _value(figure: Mapping[str, Any], unit: str) -> float | None:
    """In `unit`, since a study may have changed its own."""
    factor = conversion(figure["unit"], unit) if figure else None
    return None if factor is None else float(figure["value"] * factor)


def _change(old: Mapping[str, Any], new: Mapping[str, Any]) -> float | None:
    """The share by which a figure moved between two runs, if they can be compared."""
    before = _value(old, new["unit"]) if new else None
    if not before:
        return None
    change = float(new["value"] - before) / abs(before)
    return 0.0 if abs(change) < 1e-9 else change


def _movement(change: float | None, unmoved: str) -> str:
    if change is None:
        return DASH
    return f"{'up' if change > 0 else 'down'} {percent(abs(change))}" if change else unmoved


def main_change(records: Sequence[Record]) -> str:
    """For the index: how the first figure moved since the run before."""
    if len(records) < 2 or not records[-1]["figures"]:
        return "First run" if len(records) == 1 else ""
    new = records[-1]["figures"][0]
    change = _change(_figure(records[-2], new["name"]), new)
    return "" if change is None else f"{spoken(new['name'])} {_movement(change, 'unchanged')}"


def _trend(records: Sequence[Record], latest: Mapping[str, Any]) -> dict[str, Any]:
    figures = [_figure(record, latest["name"]) for record in records]
    known = [
        (i, v, f["text"])
        for i, f in enumerate(figures)
        if (v := _value(f, latest["unit"])) is not None
    ]
    low, high = (extreme(known, key=lambda point: point[1]) for extreme in (min, max))
    span = high[1] - low[1] if high[1] - low[1] > 1e-9 * abs(high[1]) else 0
    points = [
        (
            round(4 + 192 * i / (len(records) - 1), 1),
            round(28 - 24 * ((v - low[1]) / span if span else 0.5), 1),
        )
        for i, v, _ in known
    ]
    return {
        "name": latest["name"],
        "points": points,
        "low": low[2],
        "high": high[2],
        "now": latest["text"],
    }


def _comparison(
    old: Record, new: Record, differences: Sequence[Difference], newly_read: Sequence[str]
) -> list[Section]:
    advice, figures = Section("advice", "Recommendations"), Section("figures", "Headline figures")
    cells = Section("cells", "Inputs")
    by_kind = {
        kind: [d for d in differences if d.kind == kind]
        for kind in ("figure", "recommendation", "input")
    }
    if changed := by_kind["recommendation"]:
        lines = ([d.item, str(d.old or "not given"), str(d.new or "not given")] for d in changed)
        advice.table(
            "Recommendations that changed.", ["Question", "Before", "Now"], lines, "changes.csv", 3
        )
    else:
        advice.text("No recommendation changed.")
    for words, these, those in (("joined", new, old), ("left", old, new)):
        names = [
            name for name in these.get("watch_list", []) if name not in those.get("watch_list", [])
        ]
        if names and old.get("watch_list") and new.get("watch_list"):
            advice.text(f"These have {words} the watch list: {joined(names)}.")
    pairs = [(d.item, _figure(old, d.item), _figure(new, d.item)) for d in by_kind["figure"]]
    moves = [
        [name, a.get("text", DASH), b.get("text", DASH), _movement(_change(a, b), "none")]
        for name, a, b in pairs
    ]
    marked = [index for index, (_, a, b) in enumerate(pairs) if _change(a, b) != 0]
    # Runs that name no method are of release 1.0.0, which knew only the mixture.
    methods = old.get("method", "mixture"), new.get("method", "mixture")
    if all(methods) and methods[0] != methods[1]:
        figures.text(
            f"The method changed from '{methods[0]}' to '{methods[1]}'. That moves figures and "
            "advice even where the plant is the same; the setting 'method' chooses it."
        )
    figures.table(
        "Marked figures moved.",
        ["Figure", "Before", "Now", "Change"],
        moves,
        "changes.csv",
        marked=marked,
    )
    if old["software"] != new["software"]:
        figures.text(
            f"The software changed from version {old['software']} to {new['software']}.",
            "" if by_kind["input"] else "The tables are the same, so nothing else moved a figure.",
        )
    if newly_read:
        cells.text(
            f"This version reads {joined(newly_read)}, which the one before left out. If that is "
            "your own and means something else, start its name with '#'."
        )
    cells.table(
        f"{plural(len(by_kind['input']), 'change')} to the tables.",
        ["Table", "Row", "Column", "Before", "Now"],
        ([d.table, d.item, d.column, str(d.old), str(d.new)] for d in by_kind["input"]),
        "changes.csv",
        text_columns=5,
        most=_MAX_CELLS,
    )
    return [advice, figures, cells]


def changes_html(
    records: Sequence[Record],
    differences: Sequence[Difference],
    notices: Sequence[str],
    newly_read: Sequence[str],
    look: rendering.Look,
) -> str:
    latest, several = records[-1], len(records) > 1
    runs = Section("runs", "All runs")
    names = [figure["name"] for figure in latest["figures"][:3]]
    lines = (
        [
            str(r["run"]),
            r["recorded"][:16].replace("T", " "),
            *(_figure(r, n).get("text", DASH) for n in names),
        ]
        for r in reversed(records)
    )
    runs.table(
        "Runs with new inputs, the newest first.",
        ["Run", "Kept (UTC)", *names],
        lines,
        "history/",
        2,
    )
    return rendering.render(
        "changes.html",
        look,
        title=f"What changed: {latest['title']}",
        latest=latest,
        notices=[sentence(text) for text in notices],
        previous=records[-2] if several else None,
        sections=_comparison(records[-2], latest, differences, newly_read) if several else [],
        trends=[_trend(records, figure) for figure in latest["figures"][:_MAX_TRENDS] if several],
        runs=runs,
    )
