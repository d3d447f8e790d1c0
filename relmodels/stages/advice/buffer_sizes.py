"""Production and cost against the size of each buffer that has a `max_size`."""

from relmodels.models.decisions.trials import Trials
from relmodels.models.decisions.variables import buffer_sizes
from relmodels.models.plant.changes import ResizeBuffer
from relmodels.models.plant.variation import AS_IT_IS, Variation
from relmodels.result_tables import Results
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import value_of

_QUANTITY = "production_availability"


def run(context: Context) -> Results:
    buffers = {
        n: buffer for n, buffer in context.plant.buffers.items() if buffer.max_size is not None
    }
    count = sum(len(buffer_sizes(buffer)) for buffer in buffers.values())
    trials, rows = Trials.among(context.model_as_run, _QUANTITY, count), []
    for name, buffer in buffers.items():
        for size in buffer_sizes(buffer):
            resized = AS_IT_IS if size == buffer.size else Variation(ResizeBuffer(name, size))
            if production := trials.figure(resized, _QUANTITY):
                rows.append(
                    {"buffer": name, "size": size, _QUANTITY: production.value}
                    | {"low": production.low, "high": production.high, "today": size == buffer.size}
                    | {"cost_rate": value_of(trials.figure(resized, "cost_rate"))}
                )
    return {"buffer_sizes": rows}
