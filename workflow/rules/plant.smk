# The plant as it is run.


rule switching:
    """The life without repair, as the operation process really switches."""
    input:
        given(
            "switching",
            "components.csv structure.csv operation_states.csv transitions.csv scenarios.csv",
        ),
        made(
            "switching",
            "fits.csv operation.csv log_initial.csv estimated_transitions.csv",
            "observed_sojourns.csv",
        ),
    output:
        "results/{study}/tables/switching.csv",
        "results/{study}/tables/switching_curves.csv",
        "results/{study}/tables/state_probabilities.csv",
        "results/{study}/.state/switching.done",
    log:
        "results/{study}/logs/switching.log",
    group:
        "study"
    params:
        digest=digest("switching", "critical_state permitted_risk seed"),
    run:
        pipeline.run(rule, wildcards)


rule headline:
    """The figures of page one."""
    input:
        given("headline", "components.csv structure.csv operation_states.csv"),
        made("headline", "fits.csv operation.csv unconditional.csv availability.csv"),
    output:
        "results/{study}/tables/headline.csv",
        "results/{study}/.state/headline.done",
    log:
        "results/{study}/logs/headline.log",
    group:
        "study"
    params:
        digest=digest("headline", "critical_state"),
    run:
        pipeline.run(rule, wildcards)
