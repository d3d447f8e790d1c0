"""Checks each case's tables like any others, and reports at the case's own row."""

import contextlib
from dataclasses import fields
from functools import partial

from relmodels.errors import InputError
from relmodels.inputs.age_checks import check_ages
from relmodels.inputs.cases.edits import Edit
from relmodels.inputs.cases.plants import Plants
from relmodels.inputs.cases.scenarios import Case
from relmodels.inputs.plant import Fitted, plant_of, with_any_state
from relmodels.inputs.plant_checks import check_plant, check_size_of, reported_at
from relmodels.inputs.reading.problems import Problem
from relmodels.inputs.study import Study
from relmodels.inputs.unit_checks import refuse_mixed_percentages
from relmodels.models.plant.description import Plant
from relmodels.models.structure.failure_modes import spoken_key

# A changed cell in one of these is a change, without a look at the plant.
_TAKEN_AS_CHANGED = ("structure", "transitions", "demand_profile")
_READ_ALOUD = ("hours", "first", "start")  # A note says how these were understood.
_HELD_IN_A_FIT = ("shape", "failure_free_time")
_OF_THE_RANGES = ("error_factor", "repair_error_factor")  # No plant shows these.


def _refuse_other_fits(study: Study, edited: Study) -> None:
    """Fits are made once, for all cases."""
    lives, before = edited.components, study.components
    others = [
        key[0]
        for key, family in lives.to_fit.items()
        if before.to_fit.get(key) != family
        or any(before.rows[key][held] != lives.rows[key][held] for held in _HELD_IN_A_FIT)
    ]
    repairs = {source: family for source, (family, _) in study.support.to_fit.items()}
    others += [s for s, (family, _) in edited.support.to_fit.items() if repairs.get(s) != family]
    if others:
        cause = f"'{spoken_key(others[0])}' would need another fit than the baseline's"
        remedy = "Give all its parameters, or a factor on its mean."
        edited.tables["components"].report("error", cause, remedy)


def _problems(plants: Plants, edits: tuple[Edit, ...]) -> list[Problem]:
    study = plants.study
    edited = study.edited(edits)
    with contextlib.suppress(InputError):
        _ = edited.tops, edited.critical_state, edited.support, edited.causes, edited.buffers
        _ = edited.repair, edited.state_table, edited.demand_profile
        refuse_mixed_percentages(edited.tables)
        edited.tables.stop_on_errors()
        _refuse_other_fits(study, edited)
        plant = plants.edited(edits)
        check_ages(edited.register, plant.system)
        check_plant(edited, with_any_state(plant))
    return edited.tables.problems


def _errors(problems: list[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def _check_edits(plants: Plants, name: str, edits: tuple[Edit, ...]) -> None:
    problems = _problems(plants, edits)
    if not all(edit.row.sound for edit in edits):
        return
    if errors := _errors(problems):
        causes = ((e, [p.cause for p in _errors(_problems(plants, (e,)))]) for e in edits)
        edit = next((edit for edit, alone in causes if errors[0].cause in alone), edits[-1])
        where = f"{errors[0].file.rpartition('/')[2]} has a mistake"
        edit.row.error("value", f"with this change {where}: {errors[0].cause}", errors[0].remedy)
    known = {problem.cause for problem in plants.study.tables.problems}
    for problem in problems if not errors else ():
        says_how_it_was_read = problem.severity == "assumption" and problem.column in _READ_ALOUD
        if (problem.severity == "warning" or says_how_it_was_read) and problem.cause not in known:
            cause = f"with {name}, {problem.cause}"
            edits[0].row.report(problem.severity, None, cause, problem.remedy)


def _description(plant: Plant) -> list[object]:
    """All that can bear on its figures, but for the structure and the operation process."""
    skipped = (
        "system",
        "process",
        "demand_profile",
        "demands",
        "default_demands",
        "types",
        "maintenance",
    )
    described: list[object] = [
        getattr(plant, f.name) for f in fields(plant) if f.name not in skipped
    ]
    states = list(plant.system.tops)
    described += [plant.demand_in(state) for state in states if plant.has_output]
    described += [plant.system.causes, [top.name for top in plant.system.tops.values()]]
    for mode in plant.modes.values():
        levels = plant.system.reliability_states
        described += [plant.new_life(mode, state, level) for state in states for level in levels]
        described.append(plant.starts_of(mode))
        described += [mode.failure._replace(life=""), mode.maintenance._replace(repair_source="")]
    described += [
        plant.maintenance_of(name)._replace(repair_source="") for name in plant.components
    ]
    return list(map(repr, described))


def _changes_nothing(study: Study, case: Case, baseline: Plant, changed: Plant) -> bool:
    if any(one.kind != "rate_factor" or one.value != 1 or one.renews for one in case.alterations):
        return False
    cells = study.edited(case.edits).effect.cells
    moved = [cell for cell in cells if cell.before != cell.after]
    if any(cell.table in _TAKEN_AS_CHANGED or cell.column in _OF_THE_RANGES for cell in moved):
        return False
    return not case.edits or _description(changed) == _description(baseline)


def _say_what_is_bought_new(study: Study, plants: Plants) -> None:
    """Where an upgrade gives an aged item another life, it matters whether that item is new."""
    today = plants.baseline
    aged = [
        mode
        for mode in today.modes.values()
        if mode.failure.life in today.system.ageing_lives
        if any(start.is_aged for start in today.starts_of(mode))
    ]
    rows = {row["upgrade"]: row for row in study.tables["upgrades"]}
    for upgrade in study.upgrades if aged else ():
        row = rows[upgrade.name]
        if not upgrade.changes_a_life or row["renews"] is not None:
            continue
        changed = plants.of(upgrade.case)
        if any(changed.starts_of(mode) != today.starts_of(mode) for mode in aged):
            cause = f"the upgrade '{upgrade.name}' is taken to put new items in place of today's"
            row.report("assumption", "renews", cause, "If they keep their age, set renews to no.")
        elif not upgrade.case.renews:
            cause = f"the items are taken to keep their age with the upgrade '{upgrade.name}'"
            row.report("assumption", "renews", cause, "If it brings new ones, set renews to yes.")


def _warn_of_short_lives(study: Study, year: float | None) -> None:
    """A life in years without its unit is read in the study's own."""
    rows = {row["upgrade"]: row for row in study.tables["upgrades"]}
    for upgrade in study.upgrades:
        if year and upgrade.life and upgrade.life < year / 12:
            cause = f"the upgrade '{upgrade.name}' lasts under a month, and is then bought again"
            rows[upgrade.name].report("warning", "life", cause, "Write its unit, as in '5 years'.")


def check_cases(study: Study, fitted: Fitted) -> None:
    """For a study whose own tables are sound."""
    tables = study.tables
    plants = Plants(study, partial(plant_of, fitted=fitted))
    cases = [("scenario", name, case) for name, case in study.scenarios.items()]
    cases += [("upgrade", upgrade.name, upgrade.case) for upgrade in study.upgrades]
    for _, name, case in cases:
        if case.edits:
            _check_edits(plants, name, case.edits)
    for kind, name, case in cases if not tables.error_text() else ():
        table = tables[f"{kind}s"]
        with reported_at(table, f"with {name}, "):
            changed = plants.of(case)
            if kind == "scenario":
                check_size_of(with_any_state(changed))
            if _changes_nothing(study, case, plants.baseline, changed):
                row = next(row for row in table if row[kind] == name)
                cause = f"the {kind} '{name}' changes nothing"
                row.report("warning", "value", cause, "Check its target and its value.")
    if not tables.error_text():
        _say_what_is_bought_new(study, plants)
        _warn_of_short_lives(study, plants.baseline.year)
