"""Checks a whole study without computing anything, and finds all its problems at once."""

from relmodels.inputs.contents import (
    has_life_records,
    has_operation,
    has_process,
    has_register,
    has_system,
)
from relmodels.inputs.defaults import note_defaults
from relmodels.inputs.matching.files import StudyFiles
from relmodels.inputs.near_names import check_near_names
from relmodels.inputs.omissions import omissions
from relmodels.inputs.reading.cells import plain_text
from relmodels.inputs.reading.problems import Problem, merged
from relmodels.inputs.refusals import check_computable
from relmodels.inputs.schema.settings import SETTINGS
from relmodels.inputs.schema.tables import TABLES
from relmodels.inputs.study import Study
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.system.components import outlasting_states
from relmodels.inputs.unit_checks import check_units
from relmodels.models.estimation.fitting import Fit
from relmodels.models.structure.system import DistributionKey

_NEED_A_SYSTEM = (
    "repair_mean",
    "repair_max",
    "planned_cost",
    "min_risk_time",
    "min_production_availability",
    "demand",
    "supply",
    "downtime_cost",
    "objective",
)
_OF_A_SYSTEM = (
    "scenarios",
    "upgrades",
    "common_causes",
    "tasks",
    "crews",
    "spares",
    "shutdowns",
    "demand_profile",
    "buffers",
)


def checked(files: StudyFiles) -> Tables:
    """The tables, with `problems` complete."""
    tables = Tables(files)
    study = Study(tables)
    _ = tables.unit, [tables.setting(name) for name in SETTINGS]
    # Long records come first, since their readers may have parsed them already.
    _ = study.service_records, study.visits if "operation_log" in tables else None
    _ = study.today
    _ = [tables[name] for name in TABLES]
    tables.problems += omissions(files)
    check_units(tables)
    _ = study.repair
    if has_system(tables) or any(name in tables for name in _OF_A_SYSTEM):
        if "failure_modes" not in tables:
            tables.require("components", "List each kind of component and its distribution there.")
        _ = study.tops, study.scenarios, study.critical_state, study.support, study.causes
        _ = study.buffers, study.demand_profile, study.clock.start
        if has_process(tables):
            tables.require("operation_states", "List the states there, each with its system.")
    if has_operation(tables):
        _ = study.state_table
    for name, part in (
        ("upgrades", "upgrades"),
        ("transitions", "stated_process"),
        ("fleets", "fleets"),
        ("jobs", "jobs"),
    ):
        if name in tables:
            getattr(study, part)
    fits = _fits(study)
    _check_settings(tables)
    _check_state_names(study)
    if not (
        has_operation(tables) or has_life_records(tables) or {"fleets", "jobs"} & files.feeds.keys()
    ):
        if not files.faulty:
            remedy = "Add components.csv, transitions.csv, fleets.csv, jobs.csv or records."
            tables.problems.append(Problem("error", files.label, "nothing to analyse", remedy))
    elif "prices" in tables and "fleets" not in tables and "jobs" not in tables:
        tables["prices"].report("error", "there is no fleet or job to price", "Add one.")
    if not tables.error_text():
        check_near_names(tables)
    if not tables.error_text():
        check_computable(study, fits)
    if not tables.error_text():
        note_defaults(study)
    tables.problems[:] = merged(sorted(tables.problems, key=lambda p: (p.file, p.row or 0)))
    return tables


def _fits(study: Study) -> dict[DistributionKey, Fit]:
    """The distributions that components.csv asks for. With them known, the states' curves are
    compared."""
    if not has_register(study.tables) and not has_life_records(study.tables):
        return {}
    requests = study.fit_requests.items()
    fits = {key: fit for key, asked in requests if asked.row and (fit := asked.chosen())}
    distributions = study.components.stated | {key: fit.distribution for key, fit in fits.items()}
    for key, cause in outlasting_states(distributions):
        study.components.rows[key].report("warning", "reliability_state", cause, "Check both rows.")
    return fits


def _check_settings(tables: Tables) -> None:
    rows = {name: tables.setting_row(name) for name in SETTINGS if tables.is_set(name)}
    needs = [
        ("planned_cost", "failure_cost" in rows, "failure_cost"),
        ("failure_cost", "planned_cost" in rows, "planned_cost"),
        ("repair_error_factor", "repair_mean" in rows or "repair_max" in rows, "repair_mean"),
        ("min_availability", has_system(tables) or "fleets" in tables, "repair_mean or a fleet"),
        *((name, has_system(tables), "components and a structure") for name in _NEED_A_SYSTEM),
    ]
    for name, present, needed in needs:
        if name in rows and not present and not tables.files.faulty:
            rows[name].error("setting", f"{name} needs {needed}", "Add that, or remove this row.")


def _check_state_names(study: Study) -> None:
    table = study.tables["reliability_states"]
    table.refuse_duplicates()
    for row in table if "components" in study.tables else ():
        levels = study.components.levels
        if (
            row.sound
            and row["reliability_state"] > levels
            and not study.tables["components"].errors
        ):
            row.error("reliability_state", "no component has this state", f"Write 0 to {levels}.")


def understood(tables: Tables, name: str) -> tuple[list[str], list[list[str]]]:
    """A checked table in one spelling: equal values give equal text, however they were saved."""
    table = tables[name]
    used = {column for row in table for column, value in row.values.items() if value is not None}
    header = [
        column for column, spec in table.schema.columns.items() if column in used or spec.required
    ]
    return header, [[plain_text(row.values.get(column)) for column in header] for row in table]
