"""A multi-state system whose structure and distributions change with the operation state."""

import math
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TypeAlias, TypeVar

import numpy as np

from relmodels.errors import ConvergenceError
from relmodels.models.lifetimes.combining import series, with_hazard_factor
from relmodels.models.lifetimes.composite import Mixture
from relmodels.models.lifetimes.distributions import Exponential, is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.numerics import Real, solve_log
from relmodels.models.structure.alterations import Alteration, apply_alterations
from relmodels.models.structure.builder import BlockSimulator, Builder, CheckingBuilder, LifeOfItem
from relmodels.models.structure.common_causes import CommonCause, with_causes
from relmodels.models.structure.failure_modes import FailureMode
from relmodels.models.structure.nodes import Component, Node, all_rewritten, walk, works
from relmodels.models.structure.placing import with_starts
from relmodels.models.structure.start import ALL_NEW, ItemStart, ModeStart, Start

VAST = 1e9  # Times the longest life: a stand-in for never. A convolution needs it finite.
_FAR_FACTORS = (10.0, 1e3, 1e6, 1e9)
# (name of the life, reliability state, operation state or "" for every other one)
DistributionKey: TypeAlias = tuple[str, int, str]
BuilderKind: TypeAlias = Callable[[LifeOfItem, BlockSimulator | None], Builder]
Share = TypeVar("Share", bound=Real)


@lru_cache(maxsize=256)
def _ages_that_show(start: Start, ageing: frozenset[tuple[str, str, float]]) -> Start:
    """Of the start, just what bears on a life without repair. An open order counts as done.

    `ageing` has the component, the name and the `age_removed` of each mode that shows its age.
    """
    removed = {(component, mode): share for component, mode, share in ageing}

    def ages_of(component: str, item: ItemStart) -> ItemStart:
        modes = []
        for name, mode in item.modes:
            kept = 1 - removed.get((component, name), 1.0) if mode.has_failed else 1.0
            if (component, name) in removed and mode.is_aged and kept:
                age = ModeStart(kept * mode.age, mode.service, kept * mode.kept_share)
                modes.append((name, age._replace(replacement_age=mode.replacement_age)))
        return ItemStart(tuple(modes))

    return start.changed(ages_of)


@dataclass(frozen=True)
class System:
    """A component that `modes` leaves out has one mode, with the distributions of its own name.

    The distributions are those of new items, and `start` says how old the items are at time 0.
    """

    tops: Mapping[str, Node]
    distributions: Mapping[DistributionKey, Lifetime]
    hazard_factor: float = 1.0
    causes: Sequence[CommonCause] = ()
    simulate: BlockSimulator | None = None
    modes: Mapping[str, tuple[FailureMode, ...]] = field(default_factory=dict)
    start: Start = ALL_NEW
    _lives: dict[Hashable, Lifetime] = field(default_factory=dict, init=False, repr=False)
    _builders: dict[tuple[str, int], Builder] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def reliability_states(self) -> range:
        return range(1, max(level for _, level, _ in self.distributions) + 1)

    @cached_property
    def _states_with_distributions(self) -> set[str]:
        return {state for _, _, state in self.distributions}

    def modes_of(self, component: str) -> tuple[FailureMode, ...]:
        return self.modes.get(component) or (FailureMode("", component),)

    def is_plain(self, component: str) -> bool:
        """Whether it starts new, and has one mode, which stops it."""
        [mode, *others] = self.modes_of(component)
        return not others and mode.stops and not self.start.has(component)

    def key_of(self, mode: FailureMode, level: int, state: str) -> DistributionKey:
        key = mode.life, level if mode.has_levels else 1, state
        return key if key in self.distributions else (key[0], key[1], "")

    def new_life(self, mode: FailureMode, level: int, state: str) -> Lifetime:
        """The mode's time to failure from new."""
        return mode.adjusted(self.distributions[self.key_of(mode, level, state)])

    @cached_property
    def endless_life(self) -> Lifetime:
        longest = max(life.quantile(0.5) for life in self.distributions.values())
        return Exponential(rate=1 / (VAST * longest))

    def composed(
        self,
        item: Component,
        level: int,
        state: str,
        life_of: Callable[[DistributionKey], Lifetime],
    ) -> Lifetime:
        """Without repair, an item's life ends with the first mode that stops it."""
        lives = []
        for mode in self.modes_of(item.distribution):
            if mode.stops:
                life = mode.adjusted(life_of(self.key_of(mode, level, state)))
                stated = self.new_life(mode, level, state)
                lives.append(item.start.of(mode.name).life_ahead(life, stated, mode.age_removed))
        if len(lives) > 1:
            return series(*lives)
        return lives[0] if lives else self.endless_life

    def life_ahead(self, item: Component, level: int, state: str) -> Lifetime:
        """The life without repair of an item of `aged_tops`, from its age at the start."""
        modes = self.modes_of(item.distribution)
        if all(not self.key_of(mode, level, state)[2] for mode in modes):
            state = ""
        key = item.distribution, item.start, level, state
        if key not in self._lives:
            self._lives[key] = self.composed(item, level, state, self.distributions.__getitem__)
        return self._lives[key]

    @cached_property
    def can_fail(self) -> bool:
        """False if its modes only slow it."""

        def never_stops(item: Component) -> bool:
            return not any(mode.stops for mode in self.modes_of(item.distribution))

        return not all(works(top, never_stops) for top in self.tops.values())

    @cached_property
    def as_new(self) -> "System":
        """With no age at the start, as after a renovation."""
        return self if self.start.is_new else replace(self, start=ALL_NEW)

    @cached_property
    def started_tops(self) -> Mapping[str, Node]:
        """The structure with all of each item's start, as the simulator needs it."""
        return with_starts(self.tops, self.start)

    @cached_property
    def ageing_lives(self) -> set[str]:
        """The names of the lives that are not exponential in every state."""
        return {key[0] for key, life in self.distributions.items() if not is_exponential(life)}

    def tops_with_ages(self, doubtful_lives: Collection[str] = ()) -> Mapping[str, Node]:
        """The structure with only the ages that show, so that like items stay together.

        An exponential life shows none, unless it is among the `doubtful_lives`.
        """
        if self.start.is_new:
            return self.tops
        ageing = frozenset(
            (component, mode.name, mode.age_removed)
            for component in {*self.start.usual, *self.start.assets}
            for mode in self.modes_of(component)
            if mode.life in self.ageing_lives or mode.life in doubtful_lives
        )
        return with_starts(self.tops, _ages_that_show(self.start, ageing))

    @cached_property
    def aged_tops(self) -> Mapping[str, Node]:
        return self.tops_with_ages()

    @cached_property
    def _starts(self) -> dict[str, dict[ItemStart, None]]:
        starts: dict[str, dict[ItemStart, None]] = {}
        for node in () if self.start.is_new else walk(*self.started_tops.values()):
            if isinstance(node, Component):
                starts.setdefault(node.name, {})[node.start] = None
        return starts

    def item_starts(self, component: str) -> list[ItemStart]:
        """The different starts that the component's items have. A new plant has none."""
        return list(self._starts.get(component, ()))

    def starts_of(self, component: str, mode: str) -> list[ModeStart]:
        return [start.of(mode) for start in self.item_starts(component)]

    def altered(self, alterations: Sequence[Alteration]) -> "System":
        tops = apply_alterations(list(self.tops.values()), alterations)
        return replace(self, tops=dict(zip(self.tops, tops, strict=True)))

    def rewritten(self, rule: Callable[[Node], Node]) -> "System":
        tops = all_rewritten(list(self.tops.values()), rule)
        return replace(self, tops=dict(zip(self.tops, tops, strict=True)))

    def with_causes(self, tops: Mapping[str, Node]) -> Mapping[str, Node]:
        """With the common causes as parts, which is how they act while nothing is repaired."""
        return dict(zip(tops, with_causes(list(tops.values()), self.causes), strict=True))

    @cached_property
    def static_tops(self) -> Mapping[str, Node]:
        """The structure whose life the formulas without repair give."""
        return self.with_causes(self.aged_tops)

    def simulated_blocks(self, levels: Sequence[int]) -> list[str]:
        """Those whose life no formula gives. Raises ModelError for what nothing gives."""
        cases = {
            (state if state in self._states_with_distributions else "", top): None
            for state, top in self.static_tops.items()
        }
        names = []
        for level in levels:
            for state, top in cases:
                builder = self.builder(state, level, CheckingBuilder)
                builder.system(top)
                names += builder.simulated_blocks
        return list(dict.fromkeys(names))

    def builder(self, state: str, level: int, kind: BuilderKind = Builder) -> Builder:
        return kind(
            lambda item: with_hazard_factor(
                self.life_ahead(item, level, state), self.hazard_factor
            ),
            self.simulate,
        )

    def conditional(self, state: str, level: int) -> Lifetime:
        """The time in reliability state `level` or better, in one operation state."""
        key = (state if state in self._states_with_distributions else "", level)
        if key not in self._builders:
            self._builders[key] = self.builder(*key)
        return self._builders[key].system(self.static_tops[state])

    def unconditional(self, weights: Mapping[str, Real], level: int) -> Mixture:
        """The papers' mixture: R = the sum of each state's share times its own R."""
        used = entered(weights)
        return Mixture([self.conditional(state, level) for state in used], list(used.values()))

    def equivalent_factor(
        self,
        weights: Mapping[str, float],
        level: int,
        figure: Callable[[Lifetime], float],
        target: float,
        guess: float,
    ) -> float:
        """The factor on all hazards (the papers' rho) that brings `figure` to `target`.

        It is NaN where there is none: no factor shortens a failure-free time, or passes a bound.
        """

        # This is far below the sampling error.
        noise = 1e-4 if self.simulated_blocks([level]) else 0.0

        def shortfall(factor: float) -> float:
            life = replace(self, hazard_factor=factor).unconditional(weights, level)
            excess = math.log(target / figure(life))
            return 0.0 if abs(excess) < noise else excess

        has_corners = any(life._corners.size for life in self.distributions.values())
        if has_corners and not _has_root(shortfall):
            return math.nan
        return solve_log(shortfall, guess, "the equivalent rate factor")


def _has_root(rising: Callable[[float], float]) -> bool:
    """Of a function of the factor on all hazards. The nearer factors are tried first."""
    direction = -1 if rising(1.0) > 0 else 1
    try:
        return any(direction * rising(far**direction) >= 0 for far in _FAR_FACTORS)
    except ConvergenceError:  # The life has left the range in which it can be worked out.
        return False


def entered(weights: Mapping[str, Share]) -> dict[str, Share]:
    return {state: weight for state, weight in weights.items() if np.any(weight > 0)}
