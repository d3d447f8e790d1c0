"""The simulator as plain Python, and errors in its compiled code."""

import sys

import numpy as np
import pytest
from reference.random_plants import as_tables, random_study
from small_plants import like, plant_of
from studies import ROOT, read_rows, relmodels, run_process, slow_after, write_study

import relmodels as rm
from relmodels.models.simulator.request import Request
from relmodels.models.simulator.runner import Simulator
from relmodels.models.simulator.runtime.plain_python import with_checked_indexes
from relmodels.models.simulator.state.events import Event
from relmodels.models.simulator.state.tables import State

NOT_COMPILED = {"NUMBA_DISABLE_JIT": "1"}
REQUEST = Request(0, np.array([100.0]), 1e6)


def simulator():
    return Simulator(plant_of(like("a", 2), {"a": rm.Exponential(rate=1)}), None)


@pytest.mark.parametrize("seed", slow_after(1, range(3000, 3004)))
def test_it_gives_the_same_events(tmp_path, seed):
    study, traces = write_study(tmp_path, as_tables(random_study(seed))), []
    for name, env in (("compiled", {}), ("plain", NOT_COMPILED)):
        path = tmp_path / f"{name}.csv"
        done = relmodels("trace", study, "--end", 3000, "--csv", path, env=env)
        assert done.returncode == 0, done.stderr
        traces.append([row | {"time": round(float(row["time"]), 6)} for row in read_rows(path)])
    assert len(traces[0]) > 20 and traces[0] == traces[1]


@pytest.mark.slow
def test_the_rules_hold_with_indexes_checked():
    rules = sorted((ROOT / "tests/models/plant").glob("test_rules*.py"))
    done = run_process(sys.executable, "-m", "pytest", "-q", *rules, env=NOT_COMPILED, cwd=ROOT)
    assert done.returncode == 0, done.stdout


def test_a_bad_index_or_a_rounded_float_is_an_error():
    [piece] = simulator().run(REQUEST, range(1))
    state = with_checked_indexes(State(**piece.tables))
    for index in (-1, 2):
        with pytest.raises(IndexError):
            state.items[index]
    with pytest.raises(TypeError, match="grade"):
        state.items[0].grade = 0.9


def test_an_error_in_compiled_code_is_raised():
    broken = simulator()
    timers = broken.layout.tables["timers"]
    timers["event"][timers["event"] == Event.FAILURE] = 99
    with pytest.raises(NotImplementedError, match="no rule"):
        list(broken.run(REQUEST, range(1)))
