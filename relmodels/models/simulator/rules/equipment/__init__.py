"""How items age, and how their condition passes up through the blocks."""
