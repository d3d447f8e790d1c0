"""The cells that say which task a row is about, and whether it is done in time."""

from relmodels.models.plant.description import Plant
from relmodels.result_tables import ResultRow

_LATE = 1.15  # A task is late if it is really done at over so many times its interval.


def task_cells(plant: Plant, name: str) -> ResultRow:
    """The cells are empty if the name is not that of a task."""
    for task in plant.tasks:
        if task.name == name:
            component = task.written_for or task.component
            return {"task_kind": task.kind, "component": component, "failure_mode": task.mode}
    return {}


def lateness_cells(planned: float | None, real: float | None) -> ResultRow:
    is_late = planned is not None and real is not None and real > _LATE * planned
    return {"real_interval": real, "late": is_late}
