"""Which steps a study needs, and a digest of everything that each step's outputs depend on.

A step that succeeds leaves its digest in a stamp. It is up to date while the two agree, whatever
the files' dates say.
"""

import hashlib
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path

from relmodels.inputs.files import StudyFiles
from relmodels.inputs.tables import READING_SETTINGS, Tables
from relmodels.stages.catalog import STAGES

PACKAGE = Path(__file__).resolve().parents[1]
PUBLISHED = {
    "check": ("tables/notes.csv", "tables/left_out.csv", "inputs/settings.csv"),
    "report": ("report.html", ".state/summary.json"),
    "pdf": ("report.pdf", "changes.html", "changes.pdf", "changes.csv"),
}
_LOGOS = ("logo.svg", "logo.png", "logo.jpg", "logo.jpeg")


def digest_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def code_digest(with_report: bool) -> str:
    libraries = ["numpy", "scipy", "openpyxl", "odfdo", "xlrd"]
    libraries += ["pandas", "matplotlib", "jinja2", "weasyprint"] if with_report else []
    total = hashlib.sha256(repr([metadata.version(name) for name in libraries]).encode())
    for path in sorted(PACKAGE.rglob("*")):
        folder = path.relative_to(PACKAGE).parts[0]
        if path.suffix in (".py", ".html", ".css") and (with_report or folder != "report"):
            total.update(path.name.encode() + path.read_bytes())
    return total.hexdigest()


def outputs(step: str) -> list[str]:
    """Relative to the study's results folder."""
    files = (
        [f"tables/{name}.csv" for name in STAGES[step].results]
        if step in STAGES
        else PUBLISHED[step]
    )
    return [*files, stamp_name(step)]


def stamp_name(step: str) -> str:
    return f".state/{step}.done"


def read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8")
    except (OSError, UnicodeError):
        return ""


def look(*folders: Path) -> dict[str, bytes]:
    """The user's style sheet and logo, from the first folder that has each."""
    found = {}
    for names in (("style.css",), _LOGOS):
        files = (folder / name for folder in folders for name in names)
        if path := next((file for file in files if file.is_file()), None):
            found[path.name] = path.read_bytes()
    return found


class Plan:
    """Making a plan never fails: a broken study fails in its own jobs."""

    def __init__(self, source: Path, results: Path) -> None:
        self.source, self.results = source, results
        self.files = StudyFiles(source)
        self._tables = Tables(self.files)
        self.stages = [name for name, stage in STAGES.items() if stage.applies(self._tables)]

    @property
    def steps(self) -> list[str]:
        return ["check", *self.stages, "report", "pdf"]

    @cached_property
    def look(self) -> dict[str, bytes]:
        return look(self.source, self.source.parent)

    def upstream(self, step: str) -> list[str]:
        if step in STAGES:
            return [name for name in STAGES[step].after if name in self.stages]
        return {"check": [], "report": ["check", *self.stages], "pdf": ["report"]}[step]

    @cached_property
    def digests(self) -> dict[str, str]:
        found: dict[str, str] = {}
        tables = Tables(self.files)
        _ = tables.setting_rows
        faults = tables.error_text() if tables["settings"].errors else ""
        for step in self.steps:
            own: object
            if step in STAGES:
                settings = tables.setting_texts([*STAGES[step].settings, *READING_SETTINGS])
                read = [self.files.digest(name) for name in STAGES[step].tables]
                own = read, settings, faults
            elif step == "check":
                own = (
                    {name: self.files.digest(name) for name in self.files.feeds},
                    self.files.problems,
                )
            else:
                own = self.files.name, self.look
            code = code_digest(step in ("report", "pdf"))
            found[step] = digest_of(step, code, own, [found[name] for name in self.upstream(step)])
        return found

    def stamp(self, step: str) -> Path:
        return self.results / stamp_name(step)

    def current(self, step: str) -> bool:
        fresh = read_text(self.stamp(step)) == self.digests[step]
        return fresh and all((self.results / name).exists() for name in outputs(step))

    def failure_file(self, step: str) -> Path:
        return self.results / f".state/{step}.failed"

    def failures(self) -> list[str]:
        """The distinct lines of the failures of this study's last run."""
        texts = (
            read_text(self.failure_file(step)) for step in self.steps if not self.current(step)
        )
        return list(dict.fromkeys(line for text in texts for line in text.splitlines()))
