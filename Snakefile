from pathlib import Path

from snakemake.utils import min_version

min_version("9.0")

from relmodels.pipeline.wiring import Wiring

pipeline = Wiring(workflow)

# In the rules, `given` names a study's own tables, and `made` the results of earlier rules. Either
# counts only where a study has it. `digest` names the settings. A stage can read nothing else.
given, made, digest = pipeline.given, pipeline.made, pipeline.digest


wildcard_constraints:
    study="[^/]+",
    case="[0-9]+",


rule all:
    """Every study's tables and reports, and the index."""
    default_target: True
    input:
        pipeline.targets(reports=True),
        "results/index.html",
        "results/.state/index.done",


rule tables:
    """Every study's result tables, without plots and reports."""
    input:
        pipeline.targets(reports=False),


include: "workflow/rules/groups.smk"
include: "workflow/rules/inputs.smk"
include: "workflow/rules/records.smk"
include: "workflow/rules/papers.smk"
include: "workflow/rules/plant.smk"
include: "workflow/rules/reserves.smk"
include: "workflow/rules/advice.smk"
include: "workflow/rules/reports.smk"


onsuccess:
    pipeline.end()


# A project's own rules.
if Path("rules.smk").is_file():

    include: Path("rules.smk").absolute()


onstart:
    pipeline.start()


onerror:
    pipeline.after_failure()
