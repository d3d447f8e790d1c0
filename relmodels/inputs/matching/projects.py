"""Which studies a project holds."""

import shlex
from pathlib import Path

from relmodels.inputs.matching.files import TEXTS, is_hidden, suffix_of
from relmodels.inputs.reading import workbooks
from relmodels.inputs.reading.problems import Problem


def find_studies(project: Path) -> tuple[dict[str, Path], list[Problem]]:
    """Each study's folder or workbook under `config/`, and what cannot be a study."""
    config, studies, problems = project / "config", {}, []
    for path in sorted(config.iterdir()) if config.is_dir() else []:
        name, place = path.name if path.is_dir() else path.stem, f"config/{path.name}"
        if is_hidden(path.name):
            continue
        if not path.is_dir() and suffix_of(path.name) not in workbooks.SUFFIXES:
            if suffix_of(path.name) in TEXTS:
                remedy = "Move it into a study's folder, config/<study>/."
                problems.append(Problem("error", place, "the table belongs to no study", remedy))
        elif set(name) & set("{}\\") or not name.isprintable() or name == "index.html":
            remedy = "Rename it, without braces, backslashes or control characters."
            problems.append(Problem("error", place, "a study cannot have this name", remedy))
        elif name not in studies:
            studies[name] = path
        elif not {suffix_of(p.name) for p in (path, studies[name])} & {".ods", ".xls"}:
            remedy = "Rename or remove one of them."
            problems.append(Problem("error", place, f"the study '{name}' is given twice", remedy))
        elif suffix_of(path.name) not in (".ods", ".xls"):
            studies[name] = path  # The older format is taken for the file that it was saved from.
    if not studies and not problems:
        remedy = f"Start one with: relmodels init {shlex.quote(str(project))}"
        problems.append(Problem("error", str(config), "there is no study here", remedy))
    return studies, problems
