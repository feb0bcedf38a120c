"""`lagrangian`: the value of the strong LP, approached from below without building the LP."""

from collections.abc import Iterator

import numpy as np

from bounds.site_rules import CLOSED
from bounds.site_tree import proving_bound
from bounds.uncapacitated.links import Links, list_links
from bounds.uncapacitated.volume import Ascent, Pace, climb, new_ascent
from lrmodels.methods.run import Run
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation
from lrmodels.problems.values import Floats

ROUGH = Pace(first_step=0.1, last_step=1e-3, patience=3, weight=0.2)
PRECISE = Pace(first_step=1e-3, last_step=1e-7, patience=25, weight=0.05)
_IMPOSSIBLE = 0.75
"""A feasible problem costs at most half its penalty, so no bound of it reaches this share."""


def bound(problem: UncapacitatedLocation, run: Run) -> None:
    """It ends by itself once the prices have settled. An iteration is one set of prices."""
    if links := list_links(problem, run):
        for _ in root_ascents(problem, run, links):
            pass


def root_ascents(problem: UncapacitatedLocation, run: Run, links: Links) -> Iterator[tuple[Ascent, int]]:
    """Raises and proves the bound of the whole problem. Yields the ascent and the work after each slice."""
    n_allowed = int(np.count_nonzero(links.rules != CLOSED))
    cheapest, prices = _cost_at(links, 0), _cost_at(links, max(1, n_allowed // links.most // 2))
    spread = _cost_at(links, max(3, n_allowed // 4)) - cheapest
    scale = np.clip(spread / (np.median(spread) or 1.0), 0.03, 30)
    gap = float(np.sum(np.minimum(links.fallback, prices + spread) - cheapest))
    for pace in (ROUGH, PRECISE):
        ascent = new_ascent(links, prices, scale, pace)
        for work in climb(ascent, run.budget, gap, goal(problem, run, links)):
            prove(run, links, ascent.bound)
            yield ascent, work
        prices, gap = ascent.best.prices, min(gap, abs(ascent.bound)) or gap


def goal(problem: UncapacitatedLocation, run: Run, links: Links) -> float:
    """The least bound which proves that nothing beats the best solution, or that there is none."""
    if run.record.cost is None:
        return _IMPOSSIBLE * links.penalty
    return proving_bound(problem, run.record.cost)


def prove(run: Run, links: Links, value: float) -> None:
    """Reports a bound of the whole problem, which is safe from rounding errors."""
    if value >= _IMPOSSIBLE * links.penalty:
        run.prove_infeasible(f"no allowed set of at most {links.most} sites has a link to every customer")
    else:
        run.record.prove_rigorous(max(0.0, value))


def _cost_at(links: Links, rank: int) -> Floats:
    """Each customer's cost at its site of that rank, from 0; its fallback if it has too few."""
    start, _, cost = links.of_customer
    listed = np.diff(start) > rank
    costs = links.fallback.copy()
    costs[listed] = cost[start[:-1][listed] + rank]
    return costs
