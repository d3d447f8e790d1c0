"""One replication from its start to its end, and what it adds to the statistics."""
