"""The routing formulations in HiGHS on one core: the published optima, and what each proves in a minute."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import lrmodels
from benchmarks.harness import Case, Row, data_folder, main, markdown
from lrmodels.problems.routing.sizing import with_size_range

PUBLISHED = {  # Tordecilla et al. (2022), Table A5: the optimum, and the seconds in all
    "routing/barreto/Perl-12x2.dat": (203.98, 173008),
    "routing/prodhon/coord20-5-1.dat": (51165.49, 859),
    "routing/prodhon/coord20-5-2.dat": (43426.36, 1918),
}
MINUTE = 60
CUSTOMERS = (4, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50)
ONE_ROUTE = ("plant-cycle", "lr1")
SEVERAL_ROUTES = ("three-index", "two-index", "set-partitioning")
LP_CUSTOMERS = 12


def instance(model: str, customers: int) -> lrmodels.LocationRouting:
    """Three sites, of which two hold the demand. Each has one route, or five sizes and several routes."""
    rng = np.random.default_rng(customers)
    demand = rng.integers(11, 21, customers).astype(float)
    problem = lrmodels.LocationRouting(
        sizes=[[lrmodels.Size(math.ceil(0.7 * demand.sum()), cost)] for cost in rng.uniform(50, 100, 3)],
        demand=demand,
        site_points=rng.uniform(0, 100, (3, 2)),
        customer_points=rng.uniform(0, 100, (customers, 2)),
        vehicle_capacity=None if model in ONE_ROUTE else 70,
        max_routes_per_site=1 if model in ONE_ROUTE else None,
    )
    return problem if model in ONE_ROUTE else with_size_range(problem, 0.25)


def prove_published(file: str) -> Row:
    problem = lrmodels.read(data_folder() / file, size_range=0.25, rounding="none")
    strong = {"strengthened": True}
    result = lrmodels.solve(problem, "set-partitioning", time_limit=2 * MINUTE, workers=1, parameters=strong)
    return {"status": result.status, "cost": result.cost, "seconds": result.seconds, **result.statistics}


def climb(model: str, strengthened: bool) -> Row:
    """Ever larger instances, up to the first that is not proved."""
    parameters = {"strengthened": strengthened}
    relaxed = lrmodels.bound(instance(model, LP_CUSTOMERS), model, workers=1, parameters=parameters)
    steps = []
    for customers in CUSTOMERS:
        problem = instance(model, customers)
        result = lrmodels.solve(problem, model, time_limit=MINUTE, workers=1, parameters=parameters)
        figures = {"status": result.status, "cost": result.cost, "gap": result.gap, "seconds": result.seconds}
        steps.append({"customers": customers, **figures, **result.statistics})
        if result.status != "optimal":
            break
    return {"relaxation": relaxed.lower_bound, "steps": steps}


def published() -> Iterator[Case]:
    return (Case(file, partial(prove_published, file)) for file in PUBLISHED)


def reach() -> Iterator[Case]:
    for model in (*ONE_ROUTE, *SEVERAL_ROUTES):
        yield Case(model, partial(climb, model, False))
        yield Case(f"{model}, strengthened", partial(climb, model, True))


def published_table(rows: list[Row]) -> str:
    header = [
        "Instance",
        "Status",
        "Cost",
        "Published",
        "Columns",
        "Build",
        "Solve",
        "In all",
        "Paper's time",
    ]
    lines = [
        [
            row["name"].split("/")[-1].removesuffix(".dat"),
            row["status"],
            f"{row['cost']:.4f}",
            PUBLISHED[row["name"]][0],
            f"{row['columns']:,}",
            *(f"{row[key]:.1f} s" for key in ("build_seconds", "solve_seconds", "seconds")),
            f"{PUBLISHED[row['name']][1]:,} s",
        ]
        for row in rows
    ]
    return markdown(header, lines)


def reach_table(rows: list[Row]) -> str:
    header = ["Model", "LP bound", "Proved", "Time", "Rows", "Columns", "Nodes", "Next size, after a minute"]
    lines = []
    for row in rows:
        proved = [step for step in row["steps"] if step["status"] == "optimal"]
        last, reached = row["steps"][-1], ["none", "", "", "", ""]
        if proved:
            counts = (f"{proved[-1][key]:,}" for key in ("rows", "columns", "nodes"))
            reached = [proved[-1]["customers"], f"{proved[-1]['seconds']:.0f} s", *counts]
        gap = "no solution" if last["gap"] is None else f"gap {last['gap']:.1%}"
        beyond = "" if last in proved else f"{last['customers']}: {gap}"
        lines.append([row["name"], f"{row['relaxation']:.1f}", *reached, beyond])
    return markdown(header, lines)


def report(sets: dict[str, list[Row]]) -> str:
    tables = {"published": published_table, "reach": reach_table}
    return "\n\n".join(tables[name](rows) for name, rows in sets.items())


if __name__ == "__main__":
    main({"published": published, "reach": reach}, report)
