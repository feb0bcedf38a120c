"""The size menus that Tordecilla et al. (2022) give to the classic instances."""

import math
from dataclasses import replace

from lrmodels.errors import InputError
from lrmodels.problems import values
from lrmodels.problems.routing.problem import LocationRouting, Size


def with_size_range(problem: LocationRouting, size_range: float) -> LocationRouting:
    """Five sizes for each site: capacity (1 + k r) s and cost f + k r mean(f) / 2, for k = −2, ..., 2.

    This is the paper's (13), with s and f the site's own capacity and opening cost, and r the range.
    """
    if not 0 < values.number("the size range", size_range, least=-math.inf) < 0.5:
        raise InputError(f"the size range must lie strictly between 0 and 0.5, not {size_range}")
    if any(len(menu) > 1 or math.isinf(menu[0].capacity) for menu in problem.sizes):
        raise InputError("a size range needs one size of limited capacity at every site")
    originals = [menu[0] for menu in problem.sizes]
    mean_cost = math.fsum(size.cost for size in originals) / len(originals)
    steps = [k * size_range for k in range(-2, 3)]
    menus = [
        [Size((1 + step) * capacity, cost + step * mean_cost / 2) for step in steps]
        for capacity, cost in originals
    ]
    return replace(problem, sizes=menus)
