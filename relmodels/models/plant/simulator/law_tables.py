"""Laws in the forms that the compiled code reads."""

from functools import lru_cache

import numpy as np

from relmodels.models.lifetimes.laws import Discrete, Law, Weibull
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.uptime import RunningUptime
from relmodels.models.numerics import Array
from relmodels.models.plant.simulator import world as kinds

_LEVELS = np.exp(kinds.TABLE_LEVELS)
_SOLVED_EVERY = 8  # Where each time needs a search, a spline fills in those between.


@lru_cache(maxsize=2048)
def _log_times(life: Lifetime, factor: float) -> Array:
    from scipy.interpolate import PchipInterpolator

    with np.errstate(all="ignore"):
        if isinstance(life, Law) and factor >= 0.1:
            return np.asarray(np.log(life._time_at(_LEVELS / factor).clip(1e-300, 1e300)))
        levels = _LEVELS[::_SOLVED_EVERY] / factor
        times = Lifetime._time_at(life, levels).clip(1e-300, 1e300)
    return np.asarray(
        PchipInterpolator(kinds.TABLE_LEVELS[::_SOLVED_EVERY], np.log(times))(kinds.TABLE_LEVELS)
    )


@lru_cache(maxsize=2048)
def _log_remainders(law: Law) -> Array:
    """Of the time from a chance moment to the end of its sojourn, whose density is R / mean."""
    table = RunningUptime(law)
    reached = -np.expm1(-_LEVELS) * table.values[-1]
    return np.asarray(np.log(np.maximum(np.interp(reached, table.values, table.knots), 1e-300)))


class LawTables:
    """`numbers` is the world's store of floats, which others add to as well."""

    def __init__(self) -> None:
        self.records: list[tuple[float, float, int, int, int]] = []
        self.numbers: list[Array] = []
        self._size = 0
        self._known: dict[tuple[Lifetime, float], int] = {}

    def store(self, values: Array) -> int:
        self.numbers.append(np.asarray(values, float))
        self._size += len(values)
        return self._size - len(values)

    def _added(
        self, form: int, scale: float = 1, power: float = 1, values: Array | None = None
    ) -> int:
        start, size = (0, 0) if values is None else (self.store(values.ravel()), values.shape[-1])
        self.records.append((scale, power, form, start, size))
        return len(self.records) - 1

    def index(self, life: Lifetime | None, factor: float = 1.0) -> int:
        """Of the law with `factor` times the hazard of `life`."""
        if life is None:
            return -1
        if (life, factor) not in self._known:
            if isinstance(life, Weibull):
                power = 1 / float(life._form)
                scale = np.exp(min(np.log(life._scale) - power * np.log(factor), 600))
                index = self._added(kinds.POWER, scale, power)
            elif isinstance(life, Discrete) and life.values.size == 1:
                index = self._added(kinds.CONSTANT, life.values[0])
            elif isinstance(life, Discrete):
                index = self._added(kinds.STEPS, values=np.array([life._levels[:-1], life.values]))
            else:
                index = self._added(kinds.TABLE, values=_log_times(life, factor))
            self._known[life, factor] = index
        return self._known[life, factor]

    def remainder(self, law: Law) -> int:
        if isinstance(law, Weibull) and law._form == 1:
            return self.index(law)
        return self._added(kinds.TABLE, values=_log_remainders(law))
