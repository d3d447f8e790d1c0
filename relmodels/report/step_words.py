"""One change of a plan, in words."""

import math
from typing import Any

from relmodels.report.study_results import StudyResults, rows
from relmodels.report.wording import in_one_unit, joined, missing, percent, with_mode

_SAME_AGE = 0.05  # The cost is flat about the best age.


def variable_name(results: StudyResults, row: dict[str, Any]) -> str:
    """The name of a row's task, or else of its crew, stock, buffer, shutdown or upgrade."""
    if row["task_kind"]:
        return f"{row['task_kind']} {with_mode(row['component'], row['failure_mode'])}"
    return results.labels.subject(results.labels.name(row["subject"]))


def amount(results: StudyResults, kind: str, value: float) -> str:
    if kind == "interval":
        return results.time(value)
    return results.output(value) if kind == "buffer" else f"{value:.0f}"


def first_due(results: StudyResults, due: float | None, age: float) -> str:
    """When the first overhaul is due. It is empty for a system that starts new."""
    if due is None or missing(due) or due == age:
        return ""
    return f"in {results.time(due)}" if due else "now"


def _overhaul(results: StudyResults, row: dict[str, Any]) -> str:
    if missing(row["advised"]):
        return "overhaul the system"
    age = results.time(row["advised"])
    when = f"every {age}" if results.is_maintained else f"after {age} without a failure"
    due = first_due(results, row.get("first_due"), row["advised"])
    return f"overhaul {when}" + (f", the first time {due}" if due else "")


def interim_overhaul(results: StudyResults, row: dict[str, Any]) -> str:
    """A sentence for a step of the plan, if the later steps change its overhaul's age."""
    if missing(row["interim_age"]) or math.isclose(
        row["interim_age"], row["advised"], rel_tol=_SAME_AGE
    ):
        return ""
    interim = {"advised": row["interim_age"], "first_due": row["interim_first_due"]}
    return f"Without the later steps, {_overhaul(results, interim)}."


def _shares(results: StudyResults) -> str:
    moved = [row for row in rows(results["best_operation"]) if row["change"]]
    moved.sort(key=lambda row: -abs(row["change"]))
    shares = (f"{percent(row['best_probability'])} in {row['operation_state']}" for row in moved)
    return f"spend {joined(shares)}"


def step_text(results: StudyResults, row: dict[str, Any]) -> str:
    """Of a row of `plan.csv`, `options.csv` or `budgets.csv`."""
    name = variable_name(results, row)
    kind = row["kind"]
    if kind == "upgrade":
        return f"buy {name}"
    if kind == "operation":
        return _shares(results)
    if kind == "overhaul":
        return _overhaul(results, row)
    new, old = in_one_unit([amount(results, kind, row[column]) for column in ("advised", "today")])
    if kind == "interval":
        verb = "" if row["task_kind"] else "hold "
        return f"{verb}{name} every {new}" + (f" in place of every {old}" if new != old else "")
    what = {"crew": "the crew", "buffer": "the size of", "spare": "the stock of"}[kind]
    if row["advised"] == row["today"]:
        return f"change {what} {name}"
    verb = "raise" if row["advised"] > row["today"] else "cut"
    return f"{verb} {what} {name} from {old} to {new}"
