"""The event simulator: a plant as tables of records, and the compiled loop that runs on them."""
