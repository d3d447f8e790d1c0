"""The semi-Markov operation process and its paths."""
