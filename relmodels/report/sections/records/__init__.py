"""What the logs, the work orders and the life data show, and what they forecast."""
