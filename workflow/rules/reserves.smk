# Spare machines and repair posts.


rule fleets:
    """Every plan of spares and posts for each fleet that is repaired."""
    input:
        given("fleets", "fleets.csv jobs.csv prices.csv"),
    output:
        "results/{study}/tables/fleet_options.csv",
        "results/{study}/tables/fleet_summary.csv",
        "results/{study}/tables/fleet_states.csv",
        "results/{study}/tables/fleet_limits.csv",
        "results/{study}/.state/fleets.done",
    log:
        "results/{study}/logs/fleets.log",
    group:
        "study"
    params:
        digest=digest("fleets", "mission_time min_availability"),
    run:
        pipeline.run(rule, wildcards, threads)


rule jobs:
    """Every number of spares for each job that leaves no time for repair."""
    input:
        given("jobs", "fleets.csv jobs.csv prices.csv"),
    output:
        "results/{study}/tables/job_options.csv",
        "results/{study}/tables/job_summary.csv",
        "results/{study}/tables/job_limits.csv",
        "results/{study}/.state/jobs.done",
    log:
        "results/{study}/logs/jobs.log",
    group:
        "study"
    params:
        digest=digest("jobs"),
    run:
        pipeline.run(rule, wildcards, threads)
