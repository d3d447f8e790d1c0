"""How a plant stands at time 0: its ages, its open jobs, and when its items were last replaced.

A distribution is always that of a new item. All that is not new at time 0 is said here.
"""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from relmodels.models.lifetimes.aged import ages_in_service, residual, residual_in_service
from relmodels.models.lifetimes.distributions import is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime


class ModeStart(NamedTuple):
    """One failure mode of one item.

    Its age is `age`, plus the share `kept_share` of the random age that it has after `service`
    with instant repairs. In that service it was also replaced whenever it reached
    `replacement_age`.
    """

    age: float = 0.0
    service: float = 0.0
    kept_share: float = 1.0
    replacement_age: float = math.inf
    since_new: float = 0.0  # A repair that leaves some age does not set this time back.
    is_dated: bool = False  # The records list replacements, so its calendar follows `since_new`.
    has_failed: bool = False  # Its work order is still open.

    @property
    def is_aged(self) -> bool:
        return self.age > 0 or self.service > 0

    def life_ahead(self, life: Lifetime, stated: Lifetime, age_removed: float) -> Lifetime:
        """The time to its next failure. `life` may be samples about the `stated` distribution."""
        if not self.service or is_exponential(life):
            return residual(life, self.age)
        ages, chances = ages_in_service(stated, self.service, age_removed, self.replacement_age)
        return residual_in_service(life, self.age + self.kept_share * ages, chances)


NEW_MODE = ModeStart()


class ItemStart(NamedTuple):
    """`modes` are by name, and those left out are new. `whole` is for tasks on all of them."""

    modes: tuple[tuple[str, ModeStart], ...] = ()
    whole: ModeStart = NEW_MODE
    asset: str = ""

    def of(self, mode: str) -> ModeStart:
        return dict(self.modes).get(mode, NEW_MODE)

    def renewed(self, modes: Collection[str]) -> "ItemStart":
        kept = tuple((name, start) for name, start in self.modes if name not in modes)
        return ItemStart(kept, self.whole if kept else NEW_MODE, self.asset)


NEW_ITEM = ItemStart()


@dataclass(frozen=True, eq=False)
class Start:
    """The items of a component take its `assets` in turn, and then its `usual` start.

    A component that has neither is new, and so is whatever a case adds.
    """

    usual: Mapping[str, ItemStart] = field(default_factory=dict)
    assets: Mapping[str, Sequence[ItemStart]] = field(default_factory=dict)
    is_from_records: bool = False

    @property
    def is_new(self) -> bool:
        return not self.usual and not self.assets

    def has(self, component: str) -> bool:
        return component in self.usual or component in self.assets

    def changed(self, change: Callable[[str, ItemStart], ItemStart]) -> "Start":
        """`change` is given each start with the name of its component."""
        usual = {name: change(name, start) for name, start in self.usual.items()}
        assets = {}
        for name, starts in self.assets.items():
            changed = [change(name, start) for start in starts]
            if any(start != usual.get(name, NEW_ITEM) for start in changed):
                assets[name] = changed
        usual = {name: start for name, start in usual.items() if start != NEW_ITEM}
        return replace(self, usual=usual, assets=assets)


ALL_NEW = Start()
