"""What an engineer needs to check the report: notes, methods, inputs and terms."""

from collections.abc import Sequence

from relmodels import __version__
from relmodels.report.glossary import KINDS_OF_RESULT, TERMS
from relmodels.report.pages.scripts import font_warnings
from relmodels.report.section import Section
from relmodels.report.study_results import StudyResults, rows
from relmodels.report.wording import sentence, spoken

# In the order in which a reader needs them, with the columns that name a row.
_INPUTS = {
    "settings": 2,
    "reliability_states": 2,
    "operation_states": 2,
    "transitions": 2,
    "components": 1,
    "failure_modes": 2,
    "structure": 1,
    "buffers": 1,
    "shutdowns": 1,
    "demand_profile": 1,
    "crews": 1,
    "spares": 1,
    "tasks": 2,
    "common_causes": 1,
    "scenarios": 3,
    "upgrades": 3,
    "fleets": 1,
    "jobs": 1,
    "prices": 1,
    "lifetimes": 1,
    "operation_log": 1,
    "work_orders": 1,
    "imports": 1,
}
_RECORDS = ("demand_profile", "lifetimes", "operation_log", "work_orders")
_SMALL_PLANT = 60
_MAX_NOTES = 60
_MAX_COLUMNS, _MAX_SOURCES, _MAX_LEFT_OUT = 9, 200, 200


def _input_table(
    section: Section, name: str, table: list[dict[str, str]], sources: dict[str, int]
) -> None:
    most = 8 if name in _RECORDS else 500
    shown = [dict(row) for row in table[:most]]
    for row in shown:
        if row.get("source"):
            row["source"] = f"[{sources.setdefault(row['source'], len(sources) + 1)}]"
    columns, caption = list(shown[0]), f"{spoken(name).capitalize()}."
    if len(columns) > _MAX_COLUMNS and len(table) <= 3:
        lines = [[spoken(column), *(row[column] for row in shown)] for column in columns]
        section.table(caption, lines[0], lines[1:], "", text_columns=4)
        return
    if len(columns) > _MAX_COLUMNS:  # The rarely filled columns share one.
        filled = sorted(columns[_INPUTS[name] :], key=lambda c: -sum(bool(row[c]) for row in shown))
        merged = [
            c for c in columns if c in filled[_MAX_COLUMNS - 2 - _INPUTS[name] :] and c != "source"
        ]
        for row in shown:
            row["other"] = "; ".join(f"{spoken(c)}: {row[c]}" for c in merged if row[c])
        columns = (
            [c for c in columns if c not in (*merged, "source")]
            + ["other"]
            + (["source"] if "source" in columns else [])
        )
    lines = [[row[column] for column in columns] for row in shown]
    if len(table) > most:
        caption += f" The first {most} of {len(table):,} rows; all are in inputs/{name}.csv."
    section.table(
        caption,
        [spoken(column) for column in columns],
        lines,
        "",
        len(columns),
        most=min(most, 100),
    )


def build(results: StudyResults, sections: Sequence[Section]) -> list[Section]:
    method = Section("methods", "Assumptions and methods")
    warnings = [sentence(row["text"]) for row in rows(results["notes"], severity="warning")]
    named = (
        cell for name in _INPUTS for row in results.as_written(name)[:2000] for cell in row.values()
    )
    warnings += dict.fromkeys(font_warnings(results.title + "".join(named)))
    method.warnings += warnings
    grave = [text for section in sections for text in section.grave_warnings]
    if every := [*grave, *warnings, *(text for section in sections for text in section.warnings)]:
        method.heading("Warnings")
        method.items(
            every[:40] + ([f"All {len(every)} are in tables/notes.csv."] if len(every) > 40 else [])
        )
    assumed = [sentence(row["text"]) for row in rows(results["notes"], severity="assumption")]
    if len(assumed) > _MAX_NOTES:
        assumed[_MAX_NOTES:] = [
            f"All {len(assumed):,} notes on the inputs are in tables/notes.csv."
        ]
    if assumed := assumed + [text for section in sections for text in section.assumptions]:
        method.heading("Assumptions")
        method.items(assumed)
    if left_out := rows(results["left_out"]):
        method.heading("What was left out of the files")
        more = len(left_out) - _MAX_LEFT_OUT
        listed = [f"{row['text']}." for row in left_out[:_MAX_LEFT_OUT]]
        method.items(
            listed + ([f"All {len(left_out):,} are in tables/left_out.csv."] if more > 0 else [])
        )
    if methods := [line for section in sections for line in section.methods]:
        method.table(
            "How each result was obtained.",
            ["Result", "Kind", "Method"],
            methods,
            "",
            text_columns=3,
        )

    inputs, sources = Section("inputs", "The inputs as they were understood"), dict[str, int]()
    # The data of a plant are printed by type, and its long lists are for the screen.
    inputs.in_print = not results.is_maintained or len(results["losses"]) <= _SMALL_PLANT
    inputs.text(f"The unit of time is '{results.unit}', unless a row or cell names its own.")
    for name in _INPUTS:
        if table := results.as_written(name):
            _input_table(inputs, name, table, sources)
    if sources:
        lines = ([f"[{number}]", source] for source, number in sources.items())
        inputs.table(
            "Sources, by the numbers in brackets above.",
            ["No.", "Source"],
            lines,
            "the input tables",
            text_columns=2,
            most=_MAX_SOURCES,
        )

    closing = Section("glossary", "Glossary and provenance")
    terms = KINDS_OF_RESULT | {term: TERMS[term] for section in sections for term in section.terms}
    closing.table(
        "Terms used in this report.", ["Term", "Meaning"], sorted(terms.items()), "", text_columns=2
    )
    closing.text(
        f"Made by relmodels {__version__}. The same inputs give the same report, byte for byte. "
        "SHA-256 digest of the inputs' values:"
    )
    closing.text(results.inputs_digest)
    method.in_print = bool(method.blocks)
    return [method, inputs, closing]
