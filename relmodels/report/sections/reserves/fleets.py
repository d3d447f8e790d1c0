"""Spares and repair posts for fleets that are repaired."""

from functools import partial
from typing import Any

import numpy as np

from relmodels.report.drawing.plots import MARKERS, MAX_SERIES, Plot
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
from relmodels.report.wording import missing, number, percent, plural

_MAX_PLANS = 8
RINGS = {"today": "s", "best": "o", "leanest": "D"}


def _plan_words(plan: ReservePlan) -> str:
    spares = f"{plan['hot_spares']} hot and {plan['cold_spares']} cold spares"
    return f"{spares} with {plural(plan['repair_posts'], 'repair post')}"


def _described(plan: ReservePlan) -> str:
    return f"{_plan_words(plan)} ({percent(plan['availability'])} available)"


def _plans_plot(
    results: StudyResults, options: Frame, plans: dict[str, ReservePlan], required: float
) -> str:
    """For each number of spares and posts, the best split into hot and cold is drawn."""
    priced = np.isfinite(options["profit"]).any()
    columns = ["availability", "profit"] if priced else ["availability"]
    plot = Plot(len(columns), 2.5)
    options = options.assign(spares=options["hot_spares"] + options["cold_spares"])
    posts = [plan["repair_posts"] for plan in plans.values()]
    posts += list(np.linspace(1, options["repair_posts"].max(), MAX_SERIES).round().astype(int))
    for index, count in enumerate(sorted(list(dict.fromkeys(posts))[:MAX_SERIES])):
        ranked = only(options, repair_posts=count).sort_values(
            ["spares", columns[-1]], kind="stable"
        )
        line = ranked.groupby("spares").tail(1)
        marks: dict[str, Any] = {
            "marker": MARKERS[index] if len(line) < 20 else "",
            "markersize": 3,
        }
        for panel, column in enumerate(columns):
            plot.line(line["spares"], line[column], index, plural(count, "post"), panel, **marks)
    for role, plan in plans.items():
        ring: dict[str, Any] = {
            "marker": RINGS[role],
            "markersize": 9,
            "markerfacecolor": "none",
            "linestyle": "none",
        }
        for panel, column in enumerate(columns):
            plot.line(
                [plan["hot_spares"] + plan["cold_spares"]],
                [plan[column]],
                3,
                role.capitalize(),
                panel,
                **ring,
            )
    if not missing(required):
        plot.level(required, "Required")
    for axes in plot.panels:
        axes.set_xlabel("Spare machines")
        axes.locator_params("x", integer=True, min_n_ticks=1)
    plot.percent_axis("Availability", None)
    if priced:
        if "best" in plans:  # Hopeless plans lose so much that they would flatten all others.
            best = plans["best"]["profit"]
            if options["profit"].min() < best - abs(best) or options["profit"].max() > best + abs(
                best
            ):
                plot.panels[1].set_ylim(best - abs(best) / 2 - 1, best + abs(best) / 10 + 1)
        plot.number_axis(f"Profit ({results.currency or 'money'})", 1)
    return plot.svg()


def _indicators(
    results: StudyResults, summary: dict[str, Any], plans: dict[str, ReservePlan]
) -> list[list[str]]:
    lines = [
        ("Hot spares", "hot_spares", str),
        ("Cold spares", "cold_spares", str),
        ("Repair posts", "repair_posts", str),
        ("Availability", "availability", percent),
        ("Mean time between stops", "mean_uptime", results.work_time),
        ("Mean length of a stop", "mean_downtime", results.work_time),
        (
            f"Chance of no stop in {results.work_time(summary['mission_time'])}",
            "no_stop_probability",
            percent,
        ),
        ("Posts busy, on average", "busy_posts", number),
        ("Machines queuing for repair", "queue", number),
        ("A machine's time at work", "share_working", percent),
        ("A machine's time in the queue", "share_queued", percent),
        ("A machine's time under repair", "share_in_repair", percent),
        ("A machine's time in reserve", "share_in_reserve", percent),
        ("Duration of the work", "duration", results.work_time),
        ("Duration if work goes on short-handed", "short_handed_duration", results.work_time),
        ("Profit", "profit", partial(results.money, digits=5)),
    ]
    return [
        [label, *(text(plan[column]) for plan in plans.values())]  # type: ignore[operator]
        for label, column, text in lines
        if not missing(plans["today"][column])
    ]


def _fleet(section: Section, results: StudyResults, key: str, summary: dict[str, Any]) -> None:
    name, required = summary["fleet"], summary["required_availability"]
    options = only(results["fleet_options"], fleet=name)
    plans = named_plans(options)
    today, requirement = (
        plans["today"],
        "" if missing(required) else f"the required {percent(required)}",
    )
    action = first(results["actions"], kind="fleet", subject=name)
    advice = advice_text(results, plans, _described, requirement, action)
    warning = limit_warning(results, name, rows(results["fleet_limits"], fleet=name))
    share = percent(today["availability"])
    section.answers.append((name, f"With today's reserves, {name} can work {share} of the time."))
    section.warnings += unmet_warning(name, plans, requirement) + ([warning] if warning else [])
    advised = first(options, recommended=True)
    key_name = results.labels.name(name)
    if advised and not action.get("advised"):
        advised = today
    section.recommend(f"Plan for {key_name}", _plan_words(advised) if advised else "none")
    details = []
    if advised:
        quality = f"{percent(advised['availability'])} available"
        section.advice += advice_line(
            results, action, f"For {name}, keep {_plan_words(advised)}", quality
        )
        details = (
            [f"With the advice: {percent(advised['availability'])}"]
            if action.get("advised")
            else []
        )
    section.cards.append(
        Card(f"Availability of {name} today", percent(today["availability"]), details)
    )
    section.track(
        f"Availability of {key_name}", today["availability"], percent(today["availability"])
    )
    if "best" in plans:
        section.track(
            f"Best profit of {key_name}",
            plans["best"]["profit"],
            results.money(plans["best"]["profit"]),
            results.currency,
        )
    section.heading(name)
    text = (
        f"Work needs {plural(today['working'], 'machine')}, each available "
        f"{percent(summary['machine_availability'])} of the time on its own."
    )
    if not missing(summary["machines_needed"]):
        text += (
            f" The standard time of {results.work_time(summary['standard_time'])} calls for at "
            f"least {summary['machines_needed']:,.0f}."
        )
    section.text(text, advice)
    if warning:
        section.text(warning)
    if len(options) > 1:
        caption = (
            f"Plans for {name}. Where a curve flattens, a further spare adds little. Each point "
            "is the best split into hot and cold."
        )
        section.plot(f"{key}_plans", _plans_plot(results, options, plans, required), caption)
    header = ["Indicator", *(role.capitalize() for role in plans)]
    section.table(f"The named plans for {name}.", header, _indicators(results, summary, plans), "")
    terms_plot(section, results, key, name, plans)
    if "best" in plans and len(options) > 3:
        ranked = only(options, meets_requirement=True).sort_values(
            "profit", ascending=False, kind="stable"
        )
        section.table(
            f"The most profitable plans for {name}. All {len(options):,} are in "
            "tables/fleet_options.csv.",
            ["Plan", "Hot spares", "Cold spares", "Posts", "Availability", "Duration", "Profit"],
            (
                [
                    roles(plan),
                    *(
                        str(plan[column])
                        for column in ("hot_spares", "cold_spares", "repair_posts")
                    ),
                    percent(plan["availability"]),
                    results.work_time(plan["duration"]),
                    results.money(plan["profit"], 5),
                ]
                for plan in rows(ranked.head(_MAX_PLANS))
            ),
            "",
            marked=[0],
        )


def build(results: StudyResults) -> Section | None:
    if not results.has("fleet_options"):
        return None
    section = Section("fleets", "Spares and repair posts", searched="the fleets")
    for index, summary in enumerate(rows(results["fleet_summary"]), 1):
        _fleet(section, results, f"fleet_{index}", summary)
    section.methods.append(
        (
            "Fleet indicators and profit",
            "exact",
            "Birth-death chain in its steady state; every plan is tried.",
        )
    )
    if results["fleet_summary"]["mission_time"].notna().any():
        section.methods.append(
            (
                "A fleet's chance of no stop",
                "asymptotic",
                "Treats the time between stops as exponential.",
            )
        )
    section.assumptions.append(
        "A fleet's failure and repair times are exponential. Its work stops while any working "
        "place is empty, though its machines can still fail."
    )
    section.terms += ["Hot and cold reserve", "Leanest plan", "Short-handed"]
    return section
