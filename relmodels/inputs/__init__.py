"""Tables in, checked model objects out: the one layer that knows encodings, cells and schemas."""
