"""Lines with buffers, from tables to figures. All inputs are invented."""

import numpy as np
import pytest
from figures import assert_reaches, headline
from reference.random_plants import as_tables, random_study
from scipy import sparse
from scipy.sparse.linalg import spsolve
from studies import plant_of, results_of, write_study

from relmodels.models.plant import followed_process
from relmodels.models.simulator.request import Request
from relmodels.models.simulator.runner import Simulator

LINE = "block,arrangement,part\nline,series,crusher\nline,,bin\nline,,mill"


def machines(crusher, mill):
    """Each is its mean life, its mean repair time and its capacity."""
    rows = (",".join(map(str, cells)) for cells in (("crusher", *crusher), ("mill", *mill)))
    return {
        "components": "\n".join(["component,mean,repair_mean,capacity", *rows]),
        "structure": LINE,
    }


def fluid_chain(crusher, mill, size, cells):
    """The output and the mean level, with the level on a grid of so many steps."""
    moves = []
    for level in range(cells + 1):
        for ups in range(4):
            here, rates = 4 * level + ups, [crusher[2] * (ups & 1), mill[2] * (ups >> 1)]
            for bit, (life, repair, _) in ((1, crusher), (2, mill)):
                moves.append((here, here ^ bit, 1 / (life if ups & bit else repair)))
            net = rates[0] - rates[1]
            if 0 <= level + np.sign(net) <= cells and net:
                moves.append((here, here + 4 * int(np.sign(net)), abs(net) * cells / size))
    sources, targets, rates = map(np.array, zip(*moves, strict=True))
    generator = sparse.coo_matrix((rates, (targets, sources))).tolil()
    generator.setdiag(-np.bincount(sources, rates))
    generator[0] = 1
    chances = spsolve(generator.tocsc(), np.eye(1, 4 * cells + 4)[0]).reshape(-1, 4)
    output = mill[2] * chances[1:, 2:].sum() + min(crusher[2], mill[2]) * chances[0, 3]
    return np.array([output, chances.sum(axis=1) @ np.linspace(0, size, cells + 1)])


@pytest.mark.parametrize(
    ("crusher", "mill", "size"),
    [((100, 10, 1), (100, 10, 1), 20), ((60, 15, 1.4), (200, 8, 1), 30)],
)
def test_two_machines_against_the_fluid_markov_chain(study, crusher, mill, size):
    output, level = 2 * fluid_chain(crusher, mill, size, 800) - fluid_chain(
        crusher, mill, size, 400
    )
    tables = results_of(study(**machines(crusher, mill), buffers=f"buffer,size\nbin,{size}"))
    [row] = [row for row in tables["plant_figures"] if row["quantity"] == "output_rate"]
    assert_reaches(row, output, 2e-5)
    assert tables["buffer_use"][0]["mean_level"] == pytest.approx(level, rel=0.01)


def test_two_machines_that_age_only_while_they_run(study):
    """The closed form for like machines with failures that depend on the operation."""
    tables = machines((100, 10, 1), (100, 10, 1))
    figures = headline(study("ageing_while_down=no", **tables, buffers="buffer,size\nbin,20"))
    assert_reaches(figures["output_rate"], 0.871369)


def test_a_buffer_of_size_zero_gives_the_plant_without_it(study):
    figures = headline(study(**machines((90, 10, 2), (40, 10, 1)), buffers="buffer,size\nbin,0"))
    assert_reaches(figures["availability"], 0.9 * 0.8)
    assert_reaches(figures["output_rate"], 0.9 * 0.8)
    assert_reaches(figures["mean"], 1 / (1 / 90 + 1 / 40))


def test_a_huge_buffer_gives_the_slowest_stage_and_no_long_run(study, few_events):
    tables = machines((90, 10, 2), (40, 10, 1))
    rows = results_of(study("horizon=20000", **tables, buffers="buffer,size\nbin,1e12"))[
        "plant_figures"
    ]
    [output] = [row for row in rows if row["quantity"] == "output_rate"]
    assert_reaches(output, 0.8, 1e-4)
    assert any("does not settle" in row["reason"] for row in rows if row["period"] == "long_run")


def test_a_larger_buffer_never_lowers_the_output_and_the_search_sizes_it(analyse):
    tables = analyse(
        "lost_output_cost=100 precision=0.03",
        "hour",
        **machines((100, 10, 1), (100, 10, 1)),
        buffers="buffer,size,holding_cost,max_size\nbin,2,0.05,200",
    )
    sizes = tables["buffer_sizes"]
    assert sizes["production_availability"].is_monotonic_increasing and len(sizes) > 6
    costs = {
        size: 0.05 * size + 100 * (1 - fluid_chain((100, 10, 1), (100, 10, 1), size, 400)[0])
        for size in sizes["size"][1:]
    }
    assert list(sizes["cost_rate"][1:]) == pytest.approx(list(costs.values()), rel=0.05)
    assert costs[tables["support_levers"]["best"][0]] < 1.02 * min(costs.values())


def test_what_enters_is_what_leaves_plus_the_change_of_level(tmp_path):
    studies = (random_study(seed) for seed in range(500))
    lines = [
        s for s in studies if len(s.get("buffers", ())) > 1 and len(s["operation_states"]) == 1
    ][:8]
    assert len(lines) == 8
    for number, tables in enumerate(lines):
        folder = write_study(tmp_path, as_tables(tables), f"line_{number}")
        plant = plant_of(folder)
        simulator = Simulator(plant, followed_process.as_written(plant))
        for piece in simulator.run(Request(1, np.array([0, 5000.0]), 1e7, detailed=True), range(8)):
            passed, buffers = (
                piece.tables["stage_statistics"]["throughput"],
                piece.tables["buffers"],
            )
            assert -np.diff(passed) == pytest.approx(
                buffers["level"] - buffers["initial"], abs=1e-9 * passed.max()
            )
