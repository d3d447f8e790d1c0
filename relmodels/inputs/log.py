"""operation_log.csv, as the visits that it records."""

from collections import defaultdict

from relmodels.inputs.moments import MomentReader
from relmodels.inputs.operation import MAX_STATES, state_names
from relmodels.inputs.problems import listed
from relmodels.inputs.tables import Names, Tables
from relmodels.models.operation import closed_classes
from relmodels.models.visits import Record, Visits


def read_log(tables: Tables) -> Visits | None:
    """Sojourns are in the study's unit. None if the table has mistakes."""
    table = tables.require("operation_log", "Add its rows, or remove it.")
    if "operation_states" in tables:
        names = state_names(tables)
    else:
        names = Names("operation state", (table, "operation_state"))
    Names("asset", (table, "asset"))
    moments = MomentReader(tables, table)
    assets: dict[str, list[Record]] = defaultdict(list)
    for row in table:
        if not table.complete:
            return None
        names.resolve(row, "operation_state")
        start = moments.read(row, "start")
        end = moments.read(row, "end") if table.complete else None
        if start is not None and end is not None and end < start:
            row.error("end", "the row ends before it starts", "Mend the start or the end.")
        if row.sound and start is not None:
            assets[row["asset"]].append(Record(start, row.number, row["operation_state"], end))
    moments.check_consistency()
    if len(names.all()) > MAX_STATES:
        table.report("error", f"there are over {MAX_STATES} operation states", "Merge some.")
    if table.errors or not assets:
        return None

    scale = (moments.seconds or 1.0) if moments.dated else 1.0
    gap = tables.setting("log_gap")
    visits = Visits(
        60.0 * moments.dated if gap is None else gap * scale, tables.setting("log_overlaps")
    )
    visits.touched.update(rows=len(table.rows), clock_change=moments.ambiguous_clock_times)
    for records in assets.values():
        visits.add_asset(records)
    for earlier, later in visits.overlaps[:20] if visits.on_overlap is None else []:
        cause = f"this row overlaps row {earlier}, which has another state"
        remedy = "Mend the times, or set log_overlaps to later_wins or earlier_wins."
        table.report("error", cause, remedy, later, "start")
    visits.drop_dead_ends()
    for durations in visits.sojourns.values():
        durations[:] = [duration / scale for duration in durations]
    if not table.errors:
        _check_process(tables, names.all(), visits)
    return None if table.errors else visits


def _check_process(tables: Tables, states: list[str], visits: Visits) -> None:
    table, index = tables["operation_log"], {state: place for place, state in enumerate(states)}
    if not visits.sojourns:
        cause = "the log shows no return to an earlier state, so no process can be estimated"
        table.report("error", cause, "Add rows, or raise log_gap if pauses part them.")
        return
    classes = closed_classes(len(states), [(index[a], index[b]) for a, b in visits.sojourns])
    if len(classes) > 1:
        groups = " and ".join("{" + listed(states[i] for i in group) + "}" for group in classes)
        cause = f"the groups of states {groups} never lead to each other"
        table.report("error", cause, "Make a study for each group.")
    left = {state for state, _ in visits.sojourns}
    if unseen := [state for state in states if state not in left]:
        cause = f"the log holds no complete visit to {listed(unseen)}, so its share of time is 0"
        table.report("warning", cause)
