"""A small file in each published format."""

import json

# One site at the origin and two customers, √2 and 5 away from it, in each format.
PRODHON = "2\n1\n\n0 0\n\n1 1\n-3 4\n\n70\n\n140\n\n11\n12\n\n900\n\n50\n\n0\n"
AKCA = "2 1 70 50 0\n0 123.4 0\n1 1 1 11\n2 -3 4 12\n3 0 0 900 140 1\n"
SCHNEIDER = json.dumps(
    {
        "customers": [
            {"demand": 11, "index": 1, "x": 1, "y": 1},
            {"demand": 12, "index": 2, "x": -3, "y": 4},
        ],
        "depots": [{"capacity": 140, "costs": 900, "index": 0, "x": 0, "y": 0}],
        "vehicle_capacity": 70,
        "vehicle_costs": 50,
    },
    indent=1,
)
CVRP = """NAME : two
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 70
NODE_COORD_SECTION
1 1 1
2 0 0
3 -3 4
DEMAND_SECTION
1 11
2 0
3 12
DEPOT_SECTION
2
-1
EOF
"""

DZN = """% made up
Warehouses = 2;
Stores = 3;
Capacity = [12, 19];
FixedCost = [10, 20];
Goods = [8, 5, 6];
SupplyCost = [|1, 9
              |1, 4
              |2, 3|];
Incompatibilities = 1;
IncompatiblePairs = [| 1, 2 |];
"""
CAP = "2 3\n{0} 10.\n{0} 20.\n5 1 2\n6\n3 4\n7 5 6\n"
LISTED = """The objective is:
67
Location: 0(load: 35)
 Route 0(load: 35) 0 1
Location: 1(load: 22.5)
 Route 0(load: 22.5) 2
The actual cost is 67
"""


def explicit(layout, weights):
    head = f"TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
