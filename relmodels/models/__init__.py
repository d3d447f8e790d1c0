"""The mathematics: NumPy and SciPy only, with no files and no other layer."""
