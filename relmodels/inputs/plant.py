"""The plant: a pure function of a study's tables and of what was fitted to its records."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from relmodels.inputs.study import Study
from relmodels.inputs.tables.plant.start import RecordedAges
from relmodels.inputs.tables.system.operation import ONLY_STATE, state_names
from relmodels.models.lifetimes.distributions import Distribution
from relmodels.models.numerics import Array
from relmodels.models.operation.process import Process
from relmodels.models.plant.description import Money, Plant
from relmodels.models.structure.system import DistributionKey
from relmodels.units import conversion


class Fitted(NamedTuple):
    """What the records give, where the tables leave it to them."""

    lives: Mapping[DistributionKey, Distribution]
    repairs: Mapping[str, Distribution]
    process: Process | None = None
    initial: Array | None = None
    ages: RecordedAges = {}


def _by_state(study: Study, name: str) -> dict[str, float]:
    """The demand or the supply: an operation state's own, or else the setting."""
    general = study.tables.setting(name)
    by_state = {} if general is None else dict.fromkeys(study.tops or {}, general)
    for row in study.tables["operation_states"]:
        if row[name] is not None:
            by_state[row["operation_state"]] = study.tables.per_time(row, name)
    return by_state


def shares_of(study: Study, process: Process | None) -> dict[str, float]:
    """Each operation state's long-run share of time; equal ones until a log has been fitted."""
    if process:
        return dict(zip(process.states, process.limits.tolist(), strict=True))
    stated = study.sound(study.state_table).probability
    names = state_names(study.tables).all() or [ONLY_STATE]
    if stated is None:
        return dict.fromkeys(names, 1 / len(names))
    return dict(zip(names, stated.tolist(), strict=True))


def plant_of(study: Study, fitted: Fitted) -> Plant:
    tables, support = study.tables, study.support
    process = study.sound(study.stated_process)[0] if "transitions" in tables else fitted.process
    initial = study.sound(study.state_table).initial
    year = conversion("year", tables.unit)
    buffers, profile = study.buffers, study.demand_profile
    return Plant(
        system=study.system(fitted.lives, fitted.ages),
        level=study.critical_state,
        shares=shares_of(study, process),
        process=process,
        initial=(fitted.initial if initial is None else initial) if process else None,
        maintenance=support.with_repairs(fitted.repairs),
        crews=support.crews,
        spares=support.spares,
        tasks=support.tasks,
        renovation=study.repair,
        ageing_while_down=tables.setting("ageing_while_down"),
        demands=_by_state(study, "demand"),
        supplies=_by_state(study, "supply"),
        money=Money(
            tables.setting("downtime_cost"),
            tables.setting("lost_output_cost"),
            math.log1p(tables.setting("discount_rate")) / (year or 1),
        ),
        horizon=tables.setting("horizon"),
        year=year,
        types=study.register.type_of,
        shutdowns=study.shutdowns,
        demand_profile=profile,
        buffers=buffers,
        years=study.clock.years(tables.setting("horizon")),
    )


def with_any_state(plant: Plant) -> Plant:
    """For checks: any operation state may be entered, whatever a log will show."""
    tops = plant.system.tops
    return replace(plant, shares=dict.fromkeys(tops, 1 / len(tops)), process=None)
