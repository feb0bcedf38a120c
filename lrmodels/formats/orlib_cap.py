"""The warehouse files of Beasley's OR-Library, whose layout the M* set uses too. See docs/formats.md."""

import numpy as np

from lrmodels.formats import prodhon
from lrmodels.formats.numbers import Numbers, is_number
from lrmodels.formats.options import ReadOptions
from lrmodels.formats.source import Source
from lrmodels.problems.distances import rounded
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation


def recognises(source: Source) -> bool:
    """Its first line has two numbers. So may a Prodhon file's, and then the count of numbers decides."""
    if len(source.head[0]) != 2 or not all(map(is_number, source.head[0])):
        return False
    sites, customers = map(float, source.head[0])
    return not prodhon.recognises(source) or len(source.text.split()) == (2 + customers) * (sites + 1)


def read(source: Source, options: ReadOptions) -> UncapacitatedLocation:
    numbers = Numbers(source)
    n_sites = numbers.whole("the number of sites", least=1)
    n_customers = numbers.whole("the number of customers", least=1)
    opening_costs = []
    for _ in range(n_sites):
        # The largest files leave the capacity to their user, and M* writes 0 for none.
        limited = numbers.skip("capacity") or numbers.number("a site's capacity") > 0
        if limited and not options.uncapacitated:
            raise numbers.error("the sites have capacities; to ignore them, pass --uncapacitated")
        opening_costs.append(numbers.number("a site's opening cost"))
    customers = numbers.table(n_customers, 1 + n_sites, "the customers (demand, then a cost for each site)")
    numbers.finish()
    return UncapacitatedLocation(
        name=source.stem,
        opening_cost=np.array(opening_costs),
        demand=customers[:, 0],
        service_cost=rounded(customers[:, 1:], options.rounding or "none"),
    )
