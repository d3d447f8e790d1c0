"""The expected costs and losses of a small plant through time, without sampling.

A study is written as for the plain simulator. Its top block is a series of blocks of like items.
Items age while the plant is down, so blocks that share no crew and no buffer are independent.
Each such stage is solved by a Markov chain or a renewal equation, and the stages are multiplied.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, linalg, optimize, special

Study = dict[str, Any]
Array = NDArray[np.float64]
Moves = Iterator[tuple[float, Any, float]]  # Each has a rate, the next state and a cost.
Survival = Callable[[float], float]

CELLS = 2048  # The period is cut into so many equal cells.
RISK = 0.05
YEAR = {"hour": 8760.0, "day": 365.0}
_FINER = 8  # A renewal equation has so many steps to a cell.
_TO_THE_LIMIT = {1: 1 / 3, 2: -2.0, 4: 8 / 3}  # Richardson's weights remove 1/n and 1/n².


class Stage(NamedTuple):
    """Each array has the mean of every cell, and then the long run."""

    up: Array
    output: Array  # This is a share of the demand.
    cost: Array
    survival: Survival | None = None


class Flows(NamedTuple):
    """Each array has the mean of every cell, and then the long run."""

    down: Array
    lost: Array  # This is a share of the demand.
    cost: Array
    fixed_cost: float  # Wages and holding costs are the part of `cost` that has no scatter.


class Life(NamedTuple):
    """A Weibull life of an item that is known to work at `age`."""

    mean: float
    shape: float
    age: float

    @property
    def scale(self) -> float:
        return self.mean / math.gamma(1 + 1 / self.shape)

    def surviving(self, time: Any) -> Any:
        borne = (self.age / self.scale) ** self.shape
        return np.exp(borne - ((self.age + time) / self.scale) ** self.shape)


class Group(NamedTuple):
    """A block of like items with exponential lives and repairs."""

    items: int
    needed: int
    is_standby: bool
    mean: float
    repair_mean: float
    repair_cost: float
    share: float  # One item carries this share of the demand.


def period_of(study: Study) -> float:
    settings = study["settings"]
    return settings.get("horizon", 10 * YEAR[settings["time_unit"]])


def row_of(study: Study, table: str, column: str, name: str) -> dict[str, Any]:
    return next(row for row in study[table] if row[column] == name)


# Markov chains.


def _chain(
    start: Any, moves: Callable[[Any], Moves], output: Callable[[Any], float], period: float
) -> Stage:
    """The stage is down in the states that have no output."""
    states = [start]
    places = {start: 0}
    links = []
    for state in states:
        for rate, after, cost in moves(state):
            if after not in places:
                places[after] = len(states)
                states.append(after)
            links.append((places[state], places[after], rate, cost))
    size = len(states)
    generator = np.zeros((size, size))
    rewards = np.array([[output(state) > 0, output(state), 0.0] for state in states])
    for before, after, rate, cost in links:
        generator[before, after] += rate
        generator[before, before] -= rate
        rewards[before, 2] += rate * cost

    # One exponential of this larger matrix gives both the step and the mean rewards within it.
    whole = linalg.expm(
        np.block([[generator * period / CELLS, rewards], [np.zeros((3, size + 3))]])
    )
    step = whole[:size, :size]
    chances = np.eye(1, size)
    while len(chances) < CELLS:
        chances = np.vstack([chances, chances @ step])
        step = step @ step
    balance = np.vstack([np.ones(size), generator.T[1:]])
    steady = linalg.solve(balance, np.eye(1, size)[0])
    up, carried, costs = np.vstack([chances @ whole[:size, size:], steady @ rewards]).T
    working = generator[np.ix_(rewards[:, 0] > 0, rewards[:, 0] > 0)]
    return Stage(up, carried, costs, lambda time: float(linalg.expm(working * time)[0].sum()))


def _in_the_limit(solve: Callable[[int], Stage], phases: int) -> Stage:
    """A fixed time or a steady flow is the limit of ever more exponential phases."""
    terms = (weight * np.array(solve(phases * n)[:3]) for n, weight in _TO_THE_LIMIT.items())
    return Stage(*sum(terms, np.zeros((3, CELLS + 1))))


@lru_cache(512)
def _crewed(groups: tuple[Group, ...], members: float, period: float) -> Stage:
    """A state lists the groups of the failed items, with those under repair first."""

    def tidy(jobs: tuple[int, ...]) -> tuple[int, ...]:
        served = int(min(members, len(jobs)))
        return (*sorted(jobs[:served]), *jobs[served:])

    def moves(jobs: tuple[int, ...]) -> Moves:
        for place, group in enumerate(groups):
            sound = group.items - jobs.count(place)
            running = min(sound, group.needed) if group.is_standby else sound
            if running:
                cost = group.repair_cost if len(jobs) < members else 0.0
                yield running / group.mean, tidy((*jobs, place)), cost
        served = int(min(members, len(jobs)))
        cost = groups[jobs[served]].repair_cost if len(jobs) > served else 0.0
        for job in range(served):
            yield 1 / groups[jobs[job]].repair_mean, tidy(jobs[:job] + jobs[job + 1 :]), cost

    def output(jobs: tuple[int, ...]) -> float:
        sound = [(group, group.items - jobs.count(place)) for place, group in enumerate(groups)]
        return min(min(n * group.share, 1.0) if n >= group.needed else 0.0 for group, n in sound)

    return _chain((), moves, output, period)


@lru_cache(512)
def _stocked(item: Group, stock: int, lead_time: float, price: float, period: float) -> Stage:
    """A state has the item's condition, and the phase that each open order has reached."""

    def solve(phases: int) -> Stage:
        def moves(state: tuple[str, tuple[int, ...]]) -> Moves:
            condition, orders = state
            if condition == "up" and len(orders) < stock:
                yield 1 / item.mean, ("repair", (0, *orders)), price + item.repair_cost
            elif condition == "up":
                yield 1 / item.mean, ("waits", (0, *orders)), price
            elif condition == "repair":
                yield 1 / item.repair_mean, ("up", orders), 0.0
            for place, phase in enumerate(orders):
                others = orders[:place] + orders[place + 1 :]
                if phase + 1 < phases:
                    yield phases / lead_time, (condition, tuple(sorted((*others, phase + 1)))), 0.0
                elif condition == "waits":
                    yield phases / lead_time, ("repair", others), item.repair_cost
                else:
                    yield phases / lead_time, (condition, others), 0.0

        return _chain(("up", ()), moves, lambda state: float(state[0] == "up"), period)

    return _in_the_limit(solve, 2)


@lru_cache(512)
def _buffered(first: Group, last: Group, cover: float, period: float) -> Stage:
    """Two items run at the rate of the demand. The buffer starts empty, and holds `cover` of it."""

    def solve(phases: int) -> Stage:
        top = phases if cover else 0

        def moves(state: tuple[bool, bool, int]) -> Moves:
            fills, draws, level = state
            for item, is_up, after in (
                (first, fills, (not fills, draws, level)),
                (last, draws, (fills, not draws, level)),
            ):
                yield (
                    1 / (item.mean if is_up else item.repair_mean),
                    after,
                    is_up * item.repair_cost,
                )
            if fills != draws and 0 <= level + fills - draws <= top:
                yield phases / cover, (fills, draws, level + fills - draws), 0.0

        def output(state: tuple[bool, bool, int]) -> float:
            fills, draws, level = state
            return float(draws and (fills or level > 0))

        return _chain((True, True, 0), moves, output, period)

    return _in_the_limit(solve, 12)


# Renewal equations.


def _on_nodes(places: Any, masses: Any) -> Array:
    """Each mass is shared between the two nearest nodes, so that its mean stays."""
    steps = CELLS * _FINER
    places = np.minimum(np.atleast_1d(places), steps + 1)
    below = places.astype(int)
    lower = np.bincount(below, masses * (1 - places + below), steps + 3)
    return (lower + np.bincount(below + 1, masses * (places - below), steps + 3))[: steps + 1]


@lru_cache(512)
def _renewed(
    life: Life, repair: tuple[float, float], task: tuple[float, float, float], period: float
) -> Stage:
    """One item has a repair's fixed time and cost, and a replacement's age, time and cost."""
    repair_time, repair_cost = repair
    interval, task_time, task_cost = task
    steps = CELLS * _FINER
    step = period / steps
    damping = 1e-10 ** (np.arange(steps + 1) / (4 * steps))  # It keeps the FFT from wrapping round.

    def transform(masses: Array) -> Any:
        return np.fft.rfft(masses * damping, 4 * steps)

    def cycle(life: Life) -> Any:
        """These are the transforms of when its job begins, of when that ends, and of its cost."""
        due = min(max(interval - life.age, 0.0), 2 * period)
        edges = np.minimum(np.arange(steps + 3) * step, due)
        middles = (edges[1:] + edges[:-1]) / 2
        failing = -np.diff(life.surviving(edges))
        lasting = life.surviving(due)
        failures = _on_nodes(middles / step, failing)
        tasks = _on_nodes(due / step, lasting)
        ends = _on_nodes((middles + repair_time) / step, failing)
        ends += _on_nodes((due + task_time) / step, lasting)
        costs = failures * repair_cost + tasks * task_cost
        return np.array([transform(masses) for masses in (failures + tasks, ends, costs)])

    new = life._replace(age=0.0)
    first = cycle(life)
    later = cycle(new)
    every = first + later * first[1] / (1 - later[1])
    begins, ends, costs = np.fft.irfft(every)[:, : steps + 1] / damping
    down = np.cumsum(begins - ends)[:-1]
    costs[0] *= 2  # Every other node gives half of its mass to the step on each side.
    cost = (costs[1:] + costs[:-1]) / 2 / step

    lasting = float(new.surviving(interval))
    working = life.mean * special.gammainc(1 / life.shape, (interval / life.scale) ** life.shape)
    length = working + (1 - lasting) * repair_time + lasting * task_time
    steady_cost = ((1 - lasting) * repair_cost + lasting * task_cost) / length
    up = np.append(1 - down.reshape(CELLS, -1).mean(1), working / length)
    return Stage(up, up, np.append(cost.reshape(CELLS, -1).mean(1), steady_cost))


def _unrepaired(lives: list[Life], is_standby: bool) -> Survival:
    """Any number of items work side by side, or one item waits for another."""
    if not is_standby:
        return lambda time: 1 - math.prod(1 - life.surviving(time) for life in lives)
    first, second = lives

    def survival(time: float) -> float:
        def taken_over(moment: float) -> float:
            worn = (first.age + moment) / first.scale
            hazard = first.shape / first.scale * worn ** (first.shape - 1)
            return hazard * first.surviving(moment) * second.surviving(time - moment)

        return first.surviving(time) + integrate.quad(taken_over, 0, time)[0]

    return survival


# The plant.


def _life(row: dict[str, Any]) -> Life:
    return Life(row["mean"], row.get("shape", 1.0), row.get("age", 0.0))


def _blocks(study: Study) -> Iterator[tuple[dict[str, Any], list[dict[str, Any]]]]:
    """Each block of the plant has its first row, and the component of each of its items."""
    for part in (row["part"] for row in study["structure"] if row["block"] == "plant"):
        rows = [row for row in study["structure"] if row["block"] == part]
        names = [row["part"] for row in rows for _ in range(row["count"])]
        if rows:
            yield rows[0], [row_of(study, "components", "component", name) for name in names]


def _group(study: Study, block: dict[str, Any], items: list[dict[str, Any]]) -> Group:
    row = items[0]
    share = row["capacity"] / study["settings"]["demand"] if "capacity" in row else 1.0
    is_standby = block["arrangement"] == "standby"
    repair = row["repair_mean"], row.get("repair_cost", 0.0)
    return Group(len(items), block.get("k", 1), is_standby, row["mean"], *repair, share)


def _worn(study: Study, items: list[dict[str, Any]]) -> Stage:
    """Items that wear out work side by side, and each is repaired at once."""
    stages = []
    for row in items:
        tasks = (t for t in study.get("tasks", ()) if t["component"] == row["component"])
        task = next(((t["interval"], t["duration"], t["cost"]) for t in tasks), (math.inf, 0, 0))
        repair = row["repair_mean"], row.get("repair_cost", 0.0)
        stages.append(_renewed(_life(row), repair, task, period_of(study)))
    up = 1 - np.prod([1 - stage.up for stage in stages], axis=0)
    return Stage(up, up, np.sum([stage.cost for stage in stages], axis=0))


def _stages(study: Study) -> Iterator[Stage]:
    period = period_of(study)
    if "buffers" in study:
        first, last = (_group(study, *block) for block in _blocks(study))
        cover = study["buffers"][0]["size"] / study["settings"]["demand"]
        yield _buffered(first, last, cover, period)
        return
    crews = defaultdict(list)
    for block, items in _blocks(study):
        row = items[0]
        if "repair_mean" not in row:
            survival = _unrepaired(list(map(_life, items)), block["arrangement"] == "standby")
            # Only the first stop of such a plant is judged, and it has no running cost.
            yield Stage(*np.zeros((3, CELLS + 1)), survival)
        elif row["distribution"] == "weibull":
            yield _worn(study, items)
        elif "spare" in row:
            spare = row_of(study, "spares", "spare", row["spare"])
            terms = spare["stock"], spare["lead_time"], spare["price"]
            yield _stocked(_group(study, block, items), *terms, period)
        elif "crew" in row:
            crews[row["crew"]].append(_group(study, block, items))
        else:
            yield _crewed((_group(study, block, items),), math.inf, period)
    for name, groups in crews.items():
        yield _crewed(tuple(groups), row_of(study, "crews", "crew", name)["size"], period)


def flows_of(study: Study) -> Flows:
    """Without a horizon, a plant in which nothing ages has its long-run rates from the start."""
    settings = study["settings"]
    stages = list(_stages(study))
    down = 1 - np.prod([stage.up for stage in stages], axis=0)
    lost = 1 - np.prod([stage.output for stage in stages], axis=0)
    fixed = sum(row["size"] * row["cost"] for row in study.get("crews", ()))
    fixed += sum(row["stock"] * row["holding_cost"] for row in study.get("spares", ()))
    fixed += sum(row["size"] * row["holding_cost"] for row in study.get("buffers", ()))
    cost = fixed + np.sum([stage.cost for stage in stages], axis=0)
    cost += down * settings.get("downtime_cost", 0)
    cost += lost * settings.get("demand", 0) * settings.get("lost_output_cost", 0)
    ages = any(row["distribution"] == "weibull" for row in study["components"])
    if "horizon" in settings or ages:
        return Flows(down, lost, cost, fixed)
    return Flows(*(np.full(CELLS + 1, rates[-1]) for rates in (down, lost, cost)), fixed)


def risk_time_of(study: Study) -> float:
    """It is known for plants with no stock, no buffer and no repaired item that wears out."""
    survivals = [stage.survival for stage in _stages(study)]

    def margin(time: float) -> float:
        return math.prod(survival(time) for survival in survivals) - (1 - RISK)

    late = min(row["mean"] for row in study["components"]) / 10
    while margin(late) > 0:
        late *= 2
    return optimize.brentq(margin, 0, late, rtol=1e-9)
