"""The rope paper's ten renewal characteristics, and the renewal equation beside them."""

from collections import defaultdict

import numpy as np
from scipy import special

from relmodels.errors import ConvergenceError
from relmodels.models.formulas.renewal import Renewal
from relmodels.result_tables import Results, Rows, rows_of
from relmodels.stages.context import Context

_EVENTS = {"failure": True, "renovation": False}
_NUMBERS = (*range(1, 11), 20, 50, 100)


def _event_times(renewal: Renewal) -> tuple[Rows, Rows]:
    moments: Rows = []
    curves: Rows = []
    for event, failure in _EVENTS.items():
        for number in _NUMBERS:
            mean, variance = renewal.event_time(number, failure)
            sd = np.sqrt(variance)
            moments.append(
                {"event": event, "number": number, "mean": mean, "variance": variance, "sd": sd}
            )
            times = np.linspace(max(mean - 4 * sd, 0), mean + 4 * sd, 33)
            chance = special.ndtr((times - mean) / sd)
            curves += rows_of(event=event, number=number, time=times, probability=chance)
    return moments, curves


def _counts(renewal: Renewal, time: float) -> Rows:
    rows: Rows = []
    for event, failure in _EVENTS.items():
        mean, variance = renewal.event_count(time, failure)
        first, last = max(np.floor(mean - 6 * variance**0.5), 0), mean + 6 * variance**0.5
        step = np.ceil((last - first + 1) / 200)
        low = first + step * np.arange((last - first) // step + 1)
        rows += rows_of(
            event=event,
            time=time,
            count=[int(value) for value in low],
            count_to=[int(value + step - 1) for value in low],
            probability=renewal.count_probability(time, failure, low, low + step - 1),
            mean=mean,
            variance=variance,
        )
    return rows


def run(context: Context) -> Results:
    horizon, mission = context.setting("horizon"), context.setting("mission_time")
    results: dict[str, Rows] = defaultdict(list)
    for scenario_name, scenario in context.scenarios.items():
        if scenario.study.repair is None:
            continue
        system = scenario.system
        shares = context.shares_in(scenario)
        life = system.as_new.unconditional(shares, context.critical_state)
        aged_life = None
        if system.aged_tops is not system.tops:
            aged_life = system.unconditional(shares, context.critical_state)
        renewal = Renewal(life, scenario.study.repair, aged_life)
        times = np.linspace(0, horizon or 5 * renewal.cycle_mean, 201)
        try:
            failures, availability = renewal.over_time(times)
        except ConvergenceError:  # The report says that they are missing.
            failures = availability = np.full(times.size, np.nan)
        asymptotic = [renewal.event_count(time, failure=True)[0] for time in times]
        summary = {
            "cycle_mean": renewal.cycle_mean,
            "cycle_variance": renewal.cycle_variance,
            "cycle_sd": np.sqrt(renewal.cycle_variance),
            "renewal_rate": 1 / renewal.cycle_mean,
            "count_variance_rate": renewal.count_variance_rate,
            "availability": renewal.availability,
            "interval_availability": None
            if mission is None
            else renewal.interval_availability(mission),
            "failures_in_horizon": horizon and failures[-1],
            "failures_in_horizon_asymptotic": horizon and asymptotic[-1],
        }
        periods = [period for period in (horizon, 10 * renewal.cycle_mean) if period]
        moments, curves = _event_times(renewal)
        for name, rows in {
            "availability": [summary],
            "availability_curves": rows_of(
                time=times,
                availability=availability,
                failures=failures,
                failures_asymptotic=asymptotic,
            ),
            "renewal_times": moments,
            "renewal_time_curves": curves,
            "renewal_counts": [row for period in periods for row in _counts(renewal, period)],
        }.items():
            results[name] += [{"scenario": scenario_name} | row for row in rows]
    return results
