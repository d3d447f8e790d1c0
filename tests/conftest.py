"""Fixtures for whole studies, and the marks on the tests that `make test-quick` leaves out."""

import shutil

import pytest
from studies import Frames, settings_table, write_study

_SLOW = (
    "pipeline/",
    "report/test_reports",
    "report/test_page_one",
    "test_docs",
    "stages/test_advice",
    "stages/test_records",
    "stages/test_exports",
    "stages/test_true_figures",
    "stages/test_invariance",
    "stages/test_register",
    "stages/test_calendar",
    "stages/test_buffers",
    "stages/test_what_if",
    "stages/test_forecast",
    "report/test_terminal",
    "models/plant/",
    "models/uncertainty/",
    "inputs/reading/test_forms.py::test_junk",
    "inputs/matching/test_imports.py::test_a_scheduled",
    "inputs/tables/test_log.py::test_stays_that_fit",
    "models/estimation/test_fitting.py::test_intervals_cover",
)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(_SLOW):
            item.add_marker(pytest.mark.slow)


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
