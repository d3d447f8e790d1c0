"""Lists every plan of a study, and values each by the definitions of the result table `plan`."""

import copy
import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from benchmarks.advice.solutions import (
    CELLS,
    YEAR,
    Array,
    Study,
    flows_of,
    period_of,
    risk_time_of,
    row_of,
)

Plan = tuple[float, ...]  # It has a value for each choice, and 1 for an upgrade that is bought.

_INTERVALS = 41
_SIZES = 25
_RESERVES = {"hot_reserve": "parallel", "cold_reserve": "standby"}
_LIFE = ("mean", "shape")
_CELL_OF = {
    "spare": ("spares", "stock"),
    "crew": ("crews", "size"),
    "buffer": ("buffers", "size"),
}


class Choice(NamedTuple):
    kind: str
    subject: str
    today: float
    values: tuple[float, ...]

    def allows(self, value: float) -> bool:
        if self.kind in ("interval", "buffer"):
            return min(self.values) * (1 - 1e-9) <= value <= max(self.values) * (1 + 1e-9)
        return value in self.values


class Worth(NamedTuple):
    """The downtime and the lost output are shares, over the horizon or else in the long run."""

    outlay: float
    present_cost: float  # It holds the purchases, less what is left of them at the end.
    scattered_cost: float  # This part of the present cost would be sampled by a simulator.
    down: float
    lost: float
    risk_time: float
    long_run_cost: float
    long_run_down: float
    long_run_lost: float


def choices_of(study: Study) -> list[Choice]:
    choices = [Choice("upgrade", row["upgrade"], 0, (0, 1)) for row in study.get("upgrades", ())]
    for row in study.get("spares", ()):
        stocks = tuple(range(row["max_stock"] + 1))
        choices.append(Choice("spare", row["spare"], row["stock"], stocks))
    for row in study.get("crews", ()):
        sizes = tuple(range(1, row["max_size"] + 1))
        choices.append(Choice("crew", row["crew"], row["size"], sizes))
    for row in study.get("buffers", ()):
        room = {row["size"], *(row["max_size"] * np.linspace(0, 1, _SIZES) ** 2).tolist()}
        choices.append(Choice("buffer", row["buffer"], row["size"], tuple(sorted(room))))
    for row in study.get("tasks", ()):
        grid = np.geomspace(row["min_interval"], row["max_interval"], _INTERVALS).tolist()
        intervals = tuple(sorted({row["interval"], *grid}))
        choices.append(
            Choice("interval", f"replace {row['component']}", row["interval"], intervals)
        )
    return choices


def today_of(study: Study) -> Plan:
    return tuple(choice.today for choice in choices_of(study))


def with_value(plan: Plan, place: int, value: float) -> Plan:
    return (*plan[:place], value, *plan[place + 1 :])


def bought(study: Study, plan: Plan) -> list[dict[str, Any]]:
    return list(itertools.compress(study.get("upgrades", ()), plan))


def has_rivals(study: Study, plan: Plan) -> bool:
    """Two upgrades of one life, of the structure at one target or of one cell are rivals."""
    kinds = dict.fromkeys(_LIFE, "life") | dict.fromkeys(_RESERVES, "structure")
    claims = [(kinds.get(r["change"], r["change"]), r["target"]) for r in bought(study, plan)]
    return len(set(claims)) < len(claims)


def plans_of(study: Study) -> Iterator[Plan]:
    """The budget is not applied here."""
    every = itertools.product(*(choice.values for choice in choices_of(study)))
    return (plan for plan in every if not has_rivals(study, plan))


def _install(study: Study, upgrade: dict[str, Any]) -> None:
    change = upgrade["change"]
    target = upgrade["target"]
    value = upgrade["value"]
    if change in _RESERVES:
        row = row_of(study, "components", "component", target)
        reserve = {column: cell for column, cell in row.items() if column != "age"}
        study["components"].append(reserve | {"component": f"{target} reserve"})
        block = row_of(study, "structure", "part", target)
        block.update(arrangement=_RESERVES[change], k=1)
        link = {"block": block["block"], "part": f"{target} reserve", "count": value}
        study["structure"].append(link)
        return
    if change == "count":
        row = row_of(study, "structure", "part", target.split("/")[1])
    elif change == "lead_time":
        row = row_of(study, "spares", "spare", target)
    else:
        row = row_of(study, "components", "component", target)
    row[change] = row[change] * float(value[1:]) if isinstance(value, str) else value
    if change in _LIFE and upgrade.get("renews") != "no":
        row.pop("age", None)


def carried_out(study: Study, plan: Plan) -> Study:
    """The study of the changed plant, which the plain simulator can run too."""
    changed = copy.deepcopy({table: rows for table, rows in study.items() if table != "upgrades"})
    # A reserve is a copy of the item after all other changes.
    for upgrade in sorted(bought(study, plan), key=lambda row: row["change"] in _RESERVES):
        _install(changed, upgrade)
    for choice, value in zip(choices_of(study), plan, strict=True):
        if choice.kind == "interval":
            component = choice.subject.removeprefix("replace ")
            row_of(changed, "tasks", "component", component)["interval"] = value
        elif choice.kind in _CELL_OF:
            table, column = _CELL_OF[choice.kind]
            cell = value if choice.kind == "buffer" else int(value)
            row_of(changed, table, choice.kind, choice.subject)[column] = cell
    return changed


def _discount(study: Study) -> float:
    settings = study["settings"]
    return math.log1p(settings.get("discount_rate", 0)) / YEAR[settings["time_unit"]]


def present_value(study: Study, rates: Array) -> float:
    step = period_of(study) / CELLS
    return float(rates[:-1] @ np.exp(-_discount(study) * step * (np.arange(CELLS) + 0.5)) * step)


def purchases(study: Study, upgrade: dict[str, Any]) -> list[float]:
    """An upgrade is bought at these times."""
    life = upgrade.get("life", period_of(study))
    return [number * life for number in range(math.ceil(period_of(study) / life - 1e-9))]


def _present_price(study: Study, upgrade: dict[str, Any]) -> float:
    period = period_of(study)
    times = purchases(study, upgrade)
    left = 1 - (period - times[-1]) / upgrade.get("life", period)
    paid = sum(math.exp(-_discount(study) * time) for time in times)
    return upgrade["cost"] * (paid - left * math.exp(-_discount(study) * period))


def worth_of(study: Study, plan: Plan) -> Worth:
    settings = study["settings"]
    changed = carried_out(study, plan)
    flows = flows_of(changed)
    spares = zip(study.get("spares", ()), changed.get("spares", ()), strict=True)
    stock = sum(max(new["stock"] - old["stock"], 0) * old["price"] for old, new in spares)
    upgrades = bought(study, plan)
    paid = stock + sum(_present_price(study, row) for row in upgrades)
    headline = slice(-1) if "horizon" in settings else slice(-1, None)
    return Worth(
        outlay=stock + sum(row["cost"] for row in upgrades),
        present_cost=paid + present_value(study, flows.cost),
        scattered_cost=present_value(study, flows.cost - flows.fixed_cost),
        down=float(flows.down[headline].mean()),
        lost=float(flows.lost[headline].mean()),
        risk_time=risk_time_of(changed) if settings.get("objective") == "risk_time" else 0.0,
        long_run_cost=float(flows.cost[-1]),
        long_run_down=float(flows.down[-1]),
        long_run_lost=float(flows.lost[-1]),
    )


def savings_so_far(study: Study, before: Plan, after: Plan) -> Array:
    """The undiscounted savings by the start of the period and by the end of each cell."""
    old, new = (flows_of(carried_out(study, plan)).cost[:-1] for plan in (before, after))
    return np.append(0.0, np.cumsum(old - new)) * period_of(study) / CELLS
