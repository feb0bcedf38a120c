"""A TSP or ATSP is one free site at the first node, with one route. A CVRP's depots are free sites."""

import math

import numpy as np

from lrmodels.formats.options import ReadOptions
from lrmodels.formats.published.tsplib.document import Document
from lrmodels.formats.published.tsplib.weights import explicit_matrix, geo_degrees, geo_matrix
from lrmodels.formats.source import Source
from lrmodels.problems.distances import Metric, rounded
from lrmodels.problems.routing.problem import LocationRouting, Size
from lrmodels.problems.values import Floats

_PLANAR = {"EUC_2D": (1.0, "round"), "CEIL_2D": (1.0, "ceil"), "ATT": (1 / math.sqrt(10), "ceil")}
_KEYWORDS = (
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE"),
    *("DISPLAY_DATA_TYPE", "NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
)
_CVRP_KEYWORDS = ("CAPACITY", "VEHICLES", "DEMAND_SECTION", "DEPOT_SECTION")


def read(source: Source, options: ReadOptions) -> LocationRouting:
    document = Document(source)
    if document.text("TYPE").upper() == "TOUR":
        raise document.error("TYPE", "this is a tour, not an instance")
    is_cvrp = document.choice("TYPE", ("TSP", "ATSP", "CVRP", "ACVRP")).endswith("CVRP")
    document.allow(_KEYWORDS + _CVRP_KEYWORDS if is_cvrp else _KEYWORDS)
    n = document.numbers("DIMENSION").whole("DIMENSION", least=2)
    points, metric, matrix = _geometry(document, n, options.rounding)
    if is_cvrp:
        demand = _node_table(document, "DEMAND_SECTION", n, 1, "the demands")[:, 0]
        sites = _depots(document, demand)
        capacity, most_routes = document.numbers("CAPACITY").number("CAPACITY"), _vehicles(document, sites)
    else:
        demand, sites, capacity, most_routes = np.ones(n), [0], None, 1
    customers = [node for node in range(n) if node not in sites]
    order = sites + customers
    return LocationRouting(
        name=source.stem,
        sizes=[[Size(math.inf, 0.0)] for _ in sites],
        demand=demand[customers],
        site_points=None if points is None else points[sites],
        customer_points=None if points is None else points[customers],
        metric=metric,
        travel=None if matrix is None else matrix[np.ix_(order, order)],  # type: ignore[arg-type]
        vehicle_capacity=capacity,
        max_routes_per_site=most_routes,
    )


def _geometry(
    document: Document, n: int, rounding: str | None
) -> tuple[Floats | None, Metric, Floats | None]:
    """The points, their metric, and the matrix if the metric does not give it."""
    kind = document.choice("EDGE_WEIGHT_TYPE", (*_PLANAR, "GEO", "EXPLICIT"))
    if kind == "EXPLICIT":
        matrix = rounded(explicit_matrix(document, n), rounding or "none")
        for section in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"):
            if section in document:
                return _node_table(document, section, n, 2, "the coordinates"), Metric(), matrix
        return None, Metric(), matrix
    points = _node_table(document, "NODE_COORD_SECTION", n, 2, "the coordinates")
    if kind == "GEO":
        return geo_degrees(points), Metric("great-circle"), geo_matrix(geo_degrees(points), rounding)
    scale, own_rounding = _PLANAR[kind]
    return points, Metric(scale=scale, rounding=rounding or own_rounding), None


def _node_table(document: Document, section: str, n: int, width: int, what: str) -> Floats:
    """Rows of a node's number and `width` values, in the order of the nodes. Coordinates may be negative."""
    numbers = document.numbers(section)
    table = numbers.table(n, 1 + width, what, signed=(1, 2) if width == 2 else ())
    numbers.finish()
    unseen = set(range(1, n + 1))
    for row, node in enumerate(table[:, 0]):
        if node not in unseen:
            raise numbers.error(f"node {node:g} is repeated, or not one of 1 to {n}", row * (1 + width))
        unseen.remove(node)
    return table[np.argsort(table[:, 0]), 1:]


def _depots(document: Document, demand: Floats) -> list[int]:
    numbers = document.numbers("DEPOT_SECTION")
    depots: list[int] = []
    while (node := numbers.whole("a depot or the closing -1", least=-1, most=len(demand))) != -1:
        if node == 0 or node - 1 in depots or demand[node - 1]:
            raise numbers.error(f"depot {node} is repeated, is not a node, or has a demand")
        depots.append(node - 1)
    if not depots:
        raise numbers.error("there is no depot")
    numbers.finish()
    return depots


def _vehicles(document: Document, sites: list[int]) -> int | None:
    if "VEHICLES" not in document:
        return None
    if len(sites) > 1:
        raise document.error("VEHICLES", "a fleet that several depots share cannot be modelled")
    return document.numbers("VEHICLES").whole("VEHICLES", least=1)
