"""The warehouse files of Beasley's OR-Library, whose layout the M* set uses too. See docs/formats.md."""

import numpy as np

from lrmodels.formats.numbers import Numbers, is_number
from lrmodels.formats.options import ReadOptions
from lrmodels.formats.published import prodhon
from lrmodels.formats.source import Source
from lrmodels.problems.capacitated.problem import CapacitatedLocation
from lrmodels.problems.distances import rounded
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation


def recognises(source: Source) -> bool:
    """Its first line has two numbers. So may a Prodhon file's, and then the count of numbers decides."""
    if len(source.head[0]) != 2 or not all(map(is_number, source.head[0])):
        return False
    sites, customers = map(float, source.head[0])
    return not prodhon.recognises(source) or len(source.text.split()) == (2 + customers) * (sites + 1)


def read(source: Source, options: ReadOptions) -> UncapacitatedLocation | CapacitatedLocation:
    """A cost in the file is for the customer's whole demand. M* writes a capacity of 0 for none."""
    numbers = Numbers(source)
    n_sites = numbers.whole("the number of sites", least=1)
    n_customers = numbers.whole("the number of customers", least=1)
    capacities, opening_costs = [], []
    for _ in range(n_sites):
        is_left_open = numbers.skip("capacity")
        if is_left_open and options.capacity is None and not options.uncapacitated:
            raise numbers.error("the file leaves the capacity to you; pass --capacity N or --uncapacitated")
        capacities.append(0.0 if is_left_open else numbers.number("a site's capacity"))
        opening_costs.append(numbers.number("a site's opening cost"))
    customers = numbers.table(n_customers, 1 + n_sites, "the customers (demand, then a cost for each site)")
    numbers.finish()
    name, opening_cost, demand = source.stem, np.array(opening_costs), customers[:, 0]
    costs = rounded(customers[:, 1:], options.rounding or "none")
    if options.uncapacitated or (options.capacity is None and not any(capacities)):
        return UncapacitatedLocation(name=name, opening_cost=opening_cost, demand=demand, service_cost=costs)
    unit_cost = np.divide(costs, demand[:, None], out=np.zeros(costs.shape), where=demand[:, None] > 0)
    return CapacitatedLocation(
        name=name,
        capacity=np.array(capacities),
        opening_cost=opening_cost,
        demand=demand,
        unit_cost=unit_cost,
    )
