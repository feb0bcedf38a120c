"""What a problem may have that a method may be unable to model."""

from enum import StrEnum


class Feature(StrEnum):
    """Each value completes the sentence "this method cannot model ..."."""

    FORCED_SITES = "sites that must open or close"
    COUNTED_SITES = "limits on the number of open sites"
    MISSING_LINKS = "missing links"
    SITE_CAPACITY = "site capacities"
    SIZES = "a choice of sizes"
    NEGATIVE_COSTS = "sizes of negative cost"
    VEHICLE_CAPACITY = "a vehicle capacity"
    ROUTE_COST = "a cost for each route"
    ROUTE_LIMIT = "a limit on the routes of a site"
    SEVERAL_ROUTES = "several routes from one site"
    ASSIGNMENT_COSTS = "assignment costs"
    ASYMMETRIC = "asymmetric travel costs"
    INCOMPATIBILITIES = "incompatible customers"
    ZERO_DEMANDS = "zero demands"
    FRACTIONAL_DEMANDS = "fractional demands"


ALL_FEATURES = frozenset(Feature)
ONE_ROUTE_A_SITE = ALL_FEATURES - {Feature.SEVERAL_ROUTES, Feature.SIZES}
"""What a method for one size and one route a site can take at most."""
