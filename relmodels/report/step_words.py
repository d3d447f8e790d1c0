"""One change of a plan, in words."""

from typing import Any

from relmodels.report.study_results import StudyResults
from relmodels.report.wording import in_one_unit, with_mode


def variable_name(results: StudyResults, row: dict[str, Any]) -> str:
    """The name of a row's task, or else of its crew, stock, buffer, shutdown or upgrade."""
    if row["task_kind"]:
        return f"{row['task_kind']} {with_mode(row['component'], row['failure_mode'])}"
    return results.labels.subject(results.labels.name(row["subject"]))


def amount(results: StudyResults, kind: str, value: float) -> str:
    if kind == "interval":
        return results.time(value)
    return results.output(value) if kind == "buffer" else f"{value:.0f}"


def step_text(results: StudyResults, row: dict[str, Any], advised: float) -> str:
    name, kind = variable_name(results, row), row["kind"]
    if kind == "upgrade":
        return f"buy {name}"
    if kind == "operation":
        return "change the shares of time"
    new, old = in_one_unit([amount(results, kind, value) for value in (advised, row["today"])])
    if kind == "interval":
        verb = "" if row["task_kind"] else "hold "
        return f"{verb}{name} every {new} (now {old})"
    verb = "raise" if advised > row["today"] else "cut"
    what = {"crew": "the crew", "buffer": "the size of", "spare": "the stock of"}[kind]
    return f"{verb} {what} {name} from {old} to {new}"
