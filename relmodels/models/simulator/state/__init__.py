"""The records that hold a plant and its condition, and the kinds of event."""
