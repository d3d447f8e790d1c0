"""The system's life over all operation states: the papers' mixture."""

from relmodels.models.lifetimes.composite import mixture_moments
from relmodels.result_tables import Results, Rows
from relmodels.stages.context import Context
from relmodels.stages.papers.life_rows import curve_rows, level_rows, time_grid


def run(context: Context) -> Results:
    risk, horizon = context.setting("permitted_risk"), context.setting("horizon")
    known = {
        (row["scenario"], row["operation_state"], row["reliability_state"]): (
            row["mean"],
            row["sd"],
        )
        for row in context.result("conditional")
    }
    figures: Rows = []
    curves: Rows = []
    for name, scenario in context.scenarios.items():
        system = scenario.system
        weights = context.shares_in(scenario)
        lives = []
        moments = []
        for level in system.reliability_states:
            lives.append(system.unconditional(weights, level))
            parts = [known[name, state, level] for state in weights]
            mean, sd = mixture_moments(list(weights.values()), parts)
            moments.append((float(mean), float(sd)))
        figures += [{"scenario": name} | row for row in level_rows(lives, moments, risk, horizon)]
        curves += [{"scenario": name} | r for r in curve_rows(lives, time_grid(lives, risk, 121))]
    return {"unconditional": figures, "curves": [*curves, *context.result("conditional_curves")]}
