"""Pricing by inspection, once all routes that could improve on the best solution are listed."""

from typing import NamedTuple

import numpy as np

from bounds.routing.columns.graph import Graph
from bounds.routing.columns.prices import Prices, reduced_costs
from bounds.routing.columns.pricing import Priced
from bounds.routing.columns.routes import Routes
from bounds.routing.options import may_open
from lrmodels.problems.values import Flags, Floats


class Pool(NamedTuple):
    routes: Routes
    weights: Floats

    def price(self, prices: Prices, allowed: Flags) -> Priced:
        each = reduced_costs(prices, self.routes) / self.weights
        negative = np.flatnonzero((each < 0) & self._usable(allowed))
        negative = negative[np.argsort(each[negative], kind="stable")]
        return Priced(self.routes[negative], each[negative], True)

    def within(self, prices: Prices, allowed: Flags, gap: float) -> "Pool":
        kept = (reduced_costs(prices, self.routes) <= gap) & self._usable(allowed)
        return Pool(self.routes[kept], self.weights[kept])

    def _usable(self, allowed: Flags) -> Flags:
        return may_open(allowed)[self.routes[:, 0]]


def pool_of(graph: Graph, routes: Routes) -> Pool:
    return Pool(routes, np.append(graph.weight, 0)[routes[:, 1:]].sum(axis=1))
