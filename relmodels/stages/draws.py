"""Draws of what is uncertain in a study, for the stages that give ranges."""

import math
from collections import defaultdict

import numpy as np

from relmodels.inputs.cases.plants import EditCells
from relmodels.inputs.study import Study
from relmodels.models.numerics import Z_95
from relmodels.models.plant.description import Plant
from relmodels.models.plant.variation import Variation
from relmodels.models.uncertainty.propagation import Z_P95, Propagation, Uncertainties
from relmodels.stages.context import Context, distribution_key
from relmodels.stages.fit_rows import uncertainty_of


def _repair_factors(context: Context, study: Study) -> dict[str, float]:
    """A fitted repair time's uncertainty is that of its mean."""
    factors = dict(study.support.error_factors)
    for name, row in context.repair_fits.items():
        spread = Z_P95 / Z_95 * np.nan_to_num(np.log(row["mean_high"] / row["mean_low"]) / 2)
        if name in study.support.to_fit:
            factors[name] = math.exp(math.hypot(math.log(factors[name]), spread))
    return factors if context.model.method == "process" else {}


def _uncertainties(context: Context, study: Study, plant: Plant) -> Uncertainties:
    used = {mode.failure.life: mode.failure for mode in plant.modes.values()}
    rows = {
        key: row
        for key, row in study.components.rows.items()
        if key[0] in used
        if not used[key[0]].has_levels
        or key[1] == plant.level
        or (plant.has_output and key[1] > plant.level)
    }
    process = study.stated_process if "transitions" in context.tables else context.process
    plausible = defaultdict(list)
    for row in context.result("fit_likelihood"):
        plausible[distribution_key(row)].append(row)
    return Uncertainties(
        {key: row["error_factor"] or 1.0 for key, row in rows.items()},
        process[1] if process else (),
        [row["count"] for row in context.result("log_estimates")],
        context.setting("repair_error_factor") or 1.0,
        {
            key: uncertainty_of(plausible[key], fit["units"])
            for key, fit in context.chosen_fits.items()
            if key in rows and key in study.components.to_fit
        },
        _repair_factors(context, study),
    )


def draws_for(context: Context, variation: Variation, samples: int) -> Propagation:
    """Only edited cells change what is uncertain. Plants alike in that get the same draws."""
    study = context.study
    plant = context.plant
    for change in variation.of_kind(EditCells):
        study = study.edited(change.edits)
        plant = change.applied_to(plant)
    uncertain = _uncertainties(context, study, plant)
    return Propagation(uncertain, plant.process, samples, context.model.effort.seed)
