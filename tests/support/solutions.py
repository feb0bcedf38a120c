"""Solutions of the sample instances that the fixtures `two_banks` and `rivals` read."""

from lrmodels import CapacitatedSolution, RoutingSolution

BEST = RoutingSolution([0, 1], [0, 0], [(0, [0, 1]), (1, [2])])  # 67
WORSE = RoutingSolution([0, 1], [0, 1], BEST.routes)  # 79

RIVALS_BEST = CapacitatedSolution([0, 1], [(0, 0, 8), (1, 1, 5), (2, 0, 4), (2, 1, 2)])  # 30 + 8 + 20 + 8 + 6
