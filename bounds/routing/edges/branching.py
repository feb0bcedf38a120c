"""What to branch on: sites and sizes first, then routes, assignments and edges.

Within a class it is reliability branching (Achterberg, Koch and Martin, 2005): a choice is tried in the LP
until enough is known of what it gains.
"""

from typing import NamedTuple

import numpy as np

from bounds.routing.edges.point import ZERO, Point
from bounds.routing.edges.relaxation import Relaxation
from bounds.routing.edges.variables import MIDDLE, Limits, Variables
from lrmodels.methods.budget import Budget
from lrmodels.problems.values import Floats, Ints

_RELIABLE = 2
_MOST_TRIALS = 8
_TRIAL_PIVOTS = 40


class Choice(NamedTuple):
    """One side is `variable` < `threshold`, and the other the rest.

    A variable of the role `MIDDLE` stands for the whole assignment of its customer to its site.
    """

    variable: int
    threshold: int
    value: float

    def distance(self, up: bool) -> float:
        return max(ZERO, self.threshold - self.value if up else self.value - self.threshold + 1)


def narrowed(v: Variables, limits: Limits, choice: Choice, up: bool) -> Limits:
    """The limits of one side."""
    limits, (_, _, m) = limits.copy(), v.role.shape
    if v.role[MIDDLE, 0, 0] <= choice.variable <= v.role[MIDDLE, -1, -1]:
        customer, site = divmod(choice.variable - v.role[MIDDLE, 0, 0], m)
        limits[1, v.role[:, customer, (np.arange(m) == site) != up]] = 0
    elif up:
        limits[0, choice.variable] = choice.threshold
    else:
        limits[1, choice.variable] = choice.threshold - 1
    propagate(v, limits)
    return limits


def propagate(v: Variables, limits: Limits) -> None:
    """A site with a size or a route is open. One that is closed, or has no route, serves nobody."""
    limits[0, v.opened[v.size_site[limits[0, v.size] > 0]]] = limits[0, v.opened[limits[0, v.routes] > 0]] = 1
    limits[1, v.role[:, :, (limits[1, v.opened] == 0) | (limits[1, v.routes] == 0)]] = 0


class Brancher:
    def __init__(self, relaxation: Relaxation, budget: Budget) -> None:
        self._relaxation, self._budget = relaxation, budget
        self._gains = np.zeros((2, len(relaxation.place)))
        """[up, variable]: the sum of the gains seen, for a unit of change."""
        self._counts = np.zeros((2, len(relaxation.place)), np.int32)

    def learn(self, choice: Choice, up: bool, gain: float) -> None:
        self._gains[int(up), choice.variable] += max(gain, 0) / choice.distance(up)
        self._counts[int(up), choice.variable] += 1

    def choose(self, point: Point, objective: float, gap: float) -> Choice | None:
        """None if the point is whole. A gain of `gap` would end a node."""
        variables, values = self._candidates(point)
        if not len(variables):
            return None
        thresholds = np.ceil(values)
        distances = np.array([values - thresholds + 1, thresholds - values])
        counts = self._counts[:, variables]
        rates = self._gains[:, variables] / np.maximum(counts, 1)
        usual = rates.sum() / np.count_nonzero(counts) if rates.any() else gap
        gains = distances * np.where(counts > 0, rates, usual)

        def choice(k: int) -> Choice:
            return Choice(int(variables[k]), int(thresholds[k]), float(values[k]))

        def scores() -> Floats:
            return np.clip(gains, 1e-4 * gap, gap).prod(axis=0)

        ranked = np.argsort(-scores(), kind="stable")[:_MOST_TRIALS]
        for k in ranked[counts[:, ranked].min(axis=0) < _RELIABLE] if len(ranked) > 1 else ():
            gains[:, k] = self._try(choice(k), objective, gap)
            if gains[:, k].min() >= gap or self._budget.seconds_left == 0:
                break
        return choice(ranked[scores()[ranked].argmax()])

    def _candidates(self, point: Point) -> tuple[Ints, Floats]:
        v, columns, values = self._relaxation.variables, self._relaxation.columns, self._relaxation.values
        fractional = np.abs(values - np.round(values)) > 10 * ZERO
        columns, values = columns[fractional], values[fractional]
        for own in (columns >= v.opened[0], columns >= v.routes[0]):
            if own.any():
                columns, values = columns[own], values[own]
                # The only size of a site is the same choice as the site.
                single = np.bincount(v.size_site)[v.size_site] == 1
                kept = ~np.isin(columns, v.size[single & np.isin(v.opened[v.size_site], columns)])
                return columns[kept], values[kept]
        links = columns < v.role[MIDDLE, 0, 0]
        split = np.abs(point.assigned - 0.5) < 0.5 - 10 * ZERO
        return (
            np.concatenate([v.role[MIDDLE][split], columns[links]]),
            np.concatenate([point.assigned[split], values[links]]),
        )

    def _try(self, choice: Choice, objective: float, gap: float) -> list[float]:
        """Estimates what each side gains. No bound rests on this."""
        relaxation, gains = self._relaxation, []
        lp, limits, basis = relaxation.lp, relaxation.limits, relaxation.lp.basis
        for up in (False, True):
            relaxation.restrict(narrowed(relaxation.variables, limits, choice, up))
            ending = lp.solve(self._budget, pivots=_TRIAL_PIVOTS)
            gains.append(gap if ending == "infeasible" else min(gap, lp.objective - objective))
            self.learn(choice, up, gains[-1])
            if ending != "optimal":
                lp.basis = basis
        relaxation.restrict(limits)
        return gains
