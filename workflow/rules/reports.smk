# Matplotlib and WeasyPrint hold Python's global lock, so they get processes of their own.


rule report:
    input:
        pipeline.inputs("report"),
    output:
        pipeline.outputs("report"),
    group:
        "study"
    params:
        digest=pipeline.digest("report"),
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
    input:
        pipeline.targets(reports=True),
    output:
        "results/index.html",
        "results/.state/index.done",
    localrule: True
    run:
        pipeline.write_index()
