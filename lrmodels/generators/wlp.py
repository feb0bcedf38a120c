"""Capacitated instances like the wlp files of Maia et al. (2022). The recipe is inferred from those files."""

from dataclasses import dataclass

import numpy as np

from lrmodels.methods.parameters import require
from lrmodels.problems.capacitated.problem import CapacitatedLocation
from lrmodels.problems.distances import Metric
from lrmodels.problems.memory import require_memory

_SIDE = 100


@dataclass(frozen=True)
class Parameters:
    sites: int = 100
    customers: int | None = None
    """Left out: 2.3 to 2.6 for each site."""
    incompatible: float = 0.054
    """The share of all pairs of customers."""

    def __post_init__(self) -> None:
        require(
            self.sites >= 1 and (self.customers is None or self.customers >= 1),
            "sites and customers must be at least 1",
        )
        require(0 <= self.incompatible <= 1, "incompatible must be from 0 to 1")


def build(parameters: Parameters, seed: int) -> CapacitatedLocation:
    """A unit costs the rounded distance between points that are uniform in a square."""
    rng, sites = np.random.default_rng(seed), parameters.sites
    customers = parameters.customers or round(sites * rng.uniform(2.3, 2.6))
    needed = 16 * sites * customers + 50 * parameters.incompatible * customers**2
    require_memory(needed, f"an instance of {sites:,} sites and {customers:,} customers")
    capacity = 10 * rng.integers(3, 11, sites)
    points = np.round(_SIDE * rng.random((sites + customers, 2)), 2)
    rivals = [
        i + 1 + np.flatnonzero(rng.random(customers - i - 1) < parameters.incompatible)
        for i in range(customers)
    ]
    return CapacitatedLocation(
        name=f"wlp-{sites}x{customers}-seed{seed}",
        capacity=capacity.astype(float),
        opening_cost=np.round(capacity * rng.uniform(7, 13, sites), -1),
        demand=rng.integers(5, 21, customers).astype(float),
        site_points=points[:sites],
        customer_points=points[sites:],
        metric=Metric(rounding="round"),
        incompatible=np.column_stack(
            [np.repeat(np.arange(customers), list(map(len, rivals))), np.concatenate(rivals)]
        ),
    )
