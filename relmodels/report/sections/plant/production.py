"""What the plant delivers and how available it is: from the demand to the output, year by year."""

import contextlib
import math

from relmodels.report import headline
from relmodels.report.drawing.bars import Bar, bar_chart
from relmodels.report.drawing.plots import COLOURS, GREY, MAX_SERIES, PALE, Plot
from relmodels.report.losses import Losses
from relmodels.report.section import Section
from relmodels.report.study_results import BASELINE, StudyResults, first, only, rows
from relmodels.report.wording import (
    aligned,
    joined,
    missing,
    number,
    percent,
    plain,
    plural,
    sentence,
    with_interval,
)

_FLAT = 0.15  # A curve whose downtime varies by less than this share tells nothing.
_WHOLE_YEAR = 0.97
_NAMED_PARTS = 3
_REMEDIES = {
    "reliability": "with no failures",
    "capacity": "with ample capacity",
    "supply": "with an unlimited supply",
}


def _leading(results: StudyResults, quantity: str) -> str:
    row = first(results["plant_figures"], scenario=BASELINE, quantity=quantity, leading=True)
    if not row or results.withheld(quantity):
        return ""
    return headline.rounded(results, quantity, row["value"], row["low"], row["high"])


def waterfall_chart(losses: Losses) -> str:
    """Empty if there is only one loss to show."""
    steps = losses.waterfall
    demand = losses.demand
    if len(steps) < 2:
        return ""
    digits = losses.results.output_digits
    origin = max(losses.output - 0.6 * losses.total, 0)
    texts = aligned([losses.amount(step.rate) for step in steps])
    bars, level = [Bar(demand, losses.amount(demand, digits), origin, GREY)], demand
    for place, (step, text) in enumerate(zip(steps, texts, strict=True)):
        colour = PALE if place < len(losses.not_by_failure) else COLOURS[1]
        remark = f"({percent(step.share_of_demand, 2)} of the demand)"
        bars.append(Bar(level, text, level - step.rate, colour, remark=remark))
        level -= step.rate
    bars.append(Bar(losses.output, losses.amount(losses.output, digits), origin))
    names = ["Demand", *(step.name for step in steps), "Output"]
    title = "From the demand to the output" + (" (the scale does not start at 0)" if origin else "")
    return bar_chart(names, (title, bars), origin=origin)


def _bottleneck(results: StudyResults, losses: Losses) -> str:
    stages = sorted(rows(results["bottlenecks"], scenario=BASELINE), key=lambda r: -r["loss_share"])
    lost = losses.of_cause("bottleneck")
    if not stages or not lost:
        return "While everything works, the plant can meet its demand, so it has no bottleneck."
    parts = stages[0]["parts"].split("; ")
    if len(parts) > _NAMED_PARTS:
        parts[_NAMED_PARTS:] = [plural(len(parts) - _NAMED_PARTS, "further part")]
    limit = f"the capacity of {joined(parts)}" if parts[0] else "the supply"
    which = "the largest bottleneck" if len(stages) > 1 else "the bottleneck"
    text = (
        f"Of that loss, {losses.amount(lost.rate, 3)} ({percent(lost.share, 2)}) would remain if "
        "nothing ever failed or was stopped"
    )
    if remedies := _remedies(losses):
        return f"{text}: {which} is {limit}. {remedies}"
    return f"{text}."


def _remedies(losses: Losses) -> str:
    """What the runs with each remedy show. They are made only for a bottleneck that matters."""
    gains = {name: losses.summary[f"{name}_gain"] for name in _REMEDIES}
    tried = [name for name, gain in gains.items() if not missing(gain)]
    if not tried:
        return ""
    amounts = aligned([losses.amount(gains[name]) for name in tried])
    won = [f"{amount} {_REMEDIES[name]}" for name, amount in zip(tried, amounts, strict=True)]
    text = f"Each taken alone, the plant would win back {joined(won)}."
    if best := losses.summary["most_to_gain"]:
        text += f" So {best} has the most to gain."
    return text


def _years_plot(results: StudyResults) -> str:
    years = only(results["production_years"], scenario=BASELINE)
    years, plot = years[years["length"] > _WHOLE_YEAR], Plot(height=1.9)
    if len(years) < 3 or years["output_p10"].isna().any():
        return ""
    band = plot.axes.fill_between(
        years["year"], years["output_p10"], years["output_p90"], color=PALE, linewidth=0
    )
    plot.key("Eight years in ten", band)
    plot.line(years["year"], years["output"], 0, "Mean output")
    plot.line(years["year"], years["demand"], 3, "Demand", linewidth=1)
    plot.amount_axis("Year", lambda year: f"year {year:.0f}", lambda year: f"{year:.0f}")
    plot.axes.xaxis.get_major_locator().set_params(integer=True, nbins=10)
    plot.number_axis(f"Output ({results.settings.get('output_unit') or 'units'} a year)")
    return plot.svg()


def _spread_of_years(results: StudyResults) -> str:
    years = first(results["years"], scenario=BASELINE)
    if not years or years["p10"] >= 1:
        return ""
    low, middle, high = (
        headline.shown(results, "availability", years[p]) for p in ("p10", "p50", "p90")
    )
    best = "has no stop" if years["p90"] >= 1 else f"is above {high}"
    usual = "has no stop" if years["p50"] >= 1 else f"has {middle}"
    return (
        f"Years differ. One in ten has an availability below {low}, the middle one {usual}, "
        f"and one in ten {best}."
    )


def _figures(section: Section, results: StudyResults) -> None:
    table, lines = only(results["plant_figures"], scenario=BASELINE), []
    for quantity in dict.fromkeys(table[table["period"] != ""]["quantity"]):
        if quantity == "availability_excluding_planned" and not results.has_planned_stops:
            continue
        cells = [headline.title(results, quantity)]
        for period in ("horizon", "long_run"):
            row = first(table, quantity=quantity, period=period)
            if not row or missing(row["value"]) or results.withheld(quantity):
                cells += ["", ""]
                continue
            value = headline.rounded(results, quantity, row["value"], row["low"], row["high"])
            if missing(row["low"]) or math.isclose(row["low"], row["high"], rel_tol=1e-12):
                # As plain text, since the rows differ in kind and are not to be aligned.
                cells += [plain(value), ""]
            else:
                low, high = (headline.shown(results, quantity, row[end]) for end in ("low", "high"))
                cells += with_interval(value, low, high)
        lines.append(cells)
    horizon = results.setting_time("horizon") if "horizon" in results.settings else ""
    header = ["Figure", f"Over {horizon}", "95 % interval", "In the long run", "95 % interval"]
    section.table("The plant as it is run.", header, lines, "tables/plant_figures.csv")
    # Page one warns of what the leading period lacks.
    others = [row for row in rows(table, leading=False) if row["reason"]]
    has_figures = only(table, leading=False)["value"].notna().any()
    when = f"{headline.period_words(results, others[0]['period'])}, " if others else ""
    section.text(
        *dict.fromkeys(sentence((when if has_figures else "") + row["reason"]) for row in others)
    )
    leading = first(table, quantity="availability", leading=True)
    note = "Renewal equations for items that are repaired independently."
    if leading.get("method") == "simulated":
        precision = Losses(results).summary.get("downtime_precision")
        note = f"The plant was followed event by event in {leading['histories']:,.0f} replications."
        if not missing(precision):
            note += f" That gives the downtime to within {percent(precision, 2)} of itself."
    if leading.get("method"):
        section.methods.append(("Availability, stops, output and cost", leading["method"], note))


def _availability_over_time(section: Section, results: StudyResults) -> None:
    base = only(results["plant_curves"], scenario=BASELINE)["availability"]
    if base.empty or base.max() - base.min() <= _FLAT * (1 - base.mean()):
        return
    plot = Plot(height=1.9)
    for index, scenario in enumerate(results.scenarios[:MAX_SERIES]):
        curve = only(results["plant_curves"], scenario=scenario)
        label = scenario if len(results.scenarios) > 1 else ""
        plot.line(curve["time"], curve["availability"], index, label)
    plot.time_axis(results.unit, 0, results["plant_curves"]["time"].max())
    plot.percent_axis("Availability", None)
    section.plot(
        "plant_availability", plot.svg(), "Availability from the start, as the mean over each step."
    )


def _capacity(section: Section, results: StudyResults) -> None:
    curve, plot = only(results["capacity"], scenario=BASELINE), Plot(height=1.9)
    if len(curve) < 3:
        return
    unit = f"{results.settings.get('output_unit') or 'output'} per {results.unit}"
    plot.line(curve["capacity"], curve["probability"], 0, drawstyle="steps-pre")
    plot.amount_axis(f"Capacity ({unit})", lambda rate: f"{number(rate)} {unit}")
    plot.percent_axis("Time with at least that")
    section.plot(
        "capacity", plot.svg(), "The share of time in which the plant can carry each rate."
    )


def _output_table(section: Section, losses: Losses) -> None:
    results = losses.results
    unit = f"{results.settings.get('output_unit') or 'units'} {results.per_period(1)[1]}"

    def line(name: str, rate: float, share: float, digits: int) -> list[str]:
        return [name, plain(number(results.per_period(rate)[0], digits)), percent(share)]

    digits = results.output_digits
    lines = [
        line("Demand", losses.demand, 1.0, digits),
        *(line(step.name, step.rate, step.share_of_demand, 3) for step in losses.waterfall),
        line("Output", losses.output, losses.summary["output_share"], digits),
    ]
    section.table(
        "From the demand to the output: the figures of the waterfall on page one.",
        ["Part", f"Amount ({unit})", "Share of the demand"],
        lines,
        "tables/downtime.csv",
        marked=[0, len(losses.waterfall) + 1],
    )


def _output(section: Section, results: StudyResults) -> None:
    losses = Losses(results)
    section.text(
        f"The plant delivers {_leading(results, 'output_rate')}, and loses "
        f"{_leading(results, 'lost_output')}.",
        _bottleneck(results, losses) if losses.total > 0 else "",
    )
    if chart := waterfall_chart(losses):
        section.plot("waterfall", chart, "Each bar between the demand and the output is one loss.")
        _output_table(section, losses)
    if chart := _years_plot(results):
        caption = "The output in each whole year. One year in ten lies below the band."
        section.plot("output_by_year", chart, caption)
    section.terms += ["Production availability"]


def build(results: StudyResults) -> Section | None:
    if not results.has("items"):
        return None
    has_output = bool(_leading(results, "lost_output"))
    title = "Production" if has_output else "Availability"
    section = Section("plant", title if results.is_maintained else "The plant with its repairs")
    if not results.is_maintained:
        section.warnings.append(
            "With the method 'mixture', the headline leaves out the repair of components. "
            f"The section '{section.title}' has the figures with it."
        )
    if has_output:
        _output(section, results)
    section.text(_spread_of_years(results))
    _figures(section, results)
    has_years = any(block.name == "output_by_year" for block in section.blocks)
    with section.on_screen() if has_years else contextlib.nullcontext():
        _availability_over_time(section, results)
        _capacity(section, results)
    section.terms += ["Availability"]
    return section
