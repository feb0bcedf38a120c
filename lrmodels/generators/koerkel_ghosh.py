"""The Koerkel-Ghosh instances of UflLib, digit for digit."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lrmodels.methods.parameters import require
from lrmodels.problems.memory import require_memory
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation

_PUBLISHED_STATE = 123456
_MULTIPLIER, _INCREMENT, _MODULUS = 214013, 2531011, 2**32
_LARGEST_DRAW = 32767
_LEAST_OPENING_COST = {"a": 100, "b": 1000, "c": 10000}


@dataclass(frozen=True)
class Parameters:
    """The defaults give gs250a-1."""

    size: int = 250
    """Sites, and also customers. Published: 250, 500 and 750."""
    symmetric: bool = True
    cost_class: Literal["a", "b", "c"] = "a"
    """Opening costs are 100 to 200, 1000 to 2000, or 10000 to 20000."""
    number: int = 1
    """The instance's place in its series. Published: 1 to 5."""

    def __post_init__(self) -> None:
        require(self.size >= 1, "size must be at least 1")
        require(self.number >= 1, "number must be at least 1")


def build(parameters: Parameters, seed: int) -> UncapacitatedLocation:
    """Each site in turn draws its opening cost, and then its service costs from 1000 to 2000."""
    size, low = parameters.size, _LEAST_OPENING_COST[parameters.cost_class]
    require_memory(40 * size**2, f"a cost table of {size:,} × {size:,}")
    drawn = np.ones((size, 1 + size), dtype=bool)
    if parameters.symmetric:
        drawn[:, 1:] = np.triu(drawn[:, 1:])
    count = int(drawn.sum())
    draws = np.zeros(drawn.shape, dtype=np.int32)
    draws[drawn] = _draws(_PUBLISHED_STATE + seed, (parameters.number - 1) * count, count)
    costs = 1000 + 1000 * draws[:, 1:] // _LARGEST_DRAW
    name = f"g{'s' if parameters.symmetric else 'a'}{size}{parameters.cost_class}-{parameters.number}"
    return UncapacitatedLocation(
        name=f"{name}-seed{seed}" if seed else name,
        opening_cost=(low + low * draws[:, 0] // _LARGEST_DRAW).astype(float),
        service_cost=np.where(drawn[:, 1:], costs, costs.T).T,
    )


def _draws(state: int, skipped: int, count: int) -> NDArray[np.integer]:
    """The linear congruential sequence of the original program, after its first `skipped` draws."""
    multiplier, increment = _leap(skipped + 1)
    states = np.array([(multiplier * state + increment) % _MODULUS], dtype=np.uint32)
    while len(states) < count:
        multiplier, increment = _leap(len(states))
        states = np.concatenate([states, np.uint32(multiplier) * states + np.uint32(increment)])
    return (states[:count] >> 16) & _LARGEST_DRAW


def _leap(steps: int) -> tuple[int, int]:
    """The multiplier aᵏ and the increment c (aᵏ − 1) / (a − 1) that do k steps at once."""
    power = pow(_MULTIPLIER, steps, _MODULUS * (_MULTIPLIER - 1))
    return power % _MODULUS, _INCREMENT * (power - 1) // (_MULTIPLIER - 1) % _MODULUS
