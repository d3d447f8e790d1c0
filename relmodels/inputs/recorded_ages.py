"""The ages that the work orders leave at their end."""

import re
from collections import defaultdict
from collections.abc import Sequence

from relmodels.inputs.reading.problems import listed
from relmodels.inputs.study import Study
from relmodels.inputs.tables.plant.start import RecordedAge, RecordedAges
from relmodels.inputs.tables.records.pools import pool_of
from relmodels.models.estimation.service_records import (
    Observation,
    ObservationWindow,
    ServiceRecord,
)
from relmodels.models.simulator.layout.expansion import MAX_ITEMS
from relmodels.models.structure.failure_modes import mode_key, split_key


def _recorded_age(
    record: ServiceRecord, observations: list[Observation], end: float, name: str
) -> RecordedAge:
    """The time between an asset's last window and the `end` counts as worked."""
    last = observations[-1]
    age, kept_share = record.age_at_the_end(observations)
    is_down = bool(last.stops) and last.stops[-1].failed
    is_down = is_down and (last.stops[-1].is_open or (last.stops[-1].end or 0) > end)
    since_new, was_replaced = record.time_since_new(observations)
    unseen = end - last.window.end
    return RecordedAge(age + unseen, kept_share, since_new + unseen, was_replaced, is_down, name)


def _by_asset(record: ServiceRecord) -> list[tuple[tuple[str, str], list[Observation]]]:
    """Each named asset's windows, in the order of the names, with `pump 2` before `pump 10`."""

    def order(asset: tuple[str, str]) -> list[str]:
        return [
            piece.zfill(20) if piece.isdigit() else piece for piece in re.split(r"(\d+)", asset[1])
        ]

    windows: dict[tuple[str, str], list[Observation]] = defaultdict(list)
    for observation in record.observations:
        if observation.asset[0]:
            windows[observation.asset].append(observation)
    present = (asset for asset, its in windows.items() if its[-1].window.closed_by != "retired")
    return [(asset, windows[asset]) for asset in sorted(present, key=order)]


def _observed_time(windows: Sequence[ObservationWindow]) -> float:
    return max(window.end for window in windows) - min(window.start for window in windows)


def _of_items_without_orders(study: Study, component: str, mode: str) -> RecordedAge:
    """They age over the time for which their like were observed, or else the whole export."""
    records = study.service_records
    if record := records.get(mode_key(pool_of(study.register, component, mode), mode)):
        observed = _observed_time(record.windows)
    else:
        windows = [window for record in records.values() for window in record.windows]
        # Another machine's installation may lie long before the export.
        opened = [window for window in windows if window.opened_by != "installed"] or windows
        observed = study.work_orders.end - min(window.start for window in opened)
    return RecordedAge(observed, kept_share=1.0, since_new=observed)


def recorded_ages(study: Study) -> RecordedAges:
    """Of every item of the plant, with orders or without. Mistakes go on record."""
    counts = study.item_counts
    table, end = study.tables["work_orders"], study.work_orders.end
    starts: dict[tuple[str, str], list[RecordedAge]] = defaultdict(list)
    for key, record in study.service_records.items():
        (owner, mode), unmatched = split_key(key), []
        if not study.register.names.find(owner) or mode not in study.register.modes_of(owner):
            continue
        has_ends = all(window.closed_by in ("last_seen", "retired") for window in record.windows)
        for (component, machine), observations in _by_asset(record):
            until = observations[-1].window.end if has_ends else end
            if component in counts:
                starts[component, mode].append(_recorded_age(record, observations, until, machine))
            elif component in study.register.members:
                unmatched.append(machine or "an order without an asset")
        if unmatched:
            cause = (
                f"the work orders of the type '{owner}' are of {listed(unmatched)}, which is no "
                "tag of it in the plant"
            )
            table.report("error", cause, "Write the tag as the component, or as the asset.")
    for component, count in counts.items() if study.service_records else ():
        for mode in study.register.modes_of(component):
            if (lacking := min(count - len(starts[component, mode]), MAX_ITEMS)) > 0:
                silent = _of_items_without_orders(study, component, mode)
                starts[component, mode] += [silent] * lacking
    for (name, _), items in starts.items():
        if len(items) > counts[name]:
            cause = (
                f"the work orders name {len(items):,} assets of '{name}', and the plant has only "
                f"{counts[name]:,}, so it is not known whose ages it starts from"
            )
            remedy = "Give those that are gone a row with the event retired, leave others out in "
            table.report("error", cause, f"{remedy}imports.csv, or set start_from to tables.")
    return dict(starts)
