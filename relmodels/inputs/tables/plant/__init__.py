"""The tables of maintenance and of the calendar: crews, spares, buffers, tasks and shutdowns."""
