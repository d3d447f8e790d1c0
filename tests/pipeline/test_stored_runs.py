"""The store of simulations."""

import os

import numpy as np
from runs import CREWED
from studies import write_study

from relmodels.models.simulator.runner import Simulator
from relmodels.pipeline import stored_runs
from relmodels.pipeline.steps import run_step
from relmodels.pipeline.stored_runs import stored, trim


def long_run():
    return {"events": np.array(1e6), "sums": np.arange(3.0)}


def is_simulated(folder, key="key"):
    """Whether the run has to be made. It must be right either way."""
    calls = []
    arrays = stored(folder, key, lambda: calls.append(key) or long_run())
    np.testing.assert_equal(dict(arrays), long_run())
    return bool(calls)


def test_a_file_with_any_damage_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)  # It would take most of the time.
    assert is_simulated(tmp_path) and not is_simulated(tmp_path)
    path = tmp_path / "key.npz"
    whole = path.read_bytes()
    for place in range(0, len(whole), 5):
        byte = whole[place]
        for damaged in (whole[:place], whole[:place] + bytes([byte ^ 1]) + whole[place + 1 :]):
            path.write_bytes(damaged)
            assert is_simulated(tmp_path)
    np.savez(path, events=1e6)
    assert is_simulated(tmp_path) and not is_simulated(tmp_path)
    path.rename(tmp_path / "another.npz")
    assert is_simulated(tmp_path, "another")


def test_a_store_that_cannot_be_written_to_is_done_without(tmp_path):
    (tmp_path / "key.npz").mkdir()
    assert is_simulated(tmp_path) and is_simulated(tmp_path)


def test_those_used_longest_ago_give_way_to_the_cap(tmp_path, monkeypatch):
    for age, key in enumerate("abcd"):
        is_simulated(tmp_path, key)
        os.utime(tmp_path / f"{key}.npz", (1e9 - age, 1e9 - age))
    assert not is_simulated(tmp_path, "d")
    size = (tmp_path / "a.npz").stat().st_size
    monkeypatch.setattr(stored_runs, "_MOST_BYTES_IN_ALL", 2.5 * size)
    trim(tmp_path)
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["a", "d"]


def test_a_step_finds_its_simulations_and_leaves_the_store_within_its_cap(tmp_path, monkeypatch):
    write_study(tmp_path, CREWED)
    store = tmp_path / "results/plant/.state/simulations"
    (store / "older code").mkdir(parents=True)
    monkeypatch.setattr(stored_runs, "_WORTH_KEEPING", 0)
    assert run_step(tmp_path, "plant", "baseline") is None
    assert list(store.glob("*/*.npz")) and not (store / "older code").exists()
    monkeypatch.delattr(Simulator, "run")
    monkeypatch.setattr(stored_runs, "_MOST_BYTES_IN_ALL", 0)
    assert run_step(tmp_path, "plant", "baseline") is None
    assert not list(store.glob("*/*.npz"))
