"""Biased randomisation: of a sorted list, the element of rank k = 0, 1, ... is drawn with odds β (1 − β)ᵏ."""

import math

from heuristics.randomness import Random, uniform
from lrmodels.methods.kernels import inner


@inner
def draw_spread(random: Random, bias: tuple[float, float]) -> float:
    """Draws β from its range, and gives it in the form that `biased_rank` takes."""
    return 1 / math.log(1 - bias[0] - (bias[1] - bias[0]) * uniform(random))


@inner
def biased_rank(random: Random, spread: float, count: int) -> int:
    """One of 0, ..., count − 1."""
    rank = int(math.log(1.0 - uniform(random)) * spread)
    return rank if rank < count else rank % count
