"""The terms that a report may explain. Each section names those that it uses."""

TERMS = {
    "AIC": (
        "Akaike's criterion: how well a distribution fits, less a charge for each "
        "parameter. Lower is "
        "better."
    ),
    "Availability": "The share of time in which the system can work.",
    "Critical state": "The lowest acceptable reliability state. Falling below it is a failure.",
    "Cycle": "One life and the renovation after it.",
    "Error factor": (
        "How far a stated time may be off: 2 means within half to double, nine times in ten."
    ),
    "Expected life": "The mean time until the system fails. Many systems fail well before it.",
    "Failure rate": (
        "The chance of failing per unit of time, for a system that still works; also called hazard."
    ),
    "Hot and cold reserve": (
        "A hot spare runs and wears all the time. A cold one waits until it is needed."
    ),
    "Largest gap": (
        "Kolmogorov's distance between the fitted distribution and the records; 0 is a perfect fit."
    ),
    "Leanest plan": (
        "The plan with the fewest machines, then posts, within 1 % of the best profit."
    ),
    "Operation state": "A way of using the system, with its own loads and its own parts at work.",
    "Power-law process": (
        "Expected failures grow as a power of age. A shape above 1 means that they come faster."
    ),
    "Production availability": "The output as a share of the demand.",
    "Reliability": "The chance that the system has not failed by a given time.",
    "Net present value": "The discounted savings over the period, less the purchases, plus what "
    "these are still worth at its end.",
    "Reserve time": "The mean time that the spares together spend waiting.",
    "Risk": "The chance that it has failed by then.",
    "Risk time": "The time at which the risk reaches the permitted level.",
    "Short-handed": "With fewer machines than the work needs, each at its own pace.",
    "Uptime": "The mean time worked before the group fails, within the job's own length.",
}

KINDS_OF_RESULT = {
    "Approximate result": "Its error is not known, so it decides no target and no advice.",
    "Asymptotic result": "Right in the long run, and only approximate over a short time.",
    "Exact result": "Follows from the inputs by a formula, to the precision of the arithmetic.",
    "Numerical result": "Found by integration or search, with its error checked.",
    "Simulated result": (
        "Estimated from random samples with a fixed seed, so it has a sampling error."
    ),
}
