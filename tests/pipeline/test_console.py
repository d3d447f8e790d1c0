"""What is printed of Snakemake's log, and what its other handlers get."""

import io
import logging
import logging.handlers
import sys

import pytest
import snakemake.jobs
from snakemake.logging import ColorizingTextHandler
from snakemake_interface_logger_plugins.common import LogEvent
from studies import SMALL, write_study

from relmodels.pipeline.console import Console
from relmodels.pipeline.project import Project
from relmodels.pipeline.steps import run_step

SLURM = "/site-packages/snakemake_executor_plugin_slurm/__init__.py"


class Log:
    """A logger with a terminal and one more handler, during a run."""

    def __init__(self):
        self.terminal = io.StringIO()
        self.plugin = logging.handlers.BufferingHandler(100)
        self.logger = logging.Logger("run")
        self.logger.addHandler(ColorizingTextHandler(stream=self.terminal))
        self.logger.addHandler(self.plugin)
        self.console = Console()
        self.console.attach(self.logger)
        self.console.started = True

    def say(self, level, text, source=snakemake.jobs.__file__, **details):
        record = self.logger.makeRecord("run", level, source, 1, text, (), None, extra=details)
        self.logger.handle(record)

    def fail(self, study, reason):
        logs = [f"results/{study}/logs/check.log"]
        self.say(
            logging.ERROR, "Error in rule", event=LogEvent.JOB_ERROR, log=logs, rule_msg=reason
        )


@pytest.fixture
def log():
    return Log()


def test_other_handlers_get_every_record(log):
    log.say(logging.INFO, "Select jobs to execute...")
    log.say(logging.INFO, "Finished", event=LogEvent.JOB_FINISHED, job_id=1)
    log.fail("plant", None)
    assert len(log.plugin.buffer) == 3 and log.terminal.getvalue() == ""


def test_warnings_and_an_executors_words_are_printed(log):
    log.say(logging.WARNING, "Restored")
    log.say(logging.INFO, "Submitted", SLURM)
    log.say(logging.ERROR, "Cannot submit", SLURM)
    assert log.terminal.getvalue().splitlines() == ["Restored", "Submitted", "Cannot submit"]


def test_a_job_that_the_cluster_ended_is_told_of_beside_a_bad_study(log, tmp_path, capsys):
    write_study(tmp_path, SMALL)
    write_study(tmp_path, SMALL | {"components": "component,rate\npump,x"}, "bad")
    assert run_step(tmp_path, "bad", "check")
    log.fail("bad", "SLURM status is: 'FAILED'")
    log.fail("plant", "SLURM status is: 'TIMEOUT'")
    log.console.finish(Project(tmp_path), {})
    errors = capsys.readouterr().err
    assert "column rate" in errors and "TIMEOUT" in errors and "FAILED" not in errors


def test_progress_is_a_line_for_each_step_or_a_bar_on_a_terminal(log, capsys, monkeypatch):
    job = {"jobid": 1, "rule_name": "pdf", "wildcards": {"study": "plant"}}
    log.say(logging.INFO, "", event=LogEvent.JOB_INFO, **job)
    log.say(logging.INFO, "", event=LogEvent.JOB_FINISHED, job_id=1)
    log.say(logging.INFO, "", event=LogEvent.PROGRESS, done=1, total=2)
    assert capsys.readouterr() == ("[1/2] plant pdf\n", "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    log.say(logging.INFO, "", event=LogEvent.PROGRESS, done=1, total=2)
    assert capsys.readouterr().err.startswith("\r[#")
