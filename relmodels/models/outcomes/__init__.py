"""What a plant does, however that was found: its statistics, figures and their errors."""
