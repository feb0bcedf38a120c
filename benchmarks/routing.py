"""The routing engine on the public sets: one core, one seed, 10 s an instance."""

from collections.abc import Callable, Iterator
from functools import partial
from statistics import mean
from typing import Any

import lrmodels
from benchmarks.harness import Case, Row, data_folder, data_table, main, markdown

SECONDS = 10
MOST_TSPLIB_NODES = 200


def measure(file: str, reference: float, slack: float, **read_options: Any) -> Row:
    """`slack` is how far the reference may lie below the cost that it was printed from."""
    problem = lrmodels.read(data_folder() / file, **read_options)
    result = lrmodels.solve(problem, "ruin-recreate", time_limit=SECONDS, seed=0, workers=1)
    if result.cost is None:
        raise RuntimeError(f"no solution for {file}")
    above = 100 * (result.cost / reference - 1)
    reached = result.cost <= reference + slack
    return {
        "cost": result.cost,
        "above": above,
        "reached": reached,
        "iterations": result.iterations,
        "seconds": result.seconds,
    }


def against_best_known(*folders: str) -> Iterator[Case]:
    for row in data_table("best_known.csv"):
        if row["file"].startswith(folders):
            yield Case(row["file"], partial(measure, row["file"], float(row["value"]), 0.01))


def tsplib() -> Iterator[Case]:
    for case in against_best_known("tsplib"):
        if lrmodels.read(data_folder() / case.name).n_customers < MOST_TSPLIB_NODES:
            yield case


def sizing() -> Iterator[Case]:
    for row in data_table("sizing_results.csv"):
        run = partial(measure, row["file"], float(row["paper_cost"]), 0.01, size_range=0.25, rounding="none")
        yield Case(row["file"], run)


def report(sets: dict[str, list[Row]]) -> str:
    header = ["Set", "Instances", "Mean above", "Worst", "At or below", "Iterations a second", "Longest run"]
    lines = [
        [
            name,
            len(rows),
            f"{mean(row['above'] for row in rows):.2f}%",
            f"{max(row['above'] for row in rows):.2f}%",
            sum(row["reached"] for row in rows),
            f"{round(mean(row['iterations'] / row['seconds'] for row in rows), -3):,.0f}",
            f"{max(row['seconds'] for row in rows):.2f} s",
        ]
        for name, rows in sets.items()
    ]
    return markdown(header, lines)


if __name__ == "__main__":
    SETS: dict[str, Callable[[], Iterator[Case]]] = {
        "prodhon": partial(against_best_known, "routing/prodhon"),
        "tuzun": partial(against_best_known, "routing/tuzun"),
        "akca-barreto": partial(against_best_known, "routing/akca", "routing/barreto"),
        "sizing": sizing,
        "tsplib": tsplib,
        "schneider": partial(against_best_known, "routing/schneider"),
    }
    main(SETS, report)
