"""Time to the optimum on OR-Library's pmed: swap-tabu, the textbook model in HiGHS, and FasterPAM."""

import itertools
import statistics
import time
from functools import partial
from typing import Any

import highspy
import kmedoids
import numpy as np
from scipy import sparse

from benchmarks import harness
from benchmarks.harness import Case, Row, markdown
from benchmarks.uncapacitated_sets import TOLERANCE, Instance, instances, time_to_value
from lrmodels import UncapacitatedLocation

LIMIT = 10


def textbook_model(problem: UncapacitatedLocation, optimum: float) -> tuple[float | None, float]:
    """Handed over as arrays, and timed from then on, so that no modelling layer is counted against HiGHS."""
    n, p = problem.n_sites, problem.open_range[1]
    ones, each = np.ones((1, n)), sparse.identity(n)
    blocks = [
        [None, sparse.kron(each, ones)],
        [-sparse.kron(ones.T, each), sparse.identity(n * n)],
        [ones, None],
    ]
    rows, columns = sparse.bmat(blocks, format="csr"), n + n * n
    rows.eliminate_zeros()
    solver = highspy.Highs()
    for option, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": LIMIT,
    }.items():
        solver.setOptionValue(option, value)
    solver.addVars(columns, np.zeros(columns), np.ones(columns))
    solver.changeColsCost(n * n, np.arange(n, columns), problem.service_cost.ravel())
    solver.changeColsIntegrality(n, np.arange(n), np.full(n, highspy.HighsVarType.kInteger))
    lower, upper = (np.r_[np.ones(n), np.full(n * n, side), p] for side in (-np.inf, 0))
    solver.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)

    found: list[tuple[float, float]] = []

    def note(event: Any) -> None:
        if (seconds := time.perf_counter() - started) <= LIMIT:
            found.append((event.data_out.objective_function_value, seconds))

    solver.cbMipImprovingSolution.subscribe(note)
    solver.setOptionValue("objective_target", optimum + TOLERANCE)
    started = time.perf_counter()
    solver.run()
    return found[-1] if found else (None, LIMIT)


def faster_pam(problem: UncapacitatedLocation, optimum: float, starts: int | None) -> tuple[float, float]:
    """From new random medoids until the optimum, the time limit, or that many starts."""
    costs, best, started = np.array(problem.service_cost), np.inf, time.perf_counter()
    for seed in itertools.islice(itertools.count(), starts):
        best = min(best, kmedoids.fasterpam(costs, problem.open_range[1], random_state=seed, n_cpu=1).loss)
        if best <= optimum + TOLERANCE or time.perf_counter() - started >= LIMIT:
            break
    return float(best), time.perf_counter() - started


def compare(instance: Instance) -> Row:
    ours, problem = time_to_value(instance, "swap-tabu", LIMIT), instance.load()
    runs = {
        "`swap-tabu`": (ours["cost"], ours["seconds"]),
        "FasterPAM, one start": faster_pam(problem, instance.best_known, 1),
        "FasterPAM, restarted": faster_pam(problem, instance.best_known, None),
        "Textbook model in HiGHS": textbook_model(problem, instance.best_known),
    }
    return {"optimum": instance.best_known, "runs": runs}


def report(runs: dict[str, list[Row]]) -> str:
    """Except for one start of FasterPAM, a run that misses counts with the whole limit."""
    rows, lines = runs["pmed"], []
    for name in rows[0]["runs"]:
        results = [(*row["runs"][name], row["optimum"]) for row in rows]
        above = [max(0, cost / optimum - 1) for cost, _, optimum in results if cost is not None]
        hits = [cost is not None and cost <= optimum + TOLERANCE for cost, _, optimum in results]
        seconds = [
            s if hit or "one start" in name else LIMIT for (_, s, _), hit in zip(results, hits, strict=True)
        ]
        times = f"{statistics.median(seconds):.3f}", f"{statistics.mean(seconds):.3f}"
        lines.append(
            (name, f"{sum(hits)} of {len(rows)}", len(rows) - len(above), f"{max(above):.2%}", *times)
        )
    return markdown(("Method", "Optimum", "No solution", "Worst of the rest", "Median s", "Mean s"), lines)


if __name__ == "__main__":
    harness.main({"pmed": lambda: (Case(i.name, partial(compare, i)) for i in instances("pmed"))}, report)
