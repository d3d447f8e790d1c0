"""The watch list, the spares and the output over the forecast period."""

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.plant.variation import AS_IT_IS
from relmodels.models.sampling.forecast import Forecast, ItemForecast, forecast
from relmodels.models.uncertainty.propagation import Draw
from relmodels.result_tables import ResultRow, Results
from relmodels.stages.context import Context
from relmodels.stages.draws import draws_for

_DRAWS = 64


def _item_row(item: ItemForecast, has_output: bool) -> ResultRow:
    return {
        "component": item.mode.component,
        "failure_mode": item.mode.failure.name,
        "asset": item.asset,
        "age": item.age,
        "failure_probability": item.failure_probability,
        "expected_failures": item.failures,
        "expected_loss": item.loss if has_output else item.downtime,
        "expected_downtime": item.downtime,
        "is_down": item.is_down,
        "age_matters": item.age_matters,
        "method": "exact" if item.is_exact else "simulated",
    }


def _output_row(result: Forecast, period: float, has_output: bool) -> ResultRow:
    row: ResultRow = {"period_length": period, "replications": result.down.size}
    figures = {"availability": 1 - result.down / period}
    if has_output:
        row["demand"], figures["output"] = result.demand.mean(), result.demand - result.lost
    for name, values in figures.items():
        low, high = np.percentile(values, [10, 90])
        row |= {name: values.mean(), f"{name}_p10": low, f"{name}_p90": high}
    return row


def run(context: Context) -> Results:
    plant = context.plant
    draws = draws_for(context, AS_IT_IS, _DRAWS)
    if not (period := context.setting("forecast_period") or plant.year):
        raise ModelError(
            "the study does not count in time, so it needs the setting forecast_period"
        )
    plants = [plant]
    if draws.draws:
        plants = [Draw(draws, row).applied_to(plant) for row in range(_DRAWS)]
    result = forecast(plants, period, context.model.effort)
    items = [_item_row(item, plant.has_output) for item in result.items]
    return {
        "forecast": sorted(items, key=lambda r: (-r["expected_loss"], -r["failure_probability"])),
        "spares_forecast": [
            {"spare": name, "stock": spare.stock, "expected_use": used.mean()}
            | {"use_p90": np.quantile(used, 0.9, method="higher")}
            | {"stockout_probability": np.mean(lacking > 0)}
            for (name, spare), used, lacking in zip(
                plant.spares.items(), result.spares_used.T, result.spares_lacking.T, strict=True
            )
        ],
        "output_forecast": [_output_row(result, period, plant.has_output)],
    }
