"""Tables I and II of López-Plata et al. (2022), on two generated instances of each of its groups."""

from collections.abc import Iterator, Mapping
from functools import cache, partial
from itertools import groupby
from statistics import mean

import lrmodels
from benchmarks.harness import Case, Row, main, markdown

INSTANCES, RUNS = 2, 5
MODEL_SECONDS = 5
ENGINE_ITERATIONS = 60_000
TABLE_I = {
    (10, 5): (1, 250, 500, 964, 1000),
    (10, 10): (1, 13, 250, 500, 1000),
    (25, 10): (1, 250, 500, 508, 1000),
    (25, 25): (1, 70, 250, 500, 1000),
}
TABLE_II = {
    (50, 50): (1, 250, 454, 500, 1000),
    (100, 50): (1, 250, 500, 964, 1000),
    (100, 100): (1, 13, 250, 500, 1000),
}


@cache
def warm_up() -> None:
    """Loads the compiled code, which a process does once."""
    lrmodels.solve(lrmodels.generate("plant-cycle"), "grasp-plm", iterations=1)


def measure(customers: int, sites: int, opening_cost: int, seed: int) -> Row:
    """The reference is the best solution of any method. Up to 25 customers, the model tries to prove it."""
    warm_up()
    settings = {"customers": customers, "sites": sites, "opening_cost": opening_cost}
    problem = lrmodels.generate("plant-cycle", seed=seed, parameters=settings)
    runs = [lrmodels.solve(problem, "grasp-plm", seed=run, workers=1) for run in range(RUNS)]
    engine = lrmodels.solve(problem, "ruin-recreate", iterations=ENGINE_ITERATIONS, workers=1)
    best = min([*runs, engine], key=lambda result: result.cost or 0)
    if (customers, sites) in TABLE_I:
        limits = {"time_limit": MODEL_SECONDS, "workers": 1, "parameters": {"strengthened": True}}
        best = lrmodels.solve(problem, "plant-cycle", start=best.solution, **limits)  # type: ignore[arg-type]
    return {
        "size": f"{customers} × {sites}",
        "opening_cost": opening_cost,
        "costs": [run.cost for run in runs],
        "seconds": max(run.seconds for run in runs),
        "best": best.cost,
        "bound": best.lower_bound,
        "proved": best.status == "optimal",
    }


def cases(table: Mapping[tuple[int, int], tuple[int, ...]]) -> Iterator[Case]:
    for (n, m), costs in table.items():
        for group, cost in enumerate(costs):
            for seed in range(group * INSTANCES, (group + 1) * INSTANCES):
                yield Case(f"{n}x{m}-o{cost}-{seed}", partial(measure, n, m, cost, seed))


def above(rows: list[Row], reference: str) -> str:
    if any(row[reference] is None for row in rows):
        return "–"
    return f"{mean(100 * (mean(row['costs']) / row[reference] - 1) for row in rows):.2f}%"


def table(rows: list[Row]) -> str:
    lines = []
    for size, members in groupby(rows, key=lambda row: row["size"]):
        group = list(members)
        by_cost = [
            above(list(part), "best") for _, part in groupby(group, key=lambda row: row["opening_cost"])
        ]
        lines.append([size, *summary(group), ", ".join(by_cost)])
    header = ["Customers × sites", "Mean best", "Proved", "Above best", "Above bound", "Longest run"]
    return markdown([*header, "Above best, by opening cost"], [*lines, ["all", *summary(rows), ""]])


def summary(rows: list[Row]) -> list[str]:
    proved = f"{sum(row['proved'] for row in rows)} of {len(rows)}"
    longest = f"{max(row['seconds'] for row in rows):.2f} s"
    return [
        f"{mean(row['best'] for row in rows):.0f}",
        proved,
        above(rows, "best"),
        above(rows, "bound"),
        longest,
    ]


if __name__ == "__main__":
    SETS = {"small": partial(cases, TABLE_I), "large": partial(cases, TABLE_II)}
    main(SETS, lambda sets: "\n\n".join(map(table, sets.values())))
