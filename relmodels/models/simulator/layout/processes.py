"""The failure processes of the simulation state, and the clocks that they age by."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import TypeAlias

import numpy as np

from relmodels.models.formulas.fast_switching import averaged
from relmodels.models.lifetimes.combining import with_hazard_factor
from relmodels.models.lifetimes.distributions import Exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.lifetimes.speeds import speed_ratio
from relmodels.models.numerics import significant
from relmodels.models.simulator.layout.draft import Draft, Row, stream_key
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.structure.arrangements import Series
from relmodels.models.structure.builder import Builder
from relmodels.models.structure.failure_modes import FailureMode
from relmodels.models.structure.nodes import Block, Component, Node, Part, rewritten

# The factor on a hazard, by the number of each top block that uses the item.
Factors: TypeAlias = Mapping[int, float]
_UNIT = Exponential(rate=1.0)


@lru_cache(maxsize=4096)
def _pool_threshold(node: Node, copies: int) -> Lifetime:
    """The distribution of one item's cumulative hazard when a series of such parts fails."""
    plain = rewritten(node, lambda n: Component(n.name) if isinstance(n, Component) else n)
    return Builder(lambda _: _UNIT).system(Block("", Series(), (Part(plain, copies),)))


class ProcessLayout:
    """`clocks` has the row of each pattern of speeds over the operation states."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.rows = draft, list[Row]()
        self.clocks: dict[tuple[float, ...], int] = {}
        self._ageing = cache(self._find_ageing)

    def _clock(self, speeds: tuple[float, ...]) -> int:
        return self.clocks.setdefault(speeds, len(self.clocks))

    def _lives(
        self, mode: FailureMode, level: int, factors: Factors
    ) -> dict[int, tuple[Lifetime, float]]:
        """The distribution and its factor, by the place of each operation state that uses it."""
        draft = self.draft
        return {
            place: (draft.plant.system.new_life(mode, level, state), factors[top])
            for place, (state, top) in enumerate(zip(draft.states, draft.top_numbers, strict=True))
            if top in factors
        }

    def _past_distribution(self, lives: Mapping[int, tuple[Lifetime, float]]) -> int:
        """An age at the start was spent in the operation states by their shares of time."""
        draft, shares = self.draft, defaultdict[tuple[Lifetime, float], float](float)
        for place, life in lives.items():
            shares[life] += draft.plant.shares[draft.states[place]] or 1e-12
        if len(shares) == 1:
            return draft.distributions.index(*next(iter(shares)))
        total = sum(shares.values())
        return draft.distributions.index(
            averaged(
                tuple((with_hazard_factor(*life), share / total) for life, share in shares.items())
            )
        )

    def _find_ageing(
        self, mode: FailureMode, level: int, factors: tuple[tuple[int, float], ...], is_aged: bool
    ) -> Row:
        """A clock serves where the distributions in the operation states differ only in scale."""
        tables, lives = self.draft.distributions, self._lives(mode, level, dict(factors))
        first, places = next(iter(lives.values())), range(len(self.draft.states))
        ratios = {place: speed_ratio(*life, *first) for place, life in lives.items()}
        row = {"distribution": tables.index(*first)}
        if is_aged:
            row["past_distribution"] = self._past_distribution(lives)
        if None in ratios.values():
            ratios = dict.fromkeys(lives, 1.0)
            by_state = [tables.index(*lives[p]) if p in lives else NONE for p in places]
            row["by_state"], _ = self.draft.listed(by_state)
        row["clock"] = self._clock(tuple(significant(ratios.get(p) or 0, 13) for p in places))
        return row

    def add(
        self,
        mode: FailureMode,
        levels: list[int],
        factors: Factors,
        pooled: tuple[Node, int] | None,
        owner: Row,
        is_aged: bool,
    ) -> int:
        """One for each reliability state of the mode. Gives the row of the first."""
        first = len(self.rows)
        threshold = self.draft.distributions.index(_pool_threshold(*pooled) if pooled else None)
        for grade, level in enumerate(levels):
            ageing = self._ageing(mode, level, tuple(sorted(factors.items())), is_aged)
            self.rows.append(ageing | owner | {"grade": grade, "threshold": threshold})
        return first

    def add_steady_cause(
        self,
        mode: FailureMode,
        levels: list[int],
        factors: Factors,
        beta: float,
        group: object,
        owner: Row,
    ) -> None:
        """The group falls below each reliability state at the rate beta / mean time in it."""
        lower_rates = np.zeros(len(self.draft.states))
        for grade, level in enumerate(levels):
            rates = np.zeros(len(self.draft.states))
            for place, life in self._lives(mode, level, factors).items():
                rates[place] = beta / with_hazard_factor(*life).mean()
            # A fall below a lower state is one below this state too.
            speeds, lower_rates = np.maximum(rates - lower_rates, 0), np.maximum(rates, lower_rates)
            if speeds.any():
                row = {
                    "clock": self._clock(tuple(speeds)),
                    "key": stream_key("cause", group, grade),
                }
                row["distribution"] = self.draft.distributions.index(_UNIT)
                self.rows.append(row | owner | {"grade": grade})
