"""Sentences on what fills in for an empty cell of a maintained plant.

A default is stated only where it filled in, and where it can move a figure. The defaults that any
study may have are in `inputs/defaults.py`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from relmodels.inputs.reading.problems import listed
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.study import Study
from relmodels.inputs.tables.system.register import mode_in
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Mode, Task
from relmodels.models.structure.failure_modes import mode_key, spoken_key

_MOST_NAMES = 20


def _naming(words: str, names: Iterable[str]) -> Iterator[str]:
    """Nothing, if there are no names to put into the words."""
    if names := list(dict.fromkeys(names)):
        yield words.format(listed(names, _MOST_NAMES))


class _Cells:
    """Which cells were left empty, of all that the plant uses."""

    def __init__(self, study: Study, plant: Plant) -> None:
        self.study, self.plant = study, plant
        self.repaired = [mode for mode in plant.modes.values() if mode.maintenance.repair]
        # These are done with the crew and the spare of what they renew.
        self.renewing = [task for task in plant.tasks if task.kind != "test"]
        self.served = [
            mode
            for mode in plant.modes.values()
            if mode.maintenance.repair
            or any(self._takes_from(task, mode) for task in plant.tasks_on(mode.component))
        ]
        jobs = [mode.maintenance for mode in self.served]
        jobs += [plant.maintenance_for(task) for task in self.renewing if not task.shutdown]
        self.crews = {job.crew for job in jobs if job.crew}
        self.stocked = {job.spare for job in jobs if job.spare}
        self._task_rows: dict[tuple[str, str, str], list[Row]] = defaultdict(list)
        for row in study.tables["tasks"]:
            self._task_rows[row["component"], row["task"], row["shutdown"] or ""].append(row)

    def _takes_from(self, task: Task, mode: Mode) -> bool:
        if task.shutdown or not task.covers(mode):
            return False
        return task.kind == "inspect" or (
            task.kind == "replace" and self.plant.maintenance_for(task) is mode.maintenance
        )

    def rows(self, table: str, column: str, among: Iterable[str]) -> list[str]:
        """The names of those rows that lack the cell."""
        name, among = table.removesuffix("s"), set(among)
        rows = self.study.tables[table]
        return [row[name] for row in rows if row[name] in among and column not in row.values]

    def tasks(self, column: str, among: Iterable[Task]) -> list[str]:
        """The names of those that lack the cell."""
        return [task.name for task in among if column not in self._row_of(task).values]

    def _row_of(self, task: Task) -> Row:
        rows = self._task_rows[task.written_for or task.component, task.kind, task.shutdown]
        return next((row for row in rows if mode_in(row) == task.mode), rows[0])

    def modes(self, column: str, among: Iterable[Mode]) -> list[Mode]:
        cells = self.study.register.cells
        return [mode for mode in among if column not in cells(mode.component, mode.failure.name)]

    def names(self, modes: Iterable[Mode], of: Iterable[Mode]) -> list[str]:
        """A type or a component stands for its modes only if all of them among `of` are meant."""

        def choices(mode: Mode) -> list[str]:
            owners = self.plant.types.get(mode.component, mode.component), mode.component
            keys = (mode_key(owner, name) for owner in owners for name in ("", mode.failure.name))
            return list(dict.fromkeys(keys))

        modes = list(modes)
        meant, every = (Counter(key for m in group for key in choices(m)) for group in (modes, of))
        return [
            spoken_key(next((key for key in choices(mode) if meant[key] == every[key]), mode.key))
            for mode in modes
        ]


def _of_repairs(cells: _Cells) -> Iterator[str]:
    repaired = cells.repaired
    for column, words in (
        ("crew", "No crew is named for the repairs{}, so they wait for nobody"),
        ("spare", "No spare is named for the repairs{}, so they never wait for parts"),
    ):
        modes = cells.modes(column, repaired)
        if modes and len(modes) == len(repaired):
            yield words.format("")
        else:
            yield from _naming(words.format(" of {}"), cells.names(modes, repaired))
    slowing = [mode for mode in repaired if not mode.failure.stops]
    yield from _naming(
        "No other loss is given, so these run on at their reduced rate during the repair: {}",
        cells.names(cells.modes("repair_capacity_loss", slowing), repaired),
    )
    yield from _naming(
        "These spares have no lead time, so they never run out: {}",
        cells.rows("spares", "lead_time", cells.stocked),
    )


def _of_queues(cells: _Cells) -> Iterator[str]:
    """Priorities matter where a crew has several kinds of job, and may have more than members."""
    plant, in_turn, unranked = cells.plant, [], []
    for name, crew in plant.crews.items():
        modes = [mode for mode in cells.served if mode.maintenance.crew == name]
        jobs = sum(plant.item_counts[mode.component] for mode in modes)
        if len(modes) > 1 and jobs > (crew.off_hours_size or crew.size):
            empty = cells.modes("priority", modes)
            if len(empty) == len(modes):
                in_turn.append(name)
            else:
                unranked += empty
    yield from _naming("No priority is given, so these crews take their jobs in turn: {}", in_turn)
    yield from _naming(
        "These have no priority, so they count as 1, which is first: {}",
        cells.names(unranked, cells.served),
    )


def _of_crews(cells: _Cells) -> Iterator[str]:
    plant, study = cells.plant, cells.study
    in_shifts = [name for name in cells.crews if plant.crews[name].shifts]
    for column, among, words in (
        ("hours", cells.crews, "These crews have no hours, so they work round the clock: {}"),
        ("off_hours_size", in_shifts, "These crews have nobody on duty outside their hours: {}"),
        ("call_out", cells.crews, "These crews have no call-out, so they need no time to come: {}"),
    ):
        yield from _naming(words, cells.rows("crews", column, among))
    yield from _of_queues(cells)
    if in_shifts and not study.clock.start:
        yield "The study starts on a Monday at midnight"


def _has_recorded_dates(plant: Plant, task: Task) -> bool:
    return task.kind == "replace" and any(start.is_dated for start in plant.starts_for(task))


def _of_recorded_dates(plant: Plant) -> Iterator[str]:
    tasks = [
        task
        for task in plant.calendar_tasks
        if task.first is None and _has_recorded_dates(plant, task)
    ]
    starts = [(task, start) for task in tasks for start in plant.starts_for(task)]
    yield from _naming(
        "These tasks go on from each item's last recorded replacement. For an item with "
        "none, they count its stated age and all the observed time: {}",
        list(dict.fromkeys(task.name for task in tasks)),
    )
    yield from _naming(
        "These tasks are overdue by the records for at least one item, and are taken to be done "
        "there at once: {}",
        list(dict.fromkeys(task.name for task, start in starts if task.next_due(start) == 0)),
    )


def _of_tasks(cells: _Cells) -> Iterator[str]:
    plant = cells.plant
    own = [task for task in plant.tasks if not task.shutdown]
    dated = [task for task in own if not task.by_age and not _has_recorded_dates(plant, task)]
    inspections = [task for task in own if task.inspection]
    in_shutdowns = [t for t in plant.tasks if t.shutdown and plant.shutdowns[t.shutdown].recurs]
    of_several = [task for task in plant.tasks if len(plant.modes_of(task.component)) > 1]
    by_age = [task for task in own if task.by_age]
    for column, among, words in (
        ("duration", own, "These tasks take no time: {}"),
        ("basis", by_age, "These replacements go by the item's age, and not by the calendar: {}"),
        ("first", dated, "These tasks are first done after a whole interval: {}"),
        ("every", in_shutdowns, "These tasks are done each time that their shutdown comes: {}"),
        ("failure_mode", of_several, "These tasks name no failure mode, so they are for all: {}"),
        ("detection", inspections, "These inspections miss nothing: {}"),
        ("finding_duration", inspections, "What these inspections find is mended in no time: {}"),
    ):
        yield from _naming(words, cells.tasks(column, among))
    yield from _of_recorded_dates(plant)
    for column in ("crew", "spare"):
        yield from _naming(
            f"These replacements take no {column}, since only single modes name one: {{}}",
            (
                task.name
                for task in of_several
                if task.kind == "replace" and not (task.shutdown and column == "crew")
                if not getattr(plant.maintenance_for(task), column)
                if any(
                    task.covers(mode) and getattr(mode.maintenance, column)
                    for mode in plant.modes_of(task.component)
                )
            ),
        )


def _of_calendar(cells: _Cells) -> Iterator[str]:
    plant = cells.plant
    if plant.is_repaired and not plant.horizon:
        yield "No horizon is set, so the availability and all rates are those of the long run"
    stoppable = plant.shutdowns if plant.item_counts.total() > 1 else {}
    for column, among, words in (
        ("first", plant.shutdowns, "These shutdowns first take place after a whole interval: {}"),
        (
            "interval",
            plant.shutdowns,
            "These shutdowns take place once, and not in the long run: {}",
        ),
        ("target", stoppable, "These shutdowns have no target, so they stop the whole plant: {}"),
    ):
        yield from _naming(words, cells.rows("shutdowns", column, among))
    starts = cells.study.clock.times(cells.study.tables["demand_profile"].rows, "start")
    if plant.demand_profile and min(start or 0.0 for start in starts) > 0:
        yield "Before the first row of the demand profile, its factor is 1"


def _of_output(cells: _Cells) -> Iterator[str]:
    plant, states = cells.plant, cells.plant.used_states
    items = [plant.modes_of(name)[0] for name in plant.components]
    items = [item._replace(failure=item.failure._replace(name="")) for item in items]
    unlimited = (item for item in items if not plant.maintenance_of(item.component).capacities)
    yield from _naming(
        "These have no capacity, so they limit nothing while they work: {}",
        cells.names(unlimited, items),
    )

    def where(lacking: list[str]) -> str:
        return f" in {listed(lacking)}" if len(lacking) < len(states) else ""

    by_supply = [state for state in states if plant.takes_all_supply(state)]
    if by_capacity := [s for s in states if s not in plant.demands and s not in by_supply]:
        yield (
            f"No demand is given{where(by_capacity)}, so it is what today's plant can carry when "
            "new. A case with more capacity cannot deliver more than that"
        )
    if by_supply:
        yield f"No demand and no capacity is given{where(by_supply)}, so the demand is the supply"
    if unsupplied := [state for state in states if state not in plant.supplies]:
        yield f"The supply is unlimited{where(unsupplied)}"
    yield from _naming(
        "These buffers start half full: {}",
        cells.rows("buffers", "initial", (n for n, one in plant.buffers.items() if one.size)),
    )


def _unpriced(cells: _Cells) -> Iterator[str]:
    plant, tables, repaired = cells.plant, cells.study.tables, cells.repaired
    if plant.is_maintained and not tables.is_set("downtime_cost"):
        yield "downtime"
    if plant.has_output and not tables.is_set("lost_output_cost"):
        yield "lost output"
    free = cells.modes("repair_cost", repaired)
    yield from _naming("each repair of {}", cells.names(free, repaired))
    yield from _naming("the task {}", cells.tasks("cost", plant.tasks))
    inspections = (task for task in plant.tasks if task.inspection)
    yield from _naming("the findings of {}", cells.tasks("finding_cost", inspections))
    in_use = cells.stocked | {plant.maintenance_for(task).spare or "" for task in cells.renewing}
    for table, column, among, words in (
        ("crews", "cost", plant.crews, "the crew {}"),
        ("spares", "price", in_use, "the use of {}"),
        ("spares", "holding_cost", plant.spares, "the stock of {}"),
        ("shutdowns", "cost", plant.shutdowns, "the shutdown {}"),
        ("buffers", "holding_cost", plant.buffers, "the buffer {}"),
    ):
        yield from _naming(words, cells.rows(table, column, among))


def _of_money(cells: _Cells) -> Iterator[str]:
    if unpriced := "; ".join(_unpriced(cells)):
        yield f"These have no price of their own, so they add nothing to the cost: {unpriced}"
    if cells.plant.horizon and not cells.study.tables.is_set("discount_rate"):
        yield "Money is not discounted"


def defaults_of(study: Study, plant: Plant) -> list[str]:
    cells = _Cells(study, plant)
    return [
        *_of_repairs(cells),
        *_of_crews(cells),
        *_of_tasks(cells),
        *_of_calendar(cells),
        *(_of_output(cells) if plant.has_output else ()),
        *(_of_money(cells) if plant.has_prices else ()),
    ]
