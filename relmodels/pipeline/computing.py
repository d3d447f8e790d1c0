"""The steps that turn a study's tables into result tables."""

import os
import shutil
from functools import cache, partial
from importlib import import_module
from pathlib import Path

from relmodels.inputs.checking import checked, understood
from relmodels.inputs.reading.problems import Problem
from relmodels.inputs.study_tables import Tables
from relmodels.pipeline.plan import StudyPlan, code_digest
from relmodels.pipeline.stored_runs import stored
from relmodels.result_tables import RESULT_TABLES, Rows, read_rows
from relmodels.stages.catalog import STAGES
from relmodels.stages.context import Context
from relmodels.storage import write_table

_KEPT_SIMULATIONS = 3000


def _simulations(plan: StudyPlan) -> Path:
    """Another version of the code gets a folder of its own."""
    return plan.results / ".state/simulations" / code_digest(with_report=False)[:16]


def _forget_old_simulations(plan: StudyPlan) -> None:
    folder = _simulations(plan)
    for other in folder.parent.glob("*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    for path in sorted(folder.glob("*.npz"), key=os.path.getmtime)[:-_KEPT_SIMULATIONS]:
        path.unlink(missing_ok=True)


def check(plan: StudyPlan) -> list[Problem]:
    """Writes the inputs as they were understood, and drops results whose tables are gone."""
    tables = checked(plan.files)
    tables.stop_on_errors()
    shutil.rmtree(plan.results / "inputs", ignore_errors=True)
    for name in plan.files.feeds:
        write_table(plan.results / f"inputs/{name}.csv", *understood(tables, name))
    for path in plan.leftovers():
        path.unlink(missing_ok=True)
    _forget_old_simulations(plan)
    notes = {(p.severity, p.cause) for p in tables.problems if p.severity != "reading"}
    write_table(plan.results / "tables/notes.csv", RESULT_TABLES["notes"].columns, sorted(notes))
    left_out = ((p.file, p.row, p.column, p.cause) for p in tables.problems if p.left_out)
    write_table(plan.results / "tables/left_out.csv", RESULT_TABLES["left_out"].columns, left_out)
    return tables.problems


def context_of(plan: StudyPlan, name: str) -> Context:
    """What the stage may read. The stages before it must have been computed."""
    stage = STAGES[name]

    @cache
    def result(table: str) -> Rows:
        if table not in stage.reads:
            raise LookupError(f"the stage reads '{table}' without declaring it")
        [maker] = [earlier for earlier in stage.after if table in STAGES[earlier].results]
        return read_rows(plan.results / f"tables/{table}.csv") if maker in plan.stages else []

    # Whether an earlier stage's table is there shows in its digest, and so in this one's.
    known = {table for earlier in stage.ancestors for table in STAGES[earlier].tables}
    tables = Tables(plan.files, {*stage.tables, *stage.settings}, known)
    return Context(tables, result, partial(stored, _simulations(plan)))


def compute_stages_before(plan: StudyPlan, name: str) -> None:
    for earlier in plan.stages:
        if earlier in STAGES[name].ancestors:
            compute(plan, earlier)


def plant_context(plan: StudyPlan) -> Context:
    """With the plants of all scenarios, of which nothing has been simulated."""
    check(plan)
    compute_stages_before(plan, "baseline")
    return context_of(plan, "plant")


def simulate_case(plan: StudyPlan, step: str) -> None:
    import_module("relmodels.stages.plant.plant").simulate_case(
        context_of(plan, "plant"), plan.cases.index(step)
    )


def compute(plan: StudyPlan, name: str) -> None:
    stage, context = STAGES[name], context_of(plan, name)
    results = import_module(f"relmodels.stages.{stage.topic}.{name}").run(context)
    context.tables.stop_on_errors()
    for table in stage.results:
        columns, rows = RESULT_TABLES[table].columns, results.get(table, [])
        more = [
            name
            for name in dict.fromkeys(n for row in rows[:50] for n in row)
            if name not in columns
        ]
        assert not more or table == "support_plans", f"undeclared columns in {table}: {more}"
        columns = [*columns, *more]
        write_table(
            plan.results / f"tables/{table}.csv", columns, (map(r.get, columns) for r in rows)
        )
