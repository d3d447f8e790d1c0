"""How many crew members and spares pay, and how often to do each task."""

from typing import Any

from relmodels.report import headline
from relmodels.report.drawing.plots import Plot, percent_tick
from relmodels.report.section import Section
from relmodels.report.sections.plant.resources import late_task
from relmodels.report.step_words import amount, step_text, variable_name
from relmodels.report.study_results import StudyResults, first, only, rows
from relmodels.report.wording import joined, missing, percent, plain, plural

_MAX_PLANS, _MAX_VARIABLE_COLUMNS = 8, 6


def _plot(results: StudyResults) -> str:
    plans, plot = results["support_plans"], Plot(height=2.1)
    factor, period = results.per_period(1.0)
    plans = plans[(plans["cost_rate"] < 2 * plans["cost_rate"].min()) | plans["today"]]
    groups = (
        ("Plans tried", plans, ".", 4),
        ("Today", only(plans, today=True), "s", 7),
        ("Best", only(plans, best=True), "D", 7),
    )
    for index, (label, chosen, marker, size) in enumerate(groups):
        if not chosen.empty:
            plot.line(
                chosen["availability"],
                chosen["cost_rate"] * factor,
                index,
                label,
                marker=marker,
                markersize=size,
                linestyle="none",
            )
    plot.amount_axis("Availability", percent, percent_tick)
    plot.number_axis(f"{results.currency or 'Cost'} {period}")
    return plot.svg()


def _tables(section: Section, results: StudyResults, variables: list[dict[str, Any]]) -> None:
    lines = (
        [
            variable_name(results, variable),
            *(
                plain(amount(results, variable["kind"], variable[n]))
                if not missing(variable[n])
                else ""
                for n in ("today", "best", "least", "most")
            ),
        ]
        for variable in variables
    )
    header = ["What was searched", "Today", "Best", "Searched from", "To"]
    section.table("Today's plan beside the best.", header, lines, "tables/support_levers.csv")
    plans = rows(results["support_plans"])
    shown = [plan for place, plan in enumerate(plans) if place < _MAX_PLANS or plan["today"]]
    if len(columns := variables) > _MAX_VARIABLE_COLUMNS:
        return
    roles = {"best": "best", "tied_with_best": "as good", "today": "today"}
    section.table(
        "The leading plans. Those marked 'as good' cannot be told from the best.",
        [
            "Plan",
            *(variable_name(results, variable) for variable in columns),
            "Availability",
            "Cost",
            "Targets",
        ],
        (
            [
                ", ".join(
                    word
                    for role, word in roles.items()
                    if plan[role] and (role != "tied_with_best" or not plan["best"])
                )
                or plan["plan"],
                *(
                    amount(
                        results, variable["kind"], plan[results.labels.name(variable["subject"])]
                    )
                    for variable in columns
                ),
                *(
                    headline.rounded(results, q, plan[q], plan[f"{q}_low"], plan[f"{q}_high"])
                    for q in ("availability", "cost_rate")
                ),
                ("met" if plan["meets_limits"] else "not met") * results.has("limits"),
            ]
            for plan in shown
        ),
        "tables/support_plans.csv",
        marked=[place for place, plan in enumerate(shown) if plan["best"]],
    )


def build(results: StudyResults) -> Section | None:
    variables, plans = rows(results["support_levers"]), rows(results["support_plans"])
    if not plans:
        return None
    section = Section("support", "The search for crews, stocks and intervals")
    moved = [row for row in variables if not missing(row["best"]) and row["best"] != row["today"]]
    steps = joined(step_text(results, variable, variable["best"]) for variable in moved)
    action = first(results["actions"], kind="support")
    advised = action.get("advised")
    section.searched = "other crews, stocks and intervals"
    section.steps["support", ""] = steps
    section.recommend("Crews, spares and tasks", steps if advised else "as they are")
    outcome = "Today's plan is the best of them."
    if not results.has("limits") and results["support_plans"]["cost_rate"].isna().all():
        outcome = "With no prices and no targets, none of them can be advised."
    elif not any(plan["best"] for plan in plans):
        outcome = "None of them is shown to meet the targets."
        section.warnings.append("No crews, stocks or intervals within the search meet the targets.")
    elif moved and results.method == "mixture":
        outcome = "The best is not advised, as the method 'mixture' leaves out all repairs."
    elif moved and not missing(action.get("long_run_after")):
        outcome = "The best over the horizon is not advised, as it does harm after it."
    elif moved:
        outcome = (
            "The best was confirmed on fresh random numbers."
            if advised
            else "The best gains too little over today's to be worth the change."
        )
    search = f"All {len(plans):,} plans within the search limits were tried."
    if not plans[0]["complete"]:
        search = (
            f"The search tried {plural(len(plans), 'plan')}, not all, so a better one may exist."
        )
    section.text(search, outcome)
    if edge := [variable_name(results, variable) for variable in variables if variable["on_limit"]]:
        section.text(
            f"The best plan lies on the search limit of {joined(edge)}, "
            "so one beyond it may be better."
        )
    for variable in variables:
        if variable["late"]:
            section.warnings.append(
                late_task(
                    results,
                    variable_name(results, variable),
                    variable["best"],
                    variable["real_interval"],
                    "In the best plan",
                )
            )
    _tables(section, results, variables)
    if results["support_plans"]["cost_rate"].notna().any() and len(plans) > 2:
        caption = "Cost against availability. The lowest point that meets the targets is the best."
        with section.on_screen():
            section.plot("support_plans", _plot(results), caption)
    section.methods.append(("Crews, stocks and intervals", "search", search))
    return section
