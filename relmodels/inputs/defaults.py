"""Notes on what fills in for an empty cell of the system, the records, the fleets and the jobs.

A default is noted only where it filled in, and where it can move a figure. Those of a maintained
plant are in `stages/plant/defaults.py`.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import fields

from relmodels.inputs.contents import has_bounds, has_process, has_system
from relmodels.inputs.reading.problems import listed
from relmodels.inputs.reading.rows import Row
from relmodels.inputs.schema.reserves import REQUIRED_PROBABILITY
from relmodels.inputs.study import Study
from relmodels.inputs.tables.reserves import PLAN_COLUMNS, stated_prices
from relmodels.models.reserves.profit import Prices
from relmodels.models.structure.arrangements import Standby
from relmodels.models.structure.nodes import Block, Node, Shared, children, item_counts, walk

_Note = tuple[str, str]  # The table that it is about, and its text.
_OF_A_RESERVE = {"hot_spare_income": "hot", "hot_spare_cost": "hot", "cold_spare_cost": "cold"}
_OF_A_REPAIR_SHOP = ("repair_cost", "idle_post_cost", "queue_cost")


def _naming(table: str, words: str, names: Iterable[str]) -> Iterator[_Note]:
    """Nothing, if there are no names to put into the words."""
    if names := list(dict.fromkeys(names)):
        yield table, words.format(listed(names))


def _without(column: str, rows: Iterable[Row], name: str) -> list[str]:
    return [row[name] for row in rows if column not in row.values]


def _waiting_rows(study: Study, block: Block, rows: list[Row]) -> list[Row]:
    """Where units come back from repair, each may come to wait."""
    assert isinstance(block.arrangement, Standby)
    register = study.register
    if any(register.is_repaired(n, m) for n in item_counts(block) for m in register.modes_of(n)):
        return rows
    waiting, units = [], 0
    for row in rows:
        units += row["count"] * len(register.members.get(row["part"], [row["part"]]))
        if units > block.arrangement.k:
            waiting.append(row)
    return waiting or rows[-1:]


def _of_standby(study: Study, blocks: list[Block]) -> Iterator[_Note]:
    rows: dict[str, list[Row]] = defaultdict(list)
    for row in study.tables["structure"]:
        rows[row["block"]].append(row)
    standby = [b for b in blocks if isinstance(b.arrangement, Standby) and b.size > b.arrangement.k]
    yield from _naming(
        "structure",
        "no k is given for {}, so one unit works and all the others wait",
        _without("k", (rows[block.name][0] for block in standby if block.size > 2), "block"),
    )
    waiting = [row for block in standby for row in _waiting_rows(study, block, rows[block.name])]
    for column, words in (
        ("dormancy", "a unit with no dormancy does not age while it waits in {}"),
        ("switch_probability", "the switch to a unit with no switch probability never fails in {}"),
    ):
        empty = [row for row in waiting if column not in row.values]
        firsts = (rows[row["block"]][0] for row in empty)
        yield from _naming("structure", words, _without(column, firsts, "block"))
        yield from _naming(
            "structure",
            f"a unit with no {column} takes that of the block's first row in {{}}",
            (row["block"] for row in empty if column in rows[row["block"]][0].values),
        )


def _named_twice(top: Node) -> Iterator[str]:
    """The parts that several blocks below the top name, and that are not shared."""
    blocks = (node for node in walk(top) if isinstance(node, Block))
    uses = Counter(part for block in blocks for part in dict.fromkeys(children(block)))
    return (part.name for part, count in uses.items() if count > 1 and not isinstance(part, Shared))


def _of_structure(study: Study, tops: list[Node]) -> Iterator[_Note]:
    tables = study.tables
    blocks = [node for node in walk(*tops) if isinstance(node, Block)]
    yield from _of_standby(study, blocks)
    said = {row["part"] for row in tables["structure"] if "shared" in row.values}
    said = {name for part in said for name in study.register.stands_for(part)}
    yield from _naming(
        "structure",
        "these are named in several blocks and not as shared, so each block has its own: {}",
        (name for top in tops for name in _named_twice(top) if name not in said),
    )
    yield from _of_causes(study, blocks)
    for table in ("scenarios", "upgrades"):
        yield from _naming(
            table,
            "the cold spares of {} do not age while they wait, and the switch to them never fails",
            (row[table[:-1]] for row in tables[table] if row["change"] == "cold_reserve"),
        )


def _of_causes(study: Study, blocks: list[Block]) -> Iterator[_Note]:
    """A narrower group is possible where a block holds several of the items, and not all."""
    rows = [row for row in study.tables["common_causes"] if not row["within"]]
    counts = [item_counts(block) for block in blocks] if rows else []

    def has_subgroups(component: str) -> bool:
        names = study.register.stands_for(component)
        sizes = {sum(held[name] for name in held.keys() & names) for held in counts}
        return len(sizes - {0, 1}) > 1

    yield from _naming(
        "common_causes",
        "the common cause of {} names no block, so it fails all such items in the system at once",
        filter(has_subgroups, (row["component"] for row in rows)),
    )


def _of_operation(study: Study) -> Iterator[_Note]:
    tables, states = study.tables, study.tables["operation_states"].rows
    if study.components.levels > 1 and not tables.is_set("critical_state"):
        cause = "no critical state is set, so only a fall below reliability state 1 is a failure"
        yield "settings", cause
    is_followed = has_process(tables) and tables.setting("method") == "process"
    if is_followed and study.state_table.initial is None and _states_differ(study):
        how = "in its steady state" if "transitions" in tables else "as the log does"
        yield "operation_states", f"no initial probability is given, so the operation starts {how}"
    for column, bound in (("min_probability", 0), ("max_probability", 1)):
        words = f"no {column} is given for {{}}, so the search for the best shares takes {bound}"
        unbounded = _without(column, states if has_bounds(tables) else (), "operation_state")
        yield from _naming("operation_states", words, unbounded)


def _states_differ(study: Study) -> bool:
    """In their structure, in a life, or in their demand or supply."""
    states = study.tables["operation_states"]
    return (
        len({*study.sound(study.tops).values()}) > 1
        or any(state for _, _, state in study.components.rows)
        or any(len({row[column] for row in states}) > 1 for column in ("demand", "supply"))
    )


def _of_records(study: Study) -> Iterator[_Note]:
    for table, column, words in (
        ("lifetimes", "failed", "life data that do not say whether the unit failed"),
        ("work_orders", "event", "work orders that name no event"),
    ):
        if count := sum(column not in row.values for row in study.tables[table]):
            yield table, f"{words} count as failures ({count:,} in all)"


def _absent_prices(stated: Collection[str], row: Row, reserves: Collection[str]) -> list[str]:
    """Those that would count, with these kinds of spare. None, where no profit is worked out."""
    idle = [price for price, reserve in _OF_A_RESERVE.items() if reserve not in reserves]
    idle += () if row["standard_time"] else ("bonus", "penalty")
    idle += _OF_A_REPAIR_SHOP if row["job"] else ()
    return [p.name for p in fields(Prices) if stated and p.name not in (*stated, *idle)]


def _of_prices(study: Study) -> Iterator[_Note]:
    tables, stated = study.tables, stated_prices(study.tables)
    alike: dict[str, list[str]] = defaultdict(list)
    halved = []
    for row in (*tables["fleets"], *tables["jobs"]):
        name = row["fleet"] or row["job"]
        absent = _absent_prices(stated[name], row, _reserves(row))
        if "queue_cost" in absent and stated[name].get("operating_cost"):
            absent.remove("queue_cost")
            halved.append(name)
        if absent:
            alike[", ".join(absent)].append(name)
    words = "no queue cost is given for {}, so it is half of the operating cost"
    yield from _naming("prices", words, halved)
    for prices, names in alike.items():
        words = f"these prices are not given for {{}}, so they are 0: {prices}"
        yield from _naming("prices", words, names)


def _reserves(row: Row) -> list[str]:
    """The kinds of spare that some plan of the fleet or the job has."""
    if row["job"]:
        return [row["reserve"]] if row["spares"] or row["max_spares"] else []
    return [kind for kind in ("hot", "cold") if row[f"{kind}_spares"] or row[f"max_{kind}_spares"]]


def _of_reserves(study: Study) -> Iterator[_Note]:
    fleets, jobs = study.tables["fleets"], study.tables["jobs"]
    for table, name, plans in ((fleets, "fleet", PLAN_COLUMNS), (jobs, "job", ("spares",))):
        words = (
            "no number of working machines is given for {}, so it is what the standard time needs"
        )
        yield from _naming(table.schema.name, words, _without("working", table, name))
        for column in plans:
            words = f"no max_{column} is given for {{}}, so no more than today's are tried"
            yield from _naming(table.schema.name, words, _without(f"max_{column}", table, name))
    for column, words in (
        ("hot_spares", "today's hot spares are not given for {}, so there are none"),
        ("cold_spares", "today's cold spares are not given for {}, so there are none"),
        ("repair_posts", "today's repair posts are not given for {}, so there is one"),
    ):
        yield from _naming("fleets", words, _without(column, fleets, "fleet"))
    with_cold = (row for row in fleets if "cold" in _reserves(row))
    words = "no dormancy is given for {}, so a cold spare does not fail while it waits"
    yield from _naming("fleets", words, _without("dormancy", with_cold, "fleet"))
    words = f"no required probability is given for {{}}, so it is {100 * REQUIRED_PROBABILITY:g} %"
    yield from _naming("jobs", words, _without("required_probability", jobs, "job"))
    yield from _of_prices(study)


def note_defaults(study: Study) -> None:
    """For a study whose tables are sound."""
    notes = [*_of_records(study), *_of_reserves(study)]
    if has_system(study.tables):
        tops = list(dict.fromkeys(study.sound(study.tops).values()))
        notes += [*_of_structure(study, tops), *_of_operation(study)]
    for table, cause in notes:
        study.tables[table].report("assumption", cause)
