"""Plots and diagrams, as SVG."""
