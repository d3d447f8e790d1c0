"""The tables of the system: its components, its structure and its operation states."""
