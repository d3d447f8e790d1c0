"""The papers' stages: the operation process, and the system's life without repair."""
