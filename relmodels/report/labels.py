"""What the report calls things: their `label`, or else their name as words."""

from collections import Counter
from collections.abc import Callable, Iterable

from relmodels.report.wording import spoken

# The tables that name each kind of thing, and by which column.
_NAMED_BY = {
    "part": {"components": "component", "structure": "block", "buffers": "buffer"},
    "state": {"operation_states": "operation_state"},
    "scenario": {"scenarios": "scenario"},
    "upgrade": {"upgrades": "upgrade"},
    "subject": {
        "fleets": "fleet",
        "jobs": "job",
        "crews": "crew",
        "spares": "spare",
        "shutdowns": "shutdown",
    },
    "mode": {},
}
_KIND_OF_COLUMN = {
    column: kind
    for kind, columns in {
        "part": "component components block part parts parent area type buffer item system "
        "records_of input",
        "state": "operation_state from to",
        "scenario": "scenario",
        "upgrade": "upgrades",
        "mode": "failure_mode",
        "subject": "fleet job crew spare subject",
    }.items()
    for column in columns.split()
}
_LISTS = ("upgrades", "components", "parts")


class Labels:
    def __init__(self, read: Callable[[str], list[dict[str, str]]]) -> None:
        self._shown: dict[str, dict[str, str]] = {}
        self._names: dict[str, str] = {}
        for kind, tables in _NAMED_BY.items():
            stated = [
                # A component's row with a failure mode labels the mode.
                (row[key], "" if kind == "part" and row.get("failure_mode") else row.get("label"))
                for table, key in tables.items()
                for row in read(table)
            ]
            labels = {name: spoken(name) for name, _ in stated} | {n: s for n, s in stated if s}
            uses = Counter([*labels.values(), "baseline"])
            # Two things that read the same must still be told apart.
            self._shown[kind] = {
                name: shown if uses[shown] == 1 or shown == name else f"{shown} ({name})"
                for name, shown in labels.items()
            }

    def named_in(self, columns: Iterable[str]) -> list[str]:
        return [column for column in columns if column in _KIND_OF_COLUMN]

    def cell(self, column: str, text: str) -> str:
        known, names = self._shown[_KIND_OF_COLUMN[column]], text.split("; ")
        shown = "; ".join(known.get(n, spoken(n)) for n in (names if column in _LISTS else [text]))
        self._names[shown] = text
        return shown

    def subject(self, name: str) -> str:
        """Of a thing whose kind is not known."""
        return next((known[name] for known in self._shown.values() if name in known), spoken(name))

    def name(self, shown: str) -> str:
        """Back from a label, for the history: a new label is no new figure."""
        return self._names.get(shown, shown)
