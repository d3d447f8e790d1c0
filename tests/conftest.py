"""Marks the tests that `make test-quick` leaves out."""

import pytest

_SLOW = """pipeline/ report/test_reports report/test_page_one test_docs stages/test_advice
stages/test_records models/plant/ models/uncertainty/ inputs/reading/test_forms.py::test_junk
inputs/matching/test_imports.py::test_a_scheduled inputs/tables/test_log.py::test_stays_that_fit
models/estimation/test_fitting.py::test_intervals_cover"""


def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(tuple(_SLOW.split())):
            item.add_marker(pytest.mark.slow)
