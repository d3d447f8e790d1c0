"""A study's tables as model objects. Each is read once, and only if it is asked for."""

import datetime
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cached_property, reduce
from operator import or_
from typing import TypeVar

from relmodels.inputs.cases.cells import Effect
from relmodels.inputs.cases.edits import Edit, TargetError, apply_edit
from relmodels.inputs.cases.scenarios import Case, UpgradeRow, read_scenarios, read_upgrades
from relmodels.inputs.contents import has_system
from relmodels.inputs.reading.problems import Unreadable
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables import reserves
from relmodels.inputs.tables.plant import calendar, maintenance, resources
from relmodels.inputs.tables.plant.clock import Clock
from relmodels.inputs.tables.plant.start import RecordedAges, Routine, read_start
from relmodels.inputs.tables.plant.tasks import read_tasks
from relmodels.inputs.tables.records import life_records, log
from relmodels.inputs.tables.records.life_records import life_key
from relmodels.inputs.tables.records.parsed_once import parsed_once
from relmodels.inputs.tables.records.work_orders import WorkOrders, read_work_orders
from relmodels.inputs.tables.system import common_causes, components, operation, structure, tops
from relmodels.inputs.tables.system.distributions import read_renovation
from relmodels.inputs.tables.system.modes import read_modes
from relmodels.inputs.tables.system.register import REGISTER_TABLES, Register, register_of
from relmodels.models.estimation.service_records import ServiceRecord
from relmodels.models.estimation.visits import Visits
from relmodels.models.lifetimes.distributions import Distribution
from relmodels.models.operation.process import Process
from relmodels.models.plant.calendar import DemandProfile, Shutdown
from relmodels.models.plant.description import Buffer
from relmodels.models.plant.maintenance import Task
from relmodels.models.sampling.first_stop import simulated_block
from relmodels.models.structure.common_causes import CommonCause
from relmodels.models.structure.nodes import Node, buffer_names, component_names, item_counts, walk
from relmodels.models.structure.placing import with_added_copies
from relmodels.models.structure.system import DistributionKey, System

T = TypeVar("T")


class Study:
    """The properties record mistakes and carry on, so that all are found. `sound` stops on them."""

    def __init__(
        self, tables: Tables, today: Callable[[], datetime.datetime | None] | None = None
    ) -> None:
        """`today` gives that date where the work orders are not to be read for it."""
        self.tables, self._today = tables, today
        self.effect = Effect()  # Of the edits that made this study from the original.
        self._original: Study | None = None
        self._edited: dict[tuple[Edit, ...], Study] = {}

    def edited(self, edits: tuple[Edit, ...]) -> "Study":
        """The study as if these cells were changed by hand. A fault goes to its edit's row."""
        if not edits:
            return self
        if edits not in self._edited:
            study = self._edited[edits] = Study(self.tables.read_anew(), lambda: self.today)
            study._original = self
            for edit in edits:
                try:
                    study.effect.add(apply_edit(study.tables, edit, lambda: study.clock))
                except Unreadable as fault:
                    column = "target" if isinstance(fault, TargetError) else "value"
                    edit.row.error(column, fault.cause, fault.remedy)
        return self._edited[edits]

    @cached_property
    def today(self) -> datetime.datetime | None:
        """The end of the records, if the study starts from there and they have dates."""
        if self._today:
            return self._today()
        if self.tables.setting("start_from") != "records":
            return None
        if "work_orders" not in self.tables:
            remedy = "Add work_orders.csv, or set start_from to tables."
            cause = "the study is to start from its records, and has no work orders"
            self.tables.setting_row("start_from").error("value", cause, remedy)
        return self.work_orders.end_date

    @cached_property
    def item_counts(self) -> Counter[str]:
        """Of each component, in the operation state that uses most."""
        return reduce(or_, map(item_counts, dict.fromkeys(self.sound(self.tops).values())))

    @cached_property
    def clock(self) -> Clock:
        return Clock(self.tables, self.today)

    @cached_property
    def shutdowns(self) -> dict[str, Shutdown]:
        parts = {node.name for node in walk(*self.tops.values())} if self.tops else None
        return calendar.read_shutdowns(self.tables, self.clock, parts)

    @cached_property
    def demand_profile(self) -> DemandProfile | None:
        """It may be long, so a case that leaves it alone does not read it again."""
        if self._original and all(cell.table != "demand_profile" for cell in self.effect.cells):
            return self._original.demand_profile
        return calendar.read_demand_profile(self.tables, self.clock)

    @cached_property
    def buffers(self) -> dict[str, Buffer]:
        return resources.read_buffers(self.tables, buffer_names(*(self.tops or {}).values()))

    def sound(self, value: T | None) -> T:
        _ = self.tables.unit
        self.tables.stop_on_errors()
        assert value is not None
        return value

    @property
    def register(self) -> Register:
        return register_of(self.tables)

    @cached_property
    def components(self) -> components.Components:
        return components.read_components(self.tables, operation.state_names(self.tables))

    @cached_property
    def work_orders(self) -> WorkOrders:
        _ = self.register  # Its own problems are not those of the records.
        return parsed_once(self.tables, ("work_orders", *REGISTER_TABLES), (), read_work_orders)

    @property
    def service_records(self) -> dict[str, ServiceRecord]:
        return self.work_orders.records

    @cached_property
    def fit_requests(self) -> dict[DistributionKey, life_records.FitRequest]:
        """A work order's failure is a fall below the critical state."""
        states, level = operation.state_names(self.tables), self.critical_state
        served = {life_key(name, level): record for name, record in self.service_records.items()}
        return life_records.read_life_data(self.tables, self.components, states, served)

    @cached_property
    def tops(self) -> dict[str, Node] | None:
        distributions = self.components
        by_state = tops.read_tops(self.tables, structure.read_structure(self.tables))
        if by_state:
            tops.check_distributions_cover(self.tables, by_state, distributions)
        return by_state

    @cached_property
    def used_components(self) -> dict[str, None]:
        """While the structure has mistakes, all count as used."""
        tops = self.tops if has_system(self.tables) else None
        return dict.fromkeys(component_names(*tops.values()) if tops else self.register.tags)

    @cached_property
    def scenarios(self) -> dict[str, Case]:
        return read_scenarios(self.tables, list(self.tops.values()) if self.tops else None)

    @cached_property
    def upgrades(self) -> list[UpgradeRow]:
        if "upgrades" not in self.tables:
            return []
        return read_upgrades(self.tables, list(self.tops.values()) if self.tops else None)

    @cached_property
    def critical_state(self) -> int:
        level, levels = self.tables.setting("critical_state"), self.components.levels
        if level > levels and not self.tables["components"].errors:
            cause = f"the components have only the reliability states 1 to {levels}"
            self.tables.setting_row("critical_state").error("value", cause, "Choose one of them.")
        return int(level)

    @cached_property
    def state_table(self) -> operation.StateTable:
        return operation.read_state_table(self.tables)

    @cached_property
    def stated_process(self) -> tuple[Process, list[float]] | None:
        return operation.read_process(self.tables, self.tables["transitions"])

    @cached_property
    def visits(self) -> Visits | None:
        return parsed_once(
            self.tables,
            ("operation_log", "operation_states"),
            ("log_gap", "log_overlaps"),
            log.read_log,
        )

    @cached_property
    def repair(self) -> Distribution | None:
        return read_renovation(self.tables)

    @cached_property
    def fleets(self) -> list[reserves.FleetCase]:
        return reserves.read_fleets(self.tables)

    @cached_property
    def jobs(self) -> list[reserves.JobCase]:
        return reserves.read_jobs(self.tables)

    @cached_property
    def tasks(self) -> list[Task]:
        return read_tasks(self.tables, self.used_components, self.clock, self.shutdowns)

    @cached_property
    def support(self) -> maintenance.Support:
        return maintenance.read_support(
            self.tables, self.components.levels, self.used_components, self.clock, self.tasks
        )

    @cached_property
    def causes(self) -> list[CommonCause]:
        return common_causes.read_common_causes(self.tables, self.tops, self.components)

    def _routine(self) -> Routine:
        return Routine(self.sound(self.tasks), self.shutdowns, self.sound(self.tops))

    def system(
        self, fitted: Mapping[DistributionKey, Distribution], recorded: RecordedAges
    ) -> System:
        causes = self.causes
        tops = self.sound(self.tops)
        today = self._original or self
        if any(cell.table == "structure" for cell in self.effect.cells):
            tops = with_added_copies(tops, today.sound(today.tops))
        return System(
            tops,
            {**fitted, **self.components.stated},
            causes=causes,
            simulate=simulated_block,
            modes=read_modes(self.register, self.components, self.used_components),
            start=read_start(self.register, self.used_components, today._routine, recorded),
        )
