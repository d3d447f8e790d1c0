"""The event simulator: a plant as flat arrays, and the compiled loop that runs on them."""
