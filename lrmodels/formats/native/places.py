"""The part of an instance file that all problem types share: places, metric and the rules on open sites."""

from typing import Any

import numpy as np

from lrmodels.errors import InputError
from lrmodels.formats.json_nodes import Node, plain
from lrmodels.formats.options import ReadOptions
from lrmodels.problems.base import Problem
from lrmodels.problems.distances import Metric, rounded
from lrmodels.problems.values import Floats

COMMON_KEYS = (
    *("format", "problem", "name", "sites", "customers", "travel"),
    *("min_open", "max_open", "must_open", "must_close"),
)
PLACE_KEYS = ("name", "x", "y", "lat", "lon")


def read_common(root: Node, options: ReadOptions) -> dict[str, Any]:
    """The arguments of `Problem`."""
    sites, customers = root["sites"].items(), root["customers"].items()
    if not sites or not customers:
        raise root["customers" if sites else "sites"].error("the list is empty")
    places = sites + customers
    geographic = any(place["lat"].given or place["lon"].given for place in places)
    points = _points(places, geographic)
    return {
        "name": root["name"].text() if root["name"].given else root.source.stem,
        "site_names": _names(sites),
        "customer_names": _names(customers),
        "site_points": None if points is None else points[: len(sites)],
        "customer_points": None if points is None else points[len(sites) :],
        "metric": _metric(root["travel"], geographic, options),
        **{key: root[key].whole() for key in ("min_open", "max_open") if root[key].given},
        **{key: root[key].indices() for key in ("must_open", "must_close") if root[key].given},
    }


def read_demand(root: Node) -> Floats:
    customers = [customer.allow((*PLACE_KEYS, "demand")) for customer in root["customers"].items()]
    return np.array([customer["demand"].number(1.0) for customer in customers])


def read_matrix(root: Node, options: ReadOptions) -> Floats | None:
    """The travel matrix, if the file has one."""
    if not root["travel"].given or not root["travel"]["matrix"].given:
        return None
    nodes = len(root["sites"].value) + len(root["customers"].value)
    return rounded(
        root["travel"].allow(("matrix",))["matrix"].table(nodes, nodes), options.rounding or "none"
    )


def read_costs(root: Node, key: str, options: ReadOptions) -> Floats | None:
    """By customer and site: the table under that key, or the travel matrix's part, or else None."""
    travel, n_sites = read_matrix(root, options), len(root["sites"].value)
    if not root[key].given:
        return None if travel is None else travel[:n_sites, n_sites:].T
    if travel is not None:
        raise root["travel"].error(f"give {key} or a travel matrix, not both")
    return rounded(root[key].table(len(root["customers"].value), n_sites), options.rounding or "none")


def _names(places: list[Node]) -> list[str | None]:
    return [place["name"].text() if place["name"].given else None for place in places]


def _points(places: list[Node], geographic: bool) -> Floats | None:
    planar = [place for place in places if place["x"].given or place["y"].given]
    if planar and geographic:
        raise planar[0].error("the file mixes x and y with lat and lon")
    if not planar and not geographic:
        return None
    axes = ("lon", "lat") if geographic else ("x", "y")
    return np.array([[place[axis].number(negative=True) for axis in axes] for place in places])


def _metric(travel: Node, geographic: bool, options: ReadOptions) -> Metric:
    fitting = "great-circle" if geographic else "euclidean"
    given = travel.allow(("metric", "scale", "rounding", "matrix")).entries() if travel.given else {}
    name, scale, rounding = (given.get(key) for key in ("metric", "scale", "rounding"))
    try:
        metric = Metric(name or fitting, 1 if scale is None else scale, rounding or "none")
    except InputError as error:
        raise travel.error(str(error)) from None
    if metric.name != fitting:
        raise travel.error(f"the metric {metric.name} needs {'x and y' if geographic else 'lat and lon'}")
    return Metric(metric.name, metric.scale, options.rounding or metric.rounding)


def write_places(problem: Problem, demand: Floats) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The sites and the customers, with their names and coordinates, and the customers with their demands."""
    axes = ("lon", "lat") if problem.metric.name == "great-circle" else ("x", "y")

    def places(count: int, names: Any, points: Floats | None) -> list[dict[str, Any]]:
        return [
            ({"name": names[i]} if names and names[i] is not None else {})
            | ({} if points is None else dict(zip(axes, map(plain, points[i]), strict=True)))
            for i in range(count)
        ]

    customers = places(problem.n_customers, problem.customer_names, problem.customer_points)
    for customer, own in zip(customers, demand, strict=True):
        customer.update(demand=plain(own))
    return places(problem.n_sites, problem.site_names, problem.site_points), customers


def write_costs(problem: Problem, key: str, table: Floats, from_points: Floats | None) -> dict[str, Any]:
    """The metric alone if that gives the table back, and else the table under that key."""
    if from_points is not None and np.array_equal(from_points, table):
        return {"travel": write_metric(problem.metric)}
    return {key: write_table(table)}


def write_metric(metric: Metric) -> dict[str, Any]:
    """The `travel` object of costs that come from coordinates."""
    return {"metric": metric.name, "scale": plain(metric.scale), "rounding": metric.rounding}


def write_table(table: Floats) -> list[list[float | None]]:
    """Rows with `null` for no link."""
    return [[plain(cost) for cost in row] for row in table.tolist()]


def write_site_rules(problem: Problem) -> dict[str, Any]:
    """The keys that end every instance file."""
    return {key: getattr(problem, key) for key in ("min_open", "max_open", "must_open", "must_close")}
