"""Like machines with spares and repair posts: the crane paper's birth-death model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relmodels.models.numerics import Array


class Indicators(NamedTuple):
    """The paper's (9) to (18) and the mean numbers of spares, for each number of posts."""

    availability: Array
    mean_uptime: Array
    mean_downtime: Array
    busy_posts: Array
    queue: Array
    share_working: Array
    share_queued: Array
    share_in_repair: Array
    share_in_reserve: Array
    mean_hot_spares: Array
    mean_cold_spares: Array


def _log_sum(logs: Array) -> Array:
    peak = logs.max(axis=-1, keepdims=True)
    return np.asarray(peak[..., 0] + np.log(np.exp(logs - peak).sum(axis=-1)))


@dataclass(frozen=True)
class Fleet:
    working: int
    failure_rate: float
    repair_rate: float
    dormancy: float = 0.0

    @property
    def machine_availability(self) -> float:
        return self.repair_rate / (self.failure_rate + self.repair_rate)

    def _failure_rates(self, hot: int, cold: int) -> Array:
        """The paper's (7), with k = 0 to N machines failed."""
        failed = np.arange(self.working + hot + cold + 1)
        waiting = np.maximum(cold - failed, 0)
        return np.asarray((failed[::-1] - (1 - self.dormancy) * waiting) * self.failure_rate)

    def log_probabilities(self, hot: int, cold: int, posts: Array) -> Array:
        """The paper's (4) and (5), in logarithms so that no fleet overflows."""
        failures = self._failure_rates(hot, cold)[:-1]
        repairs = np.minimum(np.arange(1, failures.size + 1), posts[:, None]) * self.repair_rate
        logs = np.zeros((posts.size, failures.size + 1))
        np.cumsum(np.log(failures / repairs), axis=1, out=logs[:, 1:])
        return np.asarray(logs - _log_sum(logs)[:, None])

    def indicators(self, hot: int, cold: int, posts: Array) -> Indicators:
        logs = self.log_probabilities(hot, cold, posts)
        probability = np.exp(logs)
        spares, machines = hot + cold, self.working + hot + cold
        failed = np.arange(machines + 1)
        log_up, log_down = _log_sum(logs[:, : spares + 1]), _log_sum(logs[:, spares + 1 :])
        log_stops = logs[:, spares] + np.log(self._failure_rates(hot, cold)[spares])
        busy = (probability * np.minimum(failed, posts[:, None])).sum(axis=1)
        queue = (probability * np.maximum(failed - posts[:, None], 0)).sum(axis=1)
        in_reserve, waiting = np.maximum(spares - failed, 0), np.maximum(cold - failed, 0)

        def mean(values: Array) -> Array:
            return np.asarray((probability * values).sum(axis=1))

        with np.errstate(over="ignore"):
            return Indicators(
                availability=np.exp(log_up - np.logaddexp(log_up, log_down)),
                mean_uptime=np.exp(log_up - log_stops),
                mean_downtime=np.exp(log_down - log_stops),
                busy_posts=busy,
                queue=queue,
                share_working=mean(np.minimum(machines - failed, self.working)) / machines,
                share_queued=queue / machines,
                share_in_repair=busy / machines,
                share_in_reserve=mean(in_reserve) / machines,
                mean_hot_spares=mean(in_reserve - waiting),
                mean_cold_spares=mean(waiting),
            )
