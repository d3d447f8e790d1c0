"""Each scenario's and each upgrade's cells, before and after."""

from relmodels.result_tables import Results
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    study, rows = context.study, []
    upgrades = study.upgrades if "upgrades" in context.tables else []
    cases = [("scenario", name, case) for name, case in study.sound(study.scenarios).items()]
    for kind, name, case in cases + [("upgrade", u.name, u.variation) for u in upgrades]:
        cells = [cell._asdict() for cell in study.edited(case.edits).changed_cells]
        cells += [
            {"table": "structure", "subject": "/".join(change.target), "column": change.kind}
            | {"after": "" if change.kind == "load_sharing" else f"{change.value:g}"}
            for change in case.changes
        ]
        for cell in cells:
            cell["old_cell"], cell["new_cell"] = cell.pop("before", ""), cell.pop("after")
            rows.append({"kind": kind, "case": name} | cell)
    return {"case_cells": rows}
