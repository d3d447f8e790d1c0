# What several rules read. The rules learn of a new table or setting of the plant from here.

# The system without repair.
REGISTER_TABLES = "components.csv failure_modes.csv"
SYSTEM_TABLES = (
    f"{REGISTER_TABLES} structure.csv buffers.csv operation_states.csv common_causes.csv"
)

# Its ages at the start allow for the planned work that it has had.
START_TABLES = "tasks.csv shutdowns.csv"
START_SETTINGS = "start_date date_format"

# The plant as it is run.
PLANT_TABLES = f"""
    {SYSTEM_TABLES} transitions.csv tasks.csv crews.csv spares.csv shutdowns.csv demand_profile.csv
"""
PLANT_SETTINGS = """
    critical_state permitted_risk method horizon precision seed
    repair_mean repair_sd repair_min repair_most_likely repair_max repair_distribution
    ageing_while_down
    demand supply downtime_cost lost_output_cost discount_rate start_date date_format
"""
# What is fitted to its records.
PLANT_FITS = """
    fits.csv repair_fits.csv log_initial.csv estimated_transitions.csv observed_sojourns.csv
    start_ages.csv
"""

RECORD_SETTINGS = "date_format time_zone records_from records_to count_silences"
TARGET_SETTINGS = "min_risk_time min_availability min_production_availability"
PLAN_SETTINGS = "objective budget planned_cost failure_cost closes_at_horizon"
