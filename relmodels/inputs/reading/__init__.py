"""Files, encodings, grids and cells. Nothing here knows a table of a study."""
