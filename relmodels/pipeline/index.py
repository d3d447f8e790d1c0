"""The page on all studies of a project, and whether it is up to date."""

from typing import TYPE_CHECKING

from relmodels.pipeline import history
from relmodels.pipeline.plan import code_digest, digest_of, look
from relmodels.pipeline.project import Project
from relmodels.storage import file_digest, read_text, write_file

if TYPE_CHECKING:
    from relmodels.report.pages.index import Entry

INDEX_STAMP = "results/.state/index.done"


def _digest(project: Project) -> str:
    states = []
    for name, plan in project.plans.items():
        with project.isolating(name, "index"):
            stamp = read_text(plan.stamp("pdf"))
            states.append((name, stamp, plan.current("pdf"), plan.failures()))
    page = file_digest(project.results / "index.html")
    style = look(project.folder / "config")
    return digest_of(code_digest(True), states, project.faults, project.problems, style, page)


def index_is_current(project: Project) -> bool:
    return read_text(project.folder / INDEX_STAMP) == _digest(project)


def _entry(project: Project, name: str) -> "Entry":
    """The study's row, or a row with only the failure if making it fails."""
    from relmodels.report.pages.index import Entry, index_html
    from relmodels.report.pages.what_changed import main_change

    with project.isolating(name, "index"):
        folder, summary = project.last_good(name)
        is_complete = project.is_current(name, "pdf")
        runs = history.read(project.results / name).runs if is_complete else []
        messages = (failure.message for failure in project.failures_of(name))
        entry = Entry(
            name,
            current=project.is_current(name, "report"),
            has_pdf=is_complete or "/" in folder,
            folder=folder,
            summary=summary,
            failures=[line for message in messages for line in message.splitlines()],
            change=main_change([run.record for run in runs]),
        )
        index_html([entry], [], {})  # A row that cannot be set must not take the page with it.
        return entry
    return Entry(name, False, False, "", {}, project.faults[name].message.splitlines())


def write_index(project: Project) -> None:
    from relmodels.report.pages.index import index_html

    entries = [_entry(project, name) for name in project.studies]
    problems = [str(problem) for problem in project.problems]
    page = index_html(entries, problems, look(project.folder / "config"))
    write_file(project.results / "index.html", page)
    write_file(project.folder / INDEX_STAMP, _digest(project))
