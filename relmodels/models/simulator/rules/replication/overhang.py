"""What is still under way at a replication's last checkpoint, in compiled code.

The replication goes on until the stop and the waits that began in its observation have ended.
Nothing else is counted meanwhile. One that does not end in time counts as endless.
"""

import math

from relmodels.models.simulator.rules.mechanics.timers import stop_timer
from relmodels.models.simulator.rules.mechanics.waits import give_up_waits
from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.tables import State


@inlined
def _is_in_observed_stop(state: State) -> bool:
    run = state.run
    first_row = run.replication * state.checkpoints.size
    return not run.up and first_row < run.stop_row < first_row + state.checkpoints.size


@inlined
def has_overhang(state: State) -> bool:
    """Whether a stop or a wait is still to be followed to its end."""
    run = state.run
    if run.open_waits > 0 and not run.has_endless_wait:
        return True
    return _is_in_observed_stop(state) and not run.has_endless_stop


@compiled
def begin_overhang(state: State) -> None:
    run = state.run
    run.is_past_end = True
    run.observed = False
    run.totals_row = state.totals.size - 1
    stop_timer(state, Event.CHECKPOINT, 0)


@compiled
def end_overhang(state: State) -> None:
    """Give up what is still open. That spoils its mean, so later replications need not try."""
    run = state.run
    run.is_past_end = False
    if _is_in_observed_stop(state):
        state.totals[run.stop_row].stop_time = math.inf
        run.has_endless_stop = True
    if run.open_waits:
        give_up_waits(state)
        run.has_endless_wait = True
