"""Part of `make audit`: the advice on small random plants, against the exact worth of every plan.

The audit shares no rule with relmodels, and reads only its result table `plan`. All numbers are
invented.
"""

import argparse
import hashlib
import json
import math
import tempfile
import time
from collections import Counter
from pathlib import Path

from reference.random_plants import as_tables
from studies import results_of, write_study

from benchmarks.advice import plans, plants, solutions
from benchmarks.advice.judging import MOST_SHORTFALL, Judge, Row, Verdict
from benchmarks.advice.plans import Plan, Worth
from benchmarks.advice.plants import Case, random_case

SHOWN_PLANS = 8


def case_of(seed: int, cache: Path | None) -> Case:
    """A kept reference is used only if the code that made it has not changed."""
    if cache is None:
        return random_case(seed)
    sources = (Path(module.__file__).read_bytes() for module in (plans, plants, solutions))
    digest = hashlib.sha256(b"".join(sources)).hexdigest()[:12]
    path = cache / f"{seed}-{digest}.json"
    if not path.exists():
        case = random_case(seed)
        cache.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial")
        partial.write_text(json.dumps([*case[:-1], list(case.worths.items())]))
        partial.replace(path)
    *head, worths = json.loads(path.read_text())
    return Case(*head, {tuple(plan): Worth(*worth) for plan, worth in worths})


def advice_for(case: Case) -> list[Row]:
    with tempfile.TemporaryDirectory() as project:
        return results_of(write_study(project, as_tables(case.study)))["plan"]


def _described(judge: Judge, plan: Plan) -> str:
    changes = [
        choice.subject if choice.kind == "upgrade" else f"{choice.subject} {value:.5g}"
        for choice, value in zip(judge.choices, plan, strict=True)
        if value != choice.today
    ]
    worth = judge.worth(plan)
    return (
        f"gain {judge.gain(plan):<10.5g} outlay {worth.outlay:<8.6g} down {worth.down:<9.4g} "
        f"lost {worth.lost:<9.4g} long-run cost {worth.long_run_cost:<8.5g} "
        + (", ".join(changes) or "no change")
    )


def _show_case(case: Case, judge: Judge) -> None:
    print(f"Plant {case.seed} is of the family {case.family}, and its aim is {case.aim}.")
    for name, text in as_tables(case.study).items():
        print(f"\n{name}.csv\n{text}")
    print(f"\nToday:\n{_described(judge, judge.today)}\n\nThe best plans that obey the rules:")
    for plan in judge.ranked[:SHOWN_PLANS]:
        print(_described(judge, plan))


def audit(case: Case, shows: bool) -> Verdict:
    judge = Judge(case)
    if shows:
        _show_case(case, judge)
    try:
        rows = advice_for(case)
    except Exception as error:
        if shows:
            raise
        return Verdict([f"relmodels gave no plan: {error!r}"])
    verdict = judge.verdict(rows)
    if shows:
        print(f"\nThe advised plan:\n{_described(judge, verdict.advised)}", *rows, sep="\n")
    return verdict


def _print_counts(cases: list[Case], verdicts: list[Verdict]) -> None:
    sizes = [len(case.worths) for case in cases]
    advised = sum(verdict.steps > 0 for verdict in verdicts)
    print(f"\n{len(cases)} plants have {min(sizes)} to {max(sizes)} plans, {sum(sizes)} in all.")
    print(f"{advised} get advice, in {sum(verdict.steps for verdict in verdicts)} steps.")
    features: Counter[str] = Counter()
    for case in cases:
        settings = case.study["settings"]
        features.update(sorted(settings.keys() & {"budget", "discount_rate", "closes_at_horizon"}))
        years = settings.get("horizon", math.inf) / solutions.YEAR[settings["time_unit"]]
        features["no horizon"] += years == math.inf
        features["a horizon of two years or less"] += years <= 2
        features["ages"] += any("age" in row for row in case.study["components"])
        features["an upgrade's life"] += any(
            "life" in row for row in case.study.get("upgrades", ())
        )
    for title, counts in (
        ("Aims", Counter(case.aim for case in cases)),
        ("Objectives", Counter(case.objective for case in cases)),
        ("Features", features),
    ):
        print(f"{title}: " + "; ".join(f"{name} {count}" for name, count in counts.items()) + ".")


def _print_figures(cases: list[Case], verdicts: list[Verdict]) -> None:
    print(
        f"\n| Family | Plants | Failed | Within {MOST_SHORTFALL:.0%} outright "
        "| Worst shortfall | Beyond sampling error |\n|---|---|---|---|---|---|"
    )
    for family in (*dict.fromkeys(case.family for case in cases), "all"):
        own = [v for c, v in zip(cases, verdicts, strict=True) if family in (c.family, "all")]
        judged = [verdict for verdict in own if verdict.advised]
        print(
            f"| {family} | {len(own)} | {sum(bool(verdict.faults) for verdict in own)} "
            f"| {sum(verdict.shortfall <= MOST_SHORTFALL for verdict in judged)} "
            f"| {max((verdict.shortfall for verdict in judged), default=math.nan):.2%} "
            f"| {max((v.shortfall_beyond_error for v in judged), default=math.nan):.2%} |"
        )
    worse = sum(any("worse than today" in fault for fault in v.faults) for v in verdicts)
    print(f"\n{worse} advised plans are worse than today's with no target to mend.")
    for column in ("saving", "npv"):
        if used := [share for verdict in verdicts for share in verdict.used[column]]:
            print(
                f"The worst {column} of {len(used)} is off by {max(used):.0%} of what is allowed."
            )
    if errors := sorted(share for verdict in verdicts for share in verdict.used["payback"]):
        median = errors[len(errors) // 2]
        print(
            f"{len(errors)} paybacks have a median error of {median:.1%}, at most {errors[-1]:.1%}."
        )
    if covered := [holds for verdict in verdicts for holds in verdict.covered]:
        print(f"{sum(covered)} of {len(covered)} stated 95 % intervals hold the exact figure.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=100, help="audit the seeds below this")
    parser.add_argument("--only", type=int, metavar="SEED", help="show one plant and its plans")
    parser.add_argument("--cache", type=Path, metavar="DIR", help="keep the references here")
    options = parser.parse_args()
    cases = []
    verdicts = []
    for seed in range(options.plants) if options.only is None else [options.only]:
        case = case_of(seed, options.cache)
        start = time.perf_counter()
        verdict = audit(case, options.only is not None)
        outcome = "FAILS" if verdict.faults else "passes"
        took = time.perf_counter() - start
        print(f"Plant {seed} ({case.family}; {case.aim}) {outcome} in {took:.1f} s.", flush=True)
        for fault in verdict.faults:
            print(f"    {fault}", flush=True)
        cases.append(case)
        verdicts.append(verdict)
    _print_counts(cases, verdicts)
    _print_figures(cases, verdicts)
    if any(verdict.faults for verdict in verdicts):
        raise SystemExit("the audit of the advice failed")


if __name__ == "__main__":
    main()
