"""What matters most: the gain from a fifth better in each of the main inputs."""

from collections import defaultdict

from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.models.decisions.sensitivity import improvements
from relmodels.models.decisions.trials import Trials
from relmodels.result_tables import ResultRow, Results, Rows
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells

_LEADING_TYPES = 5


def _leading(losses: Rows) -> list[str]:
    shares = defaultdict[str, float](float)
    for row in losses:
        column = "loss_share" if row["loss_share"] >= 0 else "downtime_share"
        if (share := row[column] - row[f"planned_{column}"]) > 0:
            shares[row["type"] or row["component"]] += share
    return sorted(shares, key=lambda name: -shares[name])[:_LEADING_TYPES]


def run(context: Context) -> Results:
    model, plant = context.model_as_run, context.plant
    losses, stocks = (
        [row for row in context.result(name) if row["scenario"] == BASELINE]
        for name in ("losses", "stock_use")
    )
    waited_for = [row for row in stocks if row["mean_wait"] > 0]
    spares = [row["spare"] for row in sorted(waited_for, key=lambda row: -row["mean_wait"])]
    candidates = list(improvements(plant, _leading(losses), spares))
    quantity = "production_availability" if plant.has_output else "availability"
    trials, rows = Trials.among(model, quantity, len(candidates)), list[ResultRow]()
    for subject, changed, better in candidates:
        figures = trials.figures(better)
        for name in (quantity, "cost_rate"):
            before, after = trials.today.get(name), figures.get(name)
            if before and after:
                change = after.minus(before)
                rows.append(
                    {"subject": subject, "input": changed, "quantity": name}
                    | estimate_cells(change, "change")
                    | {"measurable": change.differs_from_zero}
                )
    return {"sensitivity": sorted(rows, key=lambda row: (row["quantity"], -abs(row["change"])))}
