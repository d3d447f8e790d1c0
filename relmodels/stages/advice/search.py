"""The one search for all that can be decided."""

from relmodels.models.decisions.goals import Brief
from relmodels.models.decisions.planner import Planner
from relmodels.models.decisions.upgrades import Front, front_by_formula
from relmodels.models.decisions.variables import Plan, Variables
from relmodels.result_tables import Results
from relmodels.stages.advice.decisions import brief_of, variables_of
from relmodels.stages.advice.plan_rows import PlanRows
from relmodels.stages.advice.tried_rows import TriedRows
from relmodels.stages.context import Context
from relmodels.stages.on_demand import OnDemand

_LIKELY_PLANS = 20


def _front(context: Context, brief: Brief) -> Front:
    if brief.objective != "risk_time":
        return Front()
    today = context.model_for_advice.figures()
    return front_by_formula(today, context.upgrades, context.setting("budget"))


def _likely_plans(front: Front, variables: Variables, budget: float) -> list[Plan]:
    affordable = sorted(purchase for purchase in front.purchases if purchase.cost <= budget)
    return [variables.buying(purchase.upgrades) for purchase in affordable[::-1][:_LIKELY_PLANS]]


def run(context: Context) -> Results:
    if not context.is_read_whole:
        return {}
    variables = variables_of(context)
    brief = brief_of(context, variables)
    front = _front(context, brief)
    likely = _likely_plans(front, variables, brief.budget)
    planner = Planner(context.model_for_advice, brief, variables, likely)
    advice = planner.advice()
    rows = PlanRows(context, planner, advice)
    tried = TriedRows(rows, front)
    return OnDemand(
        {
            "plan": rows.plan,
            "options": rows.options,
            "plan_cash": rows.cash,
            "together": rows.together,
            "plan_summary": lambda: [rows.summary() | tried.search_cells()],
            "budgets": tried.budgets,
            "upgrade_plans": tried.upgrade_plans,
            "support_plans": tried.support_plans,
            "support_levers": tried.support_levers,
        }
    )
