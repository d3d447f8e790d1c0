"""Whole pages: the report, what changed, and the index; as HTML and PDF."""
