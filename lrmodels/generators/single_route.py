"""The 25 subgroups of Albareda-Sambola's thesis, on the recipe of Cornuéjols, Sridharan and Thizy (1991)."""

from dataclasses import dataclass

import numpy as np

from lrmodels.errors import unknown
from lrmodels.methods.parameters import require
from lrmodels.problems.distances import Metric
from lrmodels.problems.routing.problem import LocationRouting, Size

_GROUPS = {"S1": (5, 10), "S2": (5, 20), "S3": (5, 30), "M2": (10, 20), "M3": (10, 30)}
_RATIOS = {"a": 4.5, "b": 4.0, "c": 2.5, "d": 2.0, "e": 1.5}
SUBGROUPS = [group + letter for group in _GROUPS for letter in _RATIOS]


@dataclass(frozen=True)
class Parameters:
    subgroup: str = "S1a"
    """S1, S2, S3: 5 sites and 10, 20, 30 customers. M2, M3: 10 sites and 20, 30 customers.
    a to e: the total capacity is 4.5, 4, 2.5, 2, 1.5 times the total demand."""

    def __post_init__(self) -> None:
        require(str(self.subgroup).capitalize() in SUBGROUPS, unknown("subgroup", self.subgroup, SUBGROUPS))


def build(parameters: Parameters, seed: int) -> LocationRouting:
    """Demands and capacities are drawn whole. The demands are then scaled to the subgroup's ratio."""
    subgroup = parameters.subgroup.capitalize()
    (m, n), ratio = _GROUPS[subgroup[:2]], _RATIOS[subgroup[2]]
    rng = np.random.default_rng([seed, SUBGROUPS.index(subgroup)])
    points = np.round(rng.random((m + n, 2)), 4)
    demand, capacity = rng.integers(5, 36, n), rng.integers(10, 161, m)
    opening = np.round(rng.uniform(0, 90, m) + rng.uniform(100, 110, m) * np.sqrt(capacity), 2)
    return LocationRouting(
        name=f"{subgroup}-seed{seed}",
        sizes=[[Size(*size)] for size in zip(capacity, opening, strict=True)],
        demand=demand * (capacity.sum() / (ratio * demand.sum())),
        site_points=points[:m],
        customer_points=points[m:],
        metric=Metric(scale=10),
        max_routes_per_site=1,
    )
