"""Whether the system and the fleets, as they are today, meet the limits that alert."""

from relmodels.inputs.changes import BASELINE
from relmodels.stages.context import Context, Results


def run(context: Context) -> Results:
    critical = str(context.setting("critical_state"))
    figures = [
        ("min_risk_time", "", row["risk_time"])
        for row in context.result("unconditional")
        if (row["scenario"], row["reliability_state"]) == (BASELINE, critical)
    ]
    systems = [row for row in context.result("availability") if row["scenario"] == BASELINE]
    fleets = [row for row in context.result("fleet_options") if row["today"] == "true"]
    figures += [
        ("min_availability", r.get("fleet", ""), r["availability"]) for r in systems + fleets
    ]
    return {
        "limits": [
            {
                "limit": limit,
                "subject": subject,
                "required": required,
                "value": float(value),
                "met": float(value) >= required,
            }
            for limit, subject, value in figures
            if (required := context.setting(limit)) is not None
        ]
    }
