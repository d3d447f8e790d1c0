"""The declarations of the result tables agree with each other, with the rules and with the manual."""

import pytest
from studies import ROOT

from relmodels.models.figures.interface import FIRST_STOP, OVER_A_PERIOD
from relmodels.result_tables import QUANTITIES, RESULT_TABLES, TEXT_COLUMNS, TOPICS, Unit, read_rows
from relmodels.stages.catalog import STAGES


def test_each_table_is_declared_under_the_topic_of_its_rule():
    written = [(stage.topic, name) for stage in STAGES.values() for name in stage.results]
    written += [("inputs", "notes"), ("inputs", "left_out")]
    declared = [(topic, name) for topic, tables in TOPICS.items() for name in tables]
    assert sorted(declared) == sorted(written)


def test_a_table_names_each_column_once_and_explains_it():
    for name, table in RESULT_TABLES.items():
        assert len(set(table.columns)) == len(table.columns), name
        assert all(column.meaning and "|" not in column.meaning for column in table.declared), name


def test_a_name_holds_text_in_every_table_or_in_none():
    for name, table in RESULT_TABLES.items():
        for column in table.declared:
            assert column.unit.is_text == (column.name in TEXT_COLUMNS), (name, column.name)


@pytest.mark.parametrize(
    ("unit", "deciding"), [(Unit.OF_QUANTITY, {"quantity", "limit"}), (Unit.OF_KIND, {"kind"})]
)
def test_a_unit_that_depends_on_the_row_has_a_column_to_depend_on(unit, deciding):
    for name, table in RESULT_TABLES.items():
        if any(column.unit is unit for column in table.declared):
            assert deciding & set(table.columns), name


def test_each_figure_of_a_plant_is_a_declared_quantity():
    assert {*FIRST_STOP, *OVER_A_PERIOD} <= QUANTITIES.keys()


def test_the_manual_explains_each_unit():
    legend = (ROOT / "docs/result-columns.md").read_text().partition("<!--")[0]
    assert [unit for unit in Unit if f"`{unit.value}`" not in legend] == []


def test_a_name_that_looks_like_a_number_stays_text(tmp_path):
    path = tmp_path / "crew_use.csv"
    path.write_text("scenario,crew,utilisation,mean_wait\ntrue,007,0.5,2\n")
    assert read_rows(path) == [
        {"scenario": "true", "crew": "007", "utilisation": 0.5, "mean_wait": 2}
    ]
