"""Turns a structure and the distributions of its components into a lifetime."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache
from typing import TypeAlias

from relmodels.errors import ModelError
from relmodels.models.lifetimes import combining, gates
from relmodels.models.lifetimes.bounded import Uniform
from relmodels.models.lifetimes.composite import Composite
from relmodels.models.lifetimes.distributions import Exponential, Gamma
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.standby.block import convolution_serves, has_corners, standby_block
from relmodels.models.standby.convolution import Unit
from relmodels.models.structure import arrangements
from relmodels.models.structure.decision_diagram import network_gate
from relmodels.models.structure.nodes import (
    Block,
    Choice,
    Component,
    Node,
    Shared,
    children,
    rewritten,
    walk,
)
from relmodels.models.structure.shared_parts import Sharing, sharing_in
from relmodels.models.structure.start import NEW_ITEM, ItemStart

# Gives the life of a block that no formula serves, from the distributions of its components.
BlockSimulator: TypeAlias = Callable[[Block, tuple[tuple[str, Lifetime], ...]], Lifetime]
LifeOfItem: TypeAlias = Callable[[Component], Lifetime]  # From its start, before its own factor.


def depends_on_order(block: Block) -> bool:
    """Whether the block's own life depends on which of its parts fails first."""
    if isinstance(block.arrangement, arrangements.LoadSharing):
        starts = {
            tuple(node.start for node in walk(part.node) if isinstance(node, Component))
            for part in block.parts
        }
        return len(starts) > 1
    return isinstance(block.arrangement, arrangements.Standby)


@lru_cache(maxsize=256)
def _with_named_lives(block: Block) -> tuple[Block, dict[str, Component]]:
    """The block with new items, each of which names a life of its own for each start."""
    items: dict[str, Component] = {}
    numbers: dict[ItemStart, int] = {}

    def named(node: Node) -> Node:
        if not isinstance(node, Component):
            return node
        renamed = node
        if node.start != NEW_ITEM:
            name = f"{node.distribution}\0{numbers.setdefault(node.start, len(numbers))}"
            renamed = replace(node, distribution_name=name, start=NEW_ITEM)
        items[renamed.distribution] = node
        return renamed

    named_block = rewritten(block, named)
    assert isinstance(named_block, Block)
    return named_block, items


class Builder:
    """Builds each node once. Analyses override the step that they need done differently."""

    def __init__(self, distribution: LifeOfItem, simulate: BlockSimulator | None = None) -> None:
        self.distribution, self.simulate = distribution, simulate
        self.built: dict[Node, Lifetime] = {}
        self.sharing: Sharing
        self.simulated_blocks: list[str] = []

    def system(self, top: Node) -> Lifetime:
        self.sharing = sharing_in(top)
        if self.sharing.any:
            self.built = {}  # What is independent below one top block need not be below another.
        return self.build(top)

    def build(self, node: Node) -> Lifetime:
        if node not in self.built:
            match node:
                case Component():
                    self.built[node] = self.component(node)
                case Shared():
                    self.built[node] = self.build(node.node)
                case Choice():
                    self.built[node] = self.choice(node)
                case Block():
                    self.built[node] = self._named_block(node)
        return self.built[node]

    def _named_block(self, block: Block) -> Lifetime:
        try:
            if depends_on_order(block) or self.sharing.ties_waiting(block):
                return self.waiting(block)
            return self.tied(block) if self.sharing.ties(block) else self.block(block)
        except ModelError as error:
            if error.block or not block.name:
                raise
            named = ModelError(f"block '{block.name}': {error}")
            named.block = block.name
            raise named from None

    def component(self, component: Component) -> Lifetime:
        return combining.with_hazard_factor(self.distribution(component), component.hazard_factor)

    def choice(self, choice: Choice) -> Lifetime:
        """Nothing is bought, unless a search says otherwise."""
        return self.build(choice.alternatives[0])

    def tied(self, block: Block) -> Lifetime:
        gate, inputs = self.sharing.diagram(block)
        return Composite(gate, [self.build(node) for node in inputs])

    def units(self, block: Block) -> list[tuple[Unit, int]]:
        return [
            (Unit(self.build(part.node), part.dormancy, part.switch_probability), part.copies)
            for part in block.parts
        ]

    def waiting(self, block: Block) -> Lifetime:
        """A block whose life depends on the order of failures, and so is no gate."""
        if isinstance(block.arrangement, arrangements.Standby) and not self.sharing.ties(block):
            before, units = len(self.simulated_blocks), self.units(block)
            if len(self.simulated_blocks) == before and convolution_serves(
                block.arrangement.k, units
            ):
                return self.convolved(block.arrangement.k, units)
        self.simulated_blocks.append(block.name)
        return self.simulated(block)

    def convolved(self, needed: int, units: list[tuple[Unit, int]]) -> Lifetime:
        return standby_block(needed, units)

    def simulated(self, block: Block) -> Lifetime:
        if self.simulate is None:
            raise ModelError("no formula gives its life, and no simulator was given")
        named_block, items = _with_named_lives(block)
        lives = tuple((name, self.distribution(items[name])) for name in sorted(items))
        return self.simulate(named_block, lives)

    def vote(self, needed: int, parts: list[tuple[Lifetime, int]]) -> Lifetime:
        return combining.k_out_of_n(needed, *parts)

    def block(self, block: Block) -> Lifetime:
        parts = [(self.build(part.node), part.copies) for part in block.parts]
        match block.arrangement:
            case arrangements.LoadSharing(k):
                return combining.load_sharing(k, (parts[0][0], block.size))
            case arrangements.Consecutive(k):
                return combining.consecutive(k, *parts)
            case arrangements.Network():
                links = [Composite(gates.Parallel([n]), [p]) if n > 1 else p for p, n in parts]
                return Composite(network_gate(tuple(part.link for part in block.parts)), links)
            case counting:
                return self.vote(arrangements.needed(counting, block.size), parts)


class CheckingBuilder(Builder):
    """Refuses what `Builder` would, and solves and simulates nothing."""

    def convolved(self, needed: int, units: list[tuple[Unit, int]]) -> Lifetime:
        """The stand-in has corners if the block has, since a block above it depends on that."""
        if has_corners(units):
            return combining.parallel((Uniform(min=1.0, max=2.0), 2))
        return Gamma(mean=1.0, sd=0.5)

    def simulated(self, block: Block) -> Lifetime:
        return Gamma(mean=1.0, sd=0.5)


def check_structure(tops: Iterable[Node]) -> None:
    """Raises ModelError for what cannot be evaluated whatever the distributions are."""
    distribution = Exponential(rate=1.0)
    builder = CheckingBuilder(lambda _: distribution)
    for top in dict.fromkeys(tops):
        for node in walk(*children(top)):
            if isinstance(node, Block) and node.buffers:
                raise ModelError(f"'{node.name}' holds buffers, so it cannot be given a reserve")
        builder.system(top)
