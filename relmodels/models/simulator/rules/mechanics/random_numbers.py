"""Random numbers, in compiled code: the SplitMix64 generator of Steele, Lea and Flood.

A stream is a counter. Each failure process has its own, so that two scenarios give the same item
the same lives, and their difference is far more precise than either.
"""

import math

import numpy as np

from relmodels.models.simulator.runtime.compiling import compiled, inlined

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_FACTOR = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_FACTOR = np.uint64(0x94D049BB133111EB)


@compiled
def mixed(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_FACTOR
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_FACTOR
    return bits ^ (bits >> np.uint64(31))


@compiled
def advanced(stream: np.uint64) -> np.uint64:
    return stream + _STEP


@compiled
def uniform(stream: np.uint64) -> float:
    """Strictly between 0 and 1."""
    return float(np.int64(mixed(stream) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def exponential(stream: np.uint64) -> float:
    """With the mean 1: the cumulative hazard at which any life ends."""
    return -math.log(uniform(stream))
