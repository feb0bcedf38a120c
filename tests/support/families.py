"""For each problem type, the module with its `tiny`, `plain` and `optimum`."""

from lrmodels import LocationRouting, UncapacitatedLocation
from tests.support import routing, uncapacitated

FAMILIES = {LocationRouting: routing, UncapacitatedLocation: uncapacitated}
