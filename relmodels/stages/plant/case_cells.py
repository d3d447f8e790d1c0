"""Each scenario's and each upgrade's cells, before and after."""

from relmodels.result_tables import Results
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    study = context.study
    cases = [("scenario", name, case) for name, case in study.sound(study.scenarios).items()]
    cases += [("upgrade", upgrade.name, upgrade.case) for upgrade in study.upgrades]
    rows = []
    for kind, name, case in cases:
        cells = [cell._asdict() for cell in study.edited(case.edits).effect.cells]
        cells += [
            {"table": "structure", "subject": "/".join(one.target), "column": one.kind}
            | {"after": "" if one.kind == "load_sharing" else f"{one.value:g}"}
            for one in case.alterations
        ]
        for cell in cells:
            cell["old_cell"], cell["new_cell"] = cell.pop("before", ""), cell.pop("after")
            rows.append({"kind": kind, "case": name} | cell)
    return {"case_cells": rows}
