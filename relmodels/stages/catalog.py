"""What each stage reads and writes. Caching follows from this, and nothing else can be read."""

from collections.abc import Callable
from dataclasses import dataclass

from relmodels.inputs.contents import (
    has_doubts,
    has_life_records,
    has_operation,
    has_process,
    has_system,
)
from relmodels.inputs.tables import Tables


@dataclass(frozen=True)
class Stage:
    """`after` names the stages whose results it uses, where they apply."""

    applies: Callable[[Tables], bool]
    tables: tuple[str, ...]
    settings: tuple[str, ...]
    after: tuple[str, ...]
    results: tuple[str, ...]


def _stage(
    applies: Callable[[Tables], bool],
    *,
    tables: str,
    settings: str = "",
    after: str = "",
    results: str,
) -> Stage:
    return Stage(applies, *(tuple(words.split()) for words in (tables, settings, after, results)))


def _with_table(name: str) -> Callable[[Tables], bool]:
    return lambda tables: name in tables


def _system_and(condition: Callable[[Tables], bool]) -> Callable[[Tables], bool]:
    return lambda tables: has_system(tables) and condition(tables)


def _with_setting(*names: str) -> Callable[[Tables], bool]:
    return lambda tables: any(name in tables.setting_rows for name in names)


_SYSTEM = "components structure operation_states lifetimes work_orders"
_TIMES = "date_format time_zone"
_PROCESS = "operation_states transitions operation_log"
_RESERVES = "fleets jobs prices"
_RISK = "critical_state permitted_risk"
_REPAIR = "repair_mean repair_sd repair_distribution"

STAGES = {
    "operation_log": _stage(
        _with_table("operation_log"),
        tables="operation_log operation_states",
        settings=f"{_TIMES} log_overlaps log_gap",
        results="estimated_transitions log_estimates observed_sojourns log_shares "
        "log_initial log_rules",
    ),
    "work_orders": _stage(
        _with_table("work_orders"),
        tables="work_orders components",
        settings=_TIMES,
        results="recorded cumulative_failures repair_fits repair_likelihood work_order_rules",
    ),
    "fits": _stage(
        has_life_records,
        tables=_SYSTEM,
        settings=f"{_TIMES} critical_state",
        results="fits fit_points fit_likelihood",
    ),
    "operation": _stage(
        has_operation,
        tables=_PROCESS,
        settings="horizon",
        after="operation_log",
        results="operation sojourns transition_means",
    ),
    "conditional": _stage(
        has_system,
        tables=f"{_SYSTEM} scenarios",
        settings="permitted_risk horizon",
        after="fits",
        results="conditional conditional_curves",
    ),
    "unconditional": _stage(
        has_system,
        tables=f"{_SYSTEM} scenarios",
        settings="permitted_risk horizon",
        after="fits operation conditional",
        results="unconditional curves",
    ),
    "improvement": _stage(
        _system_and(_with_table("scenarios")),
        tables=_SYSTEM,
        settings="permitted_risk",
        after="fits operation unconditional",
        results="improvement",
    ),
    "availability": _stage(
        _system_and(_with_setting("repair_mean")),
        tables=f"{_SYSTEM} scenarios",
        settings=f"critical_state horizon mission_time {_REPAIR}",
        after="fits operation",
        results="availability availability_curves renewal_times renewal_time_curves renewal_counts",
    ),
    "fleets": _stage(
        _with_table("fleets"),
        tables=_RESERVES,
        settings="mission_time",
        results="fleet_options fleet_summary fleet_states fleet_limits",
    ),
    "jobs": _stage(
        _with_table("jobs"), tables=_RESERVES, results="job_options job_summary job_limits"
    ),
    "importance": _stage(
        has_system, tables=_SYSTEM, settings=_RISK, after="fits operation", results="importance"
    ),
    "upgrades": _stage(
        _system_and(_with_table("upgrades")),
        tables=f"{_SYSTEM} upgrades",
        settings=f"{_RISK} budget",
        after="fits operation",
        results="upgrade_plans",
    ),
    "overhaul": _stage(
        _system_and(_with_setting("planned_cost")),
        tables=f"{_SYSTEM} scenarios",
        settings="critical_state planned_cost failure_cost",
        after="fits operation",
        results="overhaul overhaul_curves",
    ),
    "best_operation": _stage(
        _system_and(
            lambda t: t.has_values("operation_states", "min_probability", "max_probability")
        ),
        tables=f"{_SYSTEM} {_PROCESS}",
        settings=_RISK,
        after="fits operation",
        results="best_operation best_operation_gain",
    ),
    "uncertainty": _stage(
        has_doubts,
        tables=f"{_SYSTEM} {_PROCESS} scenarios",
        settings=f"{_RISK} {_REPAIR} repair_error_factor samples seed",
        after="operation_log fits operation",
        results="uncertainty uncertainty_curves uncertainty_ranking",
    ),
    "switching": _stage(
        has_process,
        tables=f"{_SYSTEM} {_PROCESS} scenarios",
        settings=f"{_RISK} seed",
        after="operation_log fits operation",
        results="switching switching_curves state_probabilities",
    ),
    "headline": _stage(
        has_system,
        tables=_SYSTEM,
        settings="critical_state",
        after="fits operation unconditional availability",
        results="headline",
    ),
    "limits": _stage(
        _with_setting("min_risk_time", "min_availability"),
        tables="",
        settings="critical_state min_risk_time min_availability",
        after="unconditional availability fleets",
        results="limits",
    ),
}
