"""What the simulator is asked to do."""

from typing import NamedTuple

from relmodels.models.numerics import Array


class Request(NamedTuple):
    seed: int
    checkpoints: Array  # The rising times at which the totals are taken.
    most_events: float  # For one replication. More raise TooLongError.
    detailed: bool = False  # Keep the statistics of items, causes, crews and spares too.
    counts_lack: bool = False  # With the details, the capacity that each stage lacks.
    until_stop: bool = False  # End each replication at its first unplanned stop.
    starts_worn_out: bool = False  # What nothing renews fails at once, as in the long run it has.
    staggers: bool = False  # Every second replication starts with items of random ages.
    window_spread: float = 0.0  # All checkpoints are put off by a random time up to this.
    # A replication may take so many more events, and as many as it has taken, to see the end of
    # the stop and the waits that began in it. With 0 it ends at its last checkpoint.
    events_past_end: float = 0.0
    tracing: bool = False
    room_for_notes: int = 0
