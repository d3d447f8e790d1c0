# Verdicts and advice.


rule limits:
    """Whether the limits that alert are met."""
    input:
        made("limits", "unconditional.csv availability.csv fleet_options.csv"),
    output:
        "results/{study}/tables/limits.csv",
        "results/{study}/.state/limits.done",
    log:
        "results/{study}/logs/limits.log",
    group:
        "study"
    params:
        digest=digest("limits", "critical_state min_risk_time min_availability"),
    run:
        pipeline.run(rule, wildcards)


rule importance:
    """Weak points."""
    input:
        given("importance", "components.csv structure.csv operation_states.csv"),
        made("importance", "fits.csv operation.csv"),
    output:
        "results/{study}/tables/importance.csv",
        "results/{study}/.state/importance.done",
    log:
        "results/{study}/logs/importance.log",
    group:
        "study"
    params:
        digest=digest("importance", "critical_state permitted_risk"),
    run:
        pipeline.run(rule, wildcards)


rule upgrades:
    """What to buy."""
    input:
        given("upgrades", "components.csv structure.csv operation_states.csv upgrades.csv"),
        made("upgrades", "fits.csv operation.csv"),
    output:
        "results/{study}/tables/upgrade_plans.csv",
        "results/{study}/.state/upgrades.done",
    log:
        "results/{study}/logs/upgrades.log",
    group:
        "study"
    params:
        digest=digest("upgrades", "critical_state permitted_risk budget"),
    run:
        pipeline.run(rule, wildcards)


rule overhaul:
    """When to overhaul."""
    input:
        given(
            "overhaul",
            "components.csv structure.csv operation_states.csv scenarios.csv",
        ),
        made("overhaul", "fits.csv operation.csv"),
    output:
        "results/{study}/tables/overhaul.csv",
        "results/{study}/tables/overhaul_curves.csv",
        "results/{study}/.state/overhaul.done",
    log:
        "results/{study}/logs/overhaul.log",
    group:
        "study"
    params:
        digest=digest("overhaul", "critical_state planned_cost failure_cost"),
    run:
        pipeline.run(rule, wildcards)


rule best_operation:
    """How to operate."""
    input:
        given("best_operation", "components.csv structure.csv operation_states.csv"),
        made("best_operation", "fits.csv operation.csv"),
    output:
        "results/{study}/tables/best_operation.csv",
        "results/{study}/tables/best_operation_gain.csv",
        "results/{study}/.state/best_operation.done",
    log:
        "results/{study}/logs/best_operation.log",
    group:
        "study"
    params:
        digest=digest("best_operation", "critical_state permitted_risk"),
    run:
        pipeline.run(rule, wildcards)


rule uncertainty:
    """How sure the figures are."""
    input:
        given(
            "uncertainty",
            "components.csv structure.csv operation_states.csv transitions.csv scenarios.csv",
        ),
        made(
            "uncertainty",
            "fits.csv fit_likelihood.csv operation.csv log_estimates.csv",
            "estimated_transitions.csv observed_sojourns.csv",
        ),
    output:
        "results/{study}/tables/uncertainty.csv",
        "results/{study}/tables/uncertainty_curves.csv",
        "results/{study}/tables/uncertainty_ranking.csv",
        "results/{study}/.state/uncertainty.done",
    log:
        "results/{study}/logs/uncertainty.log",
    group:
        "study"
    params:
        digest=digest(
            "uncertainty",
            "critical_state permitted_risk repair_mean repair_sd repair_distribution",
            "repair_error_factor samples seed",
        ),
    run:
        pipeline.run(rule, wildcards)
