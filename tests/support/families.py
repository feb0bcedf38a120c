"""For each problem type, the module with its `tiny`, `plain` and `optimum`."""

from lrmodels import CapacitatedLocation, LocationRouting, UncapacitatedLocation
from tests.support import capacitated, routing, uncapacitated

FAMILIES = {LocationRouting: routing, UncapacitatedLocation: uncapacitated, CapacitatedLocation: capacitated}
