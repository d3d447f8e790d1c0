"""The cache of compiled code is never stale, and is made again when it is damaged."""

import os
import shutil
import sys
from enum import IntEnum
from pathlib import Path

import numba
import pytest
from studies import ROOT, run_process

from relmodels.models.outcomes import statistics
from relmodels.models.simulator.rules.mechanics import random_numbers
from relmodels.models.simulator.rules.replication import event_loop
from relmodels.models.simulator.runtime import fingerprint as fingerprints
from relmodels.models.simulator.runtime.compiling import compiled, entry_point
from relmodels.models.simulator.runtime.fingerprint import fingerprint

FACTOR = 2


@compiled
def scaled(number: int) -> int:
    return FACTOR * number


def answer(number):
    return scaled(number) + 1


def started_anew():
    """The answer that a new process would get, and whether it would find it compiled."""
    function = entry_point(answer)
    return function(10), bool(function.stats.cache_hits)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def test_a_changed_constant_is_compiled_in(cache, monkeypatch):
    assert [started_anew(), started_anew()] == [(21, False), (21, True)]
    monkeypatch.setitem(globals(), "FACTOR", 3)
    assert started_anew() == (31, False)


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: b"",
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:500] + bytes(byte ^ 1 for byte in whole[500:900]) + whole[900:],
    ],
    ids=["emptied", "truncated", "garbled"],
)
def test_a_damaged_cache_is_made_again(cache, damage):
    started_anew()
    for path in cache.glob("*/*"):
        path.write_bytes(damage(path.read_bytes()))
    assert [started_anew(), started_anew()] == [(21, False), (21, True)]


def test_a_cache_that_cannot_be_written_is_done_without(cache):
    started_anew()
    for path in cache.glob("*/*"):
        path.unlink()
        path.mkdir()
    assert started_anew() == (21, False)


def test_only_the_latest_versions_are_kept(cache):
    started_anew()
    [path] = cache.glob("*/*")
    for number in range(20):
        older = path.with_stem(f"{path.stem}{number}")
        older.touch()
        os.utime(older, (1e9, 1e9))
    path.unlink()
    started_anew()
    assert path.exists() and len(list(cache.glob("*/*"))) == 8


def rule_modules():
    folder = Path(event_loop.__file__).parents[1]
    modules = (module for name, module in sys.modules.items() if name.startswith("relmodels."))
    return [module for module in modules if Path(module.__file__).is_relative_to(folder)]


def changed(value):
    if isinstance(value, type):
        return IntEnum(value.__name__, {member.name: member + 1 for member in value})
    return 2 * value + 1


@pytest.mark.parametrize(
    "name", ["MEETS_DEMAND", "CAPACITY_BINS", "LEVEL_BINS", "Cause", "Carrying", "FIRST_CELL"]
)
def test_the_simulators_fingerprint_covers_values_from_other_folders(name, monkeypatch):
    before = fingerprint(event_loop.simulate)
    module = next(module for module in rule_modules() if name in vars(module))
    monkeypatch.setattr(module, name, changed(getattr(module, name)))
    assert fingerprint(event_loop.simulate) != before


def test_it_covers_the_rules_the_order_of_the_tables_and_the_runtime(monkeypatch):
    seen = [fingerprint(event_loop.simulate)]
    monkeypatch.setattr(random_numbers.mixed, "__code__", random_numbers.advanced.__code__)
    seen.append(fingerprint(event_loop.simulate))
    monkeypatch.setattr(event_loop.State, "_fields", event_loop.State._fields[::-1])
    seen.append(fingerprint(event_loop.simulate))
    monkeypatch.setattr(fingerprints, "_RUNTIME", [])
    seen.append(fingerprint(event_loop.simulate))
    assert len(set(seen)) == 4


def test_it_covers_a_value_that_is_read_from_a_module(monkeypatch):
    def bins():
        return statistics.LEVEL_BINS

    before = fingerprint(bins)
    monkeypatch.setattr(statistics, "LEVEL_BINS", 7)
    assert fingerprint(bins) != before


def test_it_is_the_same_in_another_process_and_after_an_edit_of_other_code(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(ROOT / "relmodels", tmp_path / "relmodels", ignore=ignored)
    for name in ("models/plant/description.py", "models/simulator/runner.py"):
        with (copy / name).open("a") as source:
            source.write("UNRELATED = 1\n")
    program = f"import {event_loop.__name__} as e, {fingerprints.__name__} as f; print(f.fingerprint(e.simulate))"
    done = run_process(sys.executable, "-c", program, cwd=tmp_path)
    assert done.stdout.strip() == fingerprint(event_loop.simulate), done.stderr
