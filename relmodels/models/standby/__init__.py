"""Blocks with waiting spares."""
