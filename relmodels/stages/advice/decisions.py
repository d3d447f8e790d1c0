"""What a study leaves to be decided, and the brief for its plan."""

import numpy as np

from relmodels.models.decisions import goals, operation_shares
from relmodels.models.decisions.variables import (
    Step,
    Variable,
    Variables,
    one_of,
    support_variables,
    upgrade_variables,
)
from relmodels.models.plant.variation import AS_IT_IS
from relmodels.result_tables import ResultRow
from relmodels.stages.context import Context


def _operation(context: Context) -> list[Variable]:
    """The best shares of time have a search of their own, and the plan takes or leaves them."""
    shares = [row["best_probability"] for row in context.result("best_operation")]
    variation = operation_shares.variation(context.model, np.array(shares)) if shares else AS_IT_IS
    return [] if variation == AS_IT_IS else [one_of(Step("operation", "shares of time", variation))]


def variables_of(context: Context) -> Variables:
    variables = Variables(upgrade_variables(context.upgrades))
    if context.model.figures().follows_maintenance:
        variables += support_variables(context.plant)
    if context.setting("planned_cost"):
        variables.append(one_of(Step("overhaul", "overhaul")))
    variables += _operation(context)
    return variables


def brief_of(context: Context, variables: Variables) -> goals.Brief:
    planned_cost = context.setting("planned_cost")
    objective = context.objective
    stated = context.setting("objective")
    if planned_cost and stated in (None, "cost"):
        objective = "cost_rate"
    elif not stated and objective == "risk_time" and [v.kind for v in variables] == ["operation"]:
        objective = "mean"  # The papers choose the shares of time by it.
    return goals.brief_for(
        context.plant,
        objective,
        context.targets,
        context.setting("budget"),
        context.setting("closes_at_horizon"),
        (planned_cost, context.setting("failure_cost")) if planned_cost else None,
    )


def step_of(variables: Variables, row: ResultRow) -> Step:
    """From a row of `plan.csv`."""
    for variable in (variable for variable in variables if variable.kind == row["kind"]):
        for step in variable.options or [variable.step(row["advised"])]:
            if step.subject == row["subject"]:
                return step
    raise LookupError(f"the plan has a step that the study does not offer: {row['subject']}")
