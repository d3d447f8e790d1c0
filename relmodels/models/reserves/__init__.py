"""The crane paper's fleets and jobs, and their profit."""
