"""Whether the first three quarters of the records would have predicted the last."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from relmodels.inputs.reading.problems import listed
from relmodels.inputs.tables.plant.maintenance import stated_repair
from relmodels.inputs.tables.records.life_records import FitRequest, life_key
from relmodels.models.estimation import backtest
from relmodels.models.estimation.backtest import DRAWS, Outcome, Predictor
from relmodels.models.estimation.choice import BEST
from relmodels.models.estimation.fitting import best_repair_fits, fit_all
from relmodels.models.estimation.life_data import LifeData
from relmodels.models.estimation.replacements import NO_PLAN, Plan, plan_by_age, plan_by_dates
from relmodels.models.estimation.service_records import Observation, ServiceRecord
from relmodels.models.lifetimes.distributions import Distribution, Exponential, Fixed
from relmodels.models.numerics import Array
from relmodels.models.plant.maintenance import Task
from relmodels.models.structure.failure_modes import split_key
from relmodels.models.uncertainty.propagation import Z_P95
from relmodels.result_tables import ResultRow, Results
from relmodels.stages.context import Context
from relmodels.stages.fit_rows import plausible_rows, uncertainty_of

_LEAST_FAILURES = 5  # Before the cut, of a component whose life is fitted.


class _Backtest:
    def __init__(self, context: Context) -> None:
        self.context, self.study = context, context.study
        self.orders = self.study.sound(self.study.work_orders)
        self.cut = backtest.cut_time(self.orders.records.values())
        self.known = self.orders.known_at(self.cut)
        self.followed: dict[str, str] = {}  # By record: how its replacements were followed.
        self.tasks: dict[str, list[Task]] = defaultdict(list)
        if "tasks" in context.tables:
            for task in self.study.sound(self.study.tasks):
                if task.kind == "replace" and np.isfinite(task.interval):
                    self.tasks[task.component].append(task)

    def _normal_draws(self, width: int, random: np.random.Generator) -> Array:
        """Evenly spread, so that so few reach the tails."""
        spread = special.ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
        return np.column_stack([random.permutation(spread) for _ in range(width)])

    def _typed_life(self, key: str) -> tuple[Distribution, float] | None:
        """With its error factor."""
        components = self.study.components
        name = components.lives.get(split_key(key), key)
        wanted = life_key(name, self.context.critical_state)
        life = components.stated.get(wanted)
        return (life, components.rows[wanted]["error_factor"] or 1.0) if life else None

    def _lives(self, key: str, random: np.random.Generator) -> Sequence[Distribution]:
        """Life data have no dates, so they stay out: they may tell of the last quarter."""
        if typed := self._typed_life(key):
            stretches = typed[1] ** (self._normal_draws(1, random)[:, 0] / Z_P95)
            return [typed[0]._varied(float(stretch)) for stretch in stretches]
        record, components = self.known[key], self.study.components
        wanted = life_key(key, self.context.critical_state)
        data, row = LifeData.from_records(record.lives), components.rows.get(wanted)
        delay = self.study.tables.duration(row, "failure_free_time") if row else None
        request = FitRequest(
            data, components.to_fit.get(wanted, BEST), row["shape"] if row else None, None, delay
        )
        if record.failures < _LEAST_FAILURES or not (chosen := request.chosen()):
            # So few give a rate and no shape. Its uncertainty is that of a Poisson count.
            rates = random.gamma(record.failures + 0.5, 1 / record.observed_time, DRAWS)
            return [Exponential(rate=max(rate, 1e-100)) for rate in rates]
        fits = fit_all(data, delay or 0.0) if request.family == BEST else [chosen]
        uncertainty = uncertainty_of(plausible_rows(fits), data.units.sum())
        samples = uncertainty.samples(self._normal_draws(uncertainty.width, random))
        return [samples.one(draw, 1.0) for draw in range(DRAWS)]

    def _repairs(self, key: str, random: np.random.Generator) -> Sequence[Distribution | None]:
        """None where the records give no downtime to predict."""
        record = self.known[key]
        if not record.timed:
            return [None] * DRAWS
        if typed := stated_repair(self.study.register, *split_key(key)):
            return [typed] * DRAWS
        if (length := record.repair_data.constant) is not None:
            return [Fixed(mean=length)] * DRAWS
        if not (fits := best_repair_fits(record.repair_data)):
            return [None] * DRAWS
        repair = fits[0].distribution
        error = min(repair.sd() / repair.mean() / np.sqrt(record.repair_data.failures), 1)
        return [
            repair._varied(float(f)) for f in np.exp(error * self._normal_draws(1, random)[:, 0])
        ]

    def _task(self, key: str, component: str) -> Task | None:
        """The most frequent replacement that renews the mode. An unnamed asset has its type's."""
        owner, mode = split_key(key)
        names = self.study.register.stands_for(component or owner)[:1]
        tasks = (task for name in names for task in self.tasks[name] if task.mode in ("", mode))
        return min(tasks, key=lambda task: task.interval, default=None)

    def _planner(self, key: str) -> Callable[[list[Observation]], Plan]:
        """What was recorded goes before what the tasks say, which may be a plan for the future.

        A life that is fitted to orders without replacements already holds their effect.
        """
        known, whole = self.known[key], self.orders.records[key]

        def as_stated(observations: list[Observation]) -> Plan:
            if not (task := self._task(key, observations[0].asset[0])):
                return NO_PLAN
            self.followed[key] = "tasks"
            plan = Plan(duration=task.duration, are_recorded=False)
            if task.by_age and known.age_removed == 1:
                return plan._replace(ages=(task.interval,))
            return plan._replace(interval=task.interval)

        if not whole.replacements:
            return as_stated if self._typed_life(key) else lambda _: NO_PLAN
        task = self._task(key, "")
        if by_age := plan_by_age(known, bool(task and task.by_age)):
            self.followed[key] = "age"
            return lambda _: by_age
        self.followed[key] = "dates"
        return lambda observations: plan_by_dates(observations, self.cut)

    def _predicted(self, key: str) -> Outcome:
        known = self.known[key]
        random = np.random.default_rng([self.context.setting("seed"), *key.encode()])
        assets = backtest.exposures(known, self.orders.records[key], self.cut, self._planner(key))
        if not assets:
            return Outcome(*np.zeros((2, DRAWS * backtest.REPEATS)))
        # The other modes keep an asset down for the same share of the time as before.
        worked = sum(
            o.window.copies * o.pauses.working_time(*o.window[:2]) for o in known.observations
        )
        share = worked / known.observed_time
        assets = [a._replace(length=a.length * share, plan=a.plan.stretched(share)) for a in assets]
        predictor = Predictor(known.age_removed, random)
        draws = zip(self._lives(key, random), self._repairs(key, random), strict=True)
        repeats = [predictor.repeats(life, repair, assets) for life, repair in draws]
        return Outcome(*np.concatenate(repeats, axis=1))

    def has_enough(self, keys: Sequence[str]) -> bool:
        failures = sum(self.known[key].failures for key in keys)
        return bool(keys) and (failures >= _LEAST_FAILURES or all(map(self._typed_life, keys)))

    def subjects(self) -> dict[str, list[str]]:
        """For each type or untyped component, its records that were known at the cut."""
        subjects, register = defaultdict[str, list[str]](list), self.study.register
        for key in self.orders.records:
            owner = split_key(key)[0]
            keys = subjects[
                register.type_of[owner] if register.type_of.get(owner) in register.rows else owner
            ]
            if key in self.known and self.known[key].observed_time:
                keys.append(key)
        return subjects

    def compared(self, keys: Sequence[str]) -> dict[str, tuple[Array, float]]:
        """By quantity: the predicted samples, and what was recorded."""
        predicted = Outcome(*np.sum([self._predicted(key) for key in keys], axis=0))
        records: list[tuple[ServiceRecord, ServiceRecord]] = [
            (self.known[k], self.orders.records[k]) for k in keys
        ]
        tested = [o for pair in records for o in backtest.tested_observations(*pair)]
        failures, downtime = backtest.recorded_after(tested, self.cut)
        quantities = {"failures": (predicted.failures, float(failures))}
        if predicted.downtime.any():
            quantities["downtime"] = predicted.downtime, downtime
        return quantities

    def untested_failures(self, tested: float) -> float:
        every = (o for record in self.orders.records.values() for o in record.observations)
        return backtest.recorded_after(every, self.cut)[0] - tested


def _reason(too_few: Sequence[str], untested: float) -> str:
    reasons = []
    if too_few:
        reasons.append(
            f"the records of {listed(too_few)} are too few before the cut to predict from"
        )
    if untested:
        reasons.append(
            f"{untested:,.0f} of the later failures are of assets that could not be predicted, "
            "or that were not known before the cut, and are left out"
        )
    return "; ".join(reasons)


def run(context: Context) -> Results:
    test = _Backtest(context)
    subjects = test.subjects()
    results = {
        name: test.compared(keys) for name, keys in subjects.items() if test.has_enough(keys)
    }
    rows = [
        {"component": name, "quantity": quantity}
        | backtest.compared(*pair)._asdict()
        | {"replaced_by": next(filter(None, map(test.followed.get, subjects[name])), None)}
        for name, quantities in results.items()
        for quantity, pair in quantities.items()
    ]
    samples = [quantities["failures"][0] for quantities in results.values()]
    recorded = [quantities["failures"][1] for quantities in results.values()]
    too_few = [name for name in subjects if name not in results]
    summary: ResultRow = {
        "cut": test.orders.as_text(test.cut),
        "predictions": len(rows),
        "held": sum(row["inside"] for row in rows),
        "expected": sum(row["chance_inside"] for row in rows),
        "reason": _reason(too_few, test.untested_failures(sum(recorded)) if rows else 0),
    }
    if rows:
        summary["verdict"] = "fails" if backtest.too_many_miss(samples, recorded) else "holds"
    return {"backtest": rows, "backtest_summary": [summary]}
