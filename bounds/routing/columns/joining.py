"""Joins paths out and paths home into routes."""

import math

from bounds.routing.columns.labels import NO_PARENT, Labels, Records
from bounds.routing.columns.prices import penalties
from bounds.routing.columns.routes import Routes
from lrmodels.methods.kernels import as_int, inner, lean_kernel
from lrmodels.problems.values import Floats


@lean_kernel
def join(out: Labels, home: Labels, fixed: float, rates: Floats, routes: Routes) -> None:
    """For each customer and class of its paths out, the route joined there of least reduced cost a weight.

    Every route is found in this way at the customer where its load passes half of the capacity, or one
    that dominates it. A route that is too long for its row gives a rate, and no stops.
    """
    state = out.state[0]
    classes = len(rates) // len(out.stops)
    for row in range(len(rates)):
        k = row // classes
        stop, rate, before, after = out.stops[k], 0.0, as_int(NO_PARENT), as_int(NO_PARENT)
        if row % classes == 0:
            tabulate(home.at, home.stops[k].labels, state.grid, home.ceiling, k)
        for slot in range(row % classes, stop.labels, classes):
            one = out.at[k, slot]
            so_far, room = fixed + one.cost + stop.toll, state.capacity - one.load + stop.weight
            if so_far + home.ceiling[k, int(room * state.grid)] >= rate * one.load:
                continue
            state.work += home.stops[k].labels
            for other_slot in range(home.stops[k].labels):
                other = home.at[k, other_slot]
                cost, weight = so_far + other.cost, one.load + other.load - stop.weight
                if (cost < rate * weight) & (other.load <= room) & (one.memory & other.memory == 0):
                    cost += penalties(out.penalty, paired(one.unpaired, other.unpaired, stop.named))
                    if cost < rate * weight:
                        rate, before, after = cost / weight, one.parent, other.parent
        rates[row], middle = rate, 1 + _length(out.trail, before)
        if rate < 0 and middle + _length(home.trail, after) + 2 <= routes.shape[1]:
            routes[row, middle] = k
            _write(out.trail, before, routes[row], middle, as_int(-1))
            _write(home.trail, after, routes[row], middle, as_int(1))


@inner
def tabulate(labels: Records, count: int, grid: float, table: Floats, k: int) -> None:
    """Fills the customer's row with the least cost of its labels, for each most load."""
    for step in range(table.shape[1]):
        table[k, step] = math.inf
    for slot in range(count):
        step = int(labels[k, slot].load * grid)
        while step < table.shape[1] and labels[k, slot].cost < table[k, step]:
            table[k, step], step = labels[k, slot].cost, step + 1


@inner
def paired(out: int, home: int, named: int) -> int:
    """The rows in which two paths' unpaired visits, and the visit at which they meet, make a pair."""
    return out & home | (out | home) & named


@inner
def _length(trail: Records, step: int) -> int:
    length = 0
    while step != NO_PARENT:
        length, step = length + 1, trail[step].parent
    return length


@inner
def _write(trail: Records, step: int, route: Routes, place: int, direction: int) -> None:
    while step != NO_PARENT:
        place += direction
        route[place], step = trail[step].customer, trail[step].parent
