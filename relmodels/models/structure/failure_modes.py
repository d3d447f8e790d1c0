"""The ways in which a component fails."""

from functools import lru_cache
from typing import NamedTuple

from relmodels.models.lifetimes.combining import with_hazard_factor
from relmodels.models.lifetimes.lifetime import Lifetime

_SEPARATOR = "\x1f"  # No name can hold it.


def mode_key(owner: str, mode: str | None) -> str:
    """One name for a failure mode of a component or of a type."""
    return f"{owner}{_SEPARATOR}{mode}" if mode else owner


def split_key(key: str) -> tuple[str, str]:
    owner, _, mode = key.partition(_SEPARATOR)
    return owner, mode


def spoken_key(key: str) -> str:
    return key.replace(_SEPARATOR, ": ")


@lru_cache(maxsize=4096)
def _adjusted(life: Lifetime, stretch: float, hazard_factor: float) -> Lifetime:
    """Like modes get the very same object, so that what is worked out for one serves all."""
    return with_hazard_factor(life._varied(stretch) if stretch != 1 else life, hazard_factor)


class FailureMode(NamedTuple):
    name: str  # Empty for a component's own distribution.
    life: str  # The name of its distributions in the system. A type's components share it.
    has_levels: bool = True  # Else the distribution of reliability state 1 ends all states.
    capacity_loss: float = 1.0  # The share of the item's capacity, until its repair begins.
    age_removed: float = 1.0  # The share of its age that a repair takes away.
    stretch: float = 1.0  # A what-if case's factor on all its times to failure.
    hazard_factor: float = 1.0  # And one on its hazard.

    def adjusted(self, life: Lifetime) -> Lifetime:
        """The distribution of its `life`, with its factors."""
        if self.stretch == self.hazard_factor == 1:
            return life
        return _adjusted(life, self.stretch, self.hazard_factor)

    @property
    def stops(self) -> bool:
        return self.capacity_loss >= 1
