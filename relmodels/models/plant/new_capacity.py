"""What a structure carries with every item in its best state."""

from collections.abc import Callable

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.structure.arrangements import Carrying, Standby, carrying
from relmodels.models.structure.nodes import Block, Component, Node, children, walk

_ROUNDING = 1e-9
_SLIGHTLY = 1e-3  # A link is narrowed by this share of the flow, to see whether the flow follows.


def _greatest_flow(network: Block, capacities: Array) -> float:
    """As a linear programme: as much enters each inner node as leaves it."""
    from scipy.optimize import linprog

    inner = sorted({end for part in network.parts for end in part.link} - {"in", "out"})
    links, nodes = np.array([part.link for part in network.parts]), np.array([["in", *inner]]).T
    leaving = (links[:, 0] == nodes).astype(float) - (links[:, 1] == nodes)
    bounds = np.outer(capacities, [-1, 1])
    solution = linprog(-leaving[0], A_eq=leaving[1:], b_eq=np.zeros(len(inner)), bounds=bounds)
    return float(-solution.fun) if solution.success else np.inf


def _of_block(block: Block, capacities: Array) -> float:
    copies = np.array([part.copies for part in block.parts], float)
    if isinstance(block.arrangement, Standby):
        copies = np.diff(np.minimum(np.cumsum(copies), block.arrangement.k), prepend=0)
    match carrying(block.arrangement):
        case Carrying.LEAST:
            return float(capacities.min())
        case Carrying.SUM:
            return float(capacities[copies > 0] @ copies[copies > 0])
        case Carrying.FLOW:
            return _greatest_flow(block, capacities * copies)


def _carried(top: Node, of_component: Callable[[str], float]) -> dict[Node, float]:
    carried: dict[Node, float] = {}
    for node in walk(top):
        if isinstance(node, Component):
            carried[node] = of_component(node.name)
        elif isinstance(node, Block):
            carried[node] = _of_block(node, np.array([carried[part] for part in children(node)]))
        else:
            carried[node] = carried[children(node)[0]]
    return carried


def new_capacity(top: Node, of_component: Callable[[str], float]) -> float:
    """`of_component` gives what one new item carries."""
    return float(_carried(top, of_component)[top])


def _limiting_children(node: Node, carried: dict[Node, float]) -> list[Node]:
    """Give those with which the node would carry less, if they carried slightly less."""
    parts = children(node)
    if not isinstance(node, Block):
        return list(parts[:1])
    capacities = np.array([carried[part] for part in parts])
    whole = carried[node]
    if carrying(node.arrangement) is Carrying.LEAST:
        return [part for part in parts if carried[part] <= whole * (1 + _ROUNDING)]
    limiting = []
    for place, part in enumerate(parts):
        narrowed = capacities.copy()
        narrowed[place] = max(narrowed[place] - _SLIGHTLY * whole, 0.0)
        if _of_block(node, narrowed) < whole * (1 - _ROUNDING):
            limiting.append(part)
    return limiting


def limiting_parts(top: Node, of_component: Callable[[str], float]) -> tuple[str, ...]:
    """Name the parts that limit what the new structure carries.

    A block within it stands for its parts if all of them limit.
    """
    carried = _carried(top, of_component)
    nodes = list(walk(top))
    limiting: dict[Node, list[Node]] = {top: []}
    for node in reversed(nodes):
        if node in limiting:
            limiting[node] = _limiting_children(node, carried)
            limiting.update({part: [] for part in limiting[node]})
    names: dict[Node, list[str]] = {}
    wholly: set[Node] = set()
    for node in filter(limiting.__contains__, nodes):
        names[node] = [name for part in limiting[node] for name in names[part]]
        if wholly.issuperset(children(node)) and {*limiting[node]} == {*children(node)}:
            wholly.add(node)
            if node.name and (node is not top or isinstance(node, Component)):
                names[node] = [node.name]
        names[node] = list(dict.fromkeys(names[node]))
    return tuple(names[top])
