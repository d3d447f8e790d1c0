"""Turns a structure and the laws of its components into a lifetime."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from relmodels.errors import ModelError
from relmodels.models.lifetimes import composite, gates
from relmodels.models.lifetimes.composite import Composite
from relmodels.models.lifetimes.laws import Gamma
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.standby.block import check_standby, standby_block
from relmodels.models.standby.convolution import Unit
from relmodels.models.structure.decision_diagram import network_gate
from relmodels.models.structure.nodes import Block, Choice, Component, Node, Shared
from relmodels.models.structure.shared_parts import Sharing, sharing_in

if TYPE_CHECKING:
    from relmodels.models.structure.system import System


class Builder:
    """Builds each node once. Analyses override the step that they need done differently."""

    def __init__(self, law: Callable[[str], Lifetime]) -> None:
        self.law = law
        self.built: dict[Node, Lifetime] = {}
        self.sharing: Sharing

    def system(self, top: Node) -> Lifetime:
        self.sharing = sharing_in(top)
        if self.sharing.any:
            self.built = {}  # What is independent below one top block need not be below another.
        return self.build(top)

    def build(self, node: Node) -> Lifetime:
        if node not in self.built:
            if isinstance(node, Component):
                self.built[node] = self.component(node)
            elif isinstance(node, Shared):
                self.built[node] = self.build(node.node)
            elif isinstance(node, Choice):
                self.built[node] = self.choice(node)
            else:
                self.built[node] = self._named_block(node)
        return self.built[node]

    def _named_block(self, block: Block) -> Lifetime:
        try:
            return self.tied(block) if self.sharing.ties(block) else self.block(block)
        except ModelError as error:
            if error.block or not block.name:
                raise
            named = ModelError(f"block '{block.name}': {error}")
            named.block = block.name
            raise named from None

    def component(self, component: Component) -> Lifetime:
        return composite.with_hazard_factor(self.law(component.name), component.hazard_factor)

    def choice(self, choice: Choice) -> Lifetime:
        raise NotImplementedError("only the search for upgrades leaves choices open")

    def tied(self, block: Block) -> Lifetime:
        gate, inputs = self.sharing.diagram(block)
        return Composite(gate, [self.build(node) for node in inputs])

    def units(self, block: Block) -> list[tuple[Unit, int]]:
        return [
            (Unit(self.build(part.node), part.dormancy, part.switch_probability), part.copies)
            for part in block.parts
        ]

    def standby(self, block: Block) -> Lifetime:
        return standby_block(block.k, self.units(block))

    def vote(self, needed: int, parts: list[tuple[Lifetime, int]]) -> Lifetime:
        return composite.k_out_of_n(needed, *parts)

    def block(self, block: Block) -> Lifetime:
        kind = block.arrangement
        if kind == "standby":
            return self.standby(block)
        parts = [(self.build(part.node), part.copies) for part in block.parts]
        if kind == "load_sharing":
            return composite.load_sharing(block.k, (parts[0][0], block.size))
        if kind == "consecutive":
            return composite.consecutive(block.k, *parts)
        if kind == "network":
            links = [Composite(gates.Parallel([n]), [part]) if n > 1 else part for part, n in parts]
            return Composite(network_gate(tuple(part.link for part in block.parts)), links)
        return self.vote({"series": block.size, "parallel": 1}.get(kind, block.k), parts)


class _DryBuilder(Builder):
    def standby(self, block: Block) -> Lifetime:
        return [self.build(part.node) for part in block.parts][0]


class CheckingBuilder(Builder):
    """Refuses the standby blocks that `Builder` would, and solves none."""

    def standby(self, block: Block) -> Lifetime:
        check_standby(block.k, self.units(block))
        return Gamma(mean=1.0, sd=0.5)


def check_system(system: "System") -> None:
    """Raises ModelError for what cannot be evaluated with the system's own laws."""
    own = {state for _, _, state in system.laws}
    cases = {(state * (state in own), top) for state, top in system.tops.items()}
    for level in system.reliability_states:
        for state, top in sorted(cases, key=lambda case: (case[0], case[1].name)):
            system.builder(state, level, CheckingBuilder).system(top)


def check_structure(tops: Iterable[Node]) -> None:
    """Raises ModelError for what cannot be evaluated whatever the laws are."""
    builder = _DryBuilder(lambda _: Gamma(mean=1.0, sd=1.0))
    for top in dict.fromkeys(tops):
        builder.system(top)
