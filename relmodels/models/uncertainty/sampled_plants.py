"""Ranges for any plant: its figures for each of a few hundred draws of the inputs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from relmodels.models.figures.interface import FIRST_STOP, Figures
from relmodels.models.figures.model import Model
from relmodels.models.numerics import Array
from relmodels.models.outcomes.outcome import SHARES
from relmodels.models.plant.variation import Variation
from relmodels.models.uncertainty.propagation import Draw, Propagation

_EVALUATIONS = {True: 256, False: 1024}  # In all, by whether they are slow.
_LEAST_DRAWS, _MOST_DRAWS = 32, 256
_DRAW_EVENTS = 6e4
_STRETCHES = (1, 2, 4, 8, 16)  # Of that work, where it gives too few stops for a figure.
_ANCHOR_EVENTS = 2e6


class Drawn(NamedTuple):
    """Each quantity's value in each draw, and the risk at some times."""

    values: Mapping[str, Array]
    risk: Array


def draw_count(model: Model, samples: int, variations: int) -> int:
    """A power of two, as Sobol's points want."""
    quick = model.figures(effort=model.effort._replace(events=_DRAW_EVENTS)).first_stop.mean
    slow = (
        quick is None
        or quick.method == "simulated"
        or model.plant.is_maintained
        or model.plant.has_waiting
    )
    count = np.clip(_EVALUATIONS[slow] / variations, _LEAST_DRAWS, _MOST_DRAWS)
    return min(samples, int(2 ** np.floor(np.log2(count))))


def _value(figures: Figures, quantity: str) -> float:
    """Of a share, what it lacks."""
    plant = figures.plant
    is_one_cycle = not plant.is_maintained and plant.leading_period == "long_run"
    if quantity == "availability" and plant.renovation and is_one_cycle:
        down = float(plant.renovation.mean())
        return down / (down + _value(figures.as_new, "mean"))
    figure = figures.get(quantity)
    if figure is None and quantity == "risk_time" and figures.like and figures.first_stop.life:
        return float(figures.first_stop.life.risk_time(figures.risk))
    return np.nan if figure is None else 1 - figure.value if quantity in SHARES else figure.value


def drawn_figures(
    model: Model, draws: Propagation, quantities: Sequence[str], times: Array
) -> Drawn:
    """Short simulations share their random numbers. The error that they also share is taken out,
    by the ratio of a long one to a short one with the inputs as stated."""
    for stretch in _STRETCHES:
        short = model.effort._replace(events=stretch * _DRAW_EVENTS, seed=model.effort.seed + 4)
        stated = model.figures(effort=short)
        if np.isfinite([_value(stated, name) for name in quantities]).all():
            break
    precise = model.figures(effort=model.effort._replace(events=_ANCHOR_EVENTS))
    rows, risks = [], []
    for row in range(draws.count):
        figures = model.figures(Variation(Draw(draws, row)), short, like=stated)
        rows.append([_value(figures, name) for name in quantities])
        life = figures.first_stop.life if {*quantities} & {*FIRST_STOP} else None
        risks.append(life.risk(times) if life else np.nan * times)
    values = {}
    for name, drawn in zip(quantities, np.array(rows).T, strict=True):
        known, rough = _value(precise, name), _value(stated, name)
        drawn = drawn * (known / rough if rough > 0 and known > 0 else 1.0)
        values[name] = (1 - drawn).clip(0, 1) if name in SHARES else drawn
    return Drawn(values, np.array(risks))
