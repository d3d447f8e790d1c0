"""The weak points, the searches, the advice, and how sure it is."""
