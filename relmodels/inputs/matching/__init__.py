"""Which file, sheet, header and row belongs to which table and column."""
