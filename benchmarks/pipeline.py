"""Whole Snakemake runs: the papers' studies, and studies ten times as large as others."""

import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from hard_studies import many_kinds, many_states
from studies import FLEET, ROOT, SWITCHING, copy_example, make_reports, read_rows, write_study

from relmodels.pipeline.steps import run_step

PAPERS = ("bulk_terminal", "bulk_terminal_ageing", "port_cranes", "rope_transporter")
REPEATS = 3


def measured(project: Path, target: str, fresh: bool) -> tuple[float, float]:
    """Seconds, and the peak memory of the largest process in MB."""
    for name in ("results", ".snakemake") if fresh else ():
        shutil.rmtree(project / name, ignore_errors=True)
    command = [
        sys.executable,
        "-m",
        "snakemake",
        target,
        "--cores",
        "4",
        "--directory",
        str(project),
    ]
    meter = [sys.executable, "-m", "benchmarks.meter"]
    done = subprocess.run([*meter, *command], cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(f"the run failed in {project}:\n{done.stderr}")
    seconds, megabytes = map(float, done.stdout.split())
    return seconds, megabytes


def run() -> None:
    seconds: dict[str, list[float]] = {
        "Tables": [],
        "All reports": [],
        "Nothing to do": [],
        "One price": [],
    }
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder)
        for name in PAPERS:
            copy_example(project, name)
        prices = project / "config/port_cranes/prices.csv"
        for _ in range(REPEATS):
            seconds["Tables"].append(measured(project, "tables", fresh=True)[0])
            seconds["All reports"].append(measured(project, "all", fresh=True)[0])
            seconds["Nothing to do"].append(measured(project, "all", fresh=False)[0])
            prices.write_text(prices.read_text().replace("tariff,", "tariff,1"))
            seconds["One price"].append(measured(project, "all", fresh=False)[0])
    idle = statistics.median(seconds["Nothing to do"])
    for name, taken in seconds.items():
        print(
            f"| {name} | {statistics.median(taken):.1f} s | {statistics.median(taken) / idle:.1f} |"
        )


def whole_studies() -> None:
    """From nothing to the PDF, against a run with nothing to do."""
    for name in ("loading_line", "pumping_station"):
        with tempfile.TemporaryDirectory() as folder:
            copy_example(folder, name)
            whole, idle = (measured(Path(folder), "all", fresh)[0] for fresh in (True, False))
        print(f"| {name} | {whole:.1f} s | {whole / idle:.1f} |", flush=True)


def simulation() -> None:
    """Both steps run in this process, so that neither pays for its imports."""
    for name in ("bulk_terminal", "pumping_station", "rope_transporter"):
        with tempfile.TemporaryDirectory() as folder:
            copy_example(folder, name)
            results, medians = make_reports(Path(folder), name), []
            for step in ("switching", "pdf"):
                runs = timeit.repeat(
                    partial(run_step, Path(folder), name, step), number=1, repeat=REPEATS
                )
                medians.append(statistics.median(runs))
            means = (
                r for r in read_rows(results / "tables/switching.csv") if r["quantity"] == "mean"
            )
            half = max(
                float(r["high"] or r["switching"]) / float(r["switching"]) - 1 for r in means
            )
        print(
            f"| {name} | {medians[0]:.1f} s | {medians[1]:.1f} s | {medians[0] / medians[1]:.2f} "
            f"| {half:.2%} |"
        )


def fleet(machines: int) -> dict[str, str]:
    header = (
        "fleet,working,failure_rate,repair_rate,max_hot_spares,max_cold_spares,max_repair_posts"
    )
    return FLEET | {"fleets": f"{header},cargo,productivity\nf,{machines},0.001,1,20,20,20,1e6,1"}


def log(rows: int) -> dict[str, str]:
    chance, now, lines = random.Random(0), datetime(2000, 1, 1), ["operation_state,start"]
    for _ in range(rows):
        lines.append(f"{chance.choice('abcd')},{now}")
        now += timedelta(seconds=1 + round(chance.weibullvariate(600, 1.5)))
    return {"settings": FLEET["settings"], "operation_log": "\n".join(lines)}


SIZES: list[tuple[str, int, Callable[[int], list[dict[str, str]]]]] = [
    ("kinds of component", 1000, lambda size: [many_kinds(size)]),
    ("operation states", 100, lambda size: [many_states(size)]),
    ("machines", 1000, lambda size: [fleet(size)]),
    ("log rows", 100_000, lambda size: [log(size)]),
    ("studies", 10, lambda size: [SWITCHING] * size),
]


def scaling() -> None:
    for name, small, make in SIZES:
        found = []
        for size in (small, 10 * small):
            with tempfile.TemporaryDirectory() as folder:
                for index, tables in enumerate(make(size)):
                    write_study(folder, tables, f"study_{index}")
                found.append(measured(Path(folder), "tables", fresh=True))
        (quick, lean), (slow, large) = found
        print(
            f"| {small:,} to {10 * small:,} {name} | {quick:.1f} s, {slow:.1f} s | "
            f"{slow / quick:.1f} "
            f"| {lean:,.0f} MB, {large:,.0f} MB | {large / lean:.1f} |",
            flush=True,
        )
