"""A plant's figures as rows of result tables, and back."""

from collections.abc import Iterator

from relmodels.models.figures.interface import FIRST_STOP, OVER_A_PERIOD, Figures
from relmodels.models.numerics import plotted_times
from relmodels.models.outcomes.estimates import Estimate
from relmodels.models.outcomes.first_stop import FirstStop
from relmodels.models.outcomes.outcome import Outcome, Period
from relmodels.models.plant.description import Plant
from relmodels.result_tables import ResultRow, Rows, rows_of

# These are shares of the time for which the plant is down.
_ALWAYS = 1 - 1e-9
_MOSTLY = 0.5
_ENDLESS_STOPS = (
    "some stops never end, or last too long to be followed to their end, so no mean length of a "
    "stop is given"
)


def periods(plant: Plant) -> list[Period]:
    return ["long_run", "horizon"] if plant.horizon else ["long_run"]


def estimate_cells(estimate: Estimate | None, name: str = "value") -> ResultRow:
    """Its interval goes to `low` and `high`, after the name unless that is `value`."""
    lead = "" if name == "value" else f"{name}_"
    return (
        {name: estimate.value, f"{lead}low": estimate.low, f"{lead}high": estimate.high}
        if estimate
        else {}
    )


def value_of(estimate: Estimate | None) -> float | None:
    return estimate.value if estimate else None


def estimate_of(row: ResultRow) -> Estimate:
    return Estimate(row["value"], row["method"], row["low"], row["high"])


def _why_few_stops(outcome: Outcome, period: Period) -> str:
    """Few stops begin in a plant that is nearly always up, and in one that stays down."""
    down = outcome.rate("down").mean()
    seen = f"only {outcome.stops_seen:.0f}" if outcome.stops_seen else "none"
    cause = f"stops are so rare that the simulation saw {seen}"
    if down > _ALWAYS and not outcome.stops_seen:
        state = "ends up down for good" if period == "long_run" else "is down all the time"
        return f"the plant {state}, so no new stop begins, and no mean length of a stop is given"
    if down > _MOSTLY:
        cause = f"stops last so long that the simulation saw {seen} begin"
    return (
        f"{cause}, so the intervals allow for stops that it missed, and no mean length of a stop "
        "is given"
    )


def _period_rows(
    figures: Figures, outcome: Outcome, period: Period
) -> Iterator[tuple[ResultRow, Estimate | None]]:
    reason = figures.reasons.get(period, "")
    if outcome.has_few_stops and not reason:
        reason = _why_few_stops(outcome, period)
    for quantity in OVER_A_PERIOD:
        estimate = figures.get(quantity, period)
        row = {"quantity": quantity, "period": period, "reason": reason}
        if estimate or (quantity == "mean_stop" and outcome.has_few_stops):
            yield row, estimate
        elif quantity == "mean_stop" and outcome.has_endless_stops:
            yield row | {"reason": _ENDLESS_STOPS}, None


def _rows(figures: Figures) -> Iterator[tuple[ResultRow, Estimate | None]]:
    for quantity in FIRST_STOP:
        estimate = figures.get(quantity)
        reason = "" if estimate and not estimate.is_approximate else figures.first_stop.reason
        never_stops = estimate is None and figures.first_stop.never_comes
        cells = {"quantity": quantity, "period": "", "reason": reason, "never_stops": never_stops}
        yield cells, estimate
    for period in periods(figures.plant):
        if outcome := figures.outcome(period):
            yield from _period_rows(figures, outcome, period)
        elif reason := figures.reasons.get(period, ""):
            yield {"quantity": "availability", "period": period, "reason": reason}, None


def figure_rows(figures: Figures, unswitched: Figures | None = None) -> Rows:
    rows = []
    for row, estimate in _rows(figures):
        other = unswitched and unswitched.get(row["quantity"], row["period"] or None)
        row |= {"method": estimate and estimate.method, "never_switching": other and other.value}
        leading = row["period"] in ("", figures.leading_period)
        row.setdefault("never_stops", False)
        rows.append(row | estimate_cells(estimate) | {"leading": leading})
    return rows


def risk_curve(stop: FirstStop, risk: float) -> Rows:
    if stop.life is None:
        return []
    first, last = stop.life.quantile([risk / 50, max(0.995, (1 + risk) / 2)])
    times = plotted_times(first, last, 61, 80)
    return rows_of(time=times, risk=stop.life.risk(times))
