"""The one way to vary a plant: typed changes, each from a `Plant` to a `Plant`.

Cases, upgrades, searches, the tornado and the draws of the uncertainty are all variations.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import ClassVar, Self, TypeVar

from relmodels.models.plant.description import Plant


class Turn(IntEnum):
    """The order in which changes are made, whatever the order in which they were asked for."""

    CELLS = auto()  # The plant is read anew from its tables, so nothing can come before.
    FACTORS = auto()
    DRAW = auto()
    STRUCTURE = auto()
    SHARES = auto()  # Advised shares of time hold in every draw of the operation process.
    HORIZON = auto()
    SUPPORT = auto()
    PERFECTION = auto()  # It renames components, so nothing can come after.


@dataclass(frozen=True)
class Change(ABC):
    """Equal changes do the same, so the figures that were found for one serve the other."""

    turn: ClassVar[Turn]

    @abstractmethod
    def applied_to(self, plant: Plant) -> Plant:
        """Gives the changed plant, and leaves `plant` as it is."""

    def joined(self, later: Self) -> Self | None:
        """Gives one change for both, if changes of this kind must be made at once."""
        return None


KindOfChange = TypeVar("KindOfChange", bound=Change)


@dataclass(frozen=True, init=False)
class Variation:
    """Any number of changes, in the order in which they are made."""

    changes: tuple[Change, ...]

    def __init__(self, *changes: Change) -> None:
        ordered: list[Change] = []
        for change in sorted(changes, key=lambda change: change.turn):
            is_alike = bool(ordered) and type(ordered[-1]) is type(change)
            if is_alike and (both := ordered[-1].joined(change)):
                ordered[-1] = both
            else:
                ordered.append(change)
        object.__setattr__(self, "changes", tuple(ordered))

    def plus(self, other: "Variation") -> "Variation":
        return Variation(*self.changes, *other.changes)

    def of_kind(self, kind: type[KindOfChange]) -> list[KindOfChange]:
        return [change for change in self.changes if isinstance(change, kind)]

    def applied_to(self, plant: Plant) -> Plant:
        for change in self.changes:
            plant = change.applied_to(plant)
        return plant


AS_IT_IS = Variation()
