"""How long things take in a plant, which decides how it is simulated."""

from collections.abc import Iterator

import numpy as np

from relmodels.models.lifetimes.combining import with_hazard_factor
from relmodels.models.lifetimes.laws import Fixed, is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.operation.process import Process, Transition
from relmodels.models.plant.description import Plant
from relmodels.models.structure.nodes import Component, item_counts, walk

# Where the states all come round so many times in a life, switching faster changes nothing.
CYCLES_IN_LIFE = 200
_SETTLING_LIVES = 3
_FAILURES_IN_LIFE, _CYCLES_IN_REPAIR = 2, 20


def _lives(plant: Plant, state: str) -> Iterator[tuple[str, Lifetime]]:
    for node in walk(plant.system.tops[state]):
        if isinstance(node, Component):
            law = plant.system.law(node.law, plant.level, state)
            yield node.name, with_hazard_factor(law, node.hazard_factor)


def _distinct_states(plant: Plant) -> list[str]:
    return plant.used_states if plant.switches else plant.used_states[:1]


def failure_rate(plant: Plant) -> float:
    """Of all items together, roughly, in the hardest state."""
    rates = []
    for state in _distinct_states(plant):
        counts, lives = item_counts(plant.system.tops[state]), dict(_lives(plant, state))
        rates.append(
            sum(counts[name] / life.quantile(1 - 1 / np.e) for name, life in lives.items())
        )
    return float(max(rates))


def event_rate(plant: Plant, process: Process | None) -> float:
    counts = item_counts(plant.system.tops[plant.used_states[0]])
    tasks = sum(max(counts[task.component], 1) / task.interval for task in plant.tasks)
    return 2 * (failure_rate(plant) + tasks) + (1 / process.mean_step if process else 0)


def settling_time(plant: Plant) -> float:
    """After it, a plant no longer shows that it started as new. Exponential lives never show it."""
    speeds: dict[str, float] = {}
    for state in _distinct_states(plant):
        share = plant.shares[state] if plant.switches else 1.0
        for name, life in dict(_lives(plant, state)).items():
            repaired = plant.upkeep_of(name).repair is not None
            if (not is_exponential(life) if repaired else plant.renovation) and share:
                speeds[name] = speeds.get(name, 0) + share * life.mean() / (
                    life.mean() ** 2 + life.sd() ** 2
                )
    ages = {task.component: task.interval for task in plant.tasks if task.kind == "replace"}
    lives = [min(1 / speed, ages.get(name, np.inf)) for name, speed in speeds.items()]
    if plant.renovation and not plant.is_repaired:
        lives = [min(max(lives), plant.system.unconditional(plant.shares, plant.level).mean())]
    waits = [own.repair.mean() + own.repair.sd() for own in plant.upkeep.values() if own.repair]
    waits += [spare.lead_time for spare in plant.spares.values()] + [1 / failure_rate(plant)]
    counts = item_counts(plant.system.tops[plant.used_states[0]])
    # A queue forgets its start only once all could be served.
    for name, crew in plant.crews.items():
        jobs = [(counts[n], own.repair) for n, own in plant.upkeep.items() if own.crew == name]
        waits.append(sum(n * (law.mean() + crew.call_out) for n, law in jobs if law) / crew.size)
    waits += [plant.renovation.mean()] if plant.renovation else []
    waits += [max(task.interval, task.start) / _SETTLING_LIVES for task in plant.tasks]
    waits += (
        [plant.process.cycle / _SETTLING_LIVES]
        if plant.process and plant.initial is not None
        else []
    )
    return float(_SETTLING_LIVES * max([*lives, *(3 * wait for wait in waits)]))


def followed(plant: Plant, life: float) -> Process | None:
    """The process to simulate: the plant's own, slowed if it is needlessly fast for this `life`.

    Where only the shares of time are known, the states take turns at just that speed.
    """
    if not plant.switches and len({plant.demands.get(state) for state in plant.used_states}) == 1:
        return None
    cycle = life / CYCLES_IN_LIFE if plant.switches else life
    if plant.process:
        return (
            plant.process.stretched(cycle / plant.process.cycle)
            if plant.process.cycle < cycle
            else plant.process
        )
    states = plant.used_states
    turns = [
        (n, (n + 1) % len(states), Fixed(mean=cycle * plant.shares[s]))
        for n, s in enumerate(states)
    ]
    return Process(
        states, [Transition(source, target, 1.0, stay) for source, target, stay in turns]
    )


def followed_with_repair(plant: Plant) -> Process | None:
    """A switch can start or end a stop, so a real process stays fast beside the repairs too."""
    life = _FAILURES_IN_LIFE / failure_rate(plant)
    repairs = [
        own.repair.mean() for own in plant.upkeep.values() if own.repair and own.repair.mean()
    ]
    if plant.process and plant.switches and repairs:
        life = min(life, CYCLES_IN_LIFE * min(repairs) / _CYCLES_IN_REPAIR)
    return followed(plant, life)


def longest_stop(plant: Plant) -> float:
    """Roughly: a wait for a test, for a spare and for a crew, and then the slowest work."""
    work = [own.repair.mean() for own in plant.upkeep.values() if own.repair]
    work += [plant.renovation.mean()] if plant.renovation else []
    waits = (
        [task.interval for task in plant.tasks if task.kind == "test"],
        [spare.lead_time for spare in plant.spares.values()],
        [crew.call_out for crew in plant.crews.values()],
    )
    return float(sum(max(own, default=0.0) for own in (work, *waits)))
