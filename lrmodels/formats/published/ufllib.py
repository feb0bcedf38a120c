"""UflLib's simple format, and its `.opt` solutions. See docs/formats.md."""

import re

import numpy as np

from lrmodels.formats.numbers import Numbers, is_number
from lrmodels.formats.options import ReadOptions
from lrmodels.formats.source import Source
from lrmodels.problems.distances import rounded
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation, UncapacitatedSolution

_TITLE = re.compile(r"\s*FILE:.*")


def recognises(source: Source) -> bool:
    """It begins with its own name."""
    return source.head[0][0].startswith("FILE:")


def read(source: Source, options: ReadOptions) -> UncapacitatedLocation:
    title = _TITLE.match(source.text)
    numbers = Numbers(source, start=title.end() if title else 0)
    n_sites = numbers.whole("the number of sites", least=1)
    n_customers = numbers.whole("the number of customers", least=1)
    if numbers.number("the 0 that ends the header"):
        raise numbers.error("the header must end with 0")
    first, width = numbers.position, 2 + n_customers
    sites = numbers.table(n_sites, width, "the sites (number, opening cost, then a cost for each customer)")
    numbers.finish()
    for site in np.flatnonzero(sites[:, 0] != np.arange(1, n_sites + 1))[:1]:
        raise numbers.error(f"expected site {site + 1}, found {sites[site, 0]:g}", first + site * width)
    costs = rounded(sites[:, 2:].T, options.rounding or "none")
    return UncapacitatedLocation(name=source.stem, opening_cost=sites[:, 1], service_cost=costs)


def recognises_solution(source: Source) -> bool:
    """It is numbers only."""
    return is_number(source.head[0][0])


def read_solution(source: Source, problem: UncapacitatedLocation) -> tuple[UncapacitatedSolution, float]:
    """A site for each customer, and the cost that the file states. The sites that serve are the open ones."""
    numbers = Numbers(source)
    if numbers.left != problem.n_customers + 1:
        wanted = f"a site for each of the {problem.n_customers:,} customers and then the cost"
        raise source.error(f"expected {wanted}, found {numbers.left:,} values", source.last_line)
    assignment = [numbers.whole("a customer's site") for _ in range(problem.n_customers)]
    return UncapacitatedSolution(sorted(set(assignment)), assignment), numbers.number("the cost")
