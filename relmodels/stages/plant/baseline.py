"""Today's figures, which every search and all advice start from."""

from dataclasses import replace

from relmodels.models.figures.interface import Figures
from relmodels.models.plant.description import Plant
from relmodels.result_tables import RESULT_TABLES, Results
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import figure_rows

_OTHER_PERIOD = 4  # The period that does not lead, and the first stop, get so many times less work.


def figures_of(context: Context, plant: Plant, like: Figures | None = None) -> Figures:
    """Each case gets the same work, however many there are."""
    model = replace(context.model, method="process").of(plant)
    detailed = plant.is_maintained or plant.has_output
    effort = model.effort._replace(detailed=detailed, keeps_precision=True)
    figures = model.figures(effort=effort, like=like)
    figures.side_effort = effort._replace(events=effort.events / _OTHER_PERIOD, detailed=False)
    return figures


def run(context: Context) -> Results:
    rows = figure_rows(figures_of(context, context.plant))
    columns = RESULT_TABLES["baseline_figures"].columns
    return {"baseline_figures": [{name: row.get(name) for name in columns} for row in rows]}
