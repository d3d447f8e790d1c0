from snakemake.utils import min_version

min_version("9.27")

from relmodels.pipeline.wiring import Wiring

pipeline = Wiring(in_charge=workflow.is_main_process and not workflow.output_settings.dryrun)


wildcard_constraints:
    study="[^/]+",


rule all:
    default_target: True
    input:
        pipeline.targets(reports=True),
        "results/index.html",
        "results/.state/index.done",


rule tables:
    input:
        pipeline.targets(reports=False),


include: "workflow/rules/stages.smk"
include: "workflow/rules/reports.smk"


onerror:
    pipeline.after_failure()
