"""The greatest flow through a network block, in compiled code: Edmonds and Karp's method.

It runs from vertex 0 to vertex 1. `State.flows` holds the room that is left between each two.
"""

from relmodels.models.simulator.runtime.compiling import compiled
from relmodels.models.simulator.runtime.records import NONE
from relmodels.models.simulator.state.tables import UNLIMITED, State


@compiled
def clear_network(state: State, vertices: int) -> None:
    for one in range(vertices):
        for other in range(vertices):
            state.flows[one, other] = 0.0


@compiled
def add_link(state: State, number: int, room: float) -> None:
    link = state.links[number]
    state.flows[link.one_end, link.other_end] += room
    state.flows[link.other_end, link.one_end] += room


@compiled
def has_path(state: State, vertices: int, least_room: float) -> bool:
    """Leaves each vertex's predecessor on a shortest path in `path`. Its second half is a queue."""
    for vertex in range(vertices):
        state.path[vertex] = NONE
    state.path[0] = state.path[vertices] = 0
    head, tail = vertices, vertices + 1
    while head < tail:
        vertex = state.path[head]
        head += 1
        for other in range(vertices):
            if state.path[other] == NONE and state.flows[vertex, other] > least_room:
                state.path[other] = vertex
                state.path[tail] = other
                tail += 1
    return state.path[1] != NONE


@compiled
def greatest_flow(state: State, vertices: int) -> float:
    total = 0.0
    while total < UNLIMITED and has_path(state, vertices, 1e-12 * total):
        room, vertex = UNLIMITED, 1
        while vertex != 0:
            room = min(room, state.flows[state.path[vertex], vertex])
            vertex = state.path[vertex]
        total += room
        vertex = 1
        while vertex != 0:
            before = state.path[vertex]
            state.flows[before, vertex] -= room
            state.flows[vertex, before] += room
            vertex = before
    return min(total, UNLIMITED)
