"""What a plant is: its system, maintenance and calendar, and the features that it uses."""
