"""Which period the headline figures are for, and what the other one would say."""

from relmodels.report import headline
from relmodels.report.study_results import BASELINE, StudyResults, first, rows
from relmodels.report.wording import capitalised, missing

_MAX_FIGURES = 2
# In the order in which they are told.
_QUANTITIES = ("production_availability", "availability", "cost_rate", "stop_rate")
_VERDICTS = {
    "met": "its target is met",
    "not_met": "its target is not met",
    "too_close": "its target is too close to call",
    "unknown": "its target is in doubt",
}


def statement(results: StudyResults) -> str:
    """Name the period for page one. Empty if no figure there has one."""
    row = headline.figure(results, "availability")
    if not row or missing(row["value"]):
        return ""
    return f"Availability and rates are means {headline.period_words(results, row['period'])}"


def _other_verdict(results: StudyResults, quantity: str) -> str:
    """Give the other period's verdict, if it is not the leading one's."""
    limit = first(results["limits"], limit=f"min_{quantity}", subject="")
    return limit["other_verdict"] if limit and limit["other_verdict"] != limit["verdict"] else ""


def _clause(results: StudyResults, row: headline.Figure) -> str:
    quantity = row["quantity"]
    name = "rate of stops" if quantity == "stop_rate" else headline.QUANTITIES[quantity].lower()
    value = headline.rounded(results, quantity, row["value"], row["low"], row["high"])
    if row["method"] == "approximate":
        value = headline.text(results, row)
    if said := _other_verdict(results, quantity):
        return f"the {name} is {value}, and {_VERDICTS[said]}"
    return (
        f"the {name} is {value}, not {headline.text(results, headline.figure(results, quantity))}"
    )


def other_period(results: StudyResults) -> str:
    """Tell of the figures that the other period changes, and first of those with a new verdict."""
    others = [
        row
        for quantity in _QUANTITIES
        for row in rows(results["headline"], scenario=BASELINE, quantity=quantity, leading=False)
        if row["period_matters"] or _other_verdict(results, quantity)
    ]
    if not others:
        return ""
    others.sort(key=lambda row: not _other_verdict(results, row["quantity"]))
    clauses = "; ".join(_clause(results, row) for row in others[:_MAX_FIGURES])
    return f"{capitalised(headline.period_words(results, others[0]['period']))} {clauses}."


def scaling(results: StudyResults) -> str:
    """Warn of amounts for a year that come from a shorter horizon."""
    if not rows(results["headline"], scenario=BASELINE, leading=True, scaled_up=True):
        return ""
    return f"Amounts a year are scaled up from a horizon of {results.setting_time('horizon')}."
