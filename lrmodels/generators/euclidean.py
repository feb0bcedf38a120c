"""Uncapacitated instances with sites and customers uniform in a square."""

import math
from dataclasses import dataclass

import numpy as np

from lrmodels.methods.parameters import require
from lrmodels.problems.memory import require_memory
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation

_SIDE = 1000


@dataclass(frozen=True)
class Parameters:
    sites: int = 100
    customers: int = 500
    opening_cost: float | None = None
    """Of every site. Left out: 100 √customers, or 0 if `p` is given."""
    p: int | None = None
    """Exactly this many sites open."""

    def __post_init__(self) -> None:
        require(min(self.sites, self.customers) >= 1, "sites and customers must be at least 1")
        require(self.opening_cost is None or self.opening_cost >= 0, "opening_cost must not be negative")
        require(self.p is None or 1 <= self.p <= self.sites, "p must be from 1 to the number of sites")


def build(parameters: Parameters, seed: int) -> UncapacitatedLocation:
    """The square has a side of 1000, and the cost of serving a customer is the distance, unrounded."""
    sites, customers, opening_cost = parameters.sites, parameters.customers, parameters.opening_cost
    require_memory(16 * sites * customers, f"a cost table of {customers:,} × {sites:,}")
    if opening_cost is None:
        opening_cost = 0 if parameters.p else round(_SIDE * math.sqrt(customers) / 10)
    points = np.round(_SIDE * np.random.default_rng(seed).random((sites + customers, 2)), 3)
    return UncapacitatedLocation(
        name=f"euclidean-{sites}x{customers}-seed{seed}",
        opening_cost=np.full(sites, float(opening_cost)),
        site_points=points[:sites],
        customer_points=points[sites:],
        min_open=parameters.p,
        max_open=parameters.p,
    )
