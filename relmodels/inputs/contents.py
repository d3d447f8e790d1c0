"""What a study is about, told from a quick look at its tables. None of this can fail."""

from relmodels.inputs.study_tables import Tables

_MAKE_SIMULATION_LIKELY = ("crews", "spares", "buffers", "shutdowns")


def has_life_records(tables: Tables) -> bool:
    return "lifetimes" in tables or "work_orders" in tables


def has_register(tables: Tables) -> bool:
    return "components" in tables or "failure_modes" in tables


def has_system(tables: Tables) -> bool:
    """Several components with life data and no structure make a study of fits alone."""
    if "structure" in tables:
        return True
    if not has_register(tables) or not has_life_records(tables):
        return has_register(tables)
    rows = [*tables["components"], *tables["failure_modes"]]
    names = {str(row["component"]).casefold() for row in rows}
    types = {str(row["type"]).casefold() for row in rows if row["type"] != row["component"]}
    return len(names - types) == 1


def has_process(tables: Tables) -> bool:
    return "transitions" in tables or "operation_log" in tables


def has_operation(tables: Tables) -> bool:
    return has_process(tables) or "operation_states" in tables or has_system(tables)


def has_maintenance(tables: Tables) -> bool:
    columns = ("repair_mean", "repair_distribution", "capacity")
    given = "tasks" in tables or any(
        tables.has_values(name, *columns) for name in ("components", "failure_modes")
    )
    given = given or "shutdowns" in tables or "buffers" in tables
    flows = ("demand", "supply")
    return given or any(map(tables.is_set, flows)) or tables.has_values("operation_states", *flows)


def follows_process(tables: Tables) -> bool:
    return has_system(tables) and (tables.setting("method") != "mixture" or has_maintenance(tables))


def has_decision_variables(tables: Tables) -> bool:
    limits = {
        "crews": ["max_size"],
        "spares": ["max_stock"],
        "tasks": ["min_interval", "max_interval"],
        "shutdowns": ["min_interval", "max_interval"],
        "buffers": ["max_size"],
    }
    return has_maintenance(tables) and any(
        tables.has_values(name, *columns) for name, columns in limits.items()
    )


def has_bounds(tables: Tables) -> bool:
    return tables.has_values("operation_states", "min_probability", "max_probability")


def has_decisions(tables: Tables) -> bool:
    is_offered = "upgrades" in tables or tables.is_set("planned_cost")
    return is_offered or has_decision_variables(tables) or has_bounds(tables)


def has_uncertainties(tables: Tables) -> bool:
    return has_system(tables) and (
        has_life_records(tables)
        or "operation_log" in tables
        or tables.is_set("repair_error_factor")
        or any(
            tables.has_values(name, "error_factor", "repair_error_factor")
            for name in ("components", "failure_modes", "transitions")
        )
    )


def starts_from_records(tables: Tables) -> bool:
    return tables.setting("start_from") == "records" and "work_orders" in tables


def asks_for_forecast(tables: Tables) -> bool:
    return starts_from_records(tables) or tables.is_set("forecast_period")


def long_case_count(tables: Tables) -> int:
    """The scenarios of a plant that is likely to be simulated. Each is worth a job of its own."""
    if not follows_process(tables) or not any(name in tables for name in _MAKE_SIMULATION_LIKELY):
        return 0
    return len({str(row["scenario"]).casefold() for row in tables["scenarios"] if row.sound})
