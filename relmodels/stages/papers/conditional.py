"""The system's life if it stayed in one operation state."""

from functools import cache

from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.result_tables import Results, Rows
from relmodels.stages.context import Context
from relmodels.stages.papers.life_rows import curve_rows, level_rows, time_grid


def run(context: Context) -> Results:
    risk, horizon = context.setting("permitted_risk"), context.setting("horizon")

    @cache
    def solved(*lives: Lifetime) -> tuple[Rows, Rows]:
        moments = [(life.mean(), life.sd()) for life in lives]
        return level_rows(lives, moments, risk, horizon), curve_rows(
            lives, time_grid(lives, risk, 41)
        )

    results: dict[str, Rows] = {"conditional": [], "conditional_curves": []}
    for name, scenario in context.scenarios.items():
        system = scenario.system
        for state in system.tops:
            lives = (system.conditional(state, level) for level in system.reliability_states)
            for table, rows in zip(results.values(), solved(*lives), strict=True):
                table += [{"scenario": name, "operation_state": state} | row for row in rows]
    return results
