"""One round of cuts."""

from functools import reduce

import numpy as np

from bounds.routing.edges.blossoms import blossom_cuts
from bounds.routing.edges.capacities import Capacities
from bounds.routing.edges.own_paths import own_path_cuts
from bounds.routing.edges.pieces import LEAST_VIOLATION, piece_cuts
from bounds.routing.edges.point import Point
from bounds.routing.edges.rows import Rows, make_rows
from bounds.routing.edges.sets import cut_off_sets, grown_sets, linked_pairs
from bounds.routing.edges.variables import Variables


def separate(variables: Variables, capacities: Capacities, point: Point, turn: int) -> Rows | None:
    """Inequalities that the point violates. They hold at every node."""
    n = len(point.assigned)
    most = 20 + n // 2
    links = _links(variables, point)
    if links is not None and len(links.upper) > n // 4:
        return links  # they are cheap, and move the point so far that other cuts would be wasted
    sets = np.vstack([linked_pairs(point), grown_sets(point, capacities, turn), cut_off_sets(point)])
    found = [
        links,
        piece_cuts(variables, capacities, point, sets, most),
        blossom_cuts(variables, point, most // 2),
        own_path_cuts(variables, point, most // 2),
    ]
    cuts = [rows for rows in found if rows is not None]
    return reduce(Rows.joined, cuts) if cuts else None


def _links(v: Variables, point: Point) -> Rows | None:
    """(9) A customer's site is open and has a route."""
    customer, site = np.nonzero(point.assigned > np.minimum(point.opened, point.routes) + LEAST_VIOLATION)
    if not len(site):
        return None
    row, use = np.arange(len(site)), np.where(point.opened <= point.routes, v.opened, v.routes)
    nobody = np.zeros((len(site), len(point.assigned)), bool)
    return make_rows(-np.inf, 0, nobody, (row, v.role[:, customer, site], 1), (row, use[site], -1))
