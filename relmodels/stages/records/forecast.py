"""The watch list, the spares and the output over the forecast period."""

from collections.abc import Callable
from functools import cache

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.figures.cycles import spreads_agree
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Array
from relmodels.models.plant.description import Plant
from relmodels.models.plant.followed_process import daily_and_weekly, has_assumed_cycle
from relmodels.models.plant.maintenance import Mode
from relmodels.models.plant.variation import AS_IT_IS
from relmodels.models.sampling.forecast import Forecast, ItemForecast, forecast
from relmodels.models.structure.failure_modes import FailureMode
from relmodels.models.uncertainty.propagation import Draw, Propagation
from relmodels.result_tables import ResultRow, Results
from relmodels.stages.context import Context
from relmodels.stages.draws import draws_for

_DRAWS = 64  # Each is simulated.
_FORMULA_DRAWS = 2**15  # A small chance of failing rests on the few draws with the shortest lives.
_DRAWN_NUMBERS = 4e6


def _item_row(item: ItemForecast, has_output: bool, is_uncertain: bool) -> ResultRow:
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
        "method": "exact" if item.has_formula and not is_uncertain else "simulated",
    }


def _single_periods(result: Forecast, period: float, has_output: bool) -> dict[str, Array]:
    figures = {"availability": 1 - result.down / period}
    return figures | ({"output": result.demand - result.lost} if has_output else {})


def _output_row(
    result: Forecast, weekly: Forecast | None, period: float, plant: Plant
) -> ResultRow:
    """A low and a high case are left out if a `weekly` round of the states gives others."""
    row: ResultRow = {"period_length": period, "replications": result.down.size}
    if plant.has_output:
        row["demand"] = result.demand.mean()
    others = _single_periods(weekly or result, period, plant.has_output)
    for name, values in _single_periods(result, period, plant.has_output).items():
        row[name] = values.mean()
        size = 1 - values.mean() if name == "availability" else values.mean()
        if spreads_agree(values, others[name], size):
            row[f"{name}_p10"], row[f"{name}_p90"] = np.percentile(values, [10, 90])
    return row


def _sampled_lives(context: Context, draws: Propagation) -> Callable[[Mode], Lifetime]:
    """Gives each mode's life with as many draws as the memory allows, if it is uncertain."""
    plant = context.plant
    inputs = sum(columns.shape[1] for columns in draws.draws.values())
    most = 2 ** int(np.log2(_DRAWN_NUMBERS / max(inputs, 1)))
    many = draws_for(context, AS_IT_IS, max(min(_FORMULA_DRAWS, most), _DRAWS))

    @cache
    def life_of(failure: FailureMode) -> Lifetime:
        key = plant.system.key_of(failure, plant.level, plant.used_states[0])
        return failure.adjusted(many.distribution(plant.system, key, slice(None)))

    return lambda mode: life_of(mode.failure)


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
    lives = _sampled_lives(context, draws)
    weekly = None
    if has_assumed_cycle(plant):
        plants, weekly_plants = map(list, zip(*map(daily_and_weekly, plants), strict=True))
        weekly = forecast(weekly_plants, lives, period, context.model.effort)
    result = forecast(plants, lives, period, context.model.effort)
    items = [
        _item_row(item, plant.has_output, ("component", item.mode.failure.life) in draws.draws)
        for item in result.items
    ]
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
        "output_forecast": [_output_row(result, weekly, period, plant)],
    }
