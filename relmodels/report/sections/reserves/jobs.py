"""Spares for jobs that leave no time for repair."""

from typing import Any

from relmodels.report.drawing.plots import Plot
from relmodels.report.section import Card, Section
from relmodels.report.sections.reserves.reserve_plans import (
    ReservePlan,
    advice_line,
    advice_text,
    limit_warning,
    named_plans,
    roles,
    terms_plot,
    unmet_warning,
)
from relmodels.report.study_results import Frame, StudyResults, first, only, rows
from relmodels.report.wording import percent, plural


def _plans_plot(results: StudyResults, options: Frame, required: float) -> str:
    priced = options["profit"].notna().any()
    plot = Plot(1 + priced, 1.9)
    for panel, column in enumerate(["success_probability", "profit"][: 1 + priced]):
        marker = "o" if len(options) < 30 else ""
        plot.line(options["spares"], options[column], 0, panel=panel, marker=marker, markersize=4)
        plot.panels[panel].set_xlabel("Spare machines")
        plot.panels[panel].locator_params("x", integer=True, min_n_ticks=1)
    plot.level(required, f"Required, {percent(required)}")
    plot.percent_axis("Chance of no stop", None)
    if priced:
        plot.number_axis(f"Profit ({results.currency or 'money'})", 1)
    return plot.svg()


def _job(section: Section, results: StudyResults, key: str, summary: dict[str, Any]) -> None:
    name, required = summary["job"], summary["required_probability"]
    options = only(results["job_options"], job=name)
    plans, every = named_plans(options), rows(options)

    def spares(plan: ReservePlan) -> str:
        return plural(plan["spares"], f"{summary['reserve']} spare")

    def described(plan: ReservePlan) -> str:
        return f"{spares(plan)} ({percent(plan['success_probability'])} chance of no stop)"

    requirement = f"the required {percent(required)}"
    action = first(results["actions"], kind="job", subject=name)
    advice = advice_text(results, plans, described, requirement, action)
    warning = limit_warning(results, name, rows(results["job_limits"], job=name))
    section.answers.append((name, f"For {name}, {advice[:1].lower()}{advice[1:]}"))
    section.warnings += unmet_warning(name, plans, requirement) + ([warning] if warning else [])
    advised = first(options, recommended=True)
    if advised and not action.get("advised"):
        advised = plans.get("today", advised)
    key_name = results.labels.name(name)
    section.recommend(f"Plan for {key_name}", spares(advised) if advised else "none")
    if advised:
        chance = percent(advised["success_probability"])
        change = f"For {name}, keep {spares(advised)}"
        section.advice += advice_line(results, action, change, f"{chance} chance of no stop")
        section.cards.append(
            Card(f"Advised for {name}", spares(advised), [f"{chance} chance of no stop"])
        )
        section.track(f"Chance of no stop in {key_name}", advised["success_probability"], chance)
        section.track(
            f"Best profit of {key_name}",
            advised["profit"],
            results.money(advised["profit"]),
            results.currency,
        )
    section.heading(name)
    work = (
        f"The job takes {plural(every[0]['working'], 'machine')} "
        f"{results.work_time(summary['work_time'])} if none fails."
    )
    section.text(work, advice, warning)
    if len(every) > 1:
        caption = f"Spares for {name}. Only plans on or above the required line are advised."
        section.plot(f"{key}_plans", _plans_plot(results, options, required), caption)
    best = [
        index for index, plan in enumerate(every) if advised and plan["spares"] == advised["spares"]
    ]
    times = ("mean", "sd", "assured_time", "uptime", "reserve_time")
    section.table(
        f"Reliability of {name}. The assured time is reached with a chance of {percent(required)}.",
        [
            "Spares",
            "No stop",
            "Mean life",
            "Its deviation",
            "Assured time",
            "Uptime",
            "Reserve time",
        ],
        (
            [
                str(p["spares"]),
                percent(p["success_probability"]),
                *(results.work_time(p[c]) for c in times),
            ]
            for p in every
        ),
        "tables/job_options.csv",
        marked=best,
    )
    if options["profit"].notna().any():
        money = ("profit", "profit_gain", "uptime_profit")
        section.table(
            f"Profit of {name}. The last column rewards an early breakdown, so it decides nothing.",
            ["Spares", "Plan", "Duration", "Profit", "Gain of the last spare", "Profit by uptime"],
            (
                [
                    str(p["spares"]),
                    roles(p),
                    results.work_time(p["duration"]),
                    *(results.money(p[c]) for c in money),
                ]
                for p in every
            ),
            "tables/job_options.csv",
            text_columns=2,
            marked=best,
        )
    terms_plot(section, results, key, name, plans)


def build(results: StudyResults) -> Section | None:
    if not results.has("job_options"):
        return None
    section = Section("jobs", "Spares for jobs without repair", searched="the jobs")
    for index, summary in enumerate(rows(results["job_summary"]), 1):
        _job(section, results, f"job_{index}", summary)
    note = "To about nine digits; six for cold spares whose distribution is not exponential."
    section.methods.append(("Job figures and profit", "numerical", note))
    section.assumptions.append(
        "A job's machines start as new, and none is repaired before it ends."
    )
    section.terms += ["Uptime", "Reserve time", "Leanest plan"]
    return section
