"""The searches, the advice that is drawn from them, and how sure it is."""
