"""What to buy."""

from relmodels.report.drawing.plots import GREY, Plot, format_axis
from relmodels.report.section import Section
from relmodels.report.study_results import StudyResults, first, rows
from relmodels.report.wording import gain, joined
from relmodels.units import SECONDS

_MAX_PLANS = 20


def _front_plot(results: StudyResults, budget: float | None) -> str:
    plans, plot = results["upgrade_plans"], Plot(height=2.2)
    best = first(plans, best=True)
    name, factor = results.human_unit(plans["risk_time"].max() / 1.5)
    marker = "o" if len(plans) < 60 else ""
    plot.line(
        plans["cost"],
        plans["risk_time"] * factor,
        0,
        "Best for the money",
        drawstyle="steps-post",
        marker=marker,
        markersize=3,
    )
    plot.line(
        [best["cost"]],
        [best["risk_time"] * factor],
        1,
        "Advised",
        marker="D",
        markersize=7,
        linestyle="none",
    )
    if budget is not None and budget < 2 * plans["cost"].max():
        plot.key(
            "Budget", plot.axes.axvline(budget, color=GREY, linewidth=0.9, linestyle=(0, (2, 2)))
        )
    plot.axes.set_xlabel(f"Cost ({results.currency or 'money'})")
    plot.axes.locator_params("x", nbins=6)
    format_axis(plot.axes.xaxis)
    plot.number_axis(f"Risk time ({name}{'s' * (results.unit in SECONDS)})")
    return plot.svg()


def build(results: StudyResults) -> Section | None:
    plans = rows(results["upgrade_plans"])
    if not plans or results.withheld("risk_time"):
        return None
    section = Section("upgrades", "What to buy")
    budget = float(results.settings["budget"]) if results.settings.get("budget") else None
    best, now = next(plan for plan in plans if plan["best"]), results.life()["risk_time"]
    within = (
        "With no budget set" if budget is None else f"Within the budget of {results.money(budget)}"
    )
    text = f"{within}, no upgrade delays the permitted risk."
    if best["upgrades"]:
        text = (
            f"{within}, buy {joined(best['upgrades'].split('; '))} for "
            f"{results.money(best['cost'])}. "
            f"The permitted risk is then reached after {results.time(best['risk_time'])} "
            f"({gain(best['risk_time'] / now)})."
        )
        near = next(plan for plan in plans if plan["risk_time"] >= 0.99 * best["risk_time"])
        if near is not best:
            text += f" Spending {results.money(near['cost'])} comes within 1% of that."
    proof = "Every combination was tried, so these plans are the proven optimum."
    if not best["proven"]:
        text += " This is the best plan found, not a proven optimum."
        proof = (
            "There are too many combinations to try. Upgrades were added by gain for the money, "
            "and all combinations of those nearest the budget were tried."
        )
    section.answers.append(("What to buy", text))
    section.recommend("What to buy", best["upgrades"] or "nothing")
    section.text(text, proof)
    if len(plans) > 1:
        caption = "What each sum can buy. A tall step is money well spent; a flat stretch is not."
        section.plot("upgrades", _front_plot(results, budget), caption)
    start = max(0, min(plans.index(best) - _MAX_PLANS // 2, len(plans) - _MAX_PLANS))
    shown = plans[start : start + _MAX_PLANS]
    caption = "Plans that no other beats on both cost and risk time. The marked one is advised."
    caption += f" All {len(plans):,} are in tables/upgrade_plans.csv." * (len(shown) < len(plans))
    lines = (
        [
            plan["upgrades"] or "nothing",
            results.money(plan["cost"]),
            results.time(plan["risk_time"]),
            results.time(plan["mean"]),
        ]
        for plan in shown
    )
    section.table(
        caption,
        ["Upgrades", "Cost", "Risk time", "Expected life"],
        lines,
        "",
        marked=[shown.index(best)],
    )
    section.methods.append(("What to buy", "exact" if best["proven"] else "numerical", proof))
    return section
