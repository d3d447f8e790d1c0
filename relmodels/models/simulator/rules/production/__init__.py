"""The operation process, the demand, and the flow through stages and buffers."""
