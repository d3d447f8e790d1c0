# Verdicts and advice.


rule limits:
    """Whether the targets are met."""
    input:
        made("limits", "headline.csv fleet_options.csv"),
    output:
        "results/{study}/tables/limits.csv",
        "results/{study}/.state/limits.done",
    log:
        "results/{study}/logs/limits.log",
    group:
        "study"
    params:
        digest=digest("limits", TARGET_SETTINGS),
    run:
        pipeline.run(rule, wildcards, threads)


rule importance:
    """Weak points and minimal cut sets."""
    input:
        given("importance", PLANT_TABLES),
        made(
            "importance",
            PLANT_FITS,
            "baseline_figures.csv items.csv losses.csv tag_losses.csv headline.csv",
        ),
    output:
        "results/{study}/tables/importance.csv",
        "results/{study}/tables/cut_sets.csv",
        "results/{study}/.state/importance.done",
    log:
        "results/{study}/logs/importance.log",
    group:
        "study"
    threads: pipeline.simulator_threads
    params:
        digest=digest("importance", PLANT_SETTINGS, "objective"),
    run:
        pipeline.run(rule, wildcards, threads)


rule search:
    """The one plan: upgrades, stocks, crews, intervals, buffers, overhaul and operation."""
    input:
        given("search", PLANT_TABLES, "upgrades.csv"),
        made("search", PLANT_FITS, "baseline_figures.csv best_operation.csv"),
    output:
        "results/{study}/tables/plan.csv",
        "results/{study}/tables/options.csv",
        "results/{study}/tables/plan_summary.csv",
        "results/{study}/tables/plan_cash.csv",
        "results/{study}/tables/budgets.csv",
        "results/{study}/tables/together.csv",
        "results/{study}/tables/upgrade_plans.csv",
        "results/{study}/tables/support_plans.csv",
        "results/{study}/tables/support_levers.csv",
        "results/{study}/.state/search.done",
    log:
        "results/{study}/logs/search.log",
    group:
        "study"
    threads: pipeline.simulator_threads
    params:
        digest=digest("search", PLANT_SETTINGS, TARGET_SETTINGS, PLAN_SETTINGS),
    run:
        pipeline.run(rule, wildcards, threads)


rule upgrades:
    """A name for the search's table of upgrades."""
    input:
        made("upgrades", "upgrade_plans.csv"),
    output:
        "results/{study}/.state/upgrades.done",
    log:
        "results/{study}/logs/upgrades.log",
    group:
        "study"
    params:
        digest=digest("upgrades"),
    run:
        pipeline.run(rule, wildcards, threads)


rule support:
    """A name for its tables of crews, stocks, intervals and buffers."""
    input:
        made("support", "support_plans.csv support_levers.csv"),
    output:
        "results/{study}/.state/support.done",
    log:
        "results/{study}/logs/support.log",
    group:
        "study"
    params:
        digest=digest("support"),
    run:
        pipeline.run(rule, wildcards, threads)


rule buffer_sizes:
    """Production and cost against each buffer's size."""
    input:
        given("buffer_sizes", PLANT_TABLES),
        made("buffer_sizes", PLANT_FITS, "baseline_figures.csv"),
    output:
        "results/{study}/tables/buffer_sizes.csv",
        "results/{study}/.state/buffer_sizes.done",
    log:
        "results/{study}/logs/buffer_sizes.log",
    group:
        "study"
    threads: pipeline.simulator_threads
    params:
        digest=digest("buffer_sizes", PLANT_SETTINGS),
    run:
        pipeline.run(rule, wildcards, threads)


rule sensitivity:
    """What a fifth better in each main input would bring."""
    input:
        given("sensitivity", PLANT_TABLES),
        made("sensitivity", PLANT_FITS, "baseline_figures.csv losses.csv stock_use.csv"),
    output:
        "results/{study}/tables/sensitivity.csv",
        "results/{study}/.state/sensitivity.done",
    log:
        "results/{study}/logs/sensitivity.log",
    group:
        "study"
    threads: pipeline.simulator_threads
    params:
        digest=digest("sensitivity", PLANT_SETTINGS),
    run:
        pipeline.run(rule, wildcards, threads)


rule overhaul:
    """When to overhaul."""
    input:
        given("overhaul", PLANT_TABLES, "scenarios.csv"),
        made("overhaul", PLANT_FITS, "plan.csv"),
    output:
        "results/{study}/tables/overhaul.csv",
        "results/{study}/tables/overhaul_curves.csv",
        "results/{study}/.state/overhaul.done",
    log:
        "results/{study}/logs/overhaul.log",
    group:
        "study"
    threads: pipeline.simulator_threads
    params:
        digest=digest("overhaul", PLANT_SETTINGS, "planned_cost failure_cost"),
    run:
        pipeline.run(rule, wildcards, threads)


rule best_operation:
    """How to operate."""
    input:
        given("best_operation", PLANT_TABLES),
        made("best_operation", PLANT_FITS, "baseline_figures.csv operation.csv"),
    output:
        "results/{study}/tables/best_operation.csv",
        "results/{study}/tables/best_operation_gain.csv",
        "results/{study}/.state/best_operation.done",
    log:
        "results/{study}/logs/best_operation.log",
    group:
        "study"
    threads: pipeline.simulator_threads
    params:
        digest=digest("best_operation", PLANT_SETTINGS, TARGET_SETTINGS, "objective"),
    run:
        pipeline.run(rule, wildcards, threads)


rule advice:
    """The plan by kind of action, and what to do with each fleet and job."""
    input:
        made(
            "advice",
            "plan.csv options.csv plan_summary.csv plan_cash.csv together.csv limits.csv",
            "upgrade_plans.csv overhaul.csv",
            "fleet_options.csv fleet_summary.csv job_options.csv job_summary.csv",
        ),
    output:
        "results/{study}/tables/actions.csv",
        "results/{study}/tables/action_steps.csv",
        "results/{study}/.state/advice.done",
    log:
        "results/{study}/logs/advice.log",
    group:
        "study"
    params:
        digest=digest("advice", "planned_cost"),
    run:
        pipeline.run(rule, wildcards, threads)


rule uncertainty:
    """How sure the figures, the verdicts and the advice are."""
    input:
        given("uncertainty", PLANT_TABLES, "scenarios.csv upgrades.csv"),
        made(
            "uncertainty",
            PLANT_FITS,
            "fit_likelihood.csv log_estimates.csv headline.csv",
            "plan.csv plan_summary.csv best_operation.csv",
        ),
    output:
        "results/{study}/tables/uncertainty.csv",
        "results/{study}/tables/uncertainty_curves.csv",
        "results/{study}/tables/uncertainty_ranking.csv",
        "results/{study}/tables/chances.csv",
        "results/{study}/.state/uncertainty.done",
    log:
        "results/{study}/logs/uncertainty.log",
    group:
        "study"
    # Most of its time goes into Python, between many short simulations.
    threads: pipeline.simulator_threads // 2
    params:
        digest=digest(
            "uncertainty",
            PLANT_SETTINGS,
            TARGET_SETTINGS,
            PLAN_SETTINGS,
            "repair_error_factor samples",
        ),
    run:
        pipeline.run(rule, wildcards, threads)
