"""Random paths of the operation process, many at a time."""

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.operation.process import Process


class Walker:
    """Draws paths that start from the `initial` probabilities."""

    def __init__(self, process: Process, initial: Array) -> None:
        self.process, self.initial = process, initial
        self._order = np.argsort(process.sources, kind="stable")
        sources, chances = process.sources[self._order], process.probabilities[self._order]
        running = np.cumsum(chances)
        before = (running - chances)[np.searchsorted(sources, sources)]
        # State s with a uniform u picks the transition whose interval holds s + u.
        self._starts = sources + np.maximum(running - chances - before, 0)
        self._starts[np.searchsorted(sources, sources)] = sources
        self._targets = process.targets[self._order]

    def _groups(self, chosen: Array) -> list[tuple[int, Array]]:
        order = np.argsort(chosen.ravel().astype(np.min_scalar_type(chosen.max())), kind="stable")
        groups = np.split(order, np.cumsum(np.bincount(chosen.ravel()))[:-1])
        return [(index, places) for index, places in enumerate(groups) if places.size]

    def walk(
        self, count: int, states: Array | None, steps: int, random: np.random.Generator
    ) -> tuple[Array, Array, Array]:
        """States and durations of the next `steps` sojourns, and the states that follow them.

        Paths start afresh where `states` is None. Steps run along axis 0.
        """
        process = self.process
        if states is None:
            states = random.choice(self.initial.size, count, p=self.initial)
        places = np.empty((steps, count), np.intp)
        for step, uniform in enumerate(random.random((steps, count)) * (1 - 1e-12)):
            places[step] = self._starts.searchsorted(states + uniform, "right") - 1
            states = self._targets[places[step]]
        chosen, durations = self._order[places], np.empty(places.size)
        for index, members in self._groups(chosen):
            durations[members] = process.transitions[index].sojourn._sample(members.size, random)
        return process.sources[chosen], durations.reshape(chosen.shape), states

    def occupation(self, times: Array, count: int, random: np.random.Generator) -> Array:
        """The share of `count` paths that is in each state at each of `times`."""
        size = len(self.process.states) * (times.size + 1)
        changes, now, following = np.zeros(size), np.zeros(count), None
        while now.size:
            states, durations, following = self.walk(now.size, following, 16, random)
            edges = now + np.vstack([np.zeros(now.size), np.cumsum(durations, axis=0)])
            places, offsets = np.searchsorted(times, edges), states * (times.size + 1)
            changes += np.bincount((offsets + places[:-1]).ravel(), minlength=size)
            changes -= np.bincount((offsets + places[1:]).ravel(), minlength=size)
            going = edges[-1] <= times[-1]
            now, following = edges[-1, going], following[going]
        return np.asarray(changes.reshape(-1, times.size + 1).cumsum(axis=1)[:, :-1] / count)
