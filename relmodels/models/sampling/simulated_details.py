"""The simulator's detailed statistics, summed over its pieces and turned into means."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from relmodels.models.numerics import Array
from relmodels.models.outcomes.outcome import (
    BlockUse,
    BufferUse,
    Charge,
    ComponentUse,
    CrewUse,
    Details,
    ModeUse,
    StockUse,
)
from relmodels.models.outcomes.statistics import LEVEL_BINS, Cause
from relmodels.models.simulator.layout.plant import Layout
from relmodels.models.simulator.state.tables import UNLIMITED

_PLANNED = ("planned_downtime", "planned_loss")


def _per(total: float, count: float) -> float:
    """Give the mean, or NaN if there was nothing to count or a wait was not seen to end."""
    return total / count if count and total < np.inf else np.nan


class DetailSums:
    def __init__(self, layout: Layout) -> None:
        self._layout, self.sums = layout, dict[str, Array]()

    def add(self, tables: Mapping[str, Array]) -> None:
        """From the state as a piece left it."""
        for name, table in tables.items():
            if name == "item_statistics" or not name.endswith(("_statistics", "capacity_bins")):
                continue
            if name not in self.sums:
                self.sums[name] = table.copy()
                continue
            for field in table.dtype.names or ():
                combine = np.minimum if field == "least" else np.add
                self.sums[name][field] = combine(self.sums[name][field], table[field])

    def _capacity(self, time: float) -> tuple[Array, Array]:
        """Each bin is named by its least capacity, so the chance of at least that is true."""
        bins = self.sums["capacity_bins"]
        bins = bins[bins["time"] > 0]
        at_least = np.cumsum(bins["time"][::-1])[::-1] / time
        return np.where(bins["least"] < UNLIMITED, bins["least"], np.inf), at_least.clip(0, 1)

    def _modes(self, time: float) -> dict[str, dict[str, ModeUse]]:
        """Planned work on a whole item stands under the empty name."""
        fields = ("failures", "failed_time", "downtime", "loss", "findings", *_PLANNED)
        sums: dict[str, dict[str, Array]] = defaultdict(
            lambda: defaultdict(lambda: np.zeros(len(fields)))
        )
        names = self._layout.items.kinds.names
        for (component, mode), row in zip(names, self.sums["mode_statistics"], strict=True):
            sums[component][mode] += [row[field] / time for field in fields]
        return {
            component: {mode: ModeUse(*rates) for mode, rates in modes.items()}
            for component, modes in sums.items()
        }

    def _charges(self, time: float) -> dict[tuple[str, str, str], Charge]:
        names = self._layout.items.kinds.names
        rows = self.sums["charge_statistics"].reshape(len(names), len(Cause))
        sums: dict[tuple[str, str, str], Array] = defaultdict(lambda: np.zeros(2))
        for kind, cause in np.argwhere(rows["loss"] + rows["lack"] > 0):
            component, mode = names[kind]
            sums[component, mode, Cause(cause).name] += rows[kind, cause].tolist()
        return {key: Charge(*(amounts / time)) for key, amounts in sums.items()}

    def _component(self, name: str, modes: Mapping[str, ModeUse], time: float) -> ComponentUse:
        whole = self.sums["mode_statistics"][self._layout.items.kinds.of[name].whole]
        total = ModeUse(*np.sum(list(modes.values()), axis=0))
        return ComponentUse(
            total.failure_rate, whole["down_time"] / time, total.downtime, total.loss
        )

    def _blocks(self, time: float) -> dict[str, BlockUse]:
        rows = zip(self._layout.blocks.copies.items(), self.sums["block_statistics"], strict=True)
        return {
            name: BlockUse(
                row["down_time"] / time / copies,
                *(row[f] / time for f in ("downtime", "loss", *_PLANNED)),
            )
            for (name, copies), row in rows
        }

    def _bottlenecks(self, time: float) -> dict[tuple[str, ...], float]:
        rows, losses = self.sums["stage_statistics"], defaultdict[tuple[str, ...], float](float)
        for number, row in enumerate(rows):
            if row["bottleneck"] > 0:
                losses[self._layout.line.limiting_parts(number)] += row["bottleneck"] / time
        return {**losses, (): rows["lack_of_supply"].sum() / time}

    def _buffers(self, time: float) -> dict[str, BufferUse]:
        levels = self.sums["level_statistics"]["time"].reshape(-1, LEVEL_BINS) / time
        rows = zip(self._layout.plant.buffers, self.sums["buffer_statistics"], levels, strict=True)
        return {
            name: BufferUse(
                row["level_time"] / time, row["empty_time"] / time, row["full_time"] / time, shares
            )
            for name, row, shares in rows
        }

    def _real_intervals(self) -> dict[str, float]:
        """Give each replacement's real age, or its real interval from one start to the next.

        A repair that makes the item new while its replacement is due counts as that. By the
        calendar, a delay lengthens the interval only by the dates that it lets pass.
        """
        layout = self._layout
        sums = defaultdict[str, Array](lambda: np.zeros(3))
        tasks = [
            task for task in layout.plant.tasks if task.kind == "replace" and not task.shutdown
        ]
        for task in tasks:
            if modes := layout.items.modes_of(task):
                row = self.sums["mode_statistics"][layout.items.modes[modes[0]]["kind"]]
                sums[task.name] += [row[f"replacement_{f}"] for f in ("calls", "dates", "delay")]
        intervals = {}
        for task in tasks:
            calls, dates, delay = sums[task.name]
            if not calls:
                continue
            if task.by_age or np.isinf(delay):
                intervals[task.name] = task.interval + _per(delay, calls)
            else:
                intervals[task.name] = task.interval * dates / calls
        return intervals

    def means(self, time: float) -> Details:
        """`time` is what all replications together have observed."""
        plant, sums = self._layout.plant, self.sums
        crews = {
            name: CrewUse(
                row["busy_time"] / time / crew.mean_size, _per(row["waiting_time"], row["jobs"])
            )
            for (name, crew), row in zip(plant.crews.items(), sums["crew_statistics"], strict=True)
        }
        spares = {
            name: StockUse(
                _per(row["filled"], row["demands"]),
                row["stock_time"] / time,
                _per(row["waiting_time"], row["demands"]),
            )
            for name, row in zip(plant.spares, sums["spare_statistics"], strict=True)
        }
        causes = {cause.name: sums["cause_statistics"][cause]["downtime"] / time for cause in Cause}
        capacity = self._capacity(time) if plant.has_output else None
        modes = self._modes(time)
        components = {name: self._component(name, uses, time) for name, uses in modes.items()}
        return Details(
            causes,
            components,
            crews,
            spares,
            capacity,
            modes,
            self._blocks(time),
            {cause.name: sums["cause_statistics"][cause]["loss"] / time for cause in Cause},
            self._bottlenecks(time),
            self._buffers(time),
            self._real_intervals(),
            self._charges(time),
        )
