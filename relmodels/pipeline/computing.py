"""The steps that turn a study's tables into result tables."""

import shutil
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from pathlib import Path

from relmodels.inputs.checking import checked, understood
from relmodels.inputs.reading.problems import Problem
from relmodels.inputs.study_tables import Tables
from relmodels.pipeline.plan import StudyPlan, code_digest
from relmodels.pipeline.stored_runs import stored, trim
from relmodels.result_tables import RESULT_TABLES, Results, Rows, read_rows
from relmodels.stages.catalog import STAGE_OF, STAGES
from relmodels.stages.context import Context
from relmodels.storage import write_table


def _simulations(plan: StudyPlan) -> Path:
    """Another version of the code gets a folder of its own."""
    return plan.results / ".state/simulations" / code_digest(with_report=False)[:16]


def trim_simulations(plan: StudyPlan) -> None:
    """Delete the simulations of other versions of the code, and keep the rest within their cap."""
    folder = _simulations(plan)
    for other in folder.parent.glob("*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    trim(folder)


def check(plan: StudyPlan) -> list[Problem]:
    """Writes the inputs as they were understood, and drops results whose tables are gone."""
    tables = checked(plan.files)
    tables.stop_on_errors()
    shutil.rmtree(plan.results / "inputs", ignore_errors=True)
    for name in plan.files.feeds:
        write_table(plan.results / f"inputs/{name}.csv", *understood(tables, name))
    for path in plan.leftovers():
        path.unlink(missing_ok=True)
    notes = {(p.severity, p.cause) for p in tables.problems if p.severity != "reading"}
    write_table(plan.results / "tables/notes.csv", RESULT_TABLES["notes"].columns, sorted(notes))
    left_out = (
        (p.file, p.row, p.column, p.cause, p.is_omission, p.remedy)
        for p in tables.problems
        if p.left_out
    )
    write_table(plan.results / "tables/left_out.csv", RESULT_TABLES["left_out"].columns, left_out)
    return tables.problems


def table_path(plan: StudyPlan, table: str) -> Path:
    return plan.results / f"tables/{table}.csv"


def context_of(plan: StudyPlan, name: str, earlier: Callable[[str], Rows]) -> Context:
    """What the stage may read. `earlier` gives the rows of a table that an earlier stage makes."""
    stage = STAGES[name]

    @cache
    def result(table: str) -> Rows:
        if table not in stage.reads:
            raise LookupError(f"the stage reads '{table}' without declaring it")
        return earlier(table) if STAGE_OF[table] in plan.stages else []

    # Whether an earlier stage's table is there shows in its digest, and so in this one's.
    known = {table for ancestor in stage.ancestors for table in STAGES[ancestor].tables}
    tables = Tables(plan.files, {*stage.tables, *stage.settings}, known)
    return Context(tables, result, partial(stored, _simulations(plan)), plan.is_read_whole)


class StageRun:
    """A stage that has run. Those of its tables that are on demand are computed as they are
    written."""

    def __init__(self, plan: StudyPlan, name: str, earlier: Callable[[str], Rows]) -> None:
        self._plan = plan
        self._context = context_of(plan, name, earlier)
        module = import_module(f"relmodels.stages.{STAGES[name].topic}.{name}")
        self._results: Results = module.run(self._context)

    def write(self, table: str) -> None:
        # `get` would take a KeyError within a computation for a missing table.
        rows = self._results[table] if table in self._results else []  # noqa: SIM401
        self._context.tables.stop_on_errors()
        declared = RESULT_TABLES[table].columns
        written = dict.fromkeys(name for row in rows[:50] for name in row)
        more = [name for name in written if name not in declared]
        assert not more or table == "support_plans", f"undeclared columns in {table}: {more}"
        columns = [*declared, *more]
        write_table(table_path(self._plan, table), columns, (map(row.get, columns) for row in rows))


def _written_rows(plan: StudyPlan, table: str) -> Rows:
    return read_rows(table_path(plan, table))


def simulate_case(plan: StudyPlan, step: str) -> None:
    context = context_of(plan, "plant", partial(_written_rows, plan))
    import_module("relmodels.stages.plant.plant").simulate_case(context, plan.cases.index(step))


def compute(plan: StudyPlan, name: str) -> None:
    """Writes all of the stage's tables. The stages before it must have written theirs."""
    if not STAGES[name].results:  # It only names some tables of an earlier stage.
        return
    run = StageRun(plan, name, partial(_written_rows, plan))
    for table in STAGES[name].results:
        run.write(table)
