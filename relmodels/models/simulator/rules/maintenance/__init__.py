"""Failures and planned work, and the crews and spares that their jobs need."""
