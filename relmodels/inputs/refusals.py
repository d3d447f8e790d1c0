"""What a stage would refuse, found without computing it, so that `check` can say it first."""

from collections.abc import Mapping

from relmodels.inputs.age_checks import check_ages
from relmodels.inputs.cases.checks import check_cases
from relmodels.inputs.cases.scenarios import BASELINE, Case
from relmodels.inputs.contents import has_system
from relmodels.inputs.plant import Fitted, plant_of, with_any_state
from relmodels.inputs.plant_checks import check_plant, reported_at
from relmodels.inputs.reading.problems import listed
from relmodels.inputs.recorded_ages import recorded_ages
from relmodels.inputs.study import Study
from relmodels.inputs.tables.records.pools import pool_of
from relmodels.models.estimation.fitting import Fit, best_repair_fits
from relmodels.models.estimation.life_data import LifeData
from relmodels.models.lifetimes.distributions import Distribution, Fixed, FixedLife
from relmodels.models.plant.description import Plant
from relmodels.models.structure.failure_modes import split_key, spoken_key
from relmodels.models.structure.nodes import Component, walk
from relmodels.models.structure.system import DistributionKey, System
from relmodels.models.uncertainty.propagation import check_size


def _check_bounds(study: Study) -> None:
    """No change of sojourn times gives a share to a state that the process does not return to."""
    bounds, table = study.state_table, study.tables["operation_states"]
    if "operation_log" in study.tables:
        visited = set(study.sound(study.visits).time_in_states())
    elif "transitions" in study.tables and study.stated_process:
        process = study.stated_process[0]
        visited = {process.states[index] for index in process.recurrent}
    else:
        return
    returns = [row["operation_state"] in visited for row in table]
    if bounds.least.sum() > bounds.least[returns].sum() or bounds.most[returns].sum() < 1 - 1e-9:
        cause = "the bounds can be met only with states that the process never returns to"
        table.report("error", cause, "Widen min_probability and max_probability.")


def _fitted_repairs(study: Study) -> dict[str, Distribution]:
    distributions: dict[str, Distribution] = {}
    for name, (family, row) in study.support.to_fit.items():
        record = study.service_records.get(name)
        data = record.repair_data if record else LifeData.from_records([])
        fits = [
            fit.distribution for fit in best_repair_fits(data) if family in ("best", fit.family)
        ]
        if family == "fixed" and (length := data.constant) is not None:
            fits = [Fixed(mean=length)]
        if fits:
            distributions[name] = fits[0]
        else:
            cause = (
                f"the {data.failures} recorded repair times of '{spoken_key(name)}' give no such "
                "distribution"
            )
            row.error(
                "repair_distribution", cause, "Give repair_mean, or add work orders with ends."
            )
    return distributions


def _warn_of_unnamed_assets(study: Study, plant: Plant) -> None:
    """The records may be of fewer machines than the plant has, or lack those that never failed."""
    for key, record in study.service_records.items():
        name, mode = split_key(key)
        pooled = [
            n for n in study.register.stands_for(name) if pool_of(study.register, n, mode) == name
        ]
        observed, installed = record.assets.total(), sum(plant.item_counts[n] for n in pooled)
        if observed < installed and not study.register.population(name):
            cause = (
                f"the plant has {installed:,} of '{name}', but the work orders are taken to be "
                f"of only {observed:,}"
            )
            if not any(fitted == key for fitted, _, _ in study.components.to_fit):
                cause += "; its life is typed, so the model's failure rate does not depend on that"
                study.tables["work_orders"].report("assumption", cause)
                continue
            cause += "; if the others never failed, the failure rate is too high"
            remedy = "Give the number that were observed as its population in components.csv."
            study.tables["work_orders"].report("warning", cause, remedy)


def _check_settings(study: Study, plant: Plant) -> None:
    tables = study.tables
    stops = plant.is_maintained or plant.renovation is not None
    needs = {
        "min_availability": (stops or "fleets" in tables, "repair_mean or a fleet"),
        "min_production_availability": (plant.has_output, "a capacity or a demand"),
        "lost_output_cost": (plant.has_output, "a capacity or a demand"),
        "downtime_cost": (stops, "repair_mean"),
        "discount_rate": (plant.year is not None, "a study that counts in time"),
        "objective": {
            "availability": (stops, "repair_mean"),
            "production": (plant.has_output, "a capacity or a demand"),
            "cost": (
                (plant.has_prices and stops) or tables.is_set("failure_cost"),
                "prices and repair_mean",
            ),
            "risk_time": (plant.can_break_down, "a failure that can stop the plant"),
        }.get(tables.setting("objective"), (True, "")),
    }
    for name, (present, needed) in needs.items():
        if tables.is_set(name) and not present:
            tables.setting_row(name).error(
                "setting", f"{name} needs {needed}", "Add that, or remove this row."
            )
    if tables.setting("method") == "mixture" and (plant.is_maintained or plant.has_output):
        cause = "the method is mixture, so page one leaves out component repair and capacities"
        tables.setting_row("method").report("warning", "value", cause, "Remove the setting.")


def _warn_of_idle_rate_factors(study: Study, system: System) -> None:
    """A factor on the hazard leaves a fixed life as it is, which few would expect."""
    fixed = {
        name
        for (name, _, _), distribution in system.distributions.items()
        if isinstance(distribution, FixedLife)
    }
    upgrades = {upgrade.name: upgrade.case for upgrade in study.upgrades}
    for table, cases in (("scenarios", study.scenarios), ("upgrades", upgrades)) if fixed else ():
        for name, case in cases.items():
            unmoved = [
                node.name
                for node in walk(*system.altered(case.alterations).tops.values())
                if isinstance(node, Component) and node.name in fixed and node.hazard_factor != 1
            ]
            if unmoved:
                cause = f"the rate_factor of '{name}' does not change the fixed life of "
                remedy = "Give the component another distribution."
                study.tables[table].report(
                    "warning", cause + listed(dict.fromkeys(unmoved)), remedy
                )


def _check_lives(study: Study, system: System) -> None:
    tables, simulated = study.tables, []
    for name, case in {BASELINE: Case(), **study.scenarios}.items():
        place = (
            (tables["structure"], "")
            if name == BASELINE
            else (tables["scenarios"], f"with {name}, ")
        )
        with reported_at(*place):
            if name == BASELINE or (case.alterations and not case.edits):
                simulated += system.altered(case.alterations).simulated_blocks(
                    system.reliability_states
                )
        if tables["structure"].errors:
            return
    if simulated:
        names = listed(name or "the system" for name in dict.fromkeys(simulated))
        cause = (
            f"no formula gives the life of {names}, so it is simulated in all tables, to about 1%"
        )
        tables["structure"].report("assumption", cause)


def check_computable(study: Study, fits: Mapping[DistributionKey, Fit]) -> None:
    """For a study whose tables are sound."""
    tables = study.tables
    if not has_system(tables):
        return
    lives = {key: fit.distribution for key, fit in fits.items()}
    system = study.system(lives, {})
    uncertain = {
        key[0] for key, row in study.components.rows.items() if (row["error_factor"] or 1) > 1
    }
    transitions = sum((row["error_factor"] or 1) > 1 for row in tables["transitions"])
    if "operation_log" in tables:
        transitions = 2 * len(study.sound(study.visits).sojourns)
    if tables["operation_states"].rows:
        _check_bounds(study)
    with reported_at(tables["settings"]):
        check_size(len(uncertain) + 3 * len(fits) + transitions + 1, tables.setting("samples"))
    check_ages(study.register, system)
    if tables.error_text():
        return
    _check_lives(study, system)
    _warn_of_idle_rate_factors(study, system)
    repairs = _fitted_repairs(study)
    if tables.error_text():
        return
    ages = recorded_ages(study) if tables.setting("start_from") == "records" else {}
    fitted = Fitted(lives, repairs, ages=ages)
    if not tables.error_text():
        plant = with_any_state(plant_of(study, fitted))
        _check_settings(study, plant)
        check_plant(study, plant)
        if ages:
            check_ages(study.register, plant.system)
        _warn_of_unnamed_assets(study, plant)
    if not tables.error_text():
        check_cases(study, fitted)
