"""The ages and open failures that the work orders leave."""

from itertools import groupby

from relmodels.inputs.recorded_ages import recorded_ages
from relmodels.result_tables import Results
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    study = context.study
    date = study.sound(study.work_orders).end_date
    return {
        "start_ages": [
            {"component": component, "failure_mode": mode, "asset": start.asset}
            | {"count": len(list(alike)), "age": start.age, "kept_share": start.kept_share}
            | {"failed": start.has_failed, "as_of": date and f"{date:%Y-%m-%d %H:%M}"}
            | {"since_new": start.since_new, "replaced": start.was_replaced}
            for (component, mode), starts in recorded_ages(study).items()
            for start, alike in groupby(starts)
        ]
    }
