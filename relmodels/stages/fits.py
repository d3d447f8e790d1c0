"""Laws from life data."""

from typing import Any

import numpy as np

from relmodels.inputs.components import outlasting_states
from relmodels.models.fitting import Fit, fit_all, kaplan_meier
from relmodels.stages.context import Context, Results, Rows, rows_of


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
        times, risks = kaplan_meier(data)
        shown = np.unique(np.geomspace(1, times.size, 400 if times.size <= 60 else 200).round()) - 1
        times, risks = times[shown.astype(int)], risks[shown.astype(int)]
        points += rows_of(**label, time=times, kaplan_meier=risks, fitted=laws[key].risk(times))
    context.tables.stop_on_errors()
    for (name, level, state), cause in outlasting_states(laws):
        for key in ((name, level, state), (name, level - 1, state), (name, level - 1, "")):
            if key in chosen_rows:
                chosen_rows[key]["warning"] = cause
                break
    return {"fits": rows, "fit_points": points}
