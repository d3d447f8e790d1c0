"""Five machines with a buffer between each two, here and in NIST's simantha.

simantha moves whole parts in whole minutes, with geometric lives and repairs. The nearest line here
is a continuous flow with exponential ones.
One difference remains: in simantha a machine holds a part, and a failure scraps that part.
"""

import random
import tempfile
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from studies import plant_of, settings_table, write_study

from benchmarks.plant import on_threads, seconds
from benchmarks.terminal import simulate
from relmodels.models.outcomes.estimates import Effort
from relmodels.models.sampling.simulated import simulated_outcome

MACHINES, BUFFER, MTBF, MTTR, MINUTES = 5, 20, 100, 10, 10_080
OUR_REPLICATIONS, THEIR_REPLICATIONS = 2048, 2


def _our_line() -> Any:
    names = [f"machine {number}" for number in range(MACHINES)]
    parts = [part for name in names for part in (f"before {name}", name)][1:]
    tables = {
        "settings": settings_table(f"horizon={MINUTES}", "minute"),
        "components": "component,mean,repair_mean,capacity"
        + "".join(f"\n{name},{MTBF},{MTTR},1" for name in names),
        "structure": "block,arrangement,part" + "".join(f"\nline,series,{p}" for p in parts),
        "buffers": "buffer,size,initial" + "".join(f"\n{p},{BUFFER},0" for p in parts[1::2]),
    }
    with tempfile.TemporaryDirectory() as folder:
        return plant_of(write_study(folder, tables))


def _their_run(seed: int) -> tuple[int, float]:
    """The number of failures, and the parts a minute."""
    import simantha

    random.seed(seed)
    wear, repair = [[1 - 1 / MTBF, 1 / MTBF], [0, 1]], {"geometric": 1 / MTTR}
    machines = [
        simantha.Machine(f"M{number}", degradation_matrix=wear, cm_distribution=repair)
        for number in range(MACHINES)
    ]
    line = [simantha.Source(), machines[0]]
    for machine in machines[1:]:
        line += [simantha.Buffer(capacity=BUFFER), machine]
    line.append(simantha.Sink())
    for asset in line:
        asset.define_routing([], [])
    for before, after in pairwise(line):
        before.downstream, after.upstream = [after], [before]
    simantha.System(line).simulate(simulation_time=MINUTES, verbose=False)
    failures = sum(machine.maintenance_data["event"].count("failure") for machine in machines)
    return failures, machines[-1].parts_made / MINUTES


def _their_runs(count: int) -> list[tuple[int, float]]:
    return [_their_run(seed) for seed in range(count)]


@on_threads(1)
def run() -> None:
    line = _our_line()
    ours, theirs = (
        partial(simulate, line, OUR_REPLICATIONS),
        partial(_their_runs, THEIR_REPLICATIONS),
    )
    failures = ours(detailed=True), sum(count for count, _ in theirs())
    here, there = np.divide(failures, seconds(ours, theirs))
    print(f"| Failures a CPU second | {here:,.0f} | {there:,.0f} | {here / there:,.0f} |")
    output = simulated_outcome(line, "horizon", Effort()).figure("output_rate")
    outputs = np.array([parts for _, parts in _their_runs(20)])
    margin = 2.09 * outputs.std(ddof=1) / np.sqrt(outputs.size)
    print(
        f"| Parts a minute | {output.value:.3f} ± {output.margin:.3f} "
        f"| {outputs.mean():.3f} ± {margin:.3f} |"
    )
