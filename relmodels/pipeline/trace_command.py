"""`relmodels trace`: one replication of a study, as text or as CSV."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from relmodels.errors import InputError
from relmodels.inputs.contents import has_system
from relmodels.inputs.reading.problems import listed
from relmodels.models.simulator.trace import TraceLine, trace
from relmodels.pipeline.analysis import Analysis
from relmodels.stages.context import Context
from relmodels.storage import write_table


def _end_time(context: Context, text: str | None) -> float:
    if text is not None:
        return context.tables.time_from_text(text)
    if context.plant.horizon is None:
        raise InputError("the study has no horizon; say when the trace is to end, as in --end 1000")
    return context.plant.horizon


def traced(study: Path, scenario: str, seed: int | None, end: str | None) -> list[TraceLine]:
    """Raises InputError for mistakes in the study or in the arguments."""
    if not study.exists():
        raise InputError(f"there is no study at {study}")
    if (study / "config").is_dir():
        raise InputError(f"{study} is a project; name one of the studies in {study / 'config'}")
    if seed is not None and not 0 <= seed <= 2**53:
        raise InputError(f"the seed must lie between 0 and {2**53}")
    with tempfile.TemporaryDirectory() as scratch:
        context = Analysis(study.absolute(), Path(scratch)).context("plant")
        if not has_system(context.tables):
            raise InputError(
                "the study has no components and structure, so there is nothing to trace"
            )
        if scenario not in context.scenarios:
            known = listed(context.scenarios)
            raise InputError(f"there is no scenario called '{scenario}'; the study has {known}")
        seed = context.model.effort.seed if seed is None else seed
        return trace(context.scenarios[scenario].plant, seed, _end_time(context, end))


def _table(lines: Sequence[TraceLine]) -> tuple[list[str], list[tuple[Any, ...]]]:
    """With a column for each buffer's level."""
    header = [*TraceLine._fields[:-1], *(f"level of {name}" for name in lines[0].levels)]
    return header, [(*line[:-1], *line.levels.values()) for line in lines]


def write_trace(path: Path, lines: Sequence[TraceLine]) -> None:
    write_table(path, *_table(lines))


def _cell(value: float | str | None) -> str:
    return f"{value:.7g}" if isinstance(value, float) else value or ""


def print_trace(lines: Sequence[TraceLine]) -> None:
    """A column that says nothing is left out."""
    columns, (header, rows) = [], _table(lines)
    for name, values in zip(header, zip(*rows, strict=True), strict=True):
        cells = [_cell(value) for value in values]
        if any(cells) and (name != "operation_state" or len(set(cells)) > 1):
            width = max(map(len, [name, *cells]))
            align = str.rjust if isinstance(values[0], float) else str.ljust
            columns.append([align(cell, width) for cell in [name, *cells]])
    for row in zip(*columns, strict=True):
        print("  ".join(row).rstrip())
