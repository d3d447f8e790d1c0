"""What to buy."""

from relmodels.models.decisions.upgrades import Search
from relmodels.result_tables import Results
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    offers, budget = context.study.sound(context.study.upgrades), context.setting("budget")
    risk = context.setting("permitted_risk")
    search = Search(context.baseline, context.weights, context.critical_state, risk, offers)
    front = search.front(budget)
    best = [plan for plan in front if budget is None or plan.cost <= budget][-1]
    return {
        "upgrade_plans": [
            plan._asdict()
            | {"upgrades": "; ".join(plan.upgrades), "best": plan is best, "proven": search.proven}
            for plan in front
        ]
    }
