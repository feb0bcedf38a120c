"""For each problem type, the module with its `tiny`, `plain` and `optimum`."""

from lrmodels import LocationRouting
from tests.support import routing

FAMILIES = {LocationRouting: routing}
