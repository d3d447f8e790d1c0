"""Studies from Python, without Snakemake and without reports."""

import os
import tempfile
from pathlib import Path
from typing import Any

from relmodels.errors import InputError
from relmodels.inputs.checking import checked
from relmodels.inputs.matching.files import StudyFiles
from relmodels.inputs.reading.problems import Problem
from relmodels.inputs.tables.records.parsed_once import forget_parsed
from relmodels.pipeline.analysis import Analysis
from relmodels.report.study_results import read_frame


def _existing(study: str | os.PathLike[str]) -> Path:
    if not Path(study).exists():
        raise InputError(f"there is no study at {study}")
    return Path(study).absolute()


def check(study: str | os.PathLike[str]) -> list[Problem]:
    """All problems of a study's folder or workbook.

    Each has `severity`, `file`, `row`, `column`, `value`, `cause` and `remedy`.
    """
    return checked(StudyFiles(_existing(study))).problems


def analyse(study: str | os.PathLike[str]) -> dict[str, Any]:
    """A study's result tables as pandas frames, by name. Raises InputError for mistakes."""
    with tempfile.TemporaryDirectory() as scratch:
        analysis = Analysis(_existing(study), Path(scratch))
        paths = {table: analysis.path(table) for table in analysis}
        forget_parsed()
        return {table: read_frame(paths[table]) for table in sorted(paths)}
