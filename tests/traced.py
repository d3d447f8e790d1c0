"""Small plants from their tables, followed event by event. Times are in hours."""

import tempfile

import numpy as np
from studies import plant_of, settings_table, write_study

from relmodels.models.outcomes.estimates import Effort
from relmodels.models.sampling.sample import Sample
from relmodels.models.simulator.trace import trace


def fixed(*rows, more=""):
    """components.csv with fixed times. Each row is `name,life,repair time` and then `more`."""
    lines = (f"fixed,{'0' if row.split(',')[2] else ''},{row}" for row in rows)
    header = f"distribution,repair_sd,component,mean,repair_mean,{more}".rstrip(",")
    return "\n".join([header, *lines])


def block(arrangement, *parts, k=""):
    rows = "".join(f"\nplant,{arrangement},{k},{part}" for part in parts)
    return f"block,arrangement,k,part{rows}"


class Traced:
    def __init__(self, end, settings="", seed=0, **tables):
        with tempfile.TemporaryDirectory() as project:
            folder = write_study(project, tables | {"settings": settings_table(settings, "hour")})
            self.plant = plant_of(folder)
        self.end, self.lines = end, trace(self.plant, seed, end)

    def times(self, item, event):
        return [round(x.time, 6) for x in self.lines if (x.item, x.event) == (item, event)]

    def changes(self, column):
        """Each time at which the column's value changes, with the new value."""
        last_at = {round(line.time, 6): getattr(line, column) for line in self.lines}
        changes = []
        for time, value in last_at.items():
            if not changes or value != changes[-1][1]:
                changes.append((time, value))
        return changes

    @property
    def outcome(self):
        """Over the traced time. Where nothing is random, every replication is the traced one."""
        sample = Sample(self.plant, "horizon", Effort(detailed=True))
        sample.observe(np.array([0.0, self.end]))
        sample.extend(1)
        return sample.outcome()

    def totals(self, *names):
        outcome = self.outcome
        return [round(outcome.rate(name).mean() * self.end, 6) for name in names]

    def costs(self):
        rates = self.outcome.cost_rates().items()
        return {kind: round(rate.mean() * self.end, 6) for kind, rate in rates if rate.any()}

    def downtimes(self):
        causes = self.outcome.details.causes.items()
        return {cause: round(rate * self.end, 6) for cause, rate in causes if rate}
