"""The plant as it is run: its figures, for the baseline and for each scenario."""
