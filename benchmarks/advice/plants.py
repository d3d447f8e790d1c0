"""Random small plants whose plans can all be valued exactly. All numbers are invented."""

import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

from benchmarks.advice.plans import Plan, Worth, plans_of, today_of, with_value, worth_of
from benchmarks.advice.solutions import YEAR, Study, period_of

DEMAND = 100


class Case(NamedTuple):
    """A study has its objective, whether typed or by default, and the worth of every plan."""

    seed: int
    family: str
    aim: str
    objective: str
    study: Study
    worths: dict[Plan, Worth]


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


class Draft:
    """A study that is being drawn. Times are drawn in years, and written in its own unit."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        unit = self.random.choice(["hour", "hour", "day"])
        self.year = YEAR[unit]
        self.settings: dict[str, Any] = {"time_unit": unit, "seed": seed}
        self.study: Study = {
            "settings": self.settings,
            "operation_states": [{"operation_state": "running", "system": "plant"}],
        }

    def about(self, least: float, most: float) -> float:
        return _rounded(math.exp(self.random.uniform(math.log(least), math.log(most))))

    def years(self, least: float, most: float) -> float:
        return self.about(least * self.year, most * self.year)

    def yearly(self, least: float, most: float) -> float:
        return self.about(least / self.year, most / self.year)

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def add(self, table: str, **row: Any) -> dict[str, Any]:
        self.study.setdefault(table, []).append(row)
        return row

    def in_series(self, part: str) -> None:
        first = {} if "structure" in self.study else {"arrangement": "series"}
        self.add("structure", block="plant", **first, part=part, count=1)

    def item(self, name: str, count: int = 1, needed: int = 1, **cells: Any) -> dict[str, Any]:
        self.in_series(f"{name} set")
        block = {"arrangement": "k_out_of_n", "k": needed}
        block = block if count > 1 else {"arrangement": "series"}
        self.add("structure", block=f"{name} set", **block, part=name, count=count)
        usual = {
            "component": name,
            "distribution": "exponential",
            "mean": self.years(0.15, 0.8),
            "repair_mean": self.years(0.002, 0.012),
            "repair_cost": self.about(300, 4000),
        }
        return self.add("components", **usual | cells)

    def worn_item(self, name: str) -> dict[str, Any]:
        mean = self.years(0.4, 2.5)
        life = {"distribution": "weibull", "mean": mean, "shape": self.about(1.8, 4)}
        # Without a horizon an age is always given, so that the plant plainly ages.
        if self.chance(0.7) or "horizon" not in self.settings:
            life["age"] = self.about(0.3 * mean, 1.3 * mean)
        return self.item(name, **life, repair_sd=0)

    def upgrades(self, count: int, *offers: tuple[str, str, str, Any]) -> None:
        """So many of the offers are made. Their prices are set once the plant is known."""
        for name, change, target, value in self.random.sample(offers, count):
            self.add("upgrades", upgrade=name, change=change, target=target, value=value, cost=0)


def _stock(draft: Draft, name: str, most: int) -> None:
    draft.item(name, spare=f"{name} kit")
    is_dear = draft.chance(0.5)
    price = draft.about(15_000, 120_000) if is_dear else draft.about(100, 3000)
    draft.add(
        "spares",
        spare=f"{name} kit",
        stock=draft.random.randint(0, most),
        lead_time=draft.years(0.03, 0.2),
        price=price,
        holding_cost=draft.yearly(0.05 * price, 0.5 * price),
        max_stock=most,
    )


def _crew(draft: Draft, most: int) -> None:
    size = draft.random.randint(1, most)
    wage = draft.yearly(1000, 40_000)
    draft.add("crews", crew="fitters", size=size, call_out=0, cost=wage, max_size=most)


def _replacement(draft: Draft, name: str) -> None:
    row = draft.worn_item(name)
    mean = row["mean"]
    draft.add(
        "tasks",
        component=name,
        task="replace",
        basis="age",
        interval=draft.about(0.2 * mean, 2 * mean),
        duration=draft.about(0.08 * row["repair_mean"], 0.4 * row["repair_mean"]),
        cost=draft.about(0.1 * row["repair_cost"], 0.8 * row["repair_cost"]),
        min_interval=_rounded(0.15 * mean),
        max_interval=_rounded(2.5 * mean),
    )


def stocks(draft: Draft) -> None:
    """More stock, a quicker supplier and a better machine are rival cures for the same wait."""
    _stock(draft, "pump", 3)
    _stock(draft, "mill", 2)
    draft.upgrades(
        draft.random.randint(0, 2),
        ("near supplier", "lead_time", "pump kit", "x0.3"),
        ("better pump", "mean", "pump", "x2"),
        ("quick mill repair", "repair_mean", "mill", "x0.5"),
    )


def crews(draft: Draft) -> None:
    """Pumps with a capacity and a mill share one crew."""
    count = draft.random.randint(2, 3)
    draft.settings["demand"] = DEMAND
    draft.item(
        "pump",
        count,
        draft.random.randint(1, count - 1),
        crew="fitters",
        mean=draft.years(0.08, 0.3),
        repair_mean=draft.years(0.008, 0.03),
        capacity=draft.random.choice([50, 60, 80] if count == 2 else [35, 40, 50]),
    )
    draft.item("mill", crew="fitters")
    _crew(draft, 3)
    draft.upgrades(
        draft.random.randint(1, 3),
        ("one more pump", "count", "pump set/pump", count + 1),
        ("quick pump repair", "repair_mean", "pump", "x0.5"),
        ("larger pumps", "capacity", "pump", "x1.5"),
        ("standby mill", "cold_reserve", "mill", 1),
    )


def reserves(draft: Draft) -> None:
    """Several upgrades cure the same stops, and some of them exclude each other."""
    draft.item("pump")
    draft.item("mill")
    draft.upgrades(
        draft.random.randint(4, 6),
        ("second pump", "hot_reserve", "pump", 1),
        ("standby pump", "cold_reserve", "pump", 1),
        ("better pump", "mean", "pump", "x1.5"),
        ("best pump", "mean", "pump", "x4"),
        ("quick pump repair", "repair_mean", "pump", "x0.4"),
        ("second mill", "hot_reserve", "mill", 1),
        ("better mill", "mean", "mill", "x2"),
    )


def intervals(draft: Draft) -> None:
    """A pump wears out, and an upgrade moves the best age for its replacement."""
    _replacement(draft, "pump")
    draft.upgrades(
        draft.random.randint(0, 2),
        ("better pump", "mean", "pump", "x1.8"),
        ("quick pump repair", "repair_mean", "pump", "x0.4"),
    )


def ages(draft: Draft) -> None:
    """Two worn machines can be made new, be doubled or be given a longer life."""
    draft.worn_item("pump")
    draft.worn_item("mill")
    draft.upgrades(
        draft.random.randint(2, 4),
        ("second pump", "hot_reserve", "pump", 1),
        ("better pump", "mean", "pump", "x2"),
        ("steadier pump", "shape", "pump", 5),
        ("better mill", "mean", "mill", "x1.5"),
        ("quick mill repair", "repair_mean", "mill", "x0.5"),
    )
    draft.add("upgrades", upgrade="better oil", change="mean", target="mill", value="x1.3", cost=0)
    draft.study["upgrades"][-1]["renews"] = "no"


def mixed(draft: Draft) -> None:
    """A stock, a crew, an interval and an upgrade are decided together."""
    _stock(draft, "mill", 2)
    draft.item("fan", 3, 2, crew="fitters", repair_mean=draft.years(0.01, 0.04))
    _crew(draft, 2)
    _replacement(draft, "pump")
    draft.upgrades(
        1,
        ("better pump", "mean", "pump", "x1.8"),
        ("near supplier", "lead_time", "mill kit", "x0.3"),
        ("one more fan", "count", "fan set/fan", 4),
    )


def buffers(draft: Draft) -> None:
    """A larger pile and a better crusher are rival cures for the mill's starving."""
    draft.settings["demand"] = DEMAND
    crusher = draft.item("crusher", capacity=DEMAND, mean=draft.years(0.05, 0.2))
    draft.in_series("pile")
    draft.item("mill", capacity=DEMAND, mean=draft.years(0.05, 0.2))
    outage = DEMAND * crusher["repair_mean"]
    draft.add(
        "buffers",
        buffer="pile",
        size=draft.about(0.1 * outage, 2 * outage),
        initial=0,
        holding_cost=draft.yearly(2000 / outage, 20_000 / outage),
        max_size=_rounded(4 * outage),
    )
    draft.upgrades(draft.random.randint(0, 1), ("better crusher", "mean", "crusher", "x2"))


def unrepaired(draft: Draft) -> None:
    """Nothing is repaired, and a budget is spent on putting off the first stop."""
    for name in ("pump", "mill", "fan"):
        row = draft.worn_item(name)
        for column in ("repair_mean", "repair_sd", "repair_cost"):
            del row[column]
    draft.upgrades(
        draft.random.randint(4, 6),
        ("second pump", "hot_reserve", "pump", 1),
        ("standby pump", "cold_reserve", "pump", 1),
        ("better pump", "mean", "pump", "x2"),
        ("standby mill", "cold_reserve", "mill", 1),
        ("better mill", "mean", "mill", "x1.5"),
        ("second fan", "hot_reserve", "fan", 1),
        ("better fan", "mean", "fan", "x3"),
    )


# The aims are named by what the study types.
COST = "cost"
TARGET = "cost with a target"
TOO_HIGH = "cost with a target that cannot be met"
FREE_STOPS = "cost with no price on stops"
FREE_TARGET = "cost with a target and no price on stops"
NO_PRICES = "no prices"
_USUAL = (COST, TARGET, "availability", COST, TOO_HIGH, FREE_STOPS, NO_PRICES, FREE_TARGET)
FAMILIES: dict[Callable[[Draft], None], tuple[str, ...]] = {
    stocks: _USUAL,
    crews: ("production", *_USUAL, "risk_time", "production"),
    reserves: ("risk_time", *_USUAL),
    intervals: (COST, FREE_STOPS, COST, "availability", TARGET, COST, NO_PRICES, TOO_HIGH),
    ages: _USUAL,
    mixed: _USUAL,
    buffers: (COST, TARGET, COST, TOO_HIGH),
    unrepaired: ("risk_time",),
}
_TURNS = [*FAMILIES, stocks, crews, intervals]


def _set_period(draft: Draft) -> None:
    span = draft.random.choice([None, (0.7, 2), (0.7, 2), (3, 15)])
    if span:
        draft.settings["horizon"] = draft.years(*span)
        if draft.chance(0.3):
            draft.settings["closes_at_horizon"] = "yes"
    if draft.chance(0.6):
        draft.settings["discount_rate"] = draft.about(0.04, 0.25)


def _set_prices(draft: Draft, aim: str) -> str:
    """It returns the objective, which is left to its default where that is beyond doubt."""
    settings = draft.settings
    has_output = "demand" in settings
    if aim == NO_PRICES:
        for table, column in (
            ("components", "repair_cost"),
            ("spares", "price"),
            ("tasks", "cost"),
        ):
            for row in draft.study.get(table, ()):
                row[column] = 0
        return "production" if has_output else "availability"
    is_repaired = "repair_mean" in draft.study["components"][0]
    if is_repaired and aim not in (FREE_STOPS, FREE_TARGET):
        if has_output and draft.chance(0.7):
            settings["lost_output_cost"] = draft.yearly(3e5 / DEMAND, 5e6 / DEMAND)
        else:
            settings["downtime_cost"] = draft.yearly(3e5, 5e6)
    objective = "cost" if aim.startswith("cost") else aim
    if objective != "cost" or draft.chance(0.5):
        settings["objective"] = objective
    return objective


def _price_upgrades(draft: Draft, objective: str) -> None:
    """Under cost, a price is near what the upgrade saves alone, so that the choice is not plain."""
    study = draft.study
    today = today_of(study)
    before = worth_of(study, today)
    for place, row in enumerate(study.get("upgrades", ())):
        saved = before.present_cost - worth_of(study, with_value(today, place, 1)).present_cost
        worth = max(saved, 0.05 * before.present_cost) if objective == "cost" else 30_000
        row["cost"] = draft.about(0.12 * worth, 1.5 * worth)
        if draft.chance(0.4):
            row["life"] = draft.about(0.3 * period_of(study), 4 * period_of(study))


def _set_target(draft: Draft, aim: str, worths: dict[Plan, Worth]) -> None:
    """A target lies as far as a few draws allow from the figure of every plan."""
    by_output = "demand" in draft.settings and draft.chance(0.6)
    budget = draft.settings.get("budget", math.inf)
    losses = [w.lost if by_output else w.down for w in worths.values() if w.outlay <= budget]
    today = worths[today_of(draft.study)]
    if aim == TOO_HIGH:
        loss = draft.about(0.3, 0.8) * min(losses)
    else:
        most = max(1.2 * (today.lost if by_output else today.down), 1.5 * min(losses))
        tries = [draft.about(1.1 * min(losses), most) for _ in range(4)]
        loss = max(tries, key=lambda x: min(abs(math.log(x / other)) for other in losses))
    setting = "min_production_availability" if by_output else "min_availability"
    draft.settings[setting] = round(1 - loss, 9)


def drafted(seed: int) -> tuple[Draft, str, str, str]:
    """The draft has no budget and no target yet. Its family, aim and objective follow it."""
    family = _TURNS[seed % len(_TURNS)]
    earlier = seed // len(_TURNS) * _TURNS.count(family) + _TURNS[: seed % len(_TURNS)].count(
        family
    )
    aim = FAMILIES[family][earlier % len(FAMILIES[family])]
    draft = Draft(seed)
    if family is not unrepaired:
        _set_period(draft)
    family(draft)
    objective = _set_prices(draft, aim)
    _price_upgrades(draft, objective)
    return draft, family.__name__, aim, objective


def random_case(seed: int) -> Case:
    draft, family, aim, objective = drafted(seed)
    worths = {plan: worth_of(draft.study, plan) for plan in plans_of(draft.study)}
    dearest = max(worth.outlay for worth in worths.values())
    if dearest and draft.chance(0.4 if objective == "cost" else 0.8):
        # The half keeps the budget apart from every sum of prices.
        draft.settings["budget"] = round(draft.about(0.15, 0.8) * dearest) + 0.5
    if aim in (TARGET, TOO_HIGH, FREE_TARGET):
        _set_target(draft, aim, worths)
    return Case(seed, family, aim, objective, draft.study, worths)
