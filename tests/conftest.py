"""Fixtures for whole studies."""

import os
import shutil

import pytest
import studies
from studies import Frames, settings_table, write_study


def pytest_addoption(parser):
    parser.addoption(
        "--every-table",
        action="store_true",
        help="compute all result tables of each study, and not only those that its test reads",
    )


def pytest_configure(config):
    studies.COMPUTES_EVERY_TABLE = config.getoption("--every-table")
    if "PYTEST_XDIST_WORKER" in os.environ:  # Each core has a worker already.
        os.environ.setdefault("NUMBA_NUM_THREADS", "1")
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture
def few_events(monkeypatch):
    """Lowers the limit on a scenario's events, for a plant that is meant to reach it."""
    monkeypatch.setattr("relmodels.stages.context.MOST_EVENTS", 4e6)


@pytest.fixture
def analyse(tmp_path):
    """A study's result tables, as frames. Its settings are written as `horizon=300 seed=2`."""

    def run(settings="", unit="day", **tables):
        tables["settings"] = settings_table(settings, unit)
        return Frames(write_study(tmp_path, tables))

    return run


@pytest.fixture
def study(tmp_path):
    """The folder of a study in hours. Its settings are written as for `analyse`."""

    def write(settings="", **tables):
        return write_study(tmp_path, tables | {"settings": settings_table(settings, "hour")})

    return write


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("the tests in a browser need Chromium, which is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)
