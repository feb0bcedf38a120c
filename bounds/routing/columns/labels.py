"""The labelling algorithm: cheapest ng-paths from one site, in the order of their loads.

A label is a path as it arrives at its last customer. Its load counts that customer. Its cost, its memory
and its unpaired visits do not yet, so that a path out and a path home can be joined there.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from bounds.routing.columns.memories import FORGOTTEN, MOST_KNOWN
from bounds.routing.columns.prices import penalties
from lrmodels.methods.kernels import inlined, lean_kernel
from lrmodels.problems.values import Floats

Records = NDArray[Any]

NO_PARENT = -1

STOP = np.dtype(
    [
        ("first", "f8"),  # the link between the site and this customer
        ("toll", "f8"),
        ("weight", "f8"),
        ("named", "i8"),  # as in Prices, for the 64 rows of highest penalty
        ("kept", "i8"),
        ("labels", "i8"),  # how many it has
        ("known", "i4", MOST_KNOWN),
    ],
    align=True,
)
LABEL = np.dtype(
    [("cost", "f8"), ("load", "f8"), ("unpaired", "i8"), ("parent", "i4"), ("memory", "i2"), ("waits", "?")],
    align=True,
)
"""Its `parent` is a place in the trail."""
STEP = np.dtype([("customer", "i4"), ("parent", "i4")], align=True)
STATE = np.dtype(
    [
        ("capacity", "f8"),
        ("grid", "f8"),  # steps of a table by load for each unit of load
        ("heeded", "i8"),  # the bits of a memory that count in dominance: all of them in an exact search
        ("steps", "i8"),
        ("work", "i8"),
        ("overflow", "?"),
    ],
    align=True,
)

_SWEEPS = 24  # at most, over the range of loads
_WORK_A_CALL = 20_000_000


class Labels(NamedTuple):
    """Of one site and one direction."""

    stops: Records
    at: Records
    """By customer and slot."""
    ceiling: Floats
    """By customer and load: a label that costs this much is sure to be dominated."""
    trail: Records
    """The steps of the labels that were extended."""
    penalty: Floats
    state: Records
    """One record."""


@lean_kernel
def extend(
    labels: Labels, between: Floats, successors: NDArray[np.int32], bit: NDArray[np.int8], reach: float
) -> bool:
    """Extends the labels whose loads are within reach. False if it has to be called again."""
    stops, state = labels.stops, labels.state[0]
    pause, lightest = state.work + _WORK_A_CALL, math.inf
    for i in range(len(stops)):
        lightest = stops[i].weight if stops[i].weight < lightest else lightest
    for i in range(len(stops) if state.work == 0 else 0):
        stop, first = stops[i], labels.at[i, 0]
        first.cost, first.load, first.parent = stop.first, stop.weight, NO_PARENT
        first.unpaired, first.memory, first.waits = 0, 0, True
        stop.labels = stop.weight <= state.capacity and stop.first + stop.toll < math.inf
        for step in range(labels.ceiling.shape[1]):
            labels.ceiling[i, step] = stop.first if stop.toll < math.inf else -math.inf

    level, stride = lightest, 0.999 * lightest if lightest * _SWEEPS > reach else reach / _SWEEPS
    while True:  # each sweep takes the labels that no label still to be made can dominate
        level, idle = level + stride if level + stride < reach else reach, True
        for i in range(len(stops)):
            for slot in range(stops[i].labels):
                label = labels.at[i, slot]
                if label.waits & (label.load <= level):
                    idle = False
                    _extend_one(labels, between, successors, bit, i, label)
                    if state.work > pause or state.overflow:
                        return state.overflow
        if idle and level == reach:
            return True


@inlined
def _extend_one(
    labels: Labels, between: Floats, successors: NDArray[np.int32], bit: NDArray[np.int8], i: int, label: Any
) -> None:
    state, here = labels.state[0], labels.stops[i]
    step = labels.trail[state.steps]
    step.customer, step.parent, label.waits = i, label.parent, False
    state.steps += 1
    state.overflow |= state.steps == len(labels.trail)
    state.work += successors.shape[1]
    so_far = label.cost + here.toll + penalties(labels.penalty, label.unpaired & here.named)
    for index in range(successors.shape[1]):
        k = successors[i, index]
        cost, load = so_far + between[i, k], label.load + labels.stops[k].weight
        if load > state.capacity or cost >= labels.ceiling[k, int(load * state.grid)]:
            continue
        if bit[i, k] != FORGOTTEN and label.memory >> bit[i, k] & 1:
            continue
        memory, rest = 0 if bit[k, i] == FORGOTTEN else 1 << bit[k, i], label.memory + 0
        while rest:  # what k remembers of i's memory
            place = bit[k, here.known[trailing_zeros(rest)]]
            memory, rest = memory | (place != FORGOTTEN) << (place & 31), rest & rest - 1
        _insert(labels, k, cost, load, memory, (label.unpaired ^ here.named) & labels.stops[k].kept)


@inlined
def _insert(labels: Labels, k: int, cost: float, load: float, memory: int, unpaired: int) -> None:
    """Unless a label dominates the new one. Those that it dominates are removed.

    One label dominates another if it carries no more, remembers no more, and costs no more even if it has
    to pay for each visit that only it has unpaired. `&` in place of `and` saves mispredicted branches.
    """
    state, stop, penalty = labels.state[0], labels.stops[k], labels.penalty
    heeded, count = state.heeded, stop.labels
    paid = -1 if heeded == -1 else 0
    state.work += count + 10
    for slot in range(count - 1, -1, -1):
        old = labels.at[k, slot]
        ahead = (old.cost <= cost) & (old.load <= load) & (old.memory & ~memory & heeded == 0)
        if ahead and old.cost + penalties(penalty, old.unpaired & ~unpaired & paid) <= cost:
            return
    for slot in range(count - 1, -1, -1):
        old = labels.at[k, slot]
        behind = (cost <= old.cost) & (load <= old.load) & (memory & ~old.memory & heeded == 0)
        if behind and cost + penalties(penalty, unpaired & ~old.unpaired & paid) <= old.cost:
            count -= 1
            labels.at[k, slot] = labels.at[k, count]
    if count == labels.at.shape[1]:
        state.overflow = True
        return
    new, stop.labels = labels.at[k, count], count + 1
    new.cost, new.load, new.parent = cost, load, state.steps - 1
    new.unpaired, new.memory, new.waits = unpaired, memory, True
    if memory & heeded == 0:
        step, worst = math.ceil(load * state.grid), cost + penalties(penalty, unpaired & paid)
        while step < labels.ceiling.shape[1] and labels.ceiling[k, step] > worst:
            labels.ceiling[k, step] = worst
            step += 1
