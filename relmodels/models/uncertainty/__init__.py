"""From doubt about the inputs to ranges of the results."""
