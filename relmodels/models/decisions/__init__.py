"""Advice: weak points, purchases, overhaul, shares of operation, and support plans."""
