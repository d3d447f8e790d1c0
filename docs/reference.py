"""Rewrites the generated parts of the docs from the declarations (`make docs`)."""

import re
from collections.abc import Iterable
from pathlib import Path

from relmodels.inputs.reading.cells import plain_text
from relmodels.inputs.reading.columns import FREE_TEXT, Column
from relmodels.inputs.schema.distributions import DISTRIBUTION_PARAMETERS
from relmodels.inputs.schema.settings import SETTINGS
from relmodels.inputs.schema.tables import TABLES
from relmodels.result_tables import KIND_UNITS, QUANTITIES, RESULT_TABLES, TOPICS
from relmodels.stages.catalog import STAGES

MARK = "<!-- The rest of this page is written by `make docs`. -->\n"


def column_table(title: str, columns: Iterable[Column]) -> list[str]:
    lines = ["", f"| {title} | Meaning | Default |", "|---|---|---|"]
    for column in columns:
        words = ", ".join(f"`{word}`" for word in column.choices if column.name != "table")
        default = "required" if column.required else column.if_empty or plain_text(column.default)
        lines.append(f"| `{column.name}` | {column.help}{': ' * bool(words)}{words} | {default} |")
    return lines


def input_reference() -> list[str]:
    lines = []
    for name, schema in TABLES.items():
        lines += ["", f"### {name}.csv", "", schema.help]
        if name == "settings":
            lines[-1] += " Its columns are `setting` and `value`."
            lines += column_table("Setting", SETTINGS.values())
            continue
        own = [c for c in schema.own_columns if c not in (*DISTRIBUTION_PARAMETERS, *FREE_TEXT)]
        lines[-1] += " It takes the [distribution columns](#distributions) too." * (
            len(own) < len(schema.own_columns)
        )
        lines += column_table("Column", own)
    return lines


def alias_reference() -> list[str]:
    lines = ["", "## Other names", "", "| Column or setting | In | Also read as |", "|---|---|---|"]
    places: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for name, schema in TABLES.items():
        for column in SETTINGS.values() if name == "settings" else schema.own_columns:
            places.setdefault((column.name, column.aliases), []).append(name)
    for (column_name, aliases), tables in places.items():
        names = ", ".join(f"`{alias}`" for alias in aliases)
        lines += [f"| `{column_name}` | {', '.join(tables)} | {names} |"] * bool(aliases)
    return lines


def result_overview() -> list[str]:
    lines = ["", "| Table | Holds |", "|---|---|"]
    for name, table in RESULT_TABLES.items():
        lines.append(f"| [`{name}.csv`](result-columns.md#{name}csv) | {table.help} |")
    return lines


def quantity_reference() -> list[str]:
    lines = ["", "## Quantities", "", "| `quantity` | Unit | Meaning |", "|---|---|---|"]
    lines += [f"| `{name}` | {q.unit.value} | {q.meaning} |" for name, q in QUANTITIES.items()]
    lines += ["", "## Kinds", "", "| `kind` | Unit |", "|---|---|"]
    return lines + [f"| `{name}` | {unit.value} |" for name, unit in KIND_UNITS.items()]


def result_reference() -> list[str]:
    lines = []
    for topic, tables in TOPICS.items():
        lines += ["", f"## {topic.capitalize()}"]
        for name, table in tables.items():
            lines += ["", f"### {name}.csv", "", table.help]
            lines += ["", "| Column | Unit | Meaning |", "|---|---|---|"]
            lines += [f"| `{c.name}` | {c.unit.value} | {c.meaning} |" for c in table.declared]
    return lines


def rule_graph() -> str:
    before = {name: set(stage.after) for name, stage in STAGES.items()}
    arrows = [
        f"  {own} --> {name}"
        for name, needs in before.items()
        for own in sorted(needs.difference(*(STAGES[other].ancestors for other in needs)))
    ]
    last = sorted(before.keys() - set().union(*before.values()))
    ending = f"  check & {' & '.join(last)} --> report --> pdf --> index"
    return "\n".join(["```mermaid", "flowchart LR", *arrows, ending, "```"])


def pages() -> dict[Path, str]:
    folder = Path(__file__).parent
    made = {
        folder / "tables.md": input_reference() + alias_reference(),
        folder / "results.md": result_overview(),
        folder / "result-columns.md": quantity_reference() + result_reference(),
    }
    architecture = folder / "architecture.md"
    text = architecture.read_text(encoding="utf-8")
    drawn = re.sub(r"```mermaid.*?```", rule_graph(), text, count=1, flags=re.S)
    return {architecture: drawn} | {
        path: path.read_text(encoding="utf-8").split(MARK)[0] + MARK + "\n".join(lines) + "\n"
        for path, lines in made.items()
    }


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8")
