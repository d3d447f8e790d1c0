"""The columns that give the distribution of a life, a stay or a repair time."""

from collections.abc import Callable
from dataclasses import replace

from relmodels.inputs.reading.columns import Column, meaning
from relmodels.inputs.reading.problems import Unreadable, keyword
from relmodels.inputs.schema.common import (
    ERROR_FACTOR,
    TIME_UNIT,
    keyword_column,
    optional_name,
    recent,
    with_words,
)

# Headers that must not be taken for the mean, with what to do instead.
NOT_READ = {
    "median": "A median is not a mean: give the mean, or a Weibull shape and scale.",
    "b10": "A B10 life is not a mean: give the mean, or a Weibull shape and scale.",
    "l10": "An L10 life is not a mean: give the mean, or a Weibull shape and scale.",
    "alpha": "Books differ on whether alpha is the shape or the scale: call the columns so.",
    "eta": "Eta is a Weibull scale, and this table takes no Weibull distribution.",
    "mu": "Give the mean and sd of the time itself, not of its logarithm.",
}
_BOUNDED = ("uniform", "triangular", "pert")
_DISTRIBUTIONS = f"exponential weibull gamma lognormal normal {' '.join(_BOUNDED)}"
_DISTRIBUTION_WORDS = meaning(
    lognormal="log_normal",
    normal="gaussian",
    exponential="exp",
    triangular="triangle",
    pert="beta_pert",
)
_THREE_PARAMETER_WORDS = meaning(
    weibull_3p="weibull3 weibull_3 weibull3p 3p_weibull 3_parameter_weibull three_parameter_weibull"
)


def both_readings(prefix: str = "") -> str:
    """The remedy for a `min` and a `max` without a distribution. `prefix` begins their names."""
    return (
        f"If single times scatter from {prefix}min to {prefix}max, write uniform, triangular or "
        f"pert under {prefix}distribution. If they are a range of the mean, give {prefix}mean and "
        f"its {prefix}error_factor instead: the square root of {prefix}max / {prefix}min."
    )


def _bound_columns(prefix: str, what: str) -> tuple[Column, ...]:
    """A study may have a `min` and a `max` of its own, of a stock or a temperature.

    So they are read only in a sheet that names a distribution for them. Those of a repair are also
    read where no `repair_mean` stands beside them, since it would else count as not repaired.
    """

    def unasked(texts_under: Callable[[str], set[str] | None]) -> Unreadable | None:
        words = {keyword(text) for text in texts_under(f"{prefix}distribution") or ()}
        if {_DISTRIBUTION_WORDS.get(word, word) for word in words} & {*_BOUNDED}:
            return None
        if prefix and texts_under(f"{prefix}mean") is None:
            return None
        cause = "no row names the distribution uniform, triangular or pert"
        return Unreadable(cause, both_readings(prefix))

    columns = (
        ("min", f"{prefix}minimum", f"The least {what}, if uniform, triangular or pert"),
        ("most_likely", "", "The most likely one, if triangular or pert"),
        ("max", f"{prefix}maximum", "The greatest one"),
    )
    return recent(
        *(
            with_words(Column(prefix + name, "duration", help), alias, unasked=unasked)
            for name, alias, help in columns
        )
    )


MEAN_LIFE_WORDS = "MTBF, MTTF, mean life"
RATE_WORDS = "lambda, λ, FIT, FPMH, failures per million hours"
DISTRIBUTION_PARAMETERS = (
    with_words(
        Column("mean", "duration", "Mean time, with any failure-free time"),
        MEAN_LIFE_WORDS,
        "life, lifetime, average",
    ),
    with_words(
        Column("sd", "duration", "Standard deviation"), "standard deviation", "std, stdev, sigma"
    ),
    with_words(
        Column("rate", "rate", "Exponential rate, or 1 / scale of a Weibull distribution"),
        f"failure rate, {RATE_WORDS}",
    ),
    with_words(
        Column("shape", "number", "Weibull shape", least=0.05, most=1000),
        "beta, β, Weibull beta, Weibull shape",
        "slope",
    ),
    with_words(
        Column("scale", "duration", "Weibull scale", above=True),
        "eta, η, Weibull eta, Weibull scale, characteristic life",
    ),
    Column("coefficient", "number", "c in the Weibull distribution exp(-c t^shape)", above=True),
    with_words(
        Column(
            "failure_free_time",
            "duration",
            "A time that is added to every life, as in the three-parameter Weibull distribution",
            if_empty="0",
            is_recent=True,
        ),
        "Weibull location, γ",
    ),
    *_bound_columns("", "time"),
)


def distribution_columns(more: str = "") -> tuple[Column, ...]:
    family = replace(
        keyword_column("distribution", "The distribution", f"{_DISTRIBUTIONS} weibull_3p {more}"),
        words=_DISTRIBUTION_WORDS | _THREE_PARAMETER_WORDS,
        if_empty="exponential",
    )
    return family, *DISTRIBUTION_PARAMETERS, TIME_UNIT


REPAIR_MEAN = with_words(
    Column("repair_mean", "duration", "Mean repair time", if_empty="no repair"),
    "MTTR, mean repair time",
    "repair, downtime",
)
REPAIR_SD = Column("repair_sd", "duration", "Its standard deviation; 0 means a fixed time")
REPAIR_DISTRIBUTION = replace(
    keyword_column("repair_distribution", "Its distribution", f"{_DISTRIBUTIONS} fixed"),
    if_empty="gamma with an sd, else exponential",
    words=_DISTRIBUTION_WORDS,
)
REPAIR_BOUNDS = _bound_columns("repair_", "repair time")
REPAIR_COLUMNS = (
    REPAIR_MEAN,
    REPAIR_SD,
    *REPAIR_BOUNDS,
    replace(
        REPAIR_DISTRIBUTION,
        choices=(*REPAIR_DISTRIBUTION.choices, "best"),
        help="Its distribution, which without a mean is fitted to work orders",
    ),
    replace(ERROR_FACTOR, name="repair_error_factor", help="The same, of the repair time"),
    optional_name("crew", "Who repairs it", "it waits for nobody"),
    Column(
        "priority",
        "whole",
        "In its crew's queue; 1 is first",
        least=1,
        most=1000,
        if_empty="1",
    ),
    optional_name("spare", "What each repair or replacement takes from stock", "it needs none"),
    Column("repair_cost", "money", "For each repair", if_empty="0"),
)
