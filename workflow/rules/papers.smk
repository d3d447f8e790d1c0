# The papers' formulas: no component is repaired, and the operation states are mixed by their shares.


rule operation:
    """Shares of visits and of time in each operation state."""
    input:
        given("operation", "operation_states.csv transitions.csv"),
        made("operation", "estimated_transitions.csv observed_sojourns.csv log_shares.csv"),
    output:
        "results/{study}/tables/operation.csv",
        "results/{study}/tables/sojourns.csv",
        "results/{study}/tables/transition_means.csv",
        "results/{study}/.state/operation.done",
    log:
        "results/{study}/logs/operation.log",
    group:
        "study"
    params:
        digest=digest("operation", "horizon"),
    run:
        pipeline.run(rule, wildcards, threads)


rule conditional:
    """The system's life if it stayed in one operation state."""
    input:
        given("conditional", SYSTEM_TABLES, START_TABLES, "scenarios.csv"),
        made("conditional", "fits.csv start_ages.csv"),
    output:
        "results/{study}/tables/conditional.csv",
        "results/{study}/tables/conditional_curves.csv",
        "results/{study}/.state/conditional.done",
    log:
        "results/{study}/logs/conditional.log",
    group:
        "study"
    params:
        digest=digest("conditional", START_SETTINGS, "permitted_risk horizon"),
    run:
        pipeline.run(rule, wildcards, threads)


rule unconditional:
    """Its life over all operation states."""
    input:
        given("unconditional", SYSTEM_TABLES, START_TABLES, "transitions.csv scenarios.csv"),
        made(
            "unconditional",
            "fits.csv start_ages.csv operation.csv conditional.csv conditional_curves.csv",
        ),
    output:
        "results/{study}/tables/unconditional.csv",
        "results/{study}/tables/curves.csv",
        "results/{study}/.state/unconditional.done",
    log:
        "results/{study}/logs/unconditional.log",
    group:
        "study"
    params:
        digest=digest("unconditional", START_SETTINGS, "permitted_risk horizon"),
    run:
        pipeline.run(rule, wildcards, threads)


rule improvement:
    """What each scenario gains, and the factor on all hazards that would match it."""
    input:
        given("improvement", SYSTEM_TABLES, START_TABLES),
        made("improvement", "fits.csv start_ages.csv operation.csv unconditional.csv"),
    output:
        "results/{study}/tables/improvement.csv",
        "results/{study}/.state/improvement.done",
    log:
        "results/{study}/logs/improvement.log",
    group:
        "study"
    params:
        digest=digest("improvement", START_SETTINGS, "permitted_risk"),
    run:
        pipeline.run(rule, wildcards, threads)


rule availability:
    """The system when it is renovated as a whole after each failure."""
    input:
        given("availability", SYSTEM_TABLES, START_TABLES, "transitions.csv scenarios.csv"),
        made("availability", "fits.csv start_ages.csv operation.csv"),
    output:
        "results/{study}/tables/availability.csv",
        "results/{study}/tables/availability_curves.csv",
        "results/{study}/tables/renewal_times.csv",
        "results/{study}/tables/renewal_time_curves.csv",
        "results/{study}/tables/renewal_counts.csv",
        "results/{study}/.state/availability.done",
    log:
        "results/{study}/logs/availability.log",
    group:
        "study"
    params:
        digest=digest(
            "availability",
            START_SETTINGS,
            "critical_state horizon mission_time repair_mean repair_sd repair_distribution "
            "repair_min repair_most_likely repair_max",
        ),
    run:
        pipeline.run(rule, wildcards, threads)
