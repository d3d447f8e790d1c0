"""The operation process and the system's life, as the papers give them."""
