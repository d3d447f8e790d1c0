"""What are this plant's figures? By the papers' mixture, or for the process as it is run."""
