"""The plant as it is run: its output, losses, costs, resources and cases."""
