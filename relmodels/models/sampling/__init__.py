"""From simulated replications to estimates: how many to run, and how far to trust them."""
