"""What to buy."""

from typing import Any

from relmodels.report import headline
from relmodels.report.drawing.plots import GREY, Plot
from relmodels.report.section import Section
from relmodels.report.sections.plant.what_if import cells_table
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import capitalised, joined
from relmodels.units import SECONDS

_MAX_PLANS = 20


def _front_plot(results: StudyResults, best: dict[str, Any], budget: float | None) -> str:
    plans, plot = results["upgrade_plans"].query("not beaten"), Plot(height=2.2)
    quantity = best["quantity"]
    name, factor = results.human_unit(plans["value"].max() / 1.5)
    if quantity not in headline.TIMES:
        factor, name = results.per_period(1.0) if quantity == "cost_rate" else (1.0, "")
    marker = "o" if len(plans) < 60 else ""
    plot.line(
        plans["cost"],
        plans["value"] * factor,
        0,
        "Best for the money",
        drawstyle="steps-post",
        marker=marker,
        markersize=3,
    )
    plot.line(
        [best["cost"]],
        [best["value"] * factor],
        1,
        "Advised" if best["for_limits"] else "Best",
        marker="D",
        markersize=7,
        linestyle="none",
    )
    if budget is not None and budget < 2 * plans["cost"].max():
        plot.key(
            "Budget", plot.axes.axvline(budget, color=GREY, linewidth=0.9, linestyle=(0, (2, 2)))
        )
    plot.amount_axis(f"Price ({results.currency or 'money'})", results.money)
    if quantity == "cost_rate":
        plot.number_axis(f"Running cost {name}")
    elif quantity in headline.TIMES:
        plot.number_axis(
            f"Risk time ({name}s)" if results.unit in SECONDS else f"Risk time ({name})"
        )
    else:
        plot.percent_axis(headline.QUANTITIES[quantity], None)
    return plot.svg()


def build(results: StudyResults) -> Section | None:
    plans = rows(results["upgrade_plans"])
    if not plans or results.withheld(quantity := plans[0]["quantity"]):
        return None
    section = Section("upgrades", "What to buy")
    budget = float(results.settings["budget"]) if results.settings.get("budget") else None
    action = first(results["actions"], kind="upgrades", advised=True)
    advised, title = bool(action), headline.title(results, quantity)
    bought = (plan for plan in plans if action and plan["upgrades"] == action["upgrades"])
    best = next(bought, None) or next(plan for plan in plans if plan["best"])
    plans = [plan for plan in plans if plan is best or not plan["beaten"]]
    within = (
        "With no budget set" if budget is None else f"Within the budget of {results.money(budget)}"
    )
    text = f"{within}, no upgrade is worth buying."
    if advised:
        text = f"{within}, the best plan is the marked one below."
    if best["for_limits"]:
        text = f"{within}, the marked plan below is advised because it meets the targets."
    proof = "Every combination was tried, so these plans are the proven optimum."
    if not best["proven"]:
        proof = "These plans are the best that the search found, not a proven optimum."
    section.searched = "the upgrades"
    section.steps["upgrades", ""] = f"buy {joined(best['upgrades'].split('; '))}"
    section.recommend(
        "What to buy", results.labels.name(best["upgrades"]) if advised else "nothing"
    )
    section.text(text, proof)
    if quantity == "cost_rate" and "horizon" not in results.settings and results.unit in SECONDS:
        section.assumptions.append("With no horizon set, an upgrade must pay within ten years.")
    if len(plans) > 1:
        caption = "What each sum can buy. A tall step is money well spent; a flat stretch is not."
        section.plot("upgrades", _front_plot(results, best, budget), caption)
    start = max(0, min(plans.index(best) - _MAX_PLANS // 2, len(plans) - _MAX_PLANS))
    shown = plans[start : start + _MAX_PLANS]
    caption = f"Plans that no other beats on both price and {title.lower()}"
    caption += ", and the marked one." if best["beaten"] else "."
    if len(shown) < len(plans):
        caption += f" All {len(plans):,} are in tables/upgrade_plans.csv."
    lines = (
        [
            capitalised(joined(plan["upgrades"].split("; ")) or "nothing"),
            results.money(plan["cost"]),
            headline.rounded(results, quantity, plan["value"], plan["low"], plan["high"]),
            results.time(plan["mean"]) if quantity == "risk_time" else "",
        ]
        for plan in shown
    )
    section.table(
        caption,
        ["Upgrades", "Price", title, "Expected life"],
        lines,
        "",
        marked=[shown.index(best)] if advised else [],
    )
    cells_table(section, results, "upgrade")
    section.methods.append(("What to buy", "exact" if best["proven"] else "search", proof))
    return section
