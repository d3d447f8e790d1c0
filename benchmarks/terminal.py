"""The ore terminal: whole runs, edits, ten times its size, and the simulator's rate on it."""

import csv
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
from studies import copy_example, read_rows

from benchmarks import plant as reference
from benchmarks.pipeline import measured
from relmodels.models.plant import followed_process
from relmodels.models.plant.description import Plant
from relmodels.models.simulator.request import Request
from relmodels.models.simulator.runner import Simulator
from relmodels.pipeline.analysis import Analysis

NAME = "ore_terminal"
TIMES = 10
STAGES = ("Inloading", "Reclaim", "Screen lines", "Shiploading")
Row = dict[str, str]


def _replace(path: Path, old: str, new: str) -> None:
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def whole_runs() -> None:
    with tempfile.TemporaryDirectory() as folder:
        project, study = Path(folder), copy_example(folder, NAME)

        def simulations() -> set[Path]:
            return set(project.glob("results/*/.state/simulations/*/*.npz"))

        whole, megabytes = measured(project, "all", fresh=True)
        idle = median(measured(project, "all", fresh=False)[0] for _ in range(3))
        print(f"| Nothing to do | {idle:.1f} s |")
        print(f"| From nothing | {whole:.1f} s | {whole / idle:.1f} | {megabytes:.0f} MB |")
        edits = {
            "A label": ("components", "CD-101 car dumper", "CD-101 tippler"),
            "The title": ("settings", "Iron ore terminal", "Ore terminal"),
            "One case added": ("scenarios", "\n", "\nmore trade,demand,ship at berth,,x1.1\n"),
        }
        for name, (table, old, new) in edits.items():
            before = simulations()
            _replace(study / f"{table}.csv", old, new)
            taken = measured(project, "all", fresh=False)[0]
            added = f"{len(simulations() - before)} new runs beside {len(before)}"
            print(f"| {name} | {taken:.1f} s | {taken / idle:.1f} | {added} |", flush=True)


def _rewrite(path: Path, change: Callable[[list[Row]], list[Row]]) -> None:
    rows = change(read_rows(path))
    with path.open("w", newline="") as stream:
        writer = csv.DictWriter(stream, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def _multiplied(columns: tuple[str, ...], rows: list[Row]) -> list[Row]:
    return [row | {c: str(TIMES * int(row[c])) for c in columns if row[c]} for row in rows]


def _enlarge(study: Path) -> None:
    """Each stage gets ten times its lines. Flows, buffers, crews and stocks grow with them."""
    structure, copied = read_rows(study / "structure.csv"), set(STAGES)
    for _ in structure:
        copied |= {row["part"] for row in structure if row["block"] in copied}
    copied -= set(STAGES)

    def with_copies(rows: list[Row]) -> list[Row]:
        return rows + [
            {column: f"{cell} {copy}" if cell in copied else cell for column, cell in row.items()}
            for copy in range(2, TIMES + 1)
            for row in rows
            if copied & {*row.values()}
        ]

    def components(rows: list[Row]) -> list[Row]:
        common = _multiplied(("capacity",), [r for r in rows if r["component"] not in copied])
        return common + with_copies([row for row in rows if row["component"] in copied])

    _rewrite(study / "structure.csv", with_copies)
    _rewrite(study / "components.csv", components)
    for table, columns in {
        "buffers": ("size", "max_size"),
        "crews": ("size", "off_hours_size", "max_size"),
        "spares": ("stock", "max_stock"),
        "operation_states": ("demand",),
    }.items():
        _rewrite(study / f"{table}.csv", partial(_multiplied, columns))
    _replace(study / "settings.csv", "supply,8000", f"supply,{TIMES * 8000}")


def terminal(enlarged: bool = False) -> Plant:
    with tempfile.TemporaryDirectory() as folder:
        study = copy_example(folder, NAME)
        if enlarged:
            _enlarge(study)
        return Analysis(study, Path(folder) / "results").context("plant").plant


def simulate(plant: Plant, replications: int, detailed: bool = False) -> float:
    """The number of failures, which only a detailed run counts."""
    request = Request(0, np.array([0.0, plant.horizon]), 1e9, detailed)
    simulator = Simulator(plant, followed_process.as_written(plant))
    pieces = simulator.run(request, range(replications))
    return sum(piece.tables["mode_statistics"]["failures"].sum() for piece in pieces)


@reference.on_threads(1)
def run() -> None:
    small, large, other = terminal(), terminal(enlarged=True), reference.ours(10, 1)
    runs = [partial(simulate, small, 256), partial(simulate, other, reference.REPLICATIONS)]
    here, there = np.divide([one(detailed=True) for one in runs], reference.seconds(*runs))
    print(f"| Failures a CPU second | {here:,.0f} | {there:,.0f} | {here / there:.2f} |")
    quick, slow = reference.seconds(*(partial(simulate, p, 32, True) for p in (small, large)))
    tags = f"{small.item_counts.total()} and {large.item_counts.total()} tags"
    program = "from benchmarks.terminal import *; simulate(terminal(True), 32, True)"
    megabytes = reference.in_a_process(program)[1]
    print(f"| {tags} | {quick:.2f} s, {slow:.2f} s | {slow / quick:.1f} | {megabytes:.0f} MB |")
