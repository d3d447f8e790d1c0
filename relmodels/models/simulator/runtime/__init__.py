"""How tables of records and annotated functions become compiled code. It knows no plant."""
