"""What a plant uses. Each formula lists the features that it supports, and all else is simulated.

A new rule of the plant gets a `Feature` here. No formula then serves a plant with that rule until
it has been taught the rule and lists it.
"""

from collections import Counter
from collections.abc import Iterator
from enum import Enum, auto
from fractions import Fraction
from math import lcm

from relmodels.models.lifetimes.distributions import FixedLife, is_exponential
from relmodels.models.lifetimes.lifetime import Lifetime
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Mode, Task
from relmodels.models.structure import arrangements
from relmodels.models.structure.nodes import Block, walk, works

NEARLY_FIXED = 0.05  # A life's sd as a share of its mean.
_NEVER_FAILS = 1e-6  # The chance of failing before the age of replacement.
_MAX_TEST_PERIOD = 200  # In the longest test interval.


class Feature(Enum):
    """Some are combinations, where a formula knows two rules apart but not together."""

    SWITCHING = auto()  # The operation state changes the distributions or the structure.
    SWITCHING_WITH_MAINTENANCE = auto()
    OUTPUT = auto()
    DEMAND_FROM_A_GIVEN_START = auto()  # It changes with a process that has initial probabilities.
    DEMAND_IN_STEP_WITH_TESTS = auto()
    STANDBY = auto()
    LOAD_SHARING = auto()
    REPAIR = auto()
    REPAIRED_REDUNDANCY = auto()
    RENOVATION = auto()
    NO_AGEING_WHILE_DOWN = auto()
    CREW_QUEUE = auto()
    STOCK_WITH_LEAD_TIME = auto()
    COMMON_CAUSE = auto()
    COMMON_CAUSE_OF_A_TYPE = auto()
    COMMON_CAUSE_WITH_OUTPUT = auto()
    COMMON_CAUSE_OF_AGEING_ITEMS = auto()  # They are renewed, and their lives are not exponential.
    TEST = auto()
    TEST_DOWNTIME = auto()
    TESTS_WITHOUT_COMMON_PERIOD = auto()
    TEST_OF_A_NEARLY_FIXED_LIFE = auto()
    TEST_OF_A_LIFE_WITH_CORNERS = auto()  # It has a failure-free time, or bounds.
    AGE_REPLACEMENT = auto()
    CALENDAR_REPLACEMENT = auto()
    REPLACEMENT_AFTER_CALL_OUT = auto()
    REPLACEMENT_WITH_TEST_OR_COMMON_CAUSE = auto()
    TASK_WITHOUT_REPAIR = auto()
    TASK_WITH_REDUCED_CAPACITY = auto()
    NEARLY_FIXED_LIFE = auto()  # Of a repaired item.
    FAILURE_MODES = auto()  # A component has several.
    REDUCED_RATE = auto()
    REPAIR_THAT_STOPS = auto()  # The failure only slowed the item.
    AGE = auto()
    AGE_OF_A_REPAIRED_ITEM = auto()
    TIME_IN_SERVICE = auto()  # It gives a repaired mode a random age.
    UNLIKE_AGES = auto()  # Of the items of one component.
    OPEN_JOB = auto()  # At the start.
    IMPERFECT_REPAIR = auto()
    INSPECTION = auto()
    SHIFTS = auto()
    SHUTDOWN = auto()
    DEMAND_PROFILE = auto()
    BUFFER = auto()
    SUPPLY = auto()
    FIXED_CYCLE = auto()  # Items keep in step for ever, so they are not down independently.


def crews_with_queue(plant: Plant) -> set[str]:
    """Those that have fewer members than there can be jobs."""
    jobs = Counter[str | None]()
    for mode in plant.modes.values():
        jobs[mode.maintenance.crew] += plant.item_counts[mode.component]
    for task in plant.tasks:
        if task.kind == "replace" and not task.mode and len(plant.modes_of(task.component)) > 1:
            jobs[plant.maintenance_for(task).crew] += plant.item_counts[task.component]
    return {name for name, crew in plant.crews.items() if jobs[name] > crew.size}


def can_be_lost(plant: Plant) -> bool:
    """Whether the modes that are not repaired can bring the plant down for good."""
    modes = plant.modes.values()
    mortal = {
        mode.component for mode in modes if mode.failure.stops and not mode.maintenance.repair
    }
    tops = {plant.system.tops[state] for state in plant.used_states}
    return not all(works(top, lambda item: item.name not in mortal) for top in tops)


def common_test_period(plant: Plant) -> float | None:
    """The time after which the dates of all tests repeat; None if there is no short one."""
    intervals = [task.interval for task in plant.tasks if task.kind == "test"]
    longest, denominators = max(intervals), []
    for interval in intervals:
        ratio = Fraction(longest / interval).limit_denominator(_MAX_TEST_PERIOD)
        if abs(ratio * interval / longest - 1) > 1e-12:
            return None
        denominators.append(ratio.denominator)
    multiple = lcm(*denominators)
    return longest * multiple if multiple <= _MAX_TEST_PERIOD else None


def _lives(plant: Plant, mode: Mode) -> list[Lifetime]:
    states = [state for state in plant.used_states if mode.component in plant.components_in(state)]
    return [plant.new_life(mode, state) for state in states]


def shows_age(plant: Plant, mode: Mode) -> bool:
    return not all(map(is_exponential, _lives(plant, mode)))


def _is_nearly_fixed(life: Lifetime) -> bool:
    return bool(life.sd() < NEARLY_FIXED * life.mean())


def _of_operation(plant: Plant) -> Iterator[Feature]:
    if plant.switches:
        yield Feature.SWITCHING
        if plant.is_maintained:
            yield Feature.SWITCHING_WITH_MAINTENANCE
    if plant.has_output:
        yield Feature.OUTPUT
    if plant.initial is not None and plant.demand_varies:
        yield Feature.DEMAND_FROM_A_GIVEN_START
        if any(task.kind == "test" for task in plant.tasks):
            yield Feature.DEMAND_IN_STEP_WITH_TESTS
    if plant.shutdowns:
        yield Feature.SHUTDOWN
    if plant.demand_profile:
        yield Feature.DEMAND_PROFILE
    if plant.buffers:
        yield Feature.BUFFER
    if plant.supplies:
        yield Feature.SUPPLY
    if not plant.ageing_while_down:
        yield Feature.NO_AGEING_WHILE_DOWN


def _of_structure(plant: Plant) -> Iterator[Feature]:
    for node in walk(*(plant.system.tops[state] for state in plant.used_states)):
        if isinstance(node, Block) and not isinstance(node.arrangement, arrangements.Series):
            if plant.is_repaired:
                yield Feature.REPAIRED_REDUNDANCY
            if isinstance(node.arrangement, arrangements.Standby):
                yield Feature.STANDBY
            if isinstance(node.arrangement, arrangements.LoadSharing):
                yield Feature.LOAD_SHARING
    for cause in plant.system.causes:
        if cause.beta and (members := [n for n in cause.members if n in plant.item_counts]):
            yield Feature.COMMON_CAUSE
            if cause.tags:
                yield Feature.COMMON_CAUSE_OF_A_TYPE
            if plant.has_output:
                yield Feature.COMMON_CAUSE_WITH_OUTPUT
            modes = plant.modes_of(members[0])
            if any(plant.is_renewed(mode) and shows_age(plant, mode) for mode in modes):
                yield Feature.COMMON_CAUSE_OF_AGEING_ITEMS


def _of_start(plant: Plant, mode: Mode) -> Iterator[Feature]:
    """No formula follows replacements from the start, so only the life can make an age matter."""
    starts = plant.starts_of(mode)
    if any(start.has_failed for start in starts):
        yield Feature.OPEN_JOB
    if (
        not any(start.is_aged for start in starts)
        or mode.failure.life not in plant.system.ageing_lives
    ):
        return
    yield Feature.AGE if mode.maintenance.repair is None else Feature.AGE_OF_A_REPAIRED_ITEM
    if any(start.service for start in starts):
        yield Feature.TIME_IN_SERVICE
    if len({(start.age, start.service) for start in starts}) > 1:
        yield Feature.UNLIKE_AGES


def _of_mode(plant: Plant, mode: Mode) -> Iterator[Feature]:
    failure, is_repaired = mode.failure, mode.maintenance.repair is not None
    if len(plant.system.modes_of(mode.component)) > 1:
        yield Feature.FAILURE_MODES
    if not failure.stops or mode.loss_in_repair < 1:
        yield Feature.REDUCED_RATE
        if mode.can_stop and not failure.stops:
            yield Feature.REPAIR_THAT_STOPS
    yield from _of_start(plant, mode)
    if is_repaired and failure.age_removed < 1:
        yield Feature.IMPERFECT_REPAIR


def _of_repair(plant: Plant) -> Iterator[Feature]:
    if plant.renovation is not None and can_be_lost(plant):
        yield Feature.RENOVATION
    if not plant.is_maintained:
        return
    if crews_with_queue(plant):
        yield Feature.CREW_QUEUE
    for mode in plant.modes.values():
        maintenance = mode.maintenance
        if maintenance.spare and plant.spares[maintenance.spare].lead_time:
            yield Feature.STOCK_WITH_LEAD_TIME
        if maintenance.crew and plant.crews[maintenance.crew].shifts:
            yield Feature.SHIFTS
        if maintenance.repair is not None:
            yield Feature.REPAIR
            for life in _lives(plant, mode):
                if _is_nearly_fixed(life):
                    yield Feature.NEARLY_FIXED_LIFE
                if isinstance(life, FixedLife) and plant.item_counts.total() > 1:
                    yield Feature.FIXED_CYCLE


def _of_task(plant: Plant, task: Task) -> Iterator[Feature]:
    maintenance = plant.maintenance_for(task)
    modes = filter(task.covers, plant.modes_of(task.component))
    lives = [life for mode in modes for life in _lives(plant, mode)]
    if task.kind == "inspect" or task.shutdown:
        yield Feature.SHUTDOWN if task.shutdown else Feature.INSPECTION
        return
    if maintenance.repair is None:
        yield Feature.TASK_WITHOUT_REPAIR
    if len(set(maintenance.capacities[plant.level - 1 :])) > 1:
        yield Feature.TASK_WITH_REDUCED_CAPACITY
    if task.kind == "test":
        yield Feature.TEST
        if task.duration:
            yield Feature.TEST_DOWNTIME
        if common_test_period(plant) is None:
            yield Feature.TESTS_WITHOUT_COMMON_PERIOD
        if any(map(_is_nearly_fixed, lives)):
            yield Feature.TEST_OF_A_NEARLY_FIXED_LIFE
        if any(life._corners.size for life in lives):
            yield Feature.TEST_OF_A_LIFE_WITH_CORNERS
        return
    yield Feature.AGE_REPLACEMENT if task.by_age else Feature.CALENDAR_REPLACEMENT
    if maintenance.crew and plant.crews[maintenance.crew].call_out:
        yield Feature.REPLACEMENT_AFTER_CALL_OUT
    tested = any(t.kind == "test" and t.component == task.component for t in plant.tasks)
    if tested or any(c.beta and task.component in c.members for c in plant.system.causes):
        yield Feature.REPLACEMENT_WITH_TEST_OR_COMMON_CAUSE
    never_fails = any(life.risk(task.interval) < _NEVER_FAILS for life in lives)
    if task.duration and never_fails and plant.item_counts.total() > 1:
        yield Feature.FIXED_CYCLE


def features_of(plant: Plant) -> frozenset[Feature]:
    of_tasks = (feature for task in plant.tasks for feature in _of_task(plant, task))
    of_modes = (feature for mode in plant.modes.values() for feature in _of_mode(plant, mode))
    return frozenset(
        [*of_modes, *_of_operation(plant), *_of_structure(plant), *_of_repair(plant), *of_tasks]
    )
