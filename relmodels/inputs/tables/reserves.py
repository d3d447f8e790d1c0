"""fleets.csv, jobs.csv and prices.csv."""

from dataclasses import dataclass

from relmodels.inputs.names import Names
from relmodels.inputs.reading.cells import Price
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.schema.common import MAX_MACHINES
from relmodels.inputs.study_tables import Tables
from relmodels.inputs.tables.system.distributions import (
    agree,
    note_assumed_distributions,
    read_distribution,
)
from relmodels.models.lifetimes.distributions import Distribution, is_exponential
from relmodels.models.reserves.fleets import Fleet
from relmodels.models.reserves.profit import Prices, Work

MAX_PLANS = 200_000
MAX_SEARCH_STATES = 1_000_000_000
MAX_CONVOLVED_SPARES = 40
PLAN_COLUMNS = ("hot_spares", "cold_spares", "repair_posts")


@dataclass(frozen=True)
class FleetCase:
    """`today` and `limits` are (hot spares, cold spares, posts)."""

    name: str
    fleet: Fleet
    today: tuple[int, ...]
    limits: tuple[int, ...]
    required_availability: float | None
    mission_time: float | None
    work: Work | None
    prices: Prices | None


@dataclass(frozen=True)
class JobCase:
    name: str
    reserve: str
    machine: Distribution
    working: int
    today: int | None
    limit: int
    required_probability: float
    work: Work
    prices: Prices | None


def _price(tables: Tables, row: Row) -> float:
    """The tariff is per unit of cargo, and every other price per unit of time."""
    is_tariff = row["price"] == "tariff"
    cell = row["value"]
    if isinstance(cell, Price) and (wrong := cell.per if is_tariff else cell.unit):
        right = "cargo" if is_tariff else "time"
        cause = f"{row['price']} is not a price per {wrong}"
        row.error("value", cause, f"Give it per unit of {right}.")
    price = tables.per_time(row, "value")
    return float(price * tables.row_unit(row) if is_tariff else price)


def stated_prices(tables: Tables) -> dict[str, dict[str, float]]:
    """By fleet or job. A price for one of them overrides the price for all."""
    table = tables["prices"]
    names = Names("fleet or job", (tables["fleets"], "fleet"), (tables["jobs"], "job"))
    given: dict[str, dict[str, float]] = {}
    for row in table:
        names.resolve(row, "applies_to")
        if row.sound:
            given.setdefault(row["applies_to"] or "", {})[row["price"]] = _price(tables, row)
    table.refuse_duplicates()
    return {name: given.get("", {}) | given.get(name, {}) for name in names.all()}


def _read_prices(tables: Tables) -> dict[str, Prices | None]:
    prices: dict[str, Prices | None] = {}
    for name, applying in stated_prices(tables).items():
        queue = {"queue_cost": applying.get("operating_cost", 0.0) / 2}
        prices[name] = Prices(**queue | applying) if applying else None
    return prices


def _work(tables: Tables, row: Row, prices: Prices | None) -> Work | None:
    standard_time = tables.duration(row, "standard_time")
    if row["cargo"] is None or row["productivity"] is None:
        if prices or row["cargo"] or row["productivity"]:
            missing = "cargo" if row["cargo"] is None else "productivity"
            row.error(missing, "duration and profit need cargo and productivity", "Fill it in.")
        return None
    if prices and (prices.bonus or prices.penalty) and standard_time is None:
        row.error("standard_time", "a bonus or penalty needs a standard time", "Fill it in.")
    return Work(tables.amount(row, "cargo"), tables.per_time(row, "productivity"), standard_time)


def _working(row: Row, work: Work | None, machine_availability: float) -> int:
    if row["working"] is not None:
        return int(row["working"])
    if work is None or work.standard_time is None:
        row.error(
            "working", "the cell is empty", "Fill it, or cargo, productivity and standard_time."
        )
        return 1
    needed = work.machines_needed(machine_availability)
    if needed > MAX_MACHINES:
        row.error("cargo", f"the work needs over {MAX_MACHINES:,} machines", "Check the units.")
    return needed


def _rate(tables: Tables, row: Row, mean: str, rate: str) -> float:
    if row[mean] and row[rate] and agree(tables, row, mean, rate):
        return float(1 / tables.duration(row, mean))
    if (row[mean] is None) == (row[rate] is None):
        both = row[mean] is not None
        cause = f"both {mean} and {rate} are given" if both else f"{mean} or {rate} is needed"
        row.error(rate if both else mean, cause, "Give exactly one of them.")
        return 1.0
    return float(tables.rate(row, rate) if row[rate] else 1 / tables.duration(row, mean))


def _limit(row: Row, column: str) -> int:
    limit = row[column] if row[f"max_{column}"] is None else row[f"max_{column}"]
    if limit is None:
        row.error(f"max_{column}", "the cell is empty", "Give the most spares to be considered.")
    elif limit < (row[column] or 0):
        row.error(
            f"max_{column}", f"this is below today's {column}", f"Write {row[column]} or more."
        )
    return int(limit or 0)


def read_fleets(tables: Tables) -> list[FleetCase]:
    table = tables.require("fleets", "Add its rows, or remove it.")
    prices, cases = _read_prices(tables), []
    table.refuse_duplicates()
    for row in (row for row in table if row.sound):
        failure = _rate(tables, row, "mean_time_to_failure", "failure_rate")
        repair = _rate(tables, row, "mean_repair_time", "repair_rate")
        work = _work(tables, row, prices[row["fleet"]])
        working = _working(row, work, Fleet(1, failure, repair).machine_availability)
        hot, cold, posts = limits = tuple(_limit(row, column) for column in PLAN_COLUMNS)
        plans = (hot + 1) * (cold + 1) * posts
        if plans > MAX_PLANS or plans * (working + hot + cold) > MAX_SEARCH_STATES:
            remedy = (
                f"Lower the max_ columns: at most {MAX_PLANS:,} plans, and "
                f"{MAX_SEARCH_STATES:,} plans times machines."
            )
            row.error("max_hot_spares", f"a search of {plans:,} plans is too large", remedy)
        mission = tables.duration(row, "mission_time")
        cases.append(
            FleetCase(
                row["fleet"],
                Fleet(working, failure, repair, row["dormancy"]),
                tuple(row[column] for column in PLAN_COLUMNS),
                limits,
                max(
                    filter(
                        None, [row["required_availability"], tables.setting("min_availability")]
                    ),
                    default=None,
                ),
                tables.setting("mission_time") if mission is None else mission,
                work,
                prices[row["fleet"]],
            )
        )
    return cases


def read_jobs(tables: Tables) -> list[JobCase]:
    table = tables.require("jobs", "Add its rows, or remove it.")
    prices, cases = _read_prices(tables), []
    table.refuse_duplicates()
    rows = [row for row in table if row.sound]
    note_assumed_distributions(rows, "the machines of", [row["job"] for row in rows])
    for row in rows:
        distribution, work = read_distribution(tables, row), _work(tables, row, prices[row["job"]])
        working, limit = _working(row, work, 1.0), _limit(row, "spares")
        if (
            distribution
            and row["reserve"] == "cold"
            and not is_exponential(distribution)
            and limit > MAX_CONVOLVED_SPARES
        ):
            cause = "too many cold spares for a distribution that is not exponential"
            row.error("max_spares", cause, f"Write at most {MAX_CONVOLVED_SPARES}.")
        if distribution and work:
            cases.append(
                JobCase(
                    row["job"],
                    row["reserve"],
                    distribution,
                    working,
                    row["spares"],
                    limit,
                    row["required_probability"],
                    work,
                    prices[row["job"]],
                )
            )
    return cases
