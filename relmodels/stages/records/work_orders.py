"""What the work orders record: failures, downtime, any trend, and whether the model agrees."""

from collections import defaultdict

import numpy as np
from scipy import special

from relmodels.inputs.tables.records.work_orders import WorkOrders
from relmodels.models.estimation.fitting import fit_all
from relmodels.models.estimation.life_data import LifeData
from relmodels.models.estimation.service_records import RULES, ServiceRecord
from relmodels.models.estimation.trend import Recurrences
from relmodels.result_tables import ResultRow, Results, Rows, rows_of
from relmodels.stages.context import Context, key_cells
from relmodels.stages.records.self_check import ModelledUse, compared_with_model

_MAX_POINTS = 200
_MUCH_STILL_OPEN = 0.1  # As a share of the downtime.
_MANY_INCOMPLETE = 0.05  # As a share of the failures.
_TRENDS = {1: "worsening", 0: "none", -1: "improving"}


def _recorded(record: ServiceRecord) -> ResultRow:
    """The rate's interval is exact for a Poisson count."""
    count, time = record.failures, record.observed_time
    ended, planned = record.finished_repairs, record.downtime(failed=False)
    return {
        "assets": record.assets.total(),
        "assets_named": record.assets["named"],
        "assets_unnamed": record.assets.total() - record.assets["named"],
        "observed_time": time,
        "failures": count,
        "replacements": record.replacements,
        "failure_rate": count / time,
        "failure_rate_low": special.gammaincinv(count, 0.025) / time if count else 0.0,
        "failure_rate_high": special.gammaincinv(count + 1, 0.975) / time,
        "share_down": record.downtime(failed=True) / time if record.timed else None,
        "share_planned": planned / time if planned else None,
        "mean_repair": np.mean(ended) if ended else None,
    }


def _gaps(record: ServiceRecord) -> ResultRow:
    """How much of the recorded downtime is in doubt."""
    downtime = record.downtime(failed=True) if record.timed else 0.0
    still_open = min(record.time.get("still_down", 0.0) / downtime, 1.0) if downtime else None
    incomplete = record.touched["no_end"] + record.touched["no_failure"]
    return {
        "share_still_open": still_open,
        "much_still_open": still_open is not None and still_open > _MUCH_STILL_OPEN,
        "incomplete_outages": incomplete,
        "many_incomplete": incomplete > _MANY_INCOMPLETE * record.failures,
    }


def _trend(record: ServiceRecord, failures: Recurrences) -> ResultRow:
    if not failures.testable:
        return {}
    life = next(iter(fit_all(LifeData.from_records(record.lives))), None)
    return {
        "laplace": failures.laplace,
        "laplace_p_value": failures.laplace_p_value,
        **{f"power_law_{name}": value for name, value in failures.power_law._asdict().items()},
        "trend": _TRENDS[failures.trend(life)],
    }


def _cumulative(failures: Recurrences) -> Rows:
    ages, counts = failures.mean_cumulative()
    shown = np.unique(
        np.linspace(0, ages.size - 1, min(ages.size, _MAX_POINTS)).round().astype(int)
    )
    ages = np.concatenate([[0], ages[shown], [failures.spans.max()]])
    counts = np.concatenate([[0], counts[shown], counts[-1:]])
    distribution = failures.power_law if failures.testable else None
    return rows_of(
        time=ages,
        failures=counts,
        power_law=distribution and (ages / distribution.scale) ** distribution.shape,
    )


def _observation(orders: WorkOrders, record: ServiceRecord) -> Rows:
    """One row for each way in which the windows were decided."""
    alike = defaultdict(list)
    for window in record.windows:
        is_gap = window.opened_by == window.closed_by == "export"
        alike[window.opened_by, window.closed_by, window[:2] if is_gap else None].append(window)
    return [
        {
            "assets": sum(window.copies for window in windows),
            "observed_from": orders.as_text(min(window.start for window in windows)),
            "observed_to": orders.as_text(max(window.end for window in windows)),
            "observed_time": sum(w.copies * (w.end - w.start) for w in windows),
            "opened_by": opened_by,
            "closed_by": closed_by,
        }
        for (opened_by, closed_by, _), windows in alike.items()
    ]


def _silences(orders: WorkOrders) -> Rows:
    return [
        {
            "asset": asset,
            "kind": silence.kind,
            "silent_from": orders.as_text(silence.start),
            "silent_to": orders.as_text(silence.end),
            "time": time,
            "expected_orders": silence.expected,
        }
        for asset, silence, time in orders.silences
    ]


def run(context: Context) -> Results:
    results: dict[str, Rows] = defaultdict(list)
    results["silences"] = _silences(context.study.sound(context.study.work_orders))
    modelled = ModelledUse(context)
    for key, record in context.study.sound(context.study.service_records).items():
        failures = Recurrences(record)
        for table, rows in {
            "recorded": [
                _recorded(record)
                | _gaps(record)
                | _trend(record, failures)
                | compared_with_model(context, key, record, modelled)
            ],
            "cumulative_failures": _cumulative(failures) if record.failures else [],
            "observation": _observation(context.study.work_orders, record),
            "work_order_rules": [
                {"rule": rule, "rows": record.touched[rule], "time": record.time.get(rule)}
                for rule in RULES
            ],
        }.items():
            results[table] += [key_cells(key) | row for row in rows]
    return results
