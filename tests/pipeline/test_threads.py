"""How many threads the simulator uses."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import pytest
from runs import CREWED
from studies import SMALL, run_process, write_study

from relmodels.models.simulator import runner
from relmodels.models.simulator.runtime.threads import allowed_threads, limited_to
from relmodels.pipeline.steps import run_step
from relmodels.pipeline.wiring import simulator_threads


@pytest.fixture
def pools(monkeypatch):
    """The sizes of the simulator's pools of threads, on a machine with four processors."""
    sizes = set()
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 4)
    monkeypatch.setattr(
        runner, "ThreadPoolExecutor", lambda size: sizes.add(size) or ThreadPoolExecutor(size)
    )
    return sizes


def test_a_step_uses_no_more_than_its_threads_and_they_change_nothing(tmp_path, pools):
    tables = []
    for threads, used in ((1, set()), (3, {3}), (8, {4}), (None, {4})):
        project = tmp_path / str(threads)
        write_study(project, CREWED)
        pools.clear()
        assert run_step(project, "plant", "baseline", threads) is None
        assert pools == used
        tables.append((project / "results/plant/tables/baseline_figures.csv").read_text())
    assert "simulated" in tables[0] and len(set(tables)) == 1


def test_one_jobs_limit_does_not_hold_for_another(pools):
    with limited_to(1), ThreadPoolExecutor(1) as another_job:
        assert (allowed_threads(), another_job.submit(allowed_threads).result()) == (1, 4)
    assert allowed_threads() == 4


def test_a_rule_that_simulates_asks_for_half_of_the_cores_and_at_least_two():
    assert [simulator_threads(cores) for cores in (2, 4, 16)] == [2, 2, 8]


def analysed(folder, threads):
    program = "import sys, relmodels as r; t = r.analyse(sys.argv[1]); print('numba' in sys.modules, t['headline'].to_csv())"
    return run_process(
        sys.executable, "-c", program, folder, env={"NUMBA_NUM_THREADS": threads}
    ).stdout


def test_the_simulator_is_loaded_only_if_needed(tmp_path):
    assert analysed(write_study(tmp_path, SMALL), "2").startswith("False")


@pytest.mark.slow
def test_numbas_number_of_threads_changes_nothing(tmp_path):
    alone, several = (analysed(write_study(tmp_path, CREWED), threads) for threads in "13")
    assert alone.startswith("True") and "simulated" in alone and alone == several
