"""The plan: its steps, its cash, what other budgets would buy, and what was left out."""

from itertools import groupby

from relmodels.report import headline, plan_words
from relmodels.report.drawing.plots import GREY, Plot
from relmodels.report.plan_words import Row
from relmodels.report.section import MAX_ROWS, Section
from relmodels.report.sections.plant.resources import late_task
from relmodels.report.sections.plant.what_if import cells_table
from relmodels.report.step_words import amount, step_text, variable_name
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import (
    aligned,
    between,
    capitalised,
    joined,
    missing,
    percent,
    plain,
    plural,
)
from relmodels.units import SECONDS

_REASONS = {
    "no_gain": "It gains nothing.",
    "within_error": "Its gain cannot be told from none.",
    "slight": "Its gain is slight.",
    "other_objective": "It saves money, which is not the objective.",
    "over_budget": "It exceeds the budget.",
    "beyond_limit": "It lies beyond the limit of the search.",
    "target": "A target's figure would suffer.",
    "unpriced": "It risks stops, which have no price.",
    "horizon_end": "Its gain rests on the end of the period.",
    "not_followed": "The method mixture leaves out all repairs.",
    "no_figure": "Its figure could not be found.",
    "search_ended": "It may pay, but the search had ended.",
}
_AIMS = {
    "cost_rate": "the greatest net present value",
    "availability": "the greatest availability",
    "production_availability": "the greatest output",
    "risk_time": "the longest risk time",
    "mean": "the longest expected life",
}


def _terms(results: StudyResults, summary: Row) -> list[str]:
    aim = _AIMS[summary["quantity"]]
    if summary["quantity"] == "cost_rate" and missing(summary["period_length"]):
        aim = "the least running cost"
    within = "No budget is set."
    if budget := results.settings.get("budget"):
        within = f"The budget is {results.money(float(budget))}."
    sentences = [f"The plan aims at {aim}.", within]
    if not missing(summary["npv"]):
        rate = float(results.settings.get("discount_rate") or 0)
        discount = f"discounted at {percent(rate)} a year" if rate else "not discounted"
        period = results.calendar(summary["period_length"], 3)
        sentences.append(f"Money counts over {period}, and is {discount}.")
        if summary["at_long_run_rates"]:
            sentences.append(
                "The savings are those of the long run, whatever the ages at the start."
            )
    return sentences


def _lives(results: StudyResults, summary: Row) -> str:
    if missing(summary["npv"]) or not results.inputs("upgrades"):
        return ""
    lives = [
        f"{results.labels.subject(row['upgrade'])}, {results.written_time(row['life'])}"
        for row in results.as_written("upgrades")
        if row.get("life")
    ]
    if not lives:
        return "Each upgrade is taken to last the whole period, and to be worth nothing at its end."
    return (
        f"These upgrades have a life: {'; '.join(lives)}. Each is bought again when that is over, "
        "and keeps the value of what is left of it. Any others last just the period."
    )


def _search(summary: Row) -> str:
    if summary["proven"]:
        return "Every plan within the limits was tried by formula, so none is better."
    if summary["complete"]:
        return "Every plan within the limits was tried, and the best one again at length."
    tried = plural(summary["plans_tried"], "plan")
    return f"The search tried {tried}, which are not all, so a better one may exist."


def _precision(results: StudyResults, summary: Row) -> str:
    if missing(summary["npv_low"]) or not results.has("plan"):
        return ""
    ends = aligned([results.money(summary[end], 3) for end in ("npv_low", "npv_high")])
    return f"The simulation's 95 % interval of its value is {between(*ends)}."


def _cash_plot(section: Section, results: StudyResults, summary: Row) -> None:
    if not results.has("plan_cash"):
        return
    cash = results["plan_cash"].groupby("time")[["cash", "present_cash"]].sum()
    factor, _ = results.per_period(1.0)
    plot = Plot(height=2.1)
    plot.line(cash.index / factor, cash["cash"], 0, "Savings less purchases")
    if not (cash["cash"] - cash["present_cash"]).abs().max() < 1e-9 * cash["cash"].abs().max():
        plot.line(cash.index / factor, cash["present_cash"], 1, "As worth today")
    plot.axes.axhline(0, color=GREY, linewidth=0.9)
    plot.axes.set_xlim(0, summary["period_length"] / factor)
    unit = "year" if results.unit in SECONDS else results.unit
    plot.amount_axis(
        f"Time ({unit}s)" if unit == "year" else f"Time ({unit})", lambda t: f"{t:.3g} {unit}s"
    )
    plot.number_axis(f"Cash so far ({results.currency or 'money'})")
    caption = "The plan's cash against today's plant."
    if summary["residual"]:
        left = results.money(summary["residual"], 3)
        caption += f" Its worth today ends with the {left} that is left of the purchases."
    section.plot("plan_cash", plot.svg(), caption)


def _targets(row: Row) -> str:
    return {True: "met", False: "not met"}.get(row["meets_targets"], "")


def _budgets(section: Section, results: StudyResults, summary: Row) -> None:
    plans = [list(steps) for _, steps in groupby(rows(results["budgets"]), lambda r: r["outlay"])]
    if all(steps[0]["best"] for steps in plans):
        return
    in_money = summary["quantity"] == "cost_rate" and not missing(summary["npv"])
    lines = (
        [
            capitalised(joined(step_text(results, step) for step in steps)),
            plan_words.money(results, steps[0]["outlay"]),
            "" if in_money else percent(steps[0]["gain"], 2),
            results.money(steps[0]["npv"], 3),
            _targets(steps[0]),
        ]
        for steps in plans
    )
    gain = plan_words.gain_title(results, summary["quantity"])
    marked = [place for place, steps in enumerate(plans) if steps[0]["best"]]
    caption = "What each size of budget would buy, of the plans that were tried."
    caption += " The advised one is marked." if marked else ""
    header = ["Changes", "Outlay", gain, "Net present value", "Targets"]
    section.table(caption, header, lines, "tables/budgets.csv", marked=marked)


def _why(results: StudyResults, row: Row) -> str:
    text = _REASONS[row["reason"]]
    if row["reason"] == "no_gain" and row["quantity"] == "cost_rate":
        text = "It does not pay."
    if not missing(row["long_run_after"]):
        values = (row["long_run_before"], row["long_run_after"])
        before, after = aligned([headline.shown(results, row["quantity"], v) for v in values])
        title = headline.title(results, row["quantity"]).lower()
        text += f" In the long run the {title} would go from {before} to {after}."
        text += " A target would be missed then." if row["long_run_breaks"] else ""
    return text


def _options(section: Section, results: StudyResults, summary: Row) -> None:
    in_money = summary["quantity"] == "cost_rate"

    def line(row: Row) -> list[str]:
        what = capitalised(step_text(results, row))
        if row["in_place_of"]:
            others = map(results.labels.subject, row["in_place_of"].split("; "))
            what += f", in place of {joined(others)}"
        return [
            what,
            _why(results, row),
            "" if missing(row["outlay"]) else plain(plan_words.money(results, row["outlay"])),
            "" if in_money else plain(percent(row["gain"], 2)),
            plain(plan_words.saving(results, row)),
            plain(results.money(row["npv"], 3)),
        ]

    header = [
        "Option",
        "Why not",
        "Further outlay",
        plan_words.gain_title(results, summary["quantity"]),
        f"Saving {results.per_period(1.0)[1]}",
        "Net present value",
    ]
    caption = "What is not in the plan."
    caption += " Each option is valued after the whole plan." if results.has("plan") else ""
    caption += "" if in_money else " Gains are shares of today's figure."
    section.table(caption, header, map(line, rows(results["options"])), "tables/options.csv", 2)
    if first(results["options"], reason="horizon_end"):
        section.text("If the plant really closes at the horizon, set closes_at_horizon.")


def _limits(section: Section, results: StudyResults) -> None:
    variables = rows(results["support_levers"])
    lines = (
        [
            capitalised(variable_name(results, row)),
            *(
                "" if missing(row[name]) else plain(amount(results, row["kind"], row[name]))
                for name in ("today", "best", "least", "most")
            ),
        ]
        for row in variables
    )
    header = ["What was searched", "Today", "In the plan", "From", "To"]
    section.table("The limits of the search.", header, lines, "tables/support_levers.csv")
    for row in (row for row in variables if row["late"]):
        name = variable_name(results, row)
        when = "With the plan" if results.has("plan") else "Today"
        section.warnings.append(late_task(results, name, row["best"], row["real_interval"], when))


def _remember(section: Section, results: StudyResults) -> None:
    """For the history, which shows when the advice changes."""
    steps = rows(results["plan"])
    if results.has("upgrade_plans"):
        basket = first(results["upgrade_plans"], best=True)["upgrades"]
        section.recommend("What to buy", results.labels.name(basket) or "nothing")
    if results.has("support_levers"):
        moved = [row for row in steps if row["kind"] not in ("upgrade", "overhaul", "operation")]
        words = joined(step_text(results, row) for row in moved)
        section.recommend("Crews, spares and tasks", words or "as they are")


def build(results: StudyResults) -> Section | None:
    summary = first(results["plan_summary"])
    if not summary or results.withheld(summary["quantity"]):
        return None
    section = Section("plan", "The plan")
    if missing(summary["before"]):
        section.text(plan_words.NO_FIGURE)
        return section
    section.text(*_terms(results, summary), _lives(results, summary))
    caption = "The steps. Each is valued after those above it, so they add up."
    plan_words.plan_table(section, results, caption, MAX_ROWS)
    section.text(
        "" if results.has("plan") else "No change is advised.",
        plan_words.with_switching(results),
        plan_words.outcome(results),
        _precision(results, summary),
        _search(summary),
        plan_words.lack_of_prices(results),
    )
    _cash_plot(section, results, summary)
    _budgets(section, results, summary)
    _options(section, results, summary)
    _limits(section, results)
    cells_table(section, results, "upgrade")
    _remember(section, results)
    section.methods.append(
        ("The plan", "exact" if summary["proven"] else "search", _search(summary))
    )
    if not missing(summary["npv"]):
        section.terms.append("Net present value")
    return section
