# Matplotlib and WeasyPrint hold Python's global lock, so they get processes of their own.


rule report:
    """The plots, the HTML report and the spreadsheet, from all of a study's result tables."""
    input:
        made("report"),
    output:
        "results/{study}/report.html",
        "results/{study}/results.xlsx",
        "results/{study}/.state/summary.json",
        "results/{study}/.state/report.done",
    log:
        "results/{study}/logs/report.log",
    group:
        "study"
    params:
        digest=digest("report"),
    shell:
        "{pipeline.command} report {wildcards.study:q}"


rule pdf:
    """The PDF report. The run is kept in the history, and compared with the one before."""
    input:
        made("pdf"),
    output:
        report("results/{study}/report.pdf", category="Reports", labels={"study": "{study}"}),
        "results/{study}/changes.html",
        "results/{study}/changes.pdf",
        "results/{study}/changes.csv",
        "results/{study}/.state/pdf.done",
    log:
        "results/{study}/logs/pdf.log",
    params:
        digest=digest("pdf"),
    shell:
        "{pipeline.command} pdf {wildcards.study:q}"


rule index:
    """One page on all studies."""
    input:
        pipeline.targets(reports=True),
    output:
        "results/index.html",
        "results/.state/index.done",
    log:
        "results/.state/index.log",
    localrule: True
    run:
        pipeline.write_index()
