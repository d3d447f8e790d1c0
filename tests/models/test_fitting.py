import numpy as np
import pytest
from scipy import stats
from scipy.optimize import brentq

import relmodels as rm
from relmodels.models.fitting import LifeData, fit, fit_all, goodness_of_fit, kaplan_meier
from relmodels.models.visits import Record, Visits, estimate_sojourn

REFERENCES = {"weibull": stats.weibull_min, "gamma": stats.gamma, "lognormal": stats.lognorm}


def data(time, failed, units=1, entry=0.0):
    time, failed, units, entry = np.broadcast_arrays(np.array(time, float), failed, units, entry)
    return LifeData(time, failed.astype(bool), units, entry)


def weibull_by_profile(records):
    time, failed, units, entry = records

    def score(shape):
        early = np.where(entry > 0, entry, 1)
        slope = time**shape * np.log(time) - entry**shape * np.log(early)
        mean_log = np.average(np.log(time[failed]), weights=units[failed])
        return 1 / shape + mean_log - units @ slope / (units @ (time**shape - entry**shape))

    shape = brentq(score, 0.1, 50, xtol=1e-14)
    return shape, (units @ (time**shape - entry**shape) / records.failures) ** (1 / shape)


def test_five_failures_among_a_hundred_survivors():
    records = data([1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 100])
    found = fit(records, "weibull")
    assert (found.shape, found.scale) == pytest.approx(weibull_by_profile(records), 1e-5)
    assert len(fit_all(records)) == 4
    assert fit(records, "exponential").scale == pytest.approx(615 / 5)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_late_entry(unit):
    random = np.random.default_rng(1)
    life, entry = 10 * random.weibull(3, 600), random.uniform(0, 10, 600)
    seen = life > entry
    records = data(np.minimum(life, entry + 4)[seen], (life < entry + 4)[seen], 1, entry[seen])
    found = fit(records._replace(time=records.time * unit, entry=records.entry * unit), "weibull")
    assert (found.shape, found.scale / unit) == pytest.approx(weibull_by_profile(records), 1e-6)
    times, risks = kaplan_meier(records)
    assert np.abs(risks - stats.weibull_min.cdf(times, 3, scale=10)).max() < 0.08


@pytest.mark.parametrize("family", REFERENCES)
def test_censored_fit_against_scipy(family):
    life = REFERENCES[family].rvs(1.6, scale=2, size=3000, random_state=4)
    records = data(np.minimum(life, 6), life < 6)
    shape, _, scale = REFERENCES[family].fit(
        stats.CensoredData.right_censored(records.time, ~records.failed), floc=0
    )
    found, law = fit(records, family), REFERENCES[family](shape, scale=scale)
    assert (found.shape, found.scale) == pytest.approx((shape, scale), 2e-4)
    likelihood = law.logpdf(life[life < 6]).sum() + (life >= 6).sum() * law.logsf(6)
    assert found.aic == pytest.approx(4 - 2 * likelihood, abs=1e-3)
    assert fit_all(records)[0].family == family


@pytest.mark.parametrize("family", REFERENCES)
def test_intervals_cover_the_truth(family):
    law, random = REFERENCES[family](1.3, scale=2), np.random.default_rng(7)
    truth, hits = {"shape": 1.3, "scale": 2, "mean": law.mean()}, np.zeros(3)
    for life in law.rvs((200, 80), random_state=random):
        found = fit(data(np.minimum(life, 5), life < 5), family)
        hits += [found.interval(k)[0] < value < found.interval(k)[1] for k, value in truth.items()]
    assert hits / 200 == pytest.approx([0.95] * 3, abs=0.045)


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (data([5, 6], 0), "no failure"),
        (data([5, 6], 1), "at least 3"),
        (data([5] * 4, 1), "one time"),
    ],
)
def test_too_little_data(records, message):
    with pytest.raises(rm.ModelError, match=message):
        fit(records, "weibull")


def test_kaplan_meier_against_scipy():
    records = data([1, 2, 2, 3, 4, 5, 5], [1, 1, 0, 0, 1, 1, 0])
    reference = stats.ecdf(stats.CensoredData.right_censored(records.time, ~records.failed))
    times, risks = kaplan_meier(records)
    assert risks == pytest.approx(reference.cdf.evaluate(times))


def test_goodness_of_fit_rejects_the_wrong_law():
    times = np.random.default_rng(2).weibull(3, 300)
    right, wrong = (fit(LifeData.complete(times), name) for name in ("weibull", "exponential"))
    distance = stats.kstest(times, "weibull_min", (right.shape, 0, right.scale)).statistic
    assert goodness_of_fit(times, right)[0] == pytest.approx(distance)
    assert goodness_of_fit(times, right)[1] > 0.05 > 1e-6 > goodness_of_fit(times, wrong)[1]


def test_few_sojourns_give_their_mean_with_the_exact_interval():
    found = estimate_sojourn([1, 2, 6])
    assert (found.fitted.family, found.by_aic, found.mean) == ("exponential", False, 3)
    assert found.mean_interval == pytest.approx(18 / stats.chi2.ppf([0.975, 0.025], 6))
    assert estimate_sojourn([8.0] * 12).fitted is None


def visits(rows, **rules):
    found = Visits(**rules)
    found.add_asset(
        [Record(start, row, state, end) for row, (state, start, end) in enumerate(rows)]
    )
    return dict(found.sojourns), {rule: n for rule, n in found.touched.items() if n}


def test_log_rules():
    rows = [("b", 5, 7), ("a", 0, 2), ("a", 2, 5), ("c", 7, 7), ("a", 7, 9), ("b", 20, 24)]
    assert visits([*rows, ("a", 24, None)]) == (
        {("a", "b"): [5], ("b", "a"): [2, 4]},
        {"unsorted": 1, "repeat": 1, "zero_length": 1, "gap": 1, "unfinished": 1},
    )


def test_overlap_rules():
    rows = [("a", 0, 5), ("b", 3, 8), ("a", 8, 9)]
    assert visits(rows, on_overlap="later_wins")[0] == {("a", "b"): [3], ("b", "a"): [5]}
    assert visits(rows, on_overlap="earlier_wins")[0] == {("a", "b"): [5], ("b", "a"): [3]}
