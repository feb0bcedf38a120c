"""The random generator of all searches: SplitMix64 (Steele, Lea and Flood 2014).

Its state is one word in an array, so kernels pass it on explicitly and it repeats on every platform.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lrmodels.methods.kernels import inner

Random = NDArray[np.uint64]


def new_random(seed: int, stream: int = 0) -> Random:
    """A generator. Different streams of one seed are independent."""
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64).astype(np.uint64)


@inner
def uniform(random: Random) -> float:
    """A number in [0, 1)."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    z = random[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    z ^= z >> np.uint64(31)
    return np.int64(z >> np.uint64(11)) * 2.0**-53


@inner
def below(random: Random, count: int) -> int:
    """One of 0, ..., count − 1."""
    return int(uniform(random) * count)


@inner
def shuffle(random: Random, items: NDArray[Any], count: int) -> None:
    """Puts the first `count` items into a random order."""
    for i in range(count - 1, 0, -1):
        j = below(random, i + 1)
        items[i], items[j] = items[j], items[i]
