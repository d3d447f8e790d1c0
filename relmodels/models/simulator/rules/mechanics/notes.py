"""Keeps the notes of a trace, in compiled code. Those that find no room are only counted."""

from relmodels.models.simulator.runtime.compiling import compiled, inlined
from relmodels.models.simulator.state.tables import State


@compiled
def _write_note(state: State, happening: int, subject: int) -> None:
    run = state.run
    if run.note_count < state.notes.size:
        written = state.notes[run.note_count]
        written.time = run.now
        written.happening = happening
        written.subject = subject
    run.note_count += 1


@inlined
def note(state: State, happening: int, subject: int) -> None:
    if state.run.tracing:
        _write_note(state, happening, subject)


@compiled
def finish_notes(state: State, output: float) -> None:
    """Adds the plant's condition to the notes of the event that is now over."""
    run = state.run
    for index in range(run.finished_notes, min(run.note_count, state.notes.size)):
        written = state.notes[index]
        written.operation_state = run.operation_state
        written.up = run.up
        written.stop_is_unplanned = run.stop_is_unplanned
        written.output = output
        for buffer in range(state.buffers.size):
            state.noted_levels[index, buffer] = state.buffers[buffer].level
    run.finished_notes = run.note_count
