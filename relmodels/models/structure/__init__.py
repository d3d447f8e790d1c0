"""How a system is built, apart from any law, and how that becomes a lifetime."""
