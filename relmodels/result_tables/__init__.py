"""Every result table, declared once. Names and columns are a promise to users' scripts."""

from relmodels.result_tables.catalog import RESULT_TABLES, TEXT_COLUMNS, TOPICS
from relmodels.result_tables.declaration import KIND_UNITS, QUANTITIES, Column, ResultTable, Unit
from relmodels.result_tables.rows import ResultRow, Results, Rows, read_rows, rows_of

# A figure so many times the longest record is flagged.
FAR = 2
# A figure so many times the longest record is not printed.
ABSURD = 100

__all__ = [
    "ABSURD",
    "FAR",
    "KIND_UNITS",
    "QUANTITIES",
    "RESULT_TABLES",
    "TEXT_COLUMNS",
    "TOPICS",
    "Column",
    "ResultRow",
    "ResultTable",
    "Results",
    "Rows",
    "Unit",
    "read_rows",
    "rows_of",
]
