"""A real one-node Slurm, in namespaces of its own that end with the test."""

import sys
import tempfile
from pathlib import Path

import pytest
from studies import contents, copy_example, run_process, snakemake

STUDIES = ("port_cranes", "rope_transporter")


@pytest.mark.slurm
def test_slurm_gives_the_same_tables(tmp_path):
    for place in ("local", "cluster"):
        for name in STUDIES:
            copy_example(tmp_path / place, name)
    assert snakemake(tmp_path / "local").returncode == 0
    with tempfile.TemporaryDirectory() as folder:  # A socket's path must be short.
        done = run_process(
            *("unshare", "--net", "--pid", "--fork", "--mount-proc", "--kill-child", "bash"),
            *(Path(__file__).with_name("one_node_slurm.sh"), folder),
            *(sys.executable, "-m", "relmodels", "run", tmp_path / "cluster", "--slurm"),
            *("--slurm-no-account", "--slurm-status-command", "squeue"),
            *("--slurm-init-seconds-before-status-checks", "2"),
        )
        assert done.returncode == 0, done.stderr
        jobs = (Path(folder) / "jobs.txt").read_text()
    assert jobs.count("JobState=COMPLETED") == 2 * len(STUDIES), "one group and one PDF a study"
    local, cluster = (
        contents(tmp_path / p / "results", "*/tables/*", "*/report.*") for p in ("local", "cluster")
    )
    assert len(local) > 20 and cluster == local
