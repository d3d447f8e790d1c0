# The tables themselves. Only the report waits for these rules, so an edit reruns no more than it must.


rule check:
    """Finds every mistake in a study, and writes its tables as they were understood."""
    input:
        given("check"),
    output:
        "results/{study}/tables/notes.csv",
        "results/{study}/tables/left_out.csv",
        "results/{study}/inputs/settings.csv",
        "results/{study}/.state/check.done",
    log:
        "results/{study}/logs/check.log",
    group:
        "study"
    params:
        digest=digest("check"),
    run:
        pipeline.run(rule, wildcards, threads)


rule study_names:
    """Fails if something in config/ cannot be a study or has no plan, while the others still run."""
    output:
        "results/.state/names.done",
    log:
        "results/.state/names.log",
    localrule: True
    run:
        pipeline.refuse_unplanned()
