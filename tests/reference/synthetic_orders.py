"""Seeded work orders of a known failure process. All their numbers are invented."""

import numpy as np
from studies import results_of, settings_table, write_study


def synthetic(seed, late_factor=1.0, late_seed=None):
    """Work orders of a dozen machines from 0 to 1000. After 750 they age `late_factor` as fast."""
    random, rows = np.random.default_rng(seed), []
    shape, scale = random.choice([0.8, 1, 1.5, 3]), random.uniform(80, 250)
    for asset in range(12):
        random, now = np.random.default_rng([seed, asset]), 0.0
        rows.append(f"pump,{asset},installed,0,")
        while now < 1000:
            if now > 750 and late_seed:
                random = np.random.default_rng([late_seed, asset, len(rows)])
            failure = now + scale * random.weibull(shape)
            failure -= max(failure - max(now, 750), 0) * (1 - 1 / late_factor)
            now = failure + random.gamma(2, 3)
            if now > 750 and late_seed:
                now += 1
            if failure < 1000:
                rows.append(
                    f"pump,{asset},failure,{failure:.4f},{f'{now:.4f}' if now < 1000 else ''}"
                )
    return {
        "settings": settings_table("records_from=0 records_to=1000", "hour"),
        "work_orders": "\n".join(["component,asset,event,start,end", *rows]),
    }


def backtest(project, seed, **changes):
    return results_of(write_study(project, synthetic(seed, **changes)))
