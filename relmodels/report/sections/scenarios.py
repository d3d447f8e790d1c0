"""What each scenario gains."""

from relmodels.report.drawing.plots import MAX_SERIES, bar_plot
from relmodels.report.section import Section
from relmodels.report.sections.life import FIGURE_HEADER, figure_cells, risk_plot
from relmodels.report.study_results import BASELINE, StudyResults, rows
from relmodels.report.wording import gain, number

_ON_PAGE_ONE, _MAX_BARS = 4, 20


def build(results: StudyResults) -> Section | None:
    if not results.has("improvement") or results.withheld("risk_time"):
        return None
    section = Section("scenarios", "What each scenario gains")
    gains = rows(results["improvement"], reliability_state=results.critical_state)
    gains.sort(key=lambda row: -row["risk_time_ratio"])
    lines = []
    for row in gains:
        name, life = row["scenario"], results.life(row["scenario"])
        time, mean = results.time(life["risk_time"]), results.time(life["mean"])
        lines.append(
            f"With {name}, the permitted risk is reached after {time} "
            f"({gain(row['risk_time_ratio'])}) "
            f"and the expected life is {mean} ({gain(row['mean_ratio'])})."
        )
        section.track(f"Risk time with {name}", life["risk_time"], time, results.unit)
        section.track(f"Expected life with {name}", life["mean"], mean, results.unit)
    rest = [f"The section on scenarios has {len(lines) - _ON_PAGE_ONE} more, with less gain."]
    shown = lines[:_ON_PAGE_ONE] + rest * (len(lines) > _ON_PAGE_ONE)
    section.answers += [("Scenarios", line) for line in shown]
    section.text(
        "Each scenario is set against the baseline, the system as it is.",
        "Its rate factor says how good the components would have to be to do as well without it:",
        "0.5 means that every failure rate would have to be halved.",
    )
    names = [BASELINE, *(row["scenario"] for row in gains)]
    panels = []
    for title, column in (("Risk time", "risk_time"), ("Expected life", "mean")):
        values = [results.life(name)[column] for name in names[:_MAX_BARS]]
        panels.append((title, values, [results.time(value) for value in values]))
    caption = "Scenarios side by side. A bar longer than the pale baseline is a gain."
    section.plot("scenarios", bar_plot(names[:_MAX_BARS], *panels, pale=[0]), caption)
    caption = (
        "Risk in each scenario. The further right its mark, the later the permitted level "
        "is passed."
    )
    caption += " The best scenarios are shown." * (len(names) > MAX_SERIES)
    section.plot("scenario_risk", risk_plot(results, names[:MAX_SERIES]), caption)
    many = len(results.levels) > 1
    section.table(
        "Gain over the baseline, and the rate factor that would match it.",
        [
            "Scenario",
            "State or better",
            "Risk time",
            "Expected life",
            "Factor for that risk time",
            "Factor for that life",
        ],
        (
            [
                row["scenario"],
                str(row["reliability_state"]) * many,
                gain(row["risk_time_ratio"]),
                gain(row["mean_ratio"]),
                number(row["rate_factor_for_risk_time"]),
                number(row["rate_factor_for_mean"]),
            ]
            for row in rows(results["improvement"])
        ),
        "tables/improvement.csv",
    )
    lives = (row for row in rows(results["unconditional"]) if row["scenario"] != BASELINE)
    cells = ([row["scenario"], *figure_cells(results, row)] for row in lives)
    section.table(
        "Life in each scenario.", ["Scenario", *FIGURE_HEADER], cells, "tables/unconditional.csv"
    )
    section.methods.append(("Rate factors", "numerical", "Solved for, whatever the laws."))
    section.glossary["Hot and cold reserve"] = (
        "A hot spare runs and wears all the time. A cold one waits until it is needed."
    )
    return section
