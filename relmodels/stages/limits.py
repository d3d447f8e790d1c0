"""Whether the system and the fleets, as they are today, meet the limits that alert."""

from relmodels.inputs.tables.scenarios import BASELINE
from relmodels.result_tables import Results
from relmodels.stages.context import Context


def run(context: Context) -> Results:
    critical = context.setting("critical_state")
    figures = [
        ("min_risk_time", "", row["risk_time"])
        for row in context.result("unconditional")
        if (row["scenario"], row["reliability_state"]) == (BASELINE, critical)
    ]
    systems = [row for row in context.result("availability") if row["scenario"] == BASELINE]
    fleets = [row for row in context.result("fleet_options") if row["today"]]
    figures += [
        ("min_availability", r.get("fleet", ""), r["availability"]) for r in systems + fleets
    ]
    return {
        "limits": [
            {
                "limit": limit,
                "subject": subject,
                "required": required,
                "value": value,
                "met": value >= required,
            }
            for limit, subject, value in figures
            if (required := context.setting(limit)) is not None
        ]
    }
