"""One module for each analysis. Its `build` gives a section, or None if the study has no data."""
