"""All result tables by name, from the files of their topics."""

from relmodels.result_tables import advice, inputs, papers, plan, plant, records, reserves

TOPICS = {
    "inputs": inputs.TABLES,
    "plant": plant.TABLES,
    "advice": plan.TABLES | advice.TABLES,
    "records": records.TABLES,
    "papers": papers.TABLES,
    "reserves": reserves.TABLES,
}
RESULT_TABLES = {name: table for tables in TOPICS.values() for name, table in tables.items()}
# A name that holds text in one table holds text in all.
TEXT_COLUMNS = frozenset(
    column.name
    for table in RESULT_TABLES.values()
    for column in table.declared
    if column.unit.is_text
)
