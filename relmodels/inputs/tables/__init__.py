"""One module for each kind of table: from its rows to model objects."""
