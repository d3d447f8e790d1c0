"""Small plants as model objects, and the Markov chain as a second way to their figures."""

import numpy as np
from brute_force import block_of

from relmodels.models.figures.model import Model
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.plant.description import Plant
from relmodels.models.sampling.first_stop import simulated_block
from relmodels.models.structure.nodes import Component, Part
from relmodels.models.structure.system import System


def plant_of(top, distributions, causes=(), **more):
    keyed = {(name, 1, ""): distribution for name, distribution in distributions.items()}
    return Plant(
        System({"all": top}, keyed, causes=causes, simulate=simulated_block),
        1,
        {"all": 1.0},
        **more,
    )


def like(name, count, arrangement="parallel", k=1):
    return block_of(f"{name}s", arrangement, (Part(Component(name), count),), k)


def in_series(*nodes):
    return block_of("top", "series", tuple(map(Part, nodes)))


def figures_of(plant, **effort):
    return Model(plant, "process", 0.05, Effort(**{"detailed": True} | effort)).figures()


def steady_state(start, moves):
    """The limit probabilities of the chain that `moves(state)` spans."""
    states, rates = [start], {}
    for state in states:
        for target, rate in moves(state):
            if rate > 0 and target != state:
                states += [target] * (target not in states)
                key = states.index(state), states.index(target)
                rates[key] = rates.get(key, 0) + rate
    generator = np.zeros((len(states),) * 2)
    for key, rate in rates.items():
        generator[key] = rate
    generator -= np.diag(generator.sum(axis=1))
    generator[:, 0] = 1
    return dict(zip(states, np.linalg.solve(generator.T, np.eye(len(states))[0]), strict=True))
