"""The renewal equation of something that alternates between a life and an outage, from new.

With L and D the two distributions, the failures have the measure L / (1 - L * D). Both are put on
a lattice that keeps their means, so a very short outage still counts, and the division is that of
two power series.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from relmodels.models.numerics import Array

Uptime = Callable[[Array], Array]  # The integral of a reliability function, from 0 to each time.


def convolved(first: Array, second: Array) -> Array:
    """The product of two power series, with as many terms as the second has."""
    size = second.size
    spectrum = np.fft.rfft(first[:size], 2 * size) * np.fft.rfft(second, 2 * size)
    return np.fft.irfft(spectrum, 2 * size)[:size]


def _reciprocal(series: Array) -> Array:
    """1 / series, by Newton's method, which doubles the number of terms in each step."""
    inverse = np.array([1 / series[0]])
    while inverse.size < series.size:
        inverse = np.pad(inverse, (0, inverse.size))
        correction = -convolved(series, inverse)
        correction[0] += 2
        inverse = convolved(inverse, correction)
    return inverse


class Lattice(NamedTuple):
    """The chances of a life and of an outage, and the expected failures, at each multiple of
    `step`."""

    step: float
    life: Array
    outage: Array
    failures: Array

    @property
    def middles(self) -> Array:
        """The times by which the running sums of the masses are best reached."""
        return self.step * (np.arange(self.life.size) + 0.5)


def masses(uptime: Uptime, step: float, cells: int) -> Array:
    """A distribution's chances at the multiples of `step`, which keep its mean."""
    return -np.diff(np.diff(uptime(step * np.arange(cells + 1))) / step, prepend=1.0)


def _solved(life: Uptime, outage: Uptime, end: float, cells: int) -> Lattice:
    step = end / (cells - 2)
    lives = masses(life, step, cells)
    outages = masses(outage, step, cells)
    no_cycle = -convolved(lives, outages)
    no_cycle[0] += 1
    return Lattice(step, lives, outages, convolved(lives, _reciprocal(no_cycle)))


def refinements(
    life: Uptime, outage: Uptime, end: float, cells: range, read: Callable[[Lattice], Array]
) -> Iterator[tuple[Array, Array]]:
    """What `read` takes from ever finer lattices, each with its change from the one before.

    The number of cells is a power of two, and doubles within `cells`. The caller stops when the
    change is small enough.
    """
    count = 2 ** int(np.ceil(np.log2(cells.start)))
    coarse = read(_solved(life, outage, end, count))
    while (count := 2 * count) <= cells.stop:
        fine = read(_solved(life, outage, end, count))
        yield fine, np.abs(fine - coarse)
        coarse = fine
