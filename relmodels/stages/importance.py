"""The weak points of the baseline."""

from relmodels.models.decisions.importance import importance
from relmodels.result_tables import Results
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    risk = context.setting("permitted_risk")
    found = importance(context.baseline, context.weights, context.critical_state, risk)
    return {"importance": [row._asdict() for row in found]}
