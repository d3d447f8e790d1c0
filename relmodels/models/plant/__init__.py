"""The plant as it is run: its description, exact solutions, and the simulator."""
