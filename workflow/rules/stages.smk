# One rule for each stage in relmodels/stages/catalog.py, which declares what it reads and writes.

from relmodels.stages.catalog import STAGES

for stage in ["check", *STAGES]:

    rule:
        name:
            stage
        input:
            pipeline.inputs(stage),
        output:
            pipeline.outputs(stage),
        group:
            "study"
        params:
            digest=pipeline.digest(stage),
            stage=stage,
        run:
            pipeline.run(params.stage, wildcards)


rule study_names:
    output:
        "results/.state/names.done",
    localrule: True
    run:
        pipeline.refuse_names()
