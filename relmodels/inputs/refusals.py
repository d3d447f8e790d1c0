"""What a stage would refuse, found without computing it, so that `check` can say it first."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from relmodels.errors import ModelError
from relmodels.inputs.contents import has_system
from relmodels.inputs.reading.rows import Table
from relmodels.inputs.study import Study
from relmodels.models.decisions.upgrades import check_variants
from relmodels.models.estimation.fitting import Fit
from relmodels.models.structure.builder import check_system
from relmodels.models.structure.system import LawKey
from relmodels.models.uncertainty.propagation import check_size


@contextmanager
def _blaming(table: Table, lead: str = "") -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        rows = (row.number for row in table if error.block and row["block"] == error.block)
        number = next(rows, None)
        table.report("error", f"{lead}{error}", "", number, "block" if number else None)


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


def check_computable(study: Study, fits: Mapping[LawKey, Fit]) -> None:
    """For a study whose tables are sound."""
    tables = study.tables
    if not has_system(tables):
        return
    system = study.system({key: found.law for key, found in fits.items()})
    with _blaming(tables["structure"]):
        check_system(system)
    if tables["structure"].errors:
        return
    for name, changes in study.scenarios.items():
        with _blaming(tables["scenarios"], f"with {name}, "):
            check_system(system.changed(changes))
    if "upgrades" in tables:
        with _blaming(tables["upgrades"]):
            check_variants(system, study.critical_state, study.upgrades)
    if tables["operation_states"].rows:
        _check_bounds(study)
    doubted = {
        row["component"]
        for key, row in study.components.rows.items()
        if key[1] == study.critical_state and (row["error_factor"] or 1) > 1
    }
    ways = sum((row["error_factor"] or 1) > 1 for row in tables["transitions"])
    if "operation_log" in tables:
        ways = 2 * len(study.sound(study.visits).sojourns)
    with _blaming(tables["settings"]):
        check_size(len(doubted) + 3 * len(fits) + ways + 1, tables.setting("samples"))
