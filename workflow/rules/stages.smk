"""One rule for each stage in relmodels/stages/catalog.py, which declares what it reads and writes."""

from relmodels.stages.catalog import STAGES

for stage in ["check", *STAGES]:

    rule:
        name:
            stage
        input:
            pipeline.inputs(stage),
        output:
            pipeline.outputs(stage),
        params:
            digest=pipeline.digest(stage),
            stage=stage,
        group:
            "study"
        run:
            pipeline.run(params.stage, wildcards)


rule study_names:
    localrule: True
    output:
        "results/.state/names.done",
    run:
        pipeline.refuse_names()
