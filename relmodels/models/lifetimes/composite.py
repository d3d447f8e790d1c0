"""Lifetimes made of other lifetimes, and the functions that put them together."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache, reduce
from typing import Any, TypeAlias

import numpy as np

from relmodels.errors import ModelError
from relmodels.models.lifetimes import gates
from relmodels.models.lifetimes.counting_gates import Consecutive, UnlikeVote
from relmodels.models.lifetimes.laws import Weibull
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.stacked import StackedReserves
from relmodels.models.numerics import Array, Real

Counted: TypeAlias = Lifetime | tuple[Lifetime, int]
_CELLS = 8_000_000


def _least(values: Sequence[Any]) -> Real:
    """For each sample; plain numbers are much quicker without NumPy."""
    least: Real = reduce(np.minimum, values) if np.ndarray in map(type, values) else min(values)
    return least


class Composite(Lifetime):
    """A gate over parts. A part that occurs in many places is evaluated once."""

    def __init__(self, gate: gates.Gate, parts: Sequence[Lifetime]) -> None:
        self._gate, self._parts = gate, parts

    @cached_property
    def _order(self) -> list[Any]:
        """Every lifetime below this one, parts before their blocks."""
        order: dict[Lifetime, None] = {}
        stack: list[tuple[Lifetime, bool]] = [(self, False)]
        while stack:
            node, opened = stack.pop()
            if opened or not node._parts:
                order[node] = None
            elif node not in order:
                stack.append((node, True))
                stack.extend((part, False) for part in node._parts)
        return list(order)

    @cached_property
    def _width(self) -> int:
        widths = [node._gate.width for node in self._order if node._parts]
        return len(self._order) + int(max(widths))

    @cached_property
    def _typical(self) -> Real:
        return _least([node._typical for node in self._order if not node._parts])

    def _values(self, times: Array) -> dict[Lifetime, Array]:
        values: dict[Lifetime, Array] = {}
        for node in self._order:
            if node._parts:
                values[node] = node._gate.combine([values[part] for part in node._parts])
            else:
                values[node] = node._cumulative(times)
        return values

    def _in_pieces(self, function: Callable[[Array], Array], times: Array) -> Array:
        pieces = times.size * self._width // _CELLS + 1
        if pieces == 1 or times.ndim == 0 or times.shape[-1] == 1:
            return function(times)
        split = np.array_split(times, min(pieces, times.shape[-1]), axis=-1)
        return np.concatenate([function(piece) for piece in split], axis=-1)

    def _cumulative(self, times: Array) -> Array:
        return self._in_pieces(lambda piece: self._values(piece)[self], times)

    def _hazard(self, times: Array) -> Array:
        return self._in_pieces(self._chain_rule, times)

    def _chain_rule(self, times: Array) -> Array:
        values: dict[Lifetime, Array] = {}
        rates: dict[Lifetime, Array] = {}
        for node in self._order:
            if not node._parts:
                values[node], rates[node] = node._cumulative(times), node._hazard(times)
                continue
            values[node], slopes = node._gate.differentiate([values[p] for p in node._parts])
            rate = np.zeros(())
            for part, slope in zip(node._parts, slopes, strict=True):
                # A part that is long dead may have no hazard to give, and needs none.
                dead = (slope < 1e-12) & (times > 0) & ~np.isfinite(rates[part])
                rate = rate + np.where(dead, 0.0, slope * rates[part])
            rates[node] = rate
        return rates[self]


class Mixture(Composite):
    """R(t) = sum of weight * R_part(t): the papers' unconditional reliability."""

    def __init__(self, parts: Sequence[Lifetime], weights: Sequence[Real]) -> None:
        total = sum(weights)
        if len(parts) != len(weights) or not all(np.all(weight >= 0) for weight in weights):
            raise ModelError(f"weights must be one number of 0 or more a part, not {weights}")
        if not np.all(np.abs(total - 1) <= 1.0000001e-3):
            raise ModelError(f"weights must sum to 1, not {total}")
        merged: dict[Lifetime, Array] = {}
        for part, weight in zip(parts, weights, strict=True):
            if np.any(weight > 0):
                merged[part] = merged.get(part, 0.0) + np.asarray(weight / total)
        self._weights = list(merged.values())
        super().__init__(gates.Blend(self._weights), list(merged))

    def _moments(self, tolerance: float) -> tuple[Array, Array]:
        weights = [weight[..., 0] if weight.ndim else weight for weight in self._weights]
        return mixture_moments(weights, [part._moments(tolerance) for part in self._parts])


def mixture_moments(
    weights: Sequence[Real], moments: Sequence[tuple[Real, Real]]
) -> tuple[Array, Array]:
    """Mean and sd of a mixture from those of its parts, by the law of total variance."""
    pairs = list(zip(weights, moments, strict=True))
    mean = np.asarray(sum(weight * own for weight, (own, _) in pairs))
    spread = sum(weight * ((sd / mean) ** 2 + (own / mean - 1) ** 2) for weight, (own, sd) in pairs)
    return mean, mean * np.sqrt(spread)


def counted(parts: Iterable[Counted]) -> list[tuple[Lifetime, int]]:
    pairs = []
    for part in parts:
        life, count = part if isinstance(part, tuple) else (part, 1)
        if not (count >= 1 and count % 1 == 0):
            raise ModelError(f"a count must be a whole number of 1 or more, not {count}")
        pairs.append((life, int(count)))
    if not pairs:
        raise ModelError("a block needs at least one part")
    return pairs


def _merged(parts: Iterable[Counted]) -> dict[Lifetime, int]:
    merged: dict[Lifetime, int] = {}
    for part, count in counted(parts):
        merged[part] = merged.get(part, 0) + count
    return merged


def check_needed(k: int, total: int) -> None:
    if not (1 <= k <= total and k % 1 == 0):
        raise ModelError(f"k must be a whole number from 1 to the {total} parts, not {k}")


@lru_cache(maxsize=4096)
def _weibull(shape: float, scale: float) -> Weibull:
    """Equal laws are one object, so that a convolution of them is done once."""
    return Weibull(shape=shape, scale=scale)


def _stacked(terms: dict[Lifetime, float]) -> dict[Lifetime, float]:
    """The terms of a series, with Weibull units that have equally many hot spares as one."""
    groups: dict[float, dict[Lifetime, tuple[Weibull, float]]] = {}
    for item, count in terms.items():
        if isinstance(item, Composite) and isinstance(item._gate, gates.Parallel):
            law, *others = item._parts
            if isinstance(law, Weibull) and not others and law._is_single:
                groups.setdefault(item._gate.counts[0], {})[item] = law, count
    for copies, group in groups.items():
        if len(group) > 1:
            terms = {item: count for item, count in terms.items() if item not in group}
            terms[StackedReserves(copies, list(group.values()))] = 1
    return terms


def pooled_series(terms: Iterable[tuple[Lifetime, float]]) -> Lifetime:
    """A series with nested series opened, and Weibull laws of one shape summed into one."""
    rest: dict[Lifetime, float] = {}
    by_shape: dict[float, list[tuple[Real, float]]] = {}
    for part, count in terms:
        inner: Iterable[tuple[Lifetime, float]] = ((part, 1),)
        if isinstance(part, Composite) and isinstance(part._gate, gates.Series):
            inner = zip(part._parts, part._gate.counts, strict=True)
        for item, times in inner:
            if isinstance(item, Weibull) and isinstance(item._form, float):
                by_shape.setdefault(item._form, []).append((item._scale, count * times))
            else:
                rest[item] = rest.get(item, 0) + float(count * times)
    for shape, group in by_shape.items():
        scales = [scale for scale, _ in group]
        least = _least(scales)
        plain = isinstance(least, float)
        total = sum(count * (least / scale) ** shape for scale, count in group)
        try:
            scale = least * total ** (-1 / shape)
            rest[_weibull(shape, float(scale)) if plain else Weibull(shape=shape, scale=scale)] = 1
        except (OverflowError, ModelError):
            raise ModelError("a block's life lies outside the range of floating point") from None
    rest = _stacked(rest)
    if list(rest.values()) == [1]:
        return next(iter(rest))
    return Composite(gates.Series(list(rest.values())), list(rest))


def with_hazard_factor(lifetime: Lifetime, factor: float) -> Lifetime:
    return lifetime if factor == 1 else pooled_series([(lifetime, factor)])


def series(*parts: Counted) -> Lifetime:
    """Works while all parts work. A part is a lifetime, or a pair (lifetime, count)."""
    merged = _merged(parts)
    return next(iter(merged)) if list(merged.values()) == [1] else pooled_series(merged.items())


def parallel(*parts: Counted) -> Lifetime:
    """Works while any part works."""
    return k_out_of_n(1, *parts)


def k_out_of_n(k: int, *parts: Counted) -> Lifetime:
    """Works while at least `k` parts work. The parts may differ."""
    merged = _merged(parts)
    counts = list(merged.values())
    check_needed(k, total := sum(counts))
    if k == total:
        return series(*parts)
    return Composite(vote_gate(int(k), counts), list(merged))


def vote_gate(k: int, counts: Sequence[int]) -> gates.Gate:
    if k == sum(counts):
        return gates.Series(list(map(float, counts)))
    if k == 1:
        return gates.Parallel(list(map(float, counts)))
    return gates.LikeVote(float(k), float(counts[0])) if len(counts) == 1 else UnlikeVote(k, counts)


def load_sharing(k: int, part: tuple[Lifetime, int]) -> Lifetime:
    """At least `k` of n like parts work; after v failures each hazard is n / (n - v) times."""
    [(unit, count)] = counted([part])
    check_needed(k, count)
    return Composite(gates.PoissonFailures(count - k + 1.0, float(count)), [unit])


def consecutive(k: int, *parts: Counted) -> Lifetime:
    """Works until `k` neighbours, in the order given, have all failed."""
    pairs = counted(parts)
    counts = [count for _, count in pairs]
    check_needed(k, sum(counts))
    return Composite(Consecutive(int(k), counts), [part for part, _ in pairs])


def mixture(*parts: tuple[Lifetime, float]) -> Lifetime:
    """The life is that of one part, drawn by the weights. A part is a pair (lifetime, weight)."""
    return Mixture([part for part, _ in parts], [weight for _, weight in parts])
