"""Blocks in which some units work and the others wait their turn.

A waiting unit ages at `dormancy` times the normal speed and is passed over if it has failed.
A switch that fails brings the block down.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from relmodels.errors import ModelError
from relmodels.models import positions
from relmodels.models.composite import Composite, Counted, check_needed, counted, series
from relmodels.models.gates import PoissonFailures
from relmodels.models.handover import Unit, Working
from relmodels.models.laws import is_exponential
from relmodels.models.lifetime import Lifetime
from relmodels.models.tabulated import not_converged

MAX_SPARES = 100


def standby(
    k: int, *parts: Counted, dormancy: float = 0.0, switch_probability: float = 1.0
) -> Lifetime:
    """The first `k` units work; the others wait, to be used in the order given."""
    if not 0 <= dormancy <= 1:
        raise ModelError(f"dormancy must lie from 0 to 1, not {dormancy}")
    if not 0 < switch_probability <= 1:
        raise ModelError(f"switch_probability must be above 0, at most 1, not {switch_probability}")
    rows = [(Unit(life, dormancy, switch_probability), count) for life, count in counted(parts)]
    return standby_block(k, rows)


def standby_block(needed: int, rows: Sequence[tuple[Unit, int]]) -> Lifetime:
    """The first `needed` units work; the others are used in the order given."""
    check_needed(needed, sum(count for _, count in rows))
    working: dict[Lifetime, int] = {}
    waiting: list[tuple[Unit, int]] = []
    for unit, count in rows:
        taken = min(count, needed - sum(working.values()))
        if taken:
            working[unit.life] = working.get(unit.life, 0) + taken
        if count > taken:
            waiting.append((unit, count - taken))
    if not waiting:
        return series(*working.items())
    number, life = sum(count for _, count in waiting), rows[0][0].life
    if is_exponential(life) and {*map(Unit, working), *(u for u, _ in waiting)} == {Unit(life)}:
        return Composite(PoissonFailures(number + 1.0, float(needed)), [life])
    if number > MAX_SPARES:
        raise ModelError(f"{number} waiting spares are too many: {MAX_SPARES} at most")
    return _solved(tuple(working.items()), tuple(u for u, count in waiting for _ in range(count)))


@lru_cache(maxsize=256)
def _solved(working: Working, spares: tuple[Unit, ...]) -> Lifetime:
    with np.errstate(all="ignore"):
        if sum(count for _, count in working) == 1 or len(set(spares)) == 1:
            block = positions.independent_positions(working, spares)
        elif all(is_exponential(life) for life in [*dict(working), *(u.life for u in spares)]):
            block = positions.markov_chain(working, spares)
        elif len(spares) == 2:
            block = positions.two_unlike_spares(working, spares)
        else:
            raise ModelError(
                "several working units with three or more spares that differ are too many to "
                "evaluate exactly unless all laws are exponential; make the spares alike, or give "
                "each working unit its own"
            )
    if abs(block.total - 1) > 5e-7:
        raise not_converged()
    return block
