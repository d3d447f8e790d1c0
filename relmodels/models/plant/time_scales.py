"""How long things take in a plant, which decides how it is simulated."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

import numpy as np

from relmodels.models.lifetimes.combining import with_hazard_factor
from relmodels.models.lifetimes.distributions import Fixed, is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.operation.process import Process
from relmodels.models.plant.changes import is_made_perfect
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Mode
from relmodels.models.structure.nodes import Component, item_counts, walk

_SETTLING_LIVES = 3
_LEAST_FADING = 0.01
_BEAT_DENOMINATOR = 4  # Calendars that meet more rarely than this hardly feel each other.


def memory_of(life: Lifetime) -> float:
    """E[T^2] / E[T]: the mean length of the life or repair that is under way at a random time."""
    mean = life.mean()
    return float(mean + life.sd() ** 2 / mean) if mean else 0.0


def _lives(plant: Plant, state: str) -> Iterator[tuple[str, Lifetime]]:
    """From new, by the key of each mode."""
    for node in walk(plant.system.tops[state]):
        if isinstance(node, Component):
            for mode in plant.modes_of(node.name):
                failure = mode.failure._replace(life=node.distribution_name or mode.failure.life)
                life = plant.system.new_life(failure, plant.level, state)
                yield mode.key, with_hazard_factor(life, node.hazard_factor)


def hardest_lives(plant: Plant) -> dict[str, Lifetime]:
    """Of each mode, its life in the place and operation state where that is shortest."""
    lives: dict[str, Lifetime] = {}
    for state in _distinct_states(plant):
        for key, life in _lives(plant, state):
            if key not in lives or life.mean() < lives[key].mean():
                lives[key] = life
    return lives


def _distinct_states(plant: Plant) -> list[str]:
    return plant.used_states if plant.switches else plant.used_states[:1]


def failure_rate(plant: Plant) -> float:
    """Of all items together, roughly, in the hardest state."""
    rates = []
    for state in _distinct_states(plant):
        counts, lives = item_counts(plant.system.tops[state]), dict(_lives(plant, state))
        rates.append(
            sum(
                counts[plant.modes[key].component] / life.quantile(1 - 1 / np.e)
                for key, life in lives.items()
            )
        )
    return float(max(rates))


def event_rate(plant: Plant, process: Process | None) -> float:
    counts = item_counts(plant.system.tops[plant.used_states[0]])
    tasks = sum(max(counts[task.component], 1) / task.interval for task in plant.tasks)
    tasks += sum(counts.total() / shutdown.interval for shutdown in plant.shutdowns.values())
    rate = 2 * (failure_rate(plant) + tasks) + (1 / process.mean_step if process else 0)
    if plant.demand_profile and plant.horizon:
        rate += np.count_nonzero(plant.demand_profile.starts < plant.horizon) / plant.horizon
    return float(rate)


def never_settling_modes(plant: Plant) -> list[Mode]:
    """Those that only ever grow older."""
    lives = hardest_lives(plant)
    return [
        mode
        for key, mode in plant.modes.items()
        if mode.maintenance.repair and mode.failure.age_removed == 0 and key in lives
        if not is_exponential(lives[key]) and plant.interval_of(mode, "replace") in (None, np.inf)
    ]


def _bounded_modes(plant: Plant) -> Iterator[tuple[Mode, float, float]]:
    """Each with its greatest life, and the greatest age at which one is at work at the start."""
    if all(np.isinf(life._latest) for life in plant.system.distributions.values()):
        return
    for state in _distinct_states(plant):
        for key, life in _lives(plant, state):
            mode = plant.modes[key]
            if life._latest < np.inf:
                ages = (start.age for start in plant.starts_of(mode) if not start.has_failed)
                yield mode, float(life._latest), max(ages, default=0.0)


def overdue_modes(plant: Plant) -> list[Mode]:
    """Those that the records leave older than their bounded life allows."""
    return [mode for mode, longest, age in _bounded_modes(plant) if age >= longest]


def endlessly_failing_modes(plant: Plant) -> list[Mode]:
    """Those that reach the end of a bounded life, and that no repair makes younger."""
    modes = []
    for mode, longest, age in _bounded_modes(plant):
        service = max((start.service for start in plant.starts_of(mode)), default=0.0)
        oldest = age + service + (plant.horizon or np.inf)
        oldest = min(oldest, plant.interval_of(mode, "replace") or np.inf)
        if mode.maintenance.repair and mode.failure.age_removed == 0 and longest <= oldest:
            modes.append(mode)
    return modes


def ageing_times(plant: Plant) -> dict[str, float]:
    """For each mode that shows its age, the time after which it no longer shows its start."""
    speeds: dict[str, float] = {}
    for state in _distinct_states(plant):
        share = plant.shares[state] if plant.switches else 1.0
        for key, life in dict(_lives(plant, state)).items():
            mode = plant.modes[key]
            if mode.maintenance.repair is None:
                shows_age = plant.renovation is not None or plant.interval_of(mode, "inspect")
            else:
                shows_age = not is_exponential(life) or len(set(mode.maintenance.capacities)) > 1
            if shows_age and share:
                # What a repair leaves of the age takes further lives to fade.
                fading = max(mode.failure.age_removed, _LEAST_FADING)
                speeds[key] = speeds.get(key, 0) + share * fading / memory_of(life)
    ages = {key: plant.interval_of(plant.modes[key], "replace") or np.inf for key in speeds}
    longest = np.inf
    if plant.renovation and not plant.is_repaired:
        longest = plant.system.unconditional(plant.shares, plant.level).mean()
    return {
        name: float(_SETTLING_LIVES * min(1 / speed, ages[name], longest))
        for name, speed in speeds.items()
    }


def support_settling_time(plant: Plant) -> float:
    """After it, repairs, queues, stocks, tasks and the operation process show no start."""
    waits = [
        kind.repair.mean() + kind.repair.sd() for kind in plant.maintenance.values() if kind.repair
    ]
    waits += [spare.lead_time for spare in plant.spares.values()]
    # A queue forgets its start only once all could be served.
    for name, crew in plant.crews.items():
        work = sum(
            plant.item_counts[mode.component] * (mode.maintenance.repair.mean() + crew.call_out)
            for mode in plant.modes.values()
            if mode.maintenance.crew == name and mode.maintenance.repair
        )
        waits.append(work / crew.mean_size + (crew.shifts.longest_break if crew.shifts else 0))
    if plant.renovation:
        waits.append(plant.renovation.mean())
    periods = [max(task.interval, task.start) for task in plant.tasks if task.interval < np.inf]
    periods += [max(one.interval, one.start) for one in plant.shutdowns.values() if one.recurs]
    if plant.process and plant.initial is not None:
        periods.append(plant.process.cycle)
    # A plant that was made perfect would wait for ever for its first failure.
    if not (periods and all(map(is_made_perfect, plant.components))):
        waits.append(1 / failure_rate(plant))
    return float(_SETTLING_LIVES * max([*periods, *(3 * wait for wait in waits)]))


def settling_time(plant: Plant) -> float:
    """After it, a plant no longer shows that it started as new."""
    return max([support_settling_time(plant), *ageing_times(plant).values()])


def _calendar_periods(plant: Plant) -> list[float]:
    """Of the shifts, of the shutdowns, and of the work that is done in these."""
    periods = [crew.shifts.week for crew in plant.crews.values() if crew.shifts]
    periods += [shutdown.interval for shutdown in plant.shutdowns.values()]
    periods += [task.interval for task in plant.tasks if task.shutdown]
    return [period for period in periods if period < np.inf]


def in_whole_cycles(plant: Plant, time: float) -> float:
    """Rounded up, so that a moment drawn evenly from that time favours no phase of the calendar."""
    cycle = max(_calendar_periods(plant), default=None)
    return float(np.ceil(time / cycle - 1e-9) * cycle) if cycle else time


def beat_time(plant: Plant) -> float:
    """Two calendars that nearly fit each other, as 720 and 721 hours do, drift apart so slowly."""
    periods = [task.interval for task in plant.calendar_tasks] + _calendar_periods(plant)
    process = plant.process
    if process and all(isinstance(transition.sojourn, Fixed) for transition in process.transitions):
        periods.append(process.mean_step / process.embedded[process.recurrent].min())
    beats = [0.0]
    for shorter, longer in combinations(sorted(set(periods)), 2):
        near = Fraction(longer / shorter).limit_denominator(_BEAT_DENOMINATOR)
        slip = abs(longer * near.denominator - shorter * near.numerator)
        if slip > 1e-9 * longer:
            beats.append(longer * shorter / slip)
    return float(max(beats))
