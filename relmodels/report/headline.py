"""The headline figures and the targets in words, with no more digits than they deserve."""

from typing import Any

from relmodels.report import wording
from relmodels.report.study_results import BASELINE, StudyResults, first, rows
from relmodels.report.wording import BEYOND, missing, percent

Figure = dict[str, Any]
QUANTITIES = {
    "risk_time": "Risk time",
    "mean": "Expected life",
    "availability": "Availability",
    "availability_excluding_planned": "Availability without planned stops",
    "production_availability": "Production availability",
    "output_rate": "Output",
    "cost_rate": "Cost",
    "stop_rate": "Stops",
    "mean_stop": "Mean length of a stop",
    "shortfall_share": "Time short of demand",
    "lost_output": "Output lost",
}
TIMES = ("risk_time", "mean", "mean_stop")
AVAILABILITIES = ("availability", "availability_excluding_planned", "production_availability")
# The availabilities that can have a target.
MAIN_AVAILABILITIES = ("availability", "production_availability")
QUANTITY_OF_LIMIT = {f"min_{quantity}": quantity for quantity in QUANTITIES}
_NEARLY_ALL = 1 - 1e-12
GAINED = {
    "availability": "downtime",
    "production_availability": "lost output",
    "cost_rate": "cost",
}


def title(results: StudyResults, quantity: str) -> str:
    if quantity == "mean" and results.is_maintained:
        return "Mean time to the first stop"
    if quantity == "stop_rate" and results.has_planned_stops:
        return "Stops, planned ones included"
    return QUANTITIES[quantity]


def risk_words(results: StudyResults) -> str:
    """Say what a maintained plant's risk is of. It never counts a planned stop."""
    has_plans = results.as_written("tasks") or results.as_written("shutdowns")
    return "risk of an unplanned stop" if has_plans else "risk of a stop"


def period_words(results: StudyResults, period: str) -> str:
    if period == "long_run":
        return "in the long run"
    return f"over the first {results.setting_time('horizon').removeprefix('1 ')}"


def shown(results: StudyResults, quantity: str, value: float, digits: int = 3) -> str:
    if missing(value):
        return wording.DASH
    if quantity in TIMES:
        return results.time(value, digits=digits)
    if quantity == "cost_rate":
        return results.money_rate(value, digits)
    if quantity in ("lost_output", "output_rate"):
        return results.output_rate(value, digits)
    if quantity == "stop_rate":
        amount, period = results.per_period(value)
        return wording.large(amount, digits, period)
    if value < _NEARLY_ALL:
        return percent(value, digits)
    # The arithmetic rounds the availability of a plant that hardly ever stops to 1.
    is_rounded = quantity == "production_availability" or (
        quantity in AVAILABILITIES and not results.never_stops
    )
    return percent(_NEARLY_ALL if is_rounded else 1.0, digits)


def required(results: StudyResults, quantity: str, value: float) -> str:
    """A target is typed, so 100 % is no rounding there."""
    return percent(value) if quantity in AVAILABILITIES else shown(results, quantity, value)


def spanned(
    results: StudyResults, quantity: str, low: float, high: float, like: float | None = None
) -> str:
    digits = 2 if high > 1.2 * low else 3
    if quantity in TIMES:
        if high > results.longest_time:
            return results.span(low, high)
        return wording.span(low, high, results.unit, digits, like)
    ends = wording.aligned([shown(results, quantity, end) for end in (low, high)])
    same_unit = ends[0].split()[1:] == ends[1].split()[1:]
    return wording.between(ends[0].split()[0] if same_unit else ends[0], ends[1])


def figure(results: StudyResults, quantity: str, scenario: str = BASELINE) -> Figure:
    """Its row of `headline.csv`; empty if the study has no such figure."""
    return first(results["headline"], scenario=scenario, quantity=quantity, leading=True)


def range_of(results: StudyResults, row: Figure) -> tuple[str, float, float] | None:
    """The range from the uncertainty of the inputs, or else the figure's own interval."""
    spread = first(results["uncertainty"], scenario=row["scenario"], quantity=row["quantity"])
    if missing(row["value"]):
        return None
    if spread and spread["p95"] - spread["p05"] > 1e-12 * spread["p50"]:
        return "90 % range", spread["p05"], spread["p95"]
    if missing(row["low"]):
        return None
    name = "95 % interval" if row["method"] == "simulated" else "Bounds"
    return name, row["low"], row["high"]


def rounded(results: StudyResults, quantity: str, value: float, low: float, high: float) -> str:
    # An availability near 100 % is read by what it lacks.
    lacking = quantity in AVAILABILITIES and value > 0.99
    most = results.output_digits if quantity == "output_rate" else 3
    digits = wording.supported_digits(1 - value if lacking else value, low, high, most)
    if lacking and high - low < (1 - value) / 2:
        digits += 1
    words = shown(results, quantity, value, digits)
    return wording.with_zeros(words) if high > low else words


def change(results: StudyResults, quantity: str, value: float, digits: int = 2) -> str:
    """With its sign. That of a share is in percentage points."""
    if quantity in AVAILABILITIES:
        return wording.points(value, digits)
    return wording.signed(shown(results, quantity, value, digits))


def text(results: StudyResults, row: Figure) -> str:
    if not row or missing(row["value"]):
        return BEYOND if row.get("caution") == "withheld" else wording.DASH
    if row["method"] == "approximate":
        return f"roughly {shown(results, row['quantity'], row['value'], 2)}"
    _, low, high = range_of(results, row) or ("", 0.0, 0.0)
    if row["quantity"] in MAIN_AVAILABILITIES:  # Few digits would hide a target that is close.
        low, high = row["low"], row["high"]
    return rounded(results, row["quantity"], row["value"], low, high)


def tracked_unit(results: StudyResults, quantity: str) -> str:
    """So that the history compares no figures in different units."""
    rates = {
        "cost_rate": f"{results.currency} per {results.unit}",
        "stop_rate": f"per {results.unit}",
    }
    return results.unit if quantity in TIMES else rates.get(quantity, "")


def main_quantities(results: StudyResults) -> list[str]:
    """What a manager asks first comes first."""
    order = ["risk_time", "mean", "availability", "cost_rate"]
    if results.is_maintained:
        order = ["availability", "production_availability", "cost_rate", "risk_time", "stop_rate"]
    return [quantity for quantity in order if figure(results, quantity)]


def gain_text(quantity: str, gain: float, digits: int = 2) -> str:
    """`gain` is the share by which a time grows, or by which downtime, loss or cost falls."""
    if gain == float("inf"):
        return "never reached"
    if missing(gain):
        return wording.DASH
    if quantity not in GAINED:
        return wording.gain(1 + gain, digits)
    if abs(gain) < 5e-4:
        return "no change"
    size = percent(abs(gain), digits)
    return (
        f"no {GAINED[quantity]}"
        if gain > 0.9995
        else f"{size} {'less' if gain > 0 else 'more'} {GAINED[quantity]}"
    )


def limit_lines(results: StudyResults) -> list[tuple[str, str]]:
    """Each verdict and its sentence. Targets that are not met come first."""
    lines = []
    for row in rows(results["limits"]):
        quantity = QUANTITY_OF_LIMIT[row["limit"]]
        what = "time to the permitted risk" if quantity in TIMES else QUANTITIES[quantity].lower()
        value, least = wording.in_one_unit(
            [shown(results, quantity, row["value"]), required(results, quantity, row["required"])]
        )
        said = f"is {value}"
        if row["verdict"] == "unknown":
            said = "could not be found"
            if results.omissions and not missing(row["value"]):
                said = f"is {value} without what could not be read"
            elif not missing(row["value"]):
                said = f"is roughly {value}, by an approximation that may be far off"
        elif row["verdict"] == "too_close":
            said = f"is {spanned(results, quantity, row['low'], row['high'])}"
        elif row["needs_switching"]:
            other = shown(results, quantity, row["never_switching"])
            said += f", but {other} if the operation states seldom change"
        whose = f" of {row['subject']}" if row["subject"] else ""
        lines.append(
            (row["verdict"], f"The {what}{whose} {said}; the least acceptable is {least}.")
        )
    return sorted(lines, key=lambda line: ["not_met", "unknown", "too_close", "met"].index(line[0]))
