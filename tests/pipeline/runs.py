"""Runs of a project in this process, for the tests whose subject is not Snakemake itself."""

import psutil

from relmodels.pipeline.console import Console
from relmodels.pipeline.index import index_is_current, write_index
from relmodels.pipeline.project import Project, stamp_times
from relmodels.pipeline.steps import run_step
from relmodels.pipeline.tidying import tidy

REPORTS = ("report", "pdf")
RESULTS = ("*/tables/*.csv", "*/report.*", "*/plots/*", "*/history/*/report.pdf", "index.html")
CREWED = {
    "settings": "setting,value\ntime_unit,year",
    "components": "component,rate,repair_mean,crew\npump,0.5,0.1,fitters\nvalve,0.25,0.1,fitters",
    "structure": "block,arrangement,k,part,count\nplant,series,,pump,1\nplant,,,valve,2",
    "crews": "crew,size\nfitters,1",
}


def stale(folder):
    """The steps that are not up to date, as `study:step`."""
    plans = Project(folder).plans.items()
    return {
        f"{name}:{step}" for name, plan in plans for step in plan.steps if not plan.current(step)
    }


def _run_study(folder, name, plan, reports):
    """Like Snakemake, run each step that has no stamp or follows one that ran."""
    ran = set()
    failed = set()
    for step in plan.steps:
        before = set(plan.upstream(step))
        if before & failed or (step in REPORTS and not reports):
            failed.add(step)
        elif before & ran or not plan.stamp(step).exists():
            (failed if run_step(folder, name, step) else ran).add(step)
    return {f"{name}:{step}" for step in ran}


def rerun(folder, reports=False):
    """Do and print what the workflow would, and give the steps that ran and succeeded."""
    project = Project(folder)
    tidy(project)
    stamps = {name: stamp_times(plan) for name, plan in project.plans.items()}
    ran = set()
    for name, plan in project.plans.items():
        ran |= _run_study(folder, name, plan, reports)
    if reports and not index_is_current(project):
        write_index(project)
    Console().finish(project, stamps)
    return ran


def is_at_work(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def statuses(printed):
    """The printed lines, without the one for each step."""
    return [line for line in printed.splitlines() if not line.startswith("[")]
