"""Part of `make audit`: the advice on small random plants, against enumeration.

Every plan is simulated on the same random numbers, and the leaders again at length. The advised
plan is also set against today's in the plain simulator. All numbers are invented.
"""

import argparse
import copy
import itertools
import math
import os
import random
import tempfile
from collections.abc import Iterable
from multiprocessing import Pool
from typing import Any, NamedTuple

os.environ.setdefault("NUMBA_NUM_THREADS", "1")

from reference.plain_figures import over_the_horizon  # noqa: E402
from reference.plain_simulator import Plant  # noqa: E402
from reference.random_plants import as_tables  # noqa: E402
from relmodels.models.decisions.steps import together  # noqa: E402
from studies import results_of, write_study  # noqa: E402

from relmodels.models.decisions.trials import Trials  # noqa: E402
from relmodels.models.decisions.variables import decision_variables, support_step  # noqa: E402
from relmodels.models.figures.model import Model  # noqa: E402
from relmodels.models.plant.variation import Variation  # noqa: E402

FIRST_EVENTS, FINAL_EVENTS, PLAIN_EVENTS, LEADERS = 3e5, 6e6, 100_000, 6
MOST_EXCESS, MOST_HARM = 0.01, 3  # A share of the cost, and standard errors.
Study = dict[str, Any]


class Verdict(NamedTuple):
    plans: int
    is_changed: bool
    excess: float  # Of the advised plan's cost over the least, as a share.
    harm: float  # Of the advised plan against today's, in the plain simulator's standard errors.


def small_study(seed: int) -> Study:
    """Pumps and a mill share a crew. Its size, two stocks and one interval are searched."""
    draw = random.Random(seed)

    def about(least: float, most: float) -> float:
        return float(f"{math.exp(draw.uniform(math.log(least), math.log(most))):.2g}")

    names, pumps = ("pump", "mill"), draw.randint(2, 4)
    settings = {"time_unit": "hour", "horizon": 30_000, "closes_at_horizon": "yes", "seed": seed}
    return {
        "settings": settings | {"downtime_cost": about(50, 600)},
        "components": [
            {"component": name, "distribution": "weibull", "shape": about(1.5, 3.5)}
            | {"mean": about(800, 3000), "repair_mean": about(20, 80), "repair_sd": 10}
            | {"crew": "fitters", "spare": f"{name} kit", "repair_cost": about(500, 3000)}
            for name in names
        ],
        "structure": [
            {"block": "line", "arrangement": "series", "part": "pumps"},
            {"block": "line", "part": "mill"},
            {"block": "pumps", "arrangement": "k_out_of_n", "k": pumps - 1}
            | {"part": "pump", "count": pumps},
        ],
        "operation_states": [{"operation_state": "running", "system": "line"}],
        "crews": [
            {"crew": "fitters", "size": draw.randint(1, 3), "call_out": 1}
            | {"cost": about(0.3, 3), "max_size": 3}
        ],
        "spares": [
            {"spare": f"{name} kit", "stock": draw.randint(0, 3), "lead_time": about(100, 800)}
            | {"price": 300, "holding_cost": about(0.1, 2), "max_stock": 3}
            for name in names
        ],
        "tasks": [
            {"component": draw.choice(names), "task": "replace", "interval": about(500, 4000)}
            | {
                "basis": "age",
                "duration": 4,
                "cost": about(50, 500),
                "min_interval": 400,
                "max_interval": 5000,
            }
        ],
    }


def _with_plan(study: Study, plan: dict[str, float]) -> Study:
    study = copy.deepcopy(study)
    for row in study["crews"]:
        row["size"] = int(plan.get(row["crew"], row["size"]))
    for row in study["spares"]:
        row["stock"] = int(plan.get(row["spare"], row["stock"]))
    for row in study["tasks"]:
        row["interval"] = plan.get(f"replace {row['component']}", row["interval"])
    return study


def _excess(model: Model, advised: dict[str, float]) -> tuple[int, float]:
    variables = decision_variables(model.plant)

    def variation(values: Iterable[float]) -> Variation:
        pairs = zip(variables, values, strict=True)
        return together(support_step(model.plant, v.kind, v.name, v.today, x) for v, x in pairs)

    plans = list(map(variation, itertools.product(*(v.values for v in variables))))
    # A precision that is never reached, so that each trial spends all its events.
    model = Model(model.plant, model.method, model.risk, model.effort._replace(precision=1e-6))
    first = Trials(model, "cost_rate", FIRST_EVENTS, round=101)
    final = Trials(model, "cost_rate", FINAL_EVENTS, round=102)
    best = max(map(final.score, sorted(plans, key=first.score)[-LEADERS:]))
    found = variation(advised.get(v.name, v.today) for v in variables)
    return len(plans), final.score(found) / best - 1


def audit(seed: int) -> Verdict:
    study = small_study(seed)
    with tempfile.TemporaryDirectory() as project:
        folder = write_study(project, as_tables(study))
        tables = results_of(folder)
        ranks = {row["rank"] for row in tables["actions"] if row["advised"]}
        advised = {r["subject"]: r["advised"] for r in tables["action_steps"] if r["rank"] in ranks}
        plans, excess = _excess(tables.context("support").model, advised)
    today, changed = (
        over_the_horizon(Plant(version), random.Random(seed), PLAIN_EVENTS)["cost_rate"]
        for version in (study, _with_plan(study, advised))
    )
    harm = (changed.value - today.value) / math.hypot(changed.error, today.error)
    if excess > MOST_EXCESS or harm > MOST_HARM:
        print(f"plant {seed}: {advised} costs {excess:.2%} above the best; harm {harm:.1f}")
    return Verdict(plans, bool(advised), excess, harm)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=30)
    with Pool() as pool:
        verdicts = pool.map(audit, range(parser.parse_args().plants), 1)
    plans, changed, excesses, harms = zip(*verdicts, strict=True)
    print(
        f"{len(verdicts)} plants of {min(plans)} to {max(plans)} plans; {sum(changed)} get advice"
    )
    print(f"The advised plan costs at most {max(excesses):.2%} more than the best.")
    print(f"In the plain simulator it is at most {max(harms):.1f} standard errors above today's.")
    if max(excesses) > MOST_EXCESS or max(harms) > MOST_HARM:
        raise SystemExit("the audit of the advice failed")


if __name__ == "__main__":
    main()
