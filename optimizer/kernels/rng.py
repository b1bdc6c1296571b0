"""Seeded random numbers for kernels (SplitMix64). Each worker owns a state, so threads never share one."""

import numpy as np
from numpy.typing import NDArray

from optimizer.kernels.compiled import inlined

Rng = NDArray[np.uint64]
_QUANTILES = -np.log((np.arange(1024) + 0.5) / 1024)


def new_rng(seed: int, worker: int) -> Rng:
    return np.random.SeedSequence([seed % 2**64, worker]).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inlined
def below(rng: Rng, limit: int) -> int:
    """A whole number in [0, limit)."""
    return int(uniform(rng) * limit)


@inlined
def exponential(rng: Rng) -> float:
    """With a mean of 1. It comes from a table, which is quicker than a logarithm."""
    return float(_QUANTILES[np.uint64(below(rng, len(_QUANTILES)))])
