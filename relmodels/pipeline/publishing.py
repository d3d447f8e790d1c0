"""The steps that make the reports, and keep the history."""

import json

from relmodels.pipeline import differences, history
from relmodels.pipeline.plan import Plan, read_text
from relmodels.report.changes import Difference, changes_html
from relmodels.report.pdf import to_pdf
from relmodels.storage import write_file, write_table


def report(plan: Plan) -> None:
    from relmodels.report.document import build_report

    made = build_report(plan.results, plan.files.name, plan.look)
    for stale in (plan.results / "plots").glob("*.svg"):
        stale.unlink()
    for name, picture in made.plots.items():
        write_file(plan.results / f"plots/{name}.svg", picture)
    write_file(plan.results / "report.html", made.html)
    write_file(plan.results / ".state/summary.json", json.dumps(made.summary))


def pdf(plan: Plan) -> None:
    folder = plan.results
    write_file(folder / "report.pdf", to_pdf(read_text(folder / "report.html")))
    history.keep(folder, plan.files.contents, json.loads(read_text(folder / ".state/summary.json")))
    runs = history.runs(folder)
    found = differences.between(*runs[-2:]) if len(runs) > 1 else []
    page = changes_html([run.record for run in runs], found, plan.look)
    write_table(folder / "changes.csv", Difference._fields, found)
    write_file(folder / "changes.html", page)
    write_file(folder / "changes.pdf", to_pdf(page))
