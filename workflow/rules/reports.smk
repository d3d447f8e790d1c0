"""Matplotlib and WeasyPrint hold Python's global lock, so they get processes of their own."""


rule report:
    input:
        pipeline.inputs("report"),
    output:
        pipeline.outputs("report"),
    params:
        digest=pipeline.digest("report"),
    group:
        "study"
    shell:
        "{pipeline.command} report {wildcards.study:q}"


rule pdf:
    input:
        pipeline.inputs("pdf"),
    output:
        pipeline.outputs("pdf"),
    params:
        digest=pipeline.digest("pdf"),
    shell:
        "{pipeline.command} pdf {wildcards.study:q}"


rule index:
    localrule: True
    input:
        pipeline.targets(reports=True),
    output:
        "results/index.html",
        "results/.state/index.done",
    run:
        pipeline.write_index()
