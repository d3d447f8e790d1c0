"""What to buy."""

from relmodels.models.decisions.purchases import purchases
from relmodels.result_tables import Results
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells


def run(context: Context) -> Results:
    upgrades, quantity = context.upgrades, context.objective
    budget = context.setting("budget")
    offers, proven = purchases(
        context.model_for_advice, quantity, upgrades, budget, context.targets
    )
    return {
        "upgrade_plans": [
            {"cost": offer.cost, "upgrades": "; ".join(upgrade.name for upgrade in offer.basket)}
            | {"risk_time": offer.risk_time, "mean": offer.mean, "best": offer.best}
            | {"proven": proven, "quantity": quantity, "for_limits": offer.for_targets}
            | {"beaten": offer.beaten}
            | estimate_cells(offer.value)
            for offer in offers
        ]
    }
