"""Laws from life data."""

from typing import Any

import numpy as np

from relmodels.inputs.components import outlasting_states
from relmodels.models.fitting import Fit, LifeData, fit_all, kaplan_meier
from relmodels.models.laws import Law
from relmodels.stages.context import Context, Results, Rows, rows_of

_MAX_POINTS = 200


def _described(found: Fit) -> dict[str, Any]:
    row = {
        "distribution": found.family,
        "sd": found.law.sd(),
        "log_likelihood": found.log_likelihood,
        "aic": found.aic,
        "log_scale_variance": found.covariance[0, 0],
        "log_shape_variance": found.covariance[1, 1],
        "log_covariance": found.covariance[0, 1],
    }
    values = {"scale": found.scale, "mean": found.law.mean(), "shape": found.shape}
    if found.family == "exponential":
        del values["shape"]
    for name, value in values.items():
        row[name], (row[f"{name}_low"], row[f"{name}_high"]) = value, found.interval(name)
    return row


def _points(data: LifeData, law: Law) -> Rows:
    """A long record is thinned towards its end, where the plot's points crowd."""
    times, risks = kaplan_meier(data)
    middles = (np.append(0, risks[:-1]) + risks) / 2
    shown = np.arange(times.size)
    if times.size > _MAX_POINTS:
        shown = np.unique(np.geomspace(1, times.size, _MAX_POINTS).round().astype(int)) - 1
    return rows_of(
        time=times[shown],
        kaplan_meier=risks[shown],
        fitted=law.risk(times[shown]),
        plotted=middles[shown],
    )


def run(context: Context) -> Results:
    study = context.study
    rows: Rows = []
    points: Rows = []
    laws, chosen_rows = dict(study.components.stated), {}
    for key, data in study.sound(study.life_data).items():
        fits, wanted = fit_all(data), study.components.to_fit[key]
        candidates = [found for found in fits if wanted in ("best", found.family)]
        if not candidates:
            cause = f"the records do not settle on a {wanted} law"
            study.components.rows[key].error("distribution", cause, "Name another law, or best.")
            continue
        label = dict(zip(("component", "reliability_state", "operation_state"), key, strict=True))
        counts = {"failures": data.failures, "units": int(data.units.sum())}
        for found in fits:
            rows.append(label | counts | _described(found) | {"chosen": found is candidates[0]})
            if found is candidates[0]:
                laws[key], chosen_rows[key] = found.law, rows[-1]
        points += [label | point for point in _points(data, laws[key])]
    context.tables.stop_on_errors()
    for (name, level, state), cause in outlasting_states(laws):
        for key in ((name, level, state), (name, level - 1, state), (name, level - 1, "")):
            if key in chosen_rows:
                chosen_rows[key]["warning"] = cause
                break
    return {"fits": rows, "fit_points": points}
