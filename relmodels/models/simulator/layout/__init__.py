"""Writes a plant into the tables of the state, once for all its replications."""
