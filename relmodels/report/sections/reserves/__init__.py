"""Spare machines and repair posts, for fleets and for jobs."""
