"""The weak points of the baseline, and its minimal cut sets."""

import math
from collections import defaultdict
from functools import cache

import numpy as np

from relmodels.errors import ModelError
from relmodels.inputs.cases.scenarios import BASELINE
from relmodels.models.decisions.cut_sets import cut_sets
from relmodels.models.decisions.importance import items_of
from relmodels.models.decisions.weak_points import weak_points
from relmodels.models.structure.nodes import Component, Node, component_names, item_versions
from relmodels.result_tables import ResultRow, Results, Rows
from relmodels.stages.context import Context
from relmodels.stages.figure_rows import estimate_cells

_MAX_CUT_SETS = 20  # For each state, besides its single points of failure.


def _cut_sets(context: Context, items: Rows) -> Rows:
    """An item's chance of being down: its mean if repaired, else its copies' mean risk at the risk
    time."""
    plant = context.plant
    system = plant.system
    down = {row["component"]: row["mean_down"] / max(row["count"], 1) for row in items}
    betas = {name: cause.beta for cause in system.causes for name in cause.members}
    times = [
        r["value"]
        for r in context.result("headline")
        if r["quantity"] == "risk_time" and r["value"] > 0
    ]
    mixture = system.unconditional(plant.shares, plant.level)
    time = times[0] if times else mixture.risk_time(context.model.risk)
    stopping = {mode.component for mode in plant.modes.values() if mode.can_stop}
    varying = {state for _, _, state in system.distributions}

    @cache
    def of_state(top: Node, aged_top: Node, state: str) -> Rows:
        versions = defaultdict[str, dict[Component, int]](dict)
        for version, count in item_versions(aged_top).items():
            versions[version.name][version] = count

        def risk(version: Component, hazard_factor: float) -> float:
            life = system.life_ahead(version, plant.level, state)
            return -math.expm1(-hazard_factor * life.cumulative_hazard(time))

        def chance(item: Component) -> float | None:
            if item.distribution not in stopping:
                return None
            if plant.is_repaired and item.name in down:
                beta = betas.get(item.name, 0)
                return float(down[item.name] * (beta if item.is_cause else 1 - beta))
            counts = versions[item.name]
            risks = [risk(version, item.hazard_factor) for version in counts]
            return float(np.average(risks, weights=list(counts.values())))

        try:
            ranked = cut_sets(top, chance)
        except ModelError:  # Waiting units tie too many items together for a diagram.
            return []
        return [
            {"order": len(cut.components), "components": "; ".join(cut.components)}
            | {"count": int(cut.ways) if cut.ways < 1e15 else cut.ways, "share": cut.share}
            for place, cut in enumerate(ranked)
            if place < _MAX_CUT_SETS or len(cut.components) == 1
        ]

    return [
        {"operation_state": state} | row
        for state in plant.used_states
        for row in of_state(
            system.as_new.static_tops[state],
            system.aged_tops[state],
            state if state in varying else "",
        )
    ]


def _worst_mode(losses: Rows, item: Node) -> ResultRow:
    """By the lost output of its failures, or else by their downtime."""
    names, shares = set(component_names(item)), defaultdict[str, float](float)
    for row in (row for row in losses if row["component"] in names):
        column = "loss_share" if row["loss_share"] >= 0 else "downtime_share"
        shares[row["failure_mode"]] += row[column] - row[f"planned_{column}"]
    worst = max(shares, key=shares.__getitem__, default="")
    if not worst or not shares[worst] > 0:
        return {}
    return {"failure_mode": worst, "mode_share": shares[worst] / sum(shares.values())}


def _with_failure_costs(context: Context, rows: Rows) -> Rows:
    """Gains in cost are shares of the headline's cost, which makes them amounts."""
    for figure in context.result("headline"):
        is_today = figure["scenario"] == BASELINE and figure["leading"]
        if is_today and figure["quantity"] == context.objective == "cost_rate":
            return [
                row | {"failure_cost_rate": figure["value"] * row.get("gain", math.nan)}
                for row in rows
            ]
    return rows


def _suspicion(context: Context, items: Rows) -> dict[str, float]:
    """What each component's failures do to the objective, by the plant's own accounts."""
    quantity = context.objective
    tags = [row for row in context.result("tag_losses") if items and row["scenario"] == BASELINE]
    if quantity == "production_availability":
        return {row["component"]: row["loss"] for row in tags}
    if quantity != "cost_rate":
        return {row["component"]: np.nan_to_num(row["downtime_share"]) for row in items}
    plant = context.plant
    costs = defaultdict(float, {row["component"]: np.nan_to_num(row["loss_cost"]) for row in tags})
    rates = {
        (row["component"], row["failure_mode"]): row["failure_rate"]
        for row in context.result("losses")
        if row["scenario"] == BASELINE
    }
    for mode in plant.modes.values():
        spare = plant.spares.get(mode.maintenance.spare or "")
        each = mode.maintenance.repair_cost + (spare.price if spare else 0.0)
        costs[mode.component] += each * rates.get((mode.component, mode.failure.name), 0.0)
    return costs


def run(context: Context) -> Results:
    quantity = context.objective
    items = [
        row
        for row in context.result("items")
        if row["scenario"] == BASELINE and context.model.method == "process"
    ]
    suspicion = _suspicion(context, items)
    rows = [
        point.measures._asdict()
        | {"quantity": quantity, "value_if_perfect": point.value and point.value.value}
        | estimate_cells(point.gain, "gain")
        | {"removes_all": bool(point.gain and point.gain.value == float("inf"))}
        for point in weak_points(context.model_for_advice, quantity, suspicion)
    ]
    nodes = items_of(list(context.plant.system.tops.values()))
    losses = [row for row in context.result("losses") if row["scenario"] == BASELINE]
    rows = [row | _worst_mode(losses, nodes[str(row["item"])]) for row in rows]
    return {"importance": _with_failure_costs(context, rows), "cut_sets": _cut_sets(context, items)}
