"""The experiments of Tordecilla et al. (2022): Tables 4 and 5, Tables 2 and A3, and Figure 6."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import groupby
from statistics import mean

import lrmodels
from benchmarks.harness import Case, Row, data_folder, data_table, main, markdown

CUSTOMERS_A_SECOND = 10
"""The time limit of `br-ils` on the public files: 20 s for 200 customers."""
MODEL_SECONDS = 10
MODELS = ("three-index", "two-index", "set-partitioning")
RANGES = (0, 0.01, 0.05, 0.1, 0.15, 0.2, 0.25)
RANGE_SECONDS = 1
RANGE_FILES = (
    *("akca/r30x5a-1", "barreto/coordGaspelle.dat", "barreto/coordMin27.dat"),
    *("prodhon/coord20-5-1.dat", "prodhon/coord20-5-2b.dat"),
    "prodhon/coord50-5-2.dat",
)


@cache
def warm_up() -> None:
    """Loads the libraries and the compiled code, which a process does once."""
    for method in ("br-ils", "set-partitioning"):
        lrmodels.solve(lrmodels.generate("tor"), method, iterations=10, workers=1)


def br_ils(file: str, size_range: float, seconds: float | None) -> lrmodels.Result:
    warm_up()
    problem = lrmodels.read(data_folder() / file, size_range=size_range or None, rounding="none")
    limit = seconds or problem.n_customers / CUSTOMERS_A_SECOND
    return lrmodels.solve(problem, "br-ils", time_limit=limit, workers=1)


def against_the_paper(paper: dict[str, str]) -> Row:
    result = br_ils(paper["file"], 0.25, None)
    assert result.cost is not None
    return {
        "set": paper["file"].split("/")[1],
        "cost": result.cost,
        "above": 100 * (result.cost / float(paper["paper_cost"]) - 1),
        "seconds": result.seconds,
        "paper_seconds": float(paper["paper_seconds"]),
        "iterations": result.iterations,
    }


def public_cases() -> Iterator[Case]:
    for row in data_table("sizing_results.csv"):
        yield Case(row["name_in_paper"], partial(against_the_paper, row))


def on_tor(customers: int, sites: int, seed: int) -> Row:
    """The fleet is the paper's 3. It need not hold the optimum, so the status is the model's own."""
    warm_up()
    problem = lrmodels.generate("tor", seed=seed, parameters={"customers": customers, "sites": sites})
    row: Row = {"size": f"{customers} × {sites}"}
    for method in (*MODELS, "br-ils"):
        fleet = {"vehicles": 3} if method.endswith("index") else {}
        limit = 3 if method == "br-ils" else MODEL_SECONDS
        result = lrmodels.solve(problem, method, time_limit=limit, workers=1, parameters=fleet)
        row[method] = {"cost": result.cost, "seconds": result.seconds, **result.statistics}
    return row


def tor_cases() -> Iterator[Case]:
    for customers, sites in ((8, 2), (10, 3)):
        for seed in range(5):
            yield Case(f"tor{customers:02}x{sites}-{seed}", partial(on_tor, customers, sites, seed))


def over_ranges(file: str) -> Row:
    return {"costs": [br_ils(f"routing/{file}", size_range, RANGE_SECONDS).cost for size_range in RANGES]}


def range_cases() -> Iterator[Case]:
    return (Case(file.split("/")[1], partial(over_ranges, file)) for file in RANGE_FILES)


def public_table(rows: list[Row]) -> str:
    groups = [(name.capitalize(), list(group)) for name, group in groupby(rows, key=lambda row: row["set"])]
    lines = [
        [
            name,
            len(group),
            *(f"{f(row['above'] for row in group):.2f}%" for f in (mean, min, max)),
            sum(row["above"] < 0.005 for row in group),
            *(
                f"{mean(row[key] for row in group):.0f} ({max(row[key] for row in group):.0f})"
                for key in ("seconds", "paper_seconds")
            ),
        ]
        for name, group in [*groups, ("all", rows)]
    ]
    header = ["Set", "Instances", "Mean above", "Best", "Worst", "At or below", "Seconds", "Paper's seconds"]
    return markdown(header, lines)


def tor_table(rows: list[Row]) -> str:
    lines = []
    for size, members in groupby(rows, key=lambda row: row["size"]):
        group = list(members)
        for method in (*MODELS, "br-ils"):
            runs, optima = [row[method] for row in group], [row["set-partitioning"]["cost"] for row in group]
            reached = [
                run["cost"] and run["cost"] <= best + 1e-6 for run, best in zip(runs, optima, strict=True)
            ]
            counts = [
                f"{mean(run[key] for run in runs):.0f}" if key in runs[0] else ""
                for key in ("rows", "columns")
            ]
            proved = sum(run.get("model_status") == "optimal" for run in runs) if method in MODELS else ""
            seconds = f"{mean(run['seconds'] for run in runs):.1f}"
            lines.append([size, f"`{method}`", *counts, proved, sum(map(bool, reached)), seconds])
    return markdown(
        ["Customers × sites", "Method", "Rows", "Columns", "Solved", "Optimum found", "Seconds"], lines
    )


def range_table(rows: list[Row]) -> str:
    shares = {row["name"]: [100 * cost / row["costs"][0] for cost in row["costs"]] for row in rows}
    shares["mean"] = [mean(column) for column in zip(*shares.values(), strict=True)]
    lines = [[name, *(f"{share:.1f}" for share in line)] for name, line in shares.items()]
    return markdown(["r", *map(str, RANGES)], lines)


def report(sets: dict[str, list[Row]]) -> str:
    tables = {"public": public_table, "tor": tor_table, "ranges": range_table}
    return "\n\n".join(tables[name](rows) for name, rows in sets.items())


if __name__ == "__main__":
    main({"public": public_cases, "tor": tor_cases, "ranges": range_cases}, report)
