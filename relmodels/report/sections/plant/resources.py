"""How the buffers, the crews and the spares are used."""

from typing import Any

from relmodels.report.drawing.plots import COLOURS, GREY, PALE, TEXT_SIZE, Plot, fitted
from relmodels.report.section import Section
from relmodels.report.step_words import variable_name
from relmodels.report.study_results import BASELINE, StudyResults, only, rows
from relmodels.report.wording import capitalised, in_one_unit, joined, number, percent

_MAX_PLOTTED = 4


def late_task(results: StudyResults, task: str, planned: float, real: float, when: str) -> str:
    meant, done = in_one_unit([results.time(planned), results.time(real, digits=2)])
    return (
        f"{when}, the task to {task} every {meant} is really done every {done}, as it waits for a "
        "spare or a crew."
    )


def _level_plot(results: StudyResults, uses: list[dict[str, Any]]) -> str:
    plot, unit = Plot(len(uses), 1.8), results.settings.get("output_unit") or "output"
    for panel, (axes, use) in enumerate(zip(plot.panels, uses, strict=True)):
        levels = only(results["buffer_levels"], scenario=BASELINE, buffer=use["buffer"])
        size, step = levels["level_to"].max(), levels["level_to"].min()
        bars = [(-step, use["share_empty"], "empty"), (size + step, use["share_full"], "full")]
        axes.bar([at for at, *_ in bars], [share for _, share, _ in bars], step, color=COLOURS[1])
        axes.bar(levels["level_from"], levels["share"], step * 0.9, align="edge", color=COLOURS[0])
        bars += [
            (
                r["level_from"] + step / 2,
                r["share"],
                f"about {results.output(r['level_from'] + step / 2, 2)}",
            )
            for r in rows(levels)
        ]
        for at, share, words in bars:
            plot.tip(
                axes,
                (at - step / 2, at + step / 2),
                axes.get_ylim(),
                f"{words}: {percent(share, 2)} of the time",
            )
        axes.set_title(fitted(capitalised(use["buffer"]), 200), loc="left", fontsize=TEXT_SIZE, y=1)
        plot.amount_axis(f"Level ({unit})", results.output, panel=panel)
        plot.percent_axis("Share of the time", None, panel)
    return plot.svg()


def _sample_plot(results: StudyResults, names: list[str]) -> str:
    plot, sample = Plot(2, 1.8), results["buffer_sample"]
    for index, name in enumerate(names):
        size = only(results["buffer_levels"], scenario=BASELINE, buffer=name)["level_to"].max()
        stretch = only(sample, buffer=name)
        plot.line(stretch["time"], stretch["level"] / size, index, capitalised(name), linewidth=1)
    plot.line(
        stretch["time"],
        stretch["output"],
        0,
        panel=1,
        color=GREY,
        linewidth=0.8,
        drawstyle="steps-post",
    )
    for panel in (0, 1):
        plot.time_axis(results.unit, 0, sample["time"].max(), panel=panel)
    plot.percent_axis("Level, of the size")
    plot.number_axis(
        f"Output ({results.settings.get('output_unit') or 'units'} per {results.unit})", 1
    )
    return plot.svg()


def _size_plot(results: StudyResults, name: str) -> str:
    sizes = only(results["buffer_sizes"], buffer=name)
    has_cost, today = sizes["cost_rate"].notna().all(), only(sizes, today=True)
    plot, (factor, period) = Plot(2 if has_cost else 1, 1.8), results.per_period(1.0)
    plot.axes.fill_between(sizes["size"], sizes["low"], sizes["high"], color=PALE, linewidth=0)
    curves = [("production_availability", 1.0), ("cost_rate", factor)][: len(plot.panels)]
    for panel, (column, scale) in enumerate(curves):
        plot.line(sizes["size"], sizes[column] * scale, 0, panel=panel, marker="o", markersize=3)
        plot.line(
            today["size"], today[column] * scale, 1, "Today", panel, marker="D", linestyle="none"
        )
        plot.amount_axis(
            f"Size ({results.settings.get('output_unit') or 'output'})", results.output, panel=panel
        )
    plot.percent_axis("Production availability", None)
    if has_cost:
        plot.number_axis(f"{results.currency or 'Cost'} {period}", 1)
    return plot.svg()


def _buffers(section: Section, results: StudyResults) -> None:
    uses = rows(results["buffer_use"], scenario=BASELINE)
    sizes = only(results["buffer_levels"], scenario=BASELINE).groupby("buffer")["level_to"].max()
    lines = (
        [
            capitalised(use["buffer"]),
            *(results.output(amount) for amount in (sizes[use["buffer"]], use["mean_level"])),
            *(percent(use[share], 2) for share in ("share_empty", "share_full")),
        ]
        for use in uses
    )
    header = ["Buffer", "Size", "Mean level", "Time empty", "Time full"]
    section.table("How the buffers are used.", header, lines, "tables/buffer_use.csv")
    plotted = [use for use in uses if sizes[use["buffer"]] > 0][:_MAX_PLOTTED]
    for start in range(0, len(plotted), 2):
        caption = "How often each level is met. The red bars at the ends are empty and full."
        section.plot(
            f"buffer_levels_{start // 2 + 1}",
            _level_plot(results, plotted[start : start + 2]),
            caption,
        )
    if plotted and len(only(results["buffer_sample"], buffer=plotted[0]["buffer"])) > 3:
        caption = (
            "A sample stretch of the levels and the output, from the start of one replication."
        )
        section.plot(
            "buffer_sample", _sample_plot(results, [use["buffer"] for use in plotted]), caption
        )
    for place, name in enumerate(
        list(dict.fromkeys(results["buffer_sizes"]["buffer"]))[:_MAX_PLOTTED], 1
    ):
        caption = (
            f"What the size of {name} brings. The cost includes that of holding it, but not of "
            "building it."
        )
        section.plot(f"buffer_sizes_{place}", _size_plot(results, name), caption)


def _crews_and_stocks(section: Section, results: StudyResults) -> None:
    crews = (
        [
            capitalised(row["crew"]),
            percent(row["utilisation"], 2),
            results.work_time(row["mean_wait"], digits=2),
        ]
        for row in rows(results["crew_use"], scenario=BASELINE)
    )
    header = ["Crew", "Busy, of its time on duty", "Mean wait for it"]
    section.table(
        "How the crews are used, call-outs included.", header, crews, "tables/crew_use.csv"
    )
    stocks = (
        [
            capitalised(row["spare"]),
            percent(min(row["fill_rate"], 0.999) if row["fill_rate"] < 1 else row["fill_rate"]),
            number(row["mean_on_hand"], 2),
            results.time(row["mean_wait"], digits=2),
        ]
        for row in rows(results["stock_use"], scenario=BASELINE)
    )
    header = ["Spare", "In stock when needed", "On the shelf", "Mean wait for it"]
    section.table("How the stocks are used.", header, stocks, "tables/stock_use.csv", most=25)
    for row in rows(results["task_use"], scenario=BASELINE):
        if row["late"]:
            task = variable_name(results, row)
            section.warnings.append(
                late_task(results, task, row["interval"], row["real_interval"], "Today")
            )


def build(results: StudyResults) -> Section | None:
    tables = {"buffer_use": "buffers", "crew_use": "crews", "stock_use": "spares"}
    present = [words for table, words in tables.items() if results.has(table)]
    if not present:
        return None
    section = Section("resources", capitalised(joined(present)))
    if results.has("buffer_use"):
        _buffers(section, results)
    _crews_and_stocks(section, results)
    return section
