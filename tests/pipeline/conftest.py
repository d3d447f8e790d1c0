"""A finished project, and stand-ins for what takes long and is not a test's subject."""

import shutil

import pytest
from runs import rerun
from studies import SMALL, make_reports, write_study

from relmodels.cli import main
from relmodels.pipeline import publishing, running
from relmodels.pipeline.index import write_index
from relmodels.pipeline.project import Project
from relmodels.report.drawing.plots import Plot


@pytest.fixture(scope="session")
def reference(tmp_path_factory):
    """A project whose small study has all its reports. Tests must not change it."""
    project = tmp_path_factory.mktemp("reference")
    write_study(project, SMALL)
    make_reports(project)
    write_index(Project(project))
    return project


@pytest.fixture
def finished(reference, tmp_path):
    return shutil.copytree(reference, tmp_path / "copy")


@pytest.fixture
def plain_pdfs(monkeypatch):
    """A PDF holds its HTML as it is, since setting it takes seconds."""
    monkeypatch.setattr(publishing, "to_pdf", str.encode)


@pytest.fixture
def blank_plots(monkeypatch):
    monkeypatch.setattr(Plot, "svg", lambda *_: '<svg xmlns="http://www.w3.org/2000/svg"/>')


@pytest.fixture
def command(monkeypatch, capsys, plain_pdfs, blank_plots):
    """`relmodels run` with its steps in this process. It gives the exit code and both streams."""

    def workflow(folder, arguments, *_):
        rerun(folder, reports="tables" not in arguments)
        return int(bool(Project(folder).failures()))

    def run(*arguments):
        capsys.readouterr()
        code = main(["run", *map(str, arguments)])
        return code, *capsys.readouterr()

    monkeypatch.setattr(running, "_snakemake", workflow)
    return run
