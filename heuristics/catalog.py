"""The searches. Importing this does not load numba."""

from lrmodels.methods.method import Method
from lrmodels.problems.routing.problem import LocationRouting
from lrmodels.problems.uncapacitated.problem import UncapacitatedLocation

METHODS = (
    Method(
        name="ruin-recreate",
        problem=LocationRouting,
        kind="engine",
        summary="a race of site sets, each annealed by ruin and recreate",
        function="heuristics.routing.ruin_recreate.engine:search",
        parameters="heuristics.routing.ruin_recreate.parameters:Parameters",
    ),
    Method(
        name="auto",
        problem=UncapacitatedLocation,
        kind="default",
        summary="swap-tabu beside Lagrangian branch and bound, until there is a proof",
        function="heuristics.uncapacitated.auto:solve",
    ),
    Method(
        name="swap-tabu",
        problem=UncapacitatedLocation,
        kind="engine",
        summary="short tabu walks over add, drop and swap, from crosses of good site sets",
        function="heuristics.uncapacitated.swap_tabu:search",
        parameters="heuristics.uncapacitated.swap_tabu:Parameters",
    ),
    Method(
        name="two-exchange",
        problem=UncapacitatedLocation,
        kind="heuristic",
        summary="first-improvement descent with sequence diversification (Alidaee and Wang)",
        function="heuristics.uncapacitated.two_exchange:search",
        parameters="heuristics.uncapacitated.two_exchange:Parameters",
    ),
    Method(
        name="acets",
        problem=UncapacitatedLocation,
        kind="heuristic",
        summary="adaptive critical event tabu search (Alidaee and Wang)",
        function="heuristics.uncapacitated.acets:search",
        parameters="heuristics.uncapacitated.acets:Parameters",
    ),
    Method(
        name="repeated-p-median",
        problem=UncapacitatedLocation,
        kind="heuristic",
        summary="ACETS for each number of sites in turn (Alidaee and Wang)",
        function="heuristics.uncapacitated.repeated_p_median:search",
        parameters="heuristics.uncapacitated.repeated_p_median:Parameters",
    ),
)
