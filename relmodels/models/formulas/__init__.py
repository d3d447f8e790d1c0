"""The outcomes of the plants that a formula serves."""
