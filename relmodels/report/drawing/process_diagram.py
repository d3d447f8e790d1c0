"""The operation states and their transitions: arrows for a few, a matrix for many."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from relmodels.report.drawing.canvas import FILLS, PAGE_WIDTH, Canvas, Point
from relmodels.report.drawing.plots import COLOURS, GREY, Plot, fitted, text_width
from relmodels.report.wording import percent

Way = tuple[str, str, float]
MAX_MATRIX_STATES = 40
_NODE_HEIGHT = 28


def fits_arrows(ways: Sequence[Way]) -> bool:
    return (
        len({way[0] for way in ways}) <= 8 and len(ways) <= 14 and all(a != b for a, b, _ in ways)
    )


def _places(states: Sequence[str], ways: Sequence[Way]) -> tuple[dict[str, Point], float]:
    """On an ellipse; a state that every transition touches stands in the middle."""
    hub, touches = Counter(state for way in ways for state in way[:2]).most_common(1)[0]
    central = touches == len(ways) and len(states) > 2
    ring = [state for state in states if not (central and state == hub)]
    half = 0 if len(ring) == 2 else 62 if len(ring) == 3 else 88
    places = {hub: (PAGE_WIDTH / 2, half + 30.0)}
    for index, state in enumerate(ring):
        angle = 2 * math.pi * index / len(ring)
        places[state] = PAGE_WIDTH / 2 - 185 * math.cos(angle), half + 30 - half * math.sin(angle)
    return places, 2 * half + 60


def arrow_diagram(shares: Mapping[str, float], ways: Sequence[Way]) -> str:
    states = [state for state in shares if any(state == way[0] for way in ways)]
    (places, height), canvas = _places(states, ways), Canvas()
    names = {state: fitted(state, 96, 8) for state in states}
    widths = {state: max(text_width(names[state], 8), 58) + 12 for state in states}
    taken = [(np.array(places[s]), np.array([widths[s], _NODE_HEIGHT]) / 2) for s in states]
    labels, along = [], np.linspace(0, 1, 101)[:, None]
    for source, target, chance in ways:
        start, end = np.array(places[source]), np.array(places[target])
        side = (end - start)[::-1] * [1, -1] / np.hypot(*(end - start))
        curve = start + (end - start) * along + side * 62 * along * (1 - along)
        for state in (source, target):
            reach = np.array([widths[state], _NODE_HEIGHT]) / 2 + 1.5
            curve = curve[(np.abs(curve - places[state]) > reach).any(axis=1)]
        canvas.line([(x, y) for x, y in curve])
        back = (curve[-3] - curve[-1]) / np.hypot(*(curve[-3] - curve[-1])) * 6
        wing = back[::-1] * [0.4, -0.4]
        canvas.line(
            [
                (x, y)
                for x, y in curve[-1] + np.array([0 * back, back + wing, back - wing, 0 * back])
            ],
            fill=GREY,
        )
        reach = np.array([text_width(percent(chance), 7) + 4, 10]) / 2
        spots = sorted(range(len(curve)), key=lambda i: abs(i - len(curve) / 2))
        free = (i for i in spots if all((np.abs(curve[i] - c) > r + reach).any() for c, r in taken))
        taken.append((curve[next(free, spots[0])], reach))
        labels.append((*taken[-1], percent(chance)))
    for centre, reach, text in labels:
        canvas.box((centre[0] - reach[0], centre[1] - 5), (2 * reach[0], 10), "#ffffff", "none")
        canvas.text((centre[0], centre[1]), text, 7)
    for state in states:
        x, y = places[state]
        corner = x - widths[state] / 2, y - _NODE_HEIGHT / 2
        canvas.box(corner, (widths[state], _NODE_HEIGHT), FILLS["block"], radius=6)
        canvas.text((x, y - 4.5), names[state])
        canvas.text((x, y + 6), f"{percent(shares[state])} of time", 6.5, GREY)
    return canvas.svg(height)


def matrix_plot(shares: Mapping[str, float], ways: Sequence[Way]) -> str:
    largest = set(sorted(shares, key=lambda state: -shares[state])[:MAX_MATRIX_STATES])
    index = {state: place for place, state in enumerate(s for s in shares if s in largest)}
    shown = np.array(
        [(index[b], index[a], p) for a, b, p in ways if a in index and b in index]
    ).reshape(-1, 3)
    plot = Plot(height=0.135 * len(index) + 0.9)
    plot.axes.scatter(
        shown[:, 0] + 1, shown[:, 1] + 1, 3 + 62 * shown[:, 2], COLOURS[0], linewidths=0
    )
    numbers = range(1, len(index) + 1)
    plot.axes.set_yticks(
        numbers, [f"{fitted(state, 130)} [{place + 1}]" for state, place in index.items()]
    )
    plot.axes.set_xticks(numbers[:: 1 + len(index) // 21])
    plot.axes.set(
        xlim=(0.3, len(index) + 0.7), ylim=(len(index) + 0.7, 0.3), xlabel="Next state [number]"
    )
    return plot.svg()
