"""Laws and processes from records."""
