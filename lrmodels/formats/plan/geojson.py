"""A plan as GeoJSON (RFC 7946): a point for each place, and a line for each route or delivery."""

from typing import Any

from lrmodels.errors import warn
from lrmodels.formats.json_nodes import dumps, plain
from lrmodels.formats.plan.records import Plan, Record
from lrmodels.problems.routing.problem import RoutingSolution


def as_geojson(plan: Plan) -> bytes:
    problem, solution = plan.problem, plan.solution
    assert problem.site_points is not None
    assert problem.customer_points is not None
    if problem.metric.name != "great-circle":
        warn("the GeoJSON file has the instance's x and y, which a web map takes for longitude and latitude")
    sites, customers = problem.site_points.tolist(), problem.customer_points.tolist()
    opened = dict(zip(solution.sites, plan.sites(), strict=True))
    features = []
    for site, point in enumerate(sites):
        figures = {"name": problem.site_name(site), "open": site in opened} | opened.get(site, {})
        features.append(_feature("site", "Point", point, figures))
    for customer, point in enumerate(customers):
        demand = plain(problem.demand[customer])  # type: ignore[attr-defined]
        features.append(
            _feature("customer", "Point", point, {"name": problem.customer_name(customer), "demand": demand})
        )
    if isinstance(solution, RoutingSolution):
        for (site, visits), figures in zip(solution.routes, plan.routes(), strict=True):
            path = [sites[site], *(customers[customer] for customer in visits), sites[site]]
            names = [problem.customer_name(customer) for customer in visits]
            features.append(_feature("route", "LineString", path, figures | {"visits": names}))
    else:
        for delivery in plan.deliveries:
            path = [sites[delivery.site], customers[delivery.customer]]
            features.append(_feature("delivery", "LineString", path, plan.named(delivery)))
    return (dumps({"type": "FeatureCollection", "features": features}) + "\n").encode()


def _feature(role: str, shape: str, coordinates: list[Any], figures: Record) -> Record:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"type": role} | figures, "geometry": geometry}
