"""What each stage reads and writes, as its rule in `workflow/rules/` declares it.

The rules are the one place for that. They are read here too, so that a study can be planned and
analysed without Snakemake. Caching follows from them, and a stage can read nothing else.
"""

import ast
import re
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

from relmodels.inputs import contents
from relmodels.inputs.study_tables import Tables
from relmodels.shipped_files import ROOT


@dataclass(frozen=True)
class Stage:
    """`reads` are results of other stages, and `after` those stages.

    `topic` names both the file of its rule and the package of its module.
    """

    topic: str
    applies: Callable[[Tables], bool]
    tables: tuple[str, ...]
    settings: tuple[str, ...]
    reads: tuple[str, ...]
    results: tuple[str, ...]

    @cached_property
    def after(self) -> list[str]:
        return [name for name, stage in STAGES.items() if {*stage.results} & {*self.reads}]

    @cached_property
    def ancestors(self) -> set[str]:
        return {*self.after}.union(*(STAGES[name].ancestors for name in self.after))


def _with_table(name: str) -> Callable[[Tables], bool]:
    return lambda tables: name in tables


def _system_and(condition: Callable[[Tables], bool]) -> Callable[[Tables], bool]:
    return lambda tables: contents.has_system(tables) and condition(tables)


def _with_setting(*names: str) -> Callable[[Tables], bool]:
    return lambda tables: any(map(tables.is_set, names))


_APPLIES: dict[str, Callable[[Tables], bool]] = {
    "operation_log": _with_table("operation_log"),
    "work_orders": _with_table("work_orders"),
    "fits": contents.has_life_records,
    "operation": contents.has_operation,
    "conditional": contents.has_system,
    "unconditional": contents.has_system,
    "improvement": _system_and(_with_table("scenarios")),
    "availability": _system_and(_with_setting("repair_mean", "repair_max")),
    "fleets": _with_table("fleets"),
    "jobs": _with_table("jobs"),
    "importance": contents.has_system,
    "upgrades": _system_and(_with_table("upgrades")),
    "search": _system_and(contents.has_decisions),
    "overhaul": _system_and(_with_setting("planned_cost")),
    "best_operation": _system_and(contents.has_bounds),
    "uncertainty": contents.has_uncertainties,
    "switching": contents.has_process,
    "start_ages": _system_and(contents.starts_from_records),
    "baseline": contents.follows_process,
    "plant": contents.follows_process,
    "case_cells": _system_and(lambda tables: "scenarios" in tables or "upgrades" in tables),
    "basis": _system_and(contents.has_maintenance),
    "sensitivity": _system_and(contents.has_maintenance),
    "buffer_sizes": _system_and(lambda tables: tables.has_values("buffers", "max_size")),
    "forecast": _system_and(contents.asks_for_forecast),
    "backtest": _with_table("work_orders"),
    "support": _system_and(contents.has_decision_variables),
    "advice": lambda tables: contents.has_system(tables) or "fleets" in tables or "jobs" in tables,
    "headline": contents.has_system,
    "limits": _with_setting("min_risk_time", "min_availability", "min_production_availability"),
}


_RULES = ROOT / "workflow/rules"
_GROUPS = runpy.run_path(str(_RULES / "groups.smk"))


def _words(rule: str, function: str) -> tuple[str, ...]:
    """The names in the rule's call of `function`, after the rule's own, with groups written out."""
    names = []
    for call in re.findall(rf"\b{function}\([^()]*\)", rule):
        parsed = ast.parse(call, mode="eval").body
        assert isinstance(parsed, ast.Call)
        for argument in parsed.args[1:]:
            text = (
                _GROUPS[argument.id]
                if isinstance(argument, ast.Name)
                else ast.literal_eval(argument)
            )
            names += [name.removesuffix(".csv") for name in text.split()]
    return tuple(names)


def _declared() -> dict[str, Stage]:
    """In an order in which they can run."""
    stages = {}
    for path in sorted(_RULES.glob("*.smk")):
        text = path.read_text(encoding="utf-8")
        for name, rule in re.findall(r"^rule (\w+):\n((?:(?: .*)?\n)+)", text, re.MULTILINE):
            if name in _APPLIES:
                stages[name] = Stage(
                    topic=path.stem,
                    applies=_APPLIES[name],
                    tables=_words(rule, "given"),
                    settings=_words(rule, "digest"),
                    reads=_words(rule, "made"),
                    results=tuple(re.findall(r"/tables/(\w+)\.csv", rule)),
                )
    makers = {table: name for name, stage in stages.items() for table in stage.results}
    graph = {name: [makers[table] for table in stages[name].reads] for name in _APPLIES}
    return {name: stages[name] for name in TopologicalSorter(graph).static_order()}


STAGES = _declared()
STAGE_OF = {table: name for name, stage in STAGES.items() for table in stage.results}
