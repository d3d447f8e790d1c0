"""How many crew members and spares pay, and how often to do each task."""

from collections.abc import Mapping
from functools import partial

from relmodels.models.decisions.support_plans import SupportPlan, SupportSearch
from relmodels.result_tables import Results
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells
from relmodels.stages.task_cells import lateness_cells, task_cells


def _real_intervals(search: SupportSearch, plan: SupportPlan) -> Mapping[str, float]:
    """How often the best plan's replacements are really done, for want of a spare or a crew."""
    if not plan.best or not any(variable.kind == "interval" for variable in search.variables):
        return {}
    figures = search.model.figures(plan.variation, search.long.effort._replace(detailed=True))
    outcome = figures.outcome(figures.leading_period)
    return outcome.details.real_intervals if outcome and outcome.details else {}


def run(context: Context) -> Results:
    search = SupportSearch(context.model_as_run, context.targets)
    plans, rows = search.plans(), []
    for number, plan in enumerate(plans, 1):
        figure = partial(plan.trials.figure, plan.variation)
        production = figure("production_availability")
        rows.append(
            {"plan": str(number), "best": plan.best, "today": plan.point == search.today}
            | estimate_cells(figure("availability"), "availability")
            | estimate_cells(figure("cost_rate"), "cost_rate")
            | {"production_availability": production and production.value}
            | {"meets_limits": plan.meets, "tied_with_best": plan.tied, "complete": search.complete}
            | {
                variable.name: value
                for variable, value in zip(search.variables, plan.point, strict=True)
            }
        )
    best = next((plan.point for plan in plans if plan.best), [None] * len(search.variables))
    variables, real_intervals = [], _real_intervals(search, plans[0])
    for variable, value in zip(search.variables, best, strict=True):
        least, most = variable.values[0], variable.values[-1]
        # No crew is smaller than one, and no stock than none: those are no limits of the search.
        on_limit = value == most or (variable.kind == "interval" and value == least)
        variables.append(
            {"subject": variable.name, "kind": variable.kind, "today": variable.today}
            | {"best": value, "least": least, "most": most, "on_limit": on_limit}
            | lateness_cells(value, real_intervals.get(variable.name))
            | (task_cells(context.plant, variable.name) if variable.kind == "interval" else {})
        )
    return {"support_plans": rows, "support_levers": variables}
