"""How sure the figures are."""

from relmodels.report import headline
from relmodels.report.drawing.bars import bar_chart, plain_bars
from relmodels.report.drawing.plots import PALE, Plot
from relmodels.report.section import Section
from relmodels.report.study_results import BASELINE, StudyResults, first, only, rows
from relmodels.report.wording import in_one_unit, percent

_KINDS = {
    "component": "{}",
    "sojourn": "stay, {}",
    "transitions": "what follows {}",
    "repair": "repair, {}",
}


def _band_plot(results: StudyResults) -> str:
    band, plot = only(results["uncertainty_curves"], scenario=BASELINE), Plot(height=2.2)
    plot.key(
        "90 % range",
        plot.axes.fill_between(band["time"], band["p05"], band["p95"], color=PALE, linewidth=0),
    )
    plot.line(band["time"], band["p50"], 0, "Median")
    plot.level(results.permitted_risk, f"Permitted risk, {percent(results.permitted_risk)}")
    spread = first(results["uncertainty"], scenario=BASELINE, quantity="risk_time")
    high = min(band["time"].max(), 2 * spread["p95"])
    plot.time_axis(results.unit, band["time"].min() if high > 30 * spread["p05"] else 0, high)
    plot.percent_axis("Risk of failure", min(1, 4 * results.permitted_risk))
    return plot.svg()


def build(results: StudyResults) -> Section | None:
    if not results.has("uncertainty") or results.withheld("risk_time"):
        return None
    section = Section("uncertainty", "How sure the figures are")
    ranking = results["uncertainty_ranking"]
    main = [q for q in headline.main_quantities(results) if first(ranking, quantity=q)][:2]
    causes = rows(ranking, quantity=main[0])[:8] if main else []
    causes = [row for row in causes if row["share"] >= 0.005]
    names = [_KINDS[row["kind"]].format(row["input"]) for row in causes]
    text = ""
    if causes:
        text = (
            "The largest cause of uncertainty in the "
            f"{headline.title(results, main[0]).lower()} is "
            f"{names[0]}. Better data there would help most."
        )
    section.text(
        "Nine times in ten the true figure lies within these ranges, if the stated error "
        "factors and the records are right. Inputs with neither are taken as exact.",
        text,
    )
    caption = (
        "The risk curve and its range. Where the band crosses the permitted level is the range "
        "of the risk time."
    )
    band = first(results["uncertainty"], scenario=BASELINE, quantity="risk_time")
    if band and band["p95"] > 1.001 * band["p05"] and results.has("uncertainty_curves"):
        section.plot("uncertainty", _band_plot(results), caption)
    lines = []
    for row in rows(results["uncertainty"]):
        if row["p95"] - row["p05"] <= 1e-12 * row["p50"] or results.withheld(row["quantity"]):
            continue
        cells = [headline.shown(results, row["quantity"], row[p]) for p in ("p05", "p50", "p95")]
        lines.append(
            [
                row["scenario"],
                headline.title(results, row["quantity"]),
                *map(str, in_one_unit(cells)),
            ]
        )
    header = ["Scenario", "Figure", "Low (5 %)", "Median", "High (95 %)"]
    section.table(
        "Ranges of the main figures.", header, lines, "tables/uncertainty.csv", text_columns=2
    )
    if len(causes) > 1:
        panels = []
        for quantity in main:
            ranked_rows = (
                first(ranking, quantity=quantity, kind=row["kind"], input=row["input"])
                for row in causes
            )
            values = [row.get("share", 0.0) for row in ranked_rows]
            panels.append(
                (
                    f"Share of the uncertainty in {headline.title(results, quantity).lower()}",
                    plain_bars(values, [percent(round(min(v, 0.99), 2)) for v in values]),
                )
            )
        caption = "Which inputs cause the spread. Ask again about those at the top."
        section.plot("uncertainty_causes", bar_chart(names, *panels, same_scale=True), caption)
    samples = results["uncertainty"]["samples"].max()
    section.methods.append(
        ("Ranges and their causes", "simulated", f"{samples:,} Sobol samples of the inputs.")
    )
    section.terms += ["Error factor"]
    return section
