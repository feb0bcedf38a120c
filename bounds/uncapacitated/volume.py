"""The volume algorithm of Barahona and Anbil (2000), which raises the Lagrangian bound.

It steps from the best prices along a running average of subgradients. The same average of the chosen site
sets approaches the LP's solution.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bounds.site_rules import FREE
from bounds.uncapacitated.links import CALL, SLICE, Links
from bounds.uncapacitated.relaxation import Point, evaluate, shortfall
from lrmodels.methods.budget import Budget
from lrmodels.methods.kernels import inner, kernel
from lrmodels.problems.values import Floats, Ints

_STATE = np.dtype([("bound", float), ("step", float), ("failures", np.int64), ("work", np.int64)], align=True)
_GROWTH, _SHRINKAGE = 1.1, 0.66


class Pace(NamedTuple):
    """Whether an ascent is quick or precise. Steps are shares of the gap that it is to close."""

    first_step: float
    last_step: float
    patience: int
    """The step shrinks after this many failures in a row."""
    weight: float
    """The most that a new subgradient counts in the average. The least is a tenth of this."""


class Ascent(NamedTuple):
    links: Links
    free: Ints
    pace: Pace
    state: NDArray[np.void]
    """One record: the `bound` at the best point, the rise that a `step` aims at, the `failures` in a row,
    and the `work` done."""
    best: Point
    trial: Point
    scale: Floats
    """How far each price moves, compared with the others. Customers' costs may differ a thousandfold."""
    slope: Floats
    direction: Floats
    openness: Floats
    """The average of the chosen site sets."""

    @property
    def bound(self) -> float:
        return float(self.state["bound"][0])


def new_ascent(links: Links, prices: Floats, scale: Floats, pace: Pace) -> Ascent:
    """Its first iteration evaluates these prices."""
    n_sites, n_customers = len(links.opening), len(prices)
    best, trial = (Point(prices.copy(), np.zeros(n_sites), np.zeros(n_sites)) for _ in range(2))
    state = np.array([(-np.inf, 0, 0, 0)], dtype=_STATE)
    vectors = np.zeros(n_customers), np.zeros(n_customers), np.zeros(n_sites)
    return Ascent(links, np.flatnonzero(links.rules == FREE), pace, state, best, trial, scale, *vectors)


def climb(ascent: Ascent, budget: Budget, gap: float, goal: float) -> Iterator[int]:
    """Ascends until the goal is reached or the steps get too small. Yields the work of each slice."""
    state = ascent.state[0]
    state["step"], ended = ascent.pace.first_step * gap, False
    while not ended and not budget.exhausted:
        state["work"] = CALL
        done, ended = _ascend(ascent, int(min(budget.iterations_left, SLICE)), gap, goal)
        budget.spend(done)
        yield int(state["work"])


@kernel
def _ascend(ascent: Ascent, iterations: int, gap: float, goal: float) -> tuple[int, bool]:
    state, trial = ascent.state[0], ascent.trial
    done, ended = 0, False
    while done < iterations and state["work"] < SLICE and not ended:
        _step(ascent)
        value, work = evaluate(ascent.links, ascent.free, trial)
        agrees = _average(ascent)
        if value > state["bound"]:
            state["bound"], state["failures"] = value, 0
            state["step"] *= _GROWTH if agrees else 1.0
            for part in range(len(trial)):
                _blend(ascent.best[part], trial[part], 1.0)
        else:
            state["failures"] += 1
            state["step"] *= 1.0 if state["failures"] % ascent.pace.patience else _SHRINKAGE
        state["work"] += work
        done += 1
        left = goal - state["bound"]
        ended = left <= 0 or state["step"] <= ascent.pace.last_step * min(gap, left)
    return done, ended


@inner
def _step(ascent: Ascent) -> None:
    prices, direction, scale = ascent.best.prices, ascent.direction, ascent.scale
    norm = 0.0
    for customer in range(len(prices)):
        norm += scale[customer] * direction[customer] ** 2
    length = ascent.state[0]["step"] / max(norm, 1e-12)
    for customer in range(len(prices)):
        price = prices[customer] + length * scale[customer] * direction[customer]
        ascent.trial.prices[customer] = min(max(price, 0.0), ascent.links.fallback[customer])


@inner
def _average(ascent: Ascent) -> bool:
    """Mixes in the trial's subgradient so that the direction gets shortest. Returns whether the two agree."""
    links, state, direction = ascent.links, ascent.state[0], ascent.direction
    old = mixed = new = 0.0
    for customer in range(len(direction)):
        slope = shortfall(links.of_customer, ascent.trial, customer)
        if slope > 0 and ascent.trial.prices[customer] >= links.fallback[customer]:
            slope = 0.0  # the fallback serves
        ascent.slope[customer] = slope
        old += ascent.scale[customer] * direction[customer] ** 2
        mixed += ascent.scale[customer] * direction[customer] * slope
        new += ascent.scale[customer] * slope**2
    weight = 1.0
    if state["bound"] > -np.inf:
        shortest = (old - mixed) / max(old - 2 * mixed + new, 1e-12)
        weight = min(max(shortest, ascent.pace.weight / 10), ascent.pace.weight)
    _blend(direction, ascent.slope, weight)
    _blend(ascent.openness, ascent.trial.chosen, weight)
    return mixed >= 0


@inner
def _blend(average: Floats, sample: Floats, weight: float) -> None:
    for k in range(len(average)):
        average[k] = (1 - weight) * average[k] + weight * sample[k]
