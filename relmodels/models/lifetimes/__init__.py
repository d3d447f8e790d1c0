"""Everything that can fail: laws, and lives made of other lives."""
