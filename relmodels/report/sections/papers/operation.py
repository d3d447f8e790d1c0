"""How the system is operated."""

from relmodels.report.drawing import process_diagram
from relmodels.report.drawing.bars import bar_chart, plain_bars
from relmodels.report.drawing.plots import MAX_SERIES, Plot, time_range
from relmodels.report.section import Card, Section
from relmodels.report.study_results import StudyResults, only, rows
from relmodels.report.wording import joined, percent, plural

_MAX_BARS = 15


def _process(section: Section, results: StudyResults, shares: dict[str, float]) -> None:
    transitions = [
        (row["from"], row["to"], row["probability"]) for row in rows(results["transition_means"])
    ]
    if process_diagram.fits_arrows(transitions):
        caption = "Operation states. Each arrow gives the chance that this state comes next."
        section.diagram(
            "operation_process", process_diagram.arrow_diagram(shares, transitions), caption
        )
    else:
        caption = "Transitions, from each row's state to the next. A larger dot is a likelier step."
        if len(shares) > process_diagram.MAX_MATRIX_STATES:
            caption += f" The {process_diagram.MAX_MATRIX_STATES} most used states are shown."
        section.plot("operation_process", process_diagram.matrix_plot(shares, transitions), caption)


def _sojourns(section: Section, results: StudyResults, ranked: list[str]) -> None:
    curves = {
        state: only(results["sojourns"], operation_state=state) for state in ranked[:MAX_SERIES]
    }
    curves = {state: curve for state, curve in curves.items() if not curve.empty}
    plot = Plot(height=2.1)
    for index, (state, curve) in enumerate(curves.items()):
        plot.line(curve["time"], curve["probability"], index, state)
    plot.time_axis(
        results.unit, *time_range(list(curves.values()), "probability"), "Length of a stay"
    )
    plot.percent_axis("Stays that have ended")
    caption = "How long a stay lasts. The further right a curve lies, the longer the stays."
    section.plot(
        "sojourns",
        plot.svg(),
        caption + (" The most used states are shown." if len(ranked) > MAX_SERIES else ""),
    )


def build(results: StudyResults) -> Section | None:
    states = rows(results["operation"])
    if len(states) < 2:
        return None
    section = Section("operation", "How the system is operated")
    shares = {row["operation_state"]: row["limit_probability"] for row in states}
    ranked = sorted(shares, key=lambda state: -shares[state])
    unused = [state for state in shares if not shares[state]]
    most = f"{percent(shares[ranked[0]])} of the time is spent in {ranked[0]}"
    section.text(
        f"There are {plural(len(states), 'operation state')}. In the long run {most}.",
        f"No time is spent in {joined(unused)}." if unused else "",
    )
    if results.has("transition_means"):
        _process(section, results, shares)
    values = [shares[state] for state in ranked[:_MAX_BARS]]
    bars = bar_chart(
        ranked[:_MAX_BARS], ("Share of time", plain_bars(values, [percent(v) for v in values]))
    )
    caption = "Long-run shares of time. The longest bars weigh most in every result."
    if len(ranked) > _MAX_BARS:
        caption += f" The {_MAX_BARS} largest are shown."
    if len(ranked) > 2 or not results.has("unconditional"):  # Else the sentence has said it all.
        section.plot("time_shares", bars, caption)
    if not results.has("unconditional"):
        section.cards += [
            Card(f"Time in {s}", percent(shares[s]), ["in the long run"]) for s in ranked[:3]
        ]
        section.answers.append(("Operation", f"Over the long run {most}."))
        for state in ranked[:10]:
            section.track(
                f"Share of time in {results.labels.name(state)}",
                shares[state],
                percent(shares[state]),
            )
    described = {
        r["operation_state"]: r.get("description", "") for r in results.inputs("operation_states")
    }
    horizon = results.setting_time("horizon") if "horizon" in results.settings else "the horizon"
    section.table(
        "Visits and time in each operation state.",
        [
            "Operation state",
            "Description",
            "Share of visits",
            "Mean stay",
            "Share of time",
            f"Time within {horizon}",
        ],
        (
            [
                row["operation_state"],
                described.get(row["operation_state"], "")[:200],
                percent(row["embedded_probability"]),
                results.time(row["mean_sojourn"]),
                percent(row["limit_probability"]),
                results.time(row["time_in_horizon"]),
            ]
            for row in states
        ),
        "tables/operation.csv",
        text_columns=2,
    )
    if results.has("sojourns"):
        _sojourns(section, results, ranked)
        section.methods.append(
            ("Shares of visits and of time; stays", "exact", "Semi-Markov process.")
        )
        section.assumptions.append(
            "The next operation state and the stay depend on the present state alone."
        )
    if "horizon" in results.settings:
        section.methods.append(
            ("Time in each state", "asymptotic", "Long-run share times the horizon.")
        )
    section.terms += ["Operation state"]
    return section
