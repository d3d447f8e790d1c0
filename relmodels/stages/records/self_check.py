"""The model beside the work orders, for each component that has both."""

from dataclasses import replace
from functools import cached_property

from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.inputs.contents import has_system
from relmodels.inputs.tables.records.life_records import life_key
from relmodels.inputs.tables.records.pools import pool_of
from relmodels.models.decisions import goals
from relmodels.models.decisions.trials import Trials
from relmodels.models.estimation.agreement import Agreement, ModelledItem, agreement
from relmodels.models.estimation.service_records import ServiceRecord
from relmodels.models.outcomes.outcome import Period
from relmodels.models.plant.changes import StretchLives, StretchRepairs, names_of
from relmodels.models.plant.description import Plant
from relmodels.models.plant.maintenance import Mode
from relmodels.models.plant.variation import AS_IT_IS, Variation
from relmodels.models.structure.arrangements import LoadSharing, Standby
from relmodels.models.structure.failure_modes import split_key
from relmodels.models.structure.nodes import Block, component_names, walk
from relmodels.result_tables import ResultRow, Rows
from relmodels.stages.context import Context

_SIGNIFICANCE, _SIGNIFICANCE_OF_ALL = 0.01, 0.05
_TRIAL_EVENTS = 1e6
_USE_EVENTS = 4e6
_LEAST_RATIO = 0.01


class ModelledUse:
    """How often each mode fails in the plant, and for how long, whatever the start and the horizon.

    That is the long run. Where it has no failures to tell of, a new plant is followed for as long
    as the records last.
    """

    def __init__(self, context: Context) -> None:
        self._context = context

    def _rows(self, plant: Plant, period: Period) -> Rows:
        model = replace(self._context.model, method="process").of(plant)
        effort = model.effort._replace(detailed=True, events=min(model.effort.events, _USE_EVENTS))
        outcome = model.figures(effort=effort).outcome(period)
        if not (outcome and outcome.details):
            return []
        return [
            {"component": name, "failure_mode": mode}
            | {"failure_rate": use.failure_rate, "mean_failed": use.failed}
            for name, modes in outcome.details.modes.items()
            for mode, use in modes.items()
        ]

    @cached_property
    def _in_the_long_run(self) -> Rows:
        plant = self._context.plant
        if plant.horizon:
            return self._rows(plant.as_new(), "long_run")
        return [row for row in self._context.result("losses") if row["scenario"] == BASELINE]

    @cached_property
    def _from_new(self) -> Rows:
        records = self._context.study.service_records.values()
        length = max(window.end - window.start for one in records for window in one.windows)
        return self._rows(replace(self._context.plant.as_new(), horizon=length), "horizon")

    def of(self, modes: list[Mode]) -> Rows:
        """Give each of these modes' `failure_rate` and `mean_failed`, as in `losses`."""
        wanted = {(mode.component, mode.failure.name) for mode in modes}

        def among(rows: Rows) -> Rows:
            return [row for row in rows if (row["component"], row["failure_mode"]) in wanted]

        uses = among(self._in_the_long_run)
        return uses if any(use["failure_rate"] > 0 for use in uses) else among(self._from_new)


def _modes(context: Context, key: str) -> list[Mode]:
    """Those of the plant's components that the record is of."""
    if not has_system(context.tables):
        return []
    (owner, name), register = split_key(key), context.study.register
    return [
        mode
        for component in register.stands_for(owner)
        if component in context.plant.item_counts and pool_of(register, component, name) == owner
        for mode in context.plant.modes_of(component)
        if mode.failure.name == name
    ]


def _is_always_at_work(plant: Plant, modes: list[Mode], record: ServiceRecord) -> bool:
    """Under one distribution, with no renewals but those that the records show."""
    states, names = plant.used_states, {mode.component for mode in modes}
    if not all(name in plant.components_in(state) for state in states for name in names):
        return False
    if len({repr(plant.new_life(mode, state)) for state in states for mode in modes}) > 1:
        return False
    for node in walk(*plant.system.tops.values()):
        is_waiting = isinstance(node, Block) and isinstance(node.arrangement, Standby | LoadSharing)
        if is_waiting and names & set(component_names(node)):
            return False
    is_replaced = any(plant.interval_of(m, kind) for m in modes for kind in ("replace", "inspect"))
    return not is_replaced or any(not s.failed for o in record.observations for s in o.stops)


def _in_the_plant(
    context: Context, modes: list[Mode], record: ServiceRecord, modelled: ModelledUse
) -> ModelledItem | None:
    plant, first, names = context.plant, modes[0], {mode.component for mode in modes}
    state = next(s for s in plant.system.tops if first.component in plant.components_in(s))
    life, repair = plant.new_life(first, state), first.maintenance.repair
    item = ModelledItem(life, None)
    if repair:
        item = ModelledItem(life, repair.mean(), repair.sd() / (repair.mean() or 1))
    uses = modelled.of(modes) if repair else []
    rate = sum(use["failure_rate"] for use in uses)
    if rate > 0 and not plant.interval_of(first, "test"):  # No order covers a hidden failure.
        item = item._replace(outage=sum(use["mean_failed"] for use in uses) / rate)
    if _is_always_at_work(plant, modes, record):
        return item
    return item._replace(rate=rate / sum(plant.item_counts[n] for n in names)) if uses else None


def _modelled(
    context: Context, key: str, record: ServiceRecord, modelled: ModelledUse
) -> ModelledItem | None:
    """None if the study has no model of it that the records could be set against."""
    if modes := _modes(context, key):
        return _in_the_plant(context, modes, record, modelled)
    wanted = life_key(key, context.critical_state)
    life = context.study.components.stated.get(wanted) or context.fitted_lives.get(wanted)
    return ModelledItem(life, None) if life else None


def _cause_of_failures(context: Context, key: str, item: ModelledItem, ratio: float) -> str:
    if item.rate is not None and ratio > 1:
        return "in the model it rests, waits or is replaced early, and the records do not show that"
    if life_key(key, context.critical_state) not in context.study.components.to_fit:
        return f"the typed life is too {'long' if ratio > 1 else 'short'} for these machines"
    if "lifetimes" in context.tables:
        return "the life data and the work orders tell different stories"
    return (
        "the fitted distribution does not suit the records, as when failures come faster with age"
    )


def _cause_of_outage(context: Context, key: str, item: ModelledItem, ratio: float) -> str:
    repair = _modes(context, key)[0].maintenance.repair
    if ratio < 1 and repair and (item.outage or 0) > 1.05 * repair.mean():
        return "the model adds waiting for crews or spares, which the recorded stops may include"
    if key in context.study.support.to_fit:
        return "the fitted repair time does not suit the records, as when orders are left open"
    if ratio > 1:
        return "the typed repair time is too short, or leaves out waiting"
    return "the typed repair time is too long for these machines"


def _as_recorded(modes: list[Mode], result: Agreement) -> Variation:
    """Stretches the modes' lives and repairs to fit the records."""
    return Variation(
        StretchLives(names_of(modes), 1 / max(result.failure_ratio, _LEAST_RATIO)),
        StretchRepairs(names_of(modes), max(result.outage_ratio, _LEAST_RATIO)),
    )


def _could_change_verdict(context: Context, key: str, result: Agreement) -> bool:
    """Whether a target's verdict would differ; without targets, the headline by a tenth."""
    if not (modes := _modes(context, key)):
        return False
    quantity = context.objective
    today = Trials(context.model, quantity, _TRIAL_EVENTS)
    recorded = Trials(context.model, quantity, _TRIAL_EVENTS, base=_as_recorded(modes, result))
    if context.targets:
        return today.verdicts(AS_IT_IS, context.targets) != recorded.verdicts(
            AS_IT_IS, context.targets
        )
    before, after = today.value(AS_IT_IS), recorded.value(AS_IT_IS)
    return not before or not after or goals.differs(quantity, before.value, after.value)


def compared_with_model(
    context: Context, key: str, record: ServiceRecord, modelled: ModelledUse
) -> ResultRow:
    """The further cells of the component's row in `recorded`."""
    if (item := _modelled(context, key, record, modelled)) is None:
        return {}
    significance = min(_SIGNIFICANCE, _SIGNIFICANCE_OF_ALL / len(context.study.service_records))
    result = agreement(record, item, significance)
    cells: ResultRow = {
        "modelled_failure_rate": result.failure_rate,
        "modelled_share_down": result.share_down,
        "agrees": result.agrees,
    }
    if not result.agrees:
        causes = []
        if result.failure_ratio != 1:
            causes.append(_cause_of_failures(context, key, item, result.failure_ratio))
        if result.outage_ratio != 1:
            causes.append(_cause_of_outage(context, key, item, result.outage_ratio))
        cells["likely_cause"] = "; and ".join(causes)
        cells["could_change_verdict"] = _could_change_verdict(context, key, result)
    return cells
