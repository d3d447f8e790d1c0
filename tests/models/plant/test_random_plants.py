"""Random plants from their tables to the headline, against the plain simulator.

`make audit` runs many more of them, and measures how often the intervals cover.
"""

import pytest
from reference.comparison import compared, headline_of
from reference.plain_figures import plain_figures
from reference.random_plants import random_study
from reference.stored import stored

PLAIN_EVENTS = 12_000


@pytest.mark.parametrize("seed", range(1000, 1016))
def test_no_figure_is_far_from_the_plain_simulator(seed):
    study = random_study(seed)
    references = stored(plain_figures, study, seed, PLAIN_EVENTS)
    comparisons = list(compared(headline_of(study), references))
    assert len(references) >= 5
    assert {row.figure for row in comparisons} == references.keys(), "a figure is withheld"
    assert [row for row in comparisons if row.distance > 4.5] == []


@pytest.mark.slow
def test_the_stored_figures_are_those_of_the_plain_simulator():
    asked = random_study(1000), 1000, PLAIN_EVENTS
    anew = plain_figures(*asked)
    kept = stored(plain_figures, *asked)
    assert kept.keys() == anew.keys()
    for figure, reference in anew.items():
        assert kept[figure] == pytest.approx(reference), figure
