"""The tables of records: work orders, life data and the operation log."""
