"""`lagrangian`: the volume algorithm of Barahona and Anbil (2000) on the relaxation of the demand rows."""

import math
from typing import NamedTuple

import numpy as np

from bounds.capacitated.relaxation import Links, Point, evaluate, list_links
from bounds.site_rules import Rules, initial_rules
from lrmodels.methods.budget import Budget
from lrmodels.methods.run import Run
from lrmodels.problems.capacitated.problem import CapacitatedLocation
from lrmodels.problems.values import Floats

ROUGH, PRECISE = 1e-5, 1e-7
"""The last step of an ascent, as a share of the bound."""

_FIRST_STEP = 0.02
_GROWTH, _SHRINKAGE, _PATIENCE, _WEIGHT = 1.1, 0.66, 12, 0.1


class Ascent(NamedTuple):
    best: Point
    openness: Floats
    """The running average of the chosen site sets, which approaches the LP's solution."""


def bound(problem: CapacitatedLocation, run: Run) -> None:
    """It ends by itself once the prices have settled. An iteration is one set of prices."""
    if links := list_links(problem, run.budget):
        root_ascent(problem, run, links, run.budget, PRECISE)


def root_ascent(
    problem: CapacitatedLocation, run: Run, links: Links, budget: Budget, last_step: float
) -> Ascent:
    """Proves the bound of the whole problem."""
    sites = links.nearest[:, :3]
    per_unit = np.divide(
        links.opening, links.capacity, out=np.zeros(problem.n_sites), where=links.capacity > 0
    )
    full_cost = (np.take_along_axis(problem.unit_cost, sites, 1) + per_unit[sites]).min(axis=1)
    prices = np.where(problem.demand > 0, np.minimum(full_cost, links.highest_price), 0.0)
    ascent = climb(problem, links, initial_rules(problem), prices, budget, _FIRST_STEP, last_step)
    if ascent.best.value > cost_ceiling(problem, links):
        run.prove_infeasible("the links and capacities cannot meet the demand")
    else:
        run.record.prove_rigorous(max(0.0, ascent.best.value))
    return ascent


def cost_ceiling(problem: CapacitatedLocation, links: Links) -> float:
    """Well above the cost of every solution."""
    dearest = links.cost.max(initial=0.0)
    if links.nearest.shape[1] < problem.n_sites:
        dearest = problem.unit_cost.max(where=problem.unit_cost < math.inf, initial=0.0)
    return 2 * float(links.opening.sum() + dearest * links.demand.sum()) or 1.0


def climb(
    problem: CapacitatedLocation,
    links: Links,
    rules: Rules,
    prices: Floats,
    budget: Budget,
    step: float,
    last_step: float,
    fewest: int = 0,
    goal: float = math.inf,
) -> Ascent:
    """Steps from the best prices along a running average of subgradients. The first prices are always tried.

    A step aims at a rise of its share of the bound. `fewest` is a further limit on the open sites.
    """
    fewest = max(fewest, problem.min_open or 0)
    best = evaluate(problem, links, rules, prices, fewest)
    weights = np.divide(1, links.demand, out=np.zeros(len(prices)), where=links.demand > 0)
    size = float((prices * links.demand).sum()) or float(links.opening.sum() + links.cost.sum())
    direction, openness, failures = best.unmet, best.chosen.astype(float), 0
    while step > last_step and best.value < min(goal, 1e6 * size) and not budget.exhausted:
        budget.spend()
        # A price that is at its limit does not push further.
        blocked = np.where(direction > 0, best.prices >= links.highest_price, best.prices <= 0)
        heading = np.where(blocked, 0, direction * weights)
        if (norm := float((heading * direction).sum())) <= 1e-18 * links.demand.sum():
            heading = np.where(blocked, 0, best.unmet * weights)
            if (norm := float((heading * best.unmet).sum())) == 0:
                break
        trial_prices = np.clip(best.prices + step * size / norm * heading, 0, links.highest_price)
        trial = evaluate(problem, links, rules, trial_prices, fewest)
        mixed, new = float((heading * trial.unmet).sum()), float((trial.unmet**2 * weights).sum())
        shortest = (norm - mixed) / max(norm - 2 * mixed + new, 1e-12 * norm)
        weight = min(max(shortest, _WEIGHT / 10), _WEIGHT)
        direction, openness = (
            direction + weight * (trial.unmet - direction),
            openness + weight * (trial.chosen - openness),
        )
        if trial.value > best.value:
            best, failures, step = trial, 0, step * (_GROWTH if mixed >= 0 else 1)
        else:
            failures += 1
            step *= 1 if failures % _PATIENCE else _SHRINKAGE
    return Ascent(best, openness)
