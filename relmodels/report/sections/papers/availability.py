"""How available the system is."""

from relmodels.report.drawing.plots import COLOURS, GREY, MAX_SERIES, Plot, format_axis
from relmodels.report.section import Section
from relmodels.report.study_results import BASELINE, StudyResults, first, only, rows
from relmodels.report.wording import duration, missing, number, percent
from relmodels.units import SECONDS


def _over_time(section: Section, results: StudyResults) -> None:
    if only(results["availability_curves"], scenario=BASELINE)["availability"].isna().all():
        return
    plot = Plot(2)
    for index, scenario in enumerate(results.scenarios[:MAX_SERIES]):
        curve = only(results["availability_curves"], scenario=scenario)
        plot.line(curve["time"], curve["availability"], index, scenario)
        plot.line(curve["time"], curve["failures"], index, panel=1)
    curve = only(results["availability_curves"], scenario=BASELINE)
    faint = {"color": GREY, "linewidth": 0.9, "linestyle": (0, (2, 2))}
    plot.line(
        curve["time"], curve["failures_asymptotic"], 0, "Long-run formula, baseline", 1, **faint
    )
    plot.level(
        first(results["availability"], scenario=BASELINE)["availability"],
        "Long-run formula, baseline",
    )
    for panel in (0, 1):
        plot.time_axis(results.unit, 0, curve["time"].max(), panel=panel)
    if plot.axes.dataLim.height < 1e-8:
        plot.axes.set_ylim(curve["availability"].min() - 1e-4, 1 + 1e-5)
    plot.percent_axis("Availability", None)
    plot.panels[1].set_ylim(bottom=0)
    plot.number_axis("Expected failures", 1)
    caption = (
        "From the start, availability settles to its long-run value (left), and failures add up "
        "(right). "
    )
    section.plot("availability", plot.svg(), caption + "The grey lines show the long-run formulas.")


def _renewals(section: Section, results: StudyResults) -> None:
    counts = only(results["renewal_counts"], scenario=BASELINE, event="failure")
    counts = only(counts, time=counts["time"].max())
    period, plot = results.time(counts["time"].max()), Plot(2, 2.0)
    curves = only(results["renewal_time_curves"], scenario=BASELINE, event="failure")
    for index, count in enumerate((3, 5, 10)):
        curve = only(curves, number=count)
        plot.line(curve["time"], curve["probability"], index, f"Failure number {count}")
    plot.time_axis(results.unit, 0, curve["time"].max())
    plot.percent_axis("Chance that it has come")
    width = counts["count_to"] - counts["count"] + 1
    plot.panels[1].bar(
        (counts["count"] + counts["count_to"]) / 2,
        counts["probability"],
        0.8 * width,
        color=COLOURS[0],
    )
    plot.panels[1].set_xlabel(f"Failures within {period}")
    plot.panels[1].locator_params("x", integer=True, nbins=4)
    format_axis(plot.panels[1].xaxis)
    plot.percent_axis("Chance", counts["probability"].max(), 1)
    caption = (
        "When later failures come (left) and how many to plan for (right). Both hold only after "
        "many cycles."
    )
    section.plot("renewals", plot.svg(), caption)
    times = only(results["renewal_times"], scenario=BASELINE)
    lines = []
    for count in (1, 2, 5, 10):
        events = (first(times, number=count, event=event) for event in ("failure", "renovation"))
        cells = (results.time(v) for row in events for v in (row["mean"], row["sd"]))
        lines.append([str(count), *cells])
    header = [
        "Number",
        "Failure, mean",
        "Its deviation",
        "End of renovation, mean",
        "Its deviation",
    ]
    section.table(
        "Time of the baseline's failures and renovations.",
        header,
        lines,
        "tables/renewal_times.csv",
    )


def build(results: StudyResults) -> Section | None:
    if not results.has("availability") or results.withheld("mean"):
        return None
    section = Section("availability", "How available it is")
    if not results.follows_papers:
        section.title = "Renovation of the whole system"
        section.text("These figures are for comparison; no verdict or advice rests on them.")
    base = first(results["availability"], scenario=BASELINE)
    share = percent(base["availability"])
    text = f"Renovated after each failure, the system is up {share} of the time"
    if results.unit in SECONDS and base["availability"] < 1:
        text += f" and down {duration(1 - base['availability'], 'year')} a year"
    text += f". It fails once in {results.time(base['cycle_mean'])} on average."
    if results["availability_curves"]["failures"].isna().any():
        section.warnings.append(
            "Failures and availability over time could not be found accurately for all of the "
            "period, and are left out there. The long-run figures are not affected."
        )
    if not missing(base["failures_in_horizon"]):
        failures = number(base["failures_in_horizon"])
        text += (
            f" The expected number of failures in the first {results.setting_time('horizon')} is "
            f"{failures}."
        )
    mission = results.setting_time("mission_time") if "mission_time" in results.settings else ""
    chance = percent(base["interval_availability"])
    section.text(
        text,
        mission
        and f"The chance of getting through any given {mission} without a stop is {chance}.",
    )
    name, factor = results.human_unit(base["cycle_mean"])
    section.table(
        "Long-run figures, and expected failures within the horizon."
        if "horizon" in results.settings
        else "Long-run figures.",
        [
            "Scenario",
            "Availability",
            f"No stop in {mission}",
            "Cycle",
            "Its deviation",
            f"Renewals per {name}",
            f"Their variance per {name}",
            "Failures in the horizon",
            "By long-run formula",
        ],
        (
            [
                row["scenario"],
                percent(row["availability"]),
                percent(row["interval_availability"]),
                results.time(row["cycle_mean"]),
                results.time(row["cycle_sd"]),
                number(row["renewal_rate"] / factor),
                number(row["count_variance_rate"] / factor),
                number(row["failures_in_horizon"]),
                number(row["failures_in_horizon_asymptotic"]),
            ]
            for row in rows(results["availability"])
        ),
        "tables/availability.csv",
    )
    _over_time(section, results)
    _renewals(section, results)
    section.methods += [
        ("Availability, renewal rates and distributions", "asymptotic", "Hold after many cycles."),
        ("Failures and availability over time", "numerical", "Renewal equation, to 0.0001."),
    ]
    section.assumptions.append("A renovation makes the whole system as good as new.")
    section.terms += ["Availability", "Cycle"]
    return section
