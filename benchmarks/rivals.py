"""Other people's solvers for the p-median, as methods for `p-median-rivals.toml`."""

import itertools
import math
import time
from typing import Any

import highspy
import kmedoids
import numpy as np
from scipy import sparse

from lrmodels import Run, UncapacitatedLocation


def faster_pam(problem: UncapacitatedLocation, run: Run, starts: int | None = None) -> None:
    """From new random medoids until the run is stopped, or for that many starts."""
    costs, best = np.array(problem.service_cost), math.inf
    for seed in itertools.islice(itertools.count(), starts):
        found = kmedoids.fasterpam(costs, problem.open_range[1], random_state=seed, n_cpu=1)
        if found.loss < best:
            best = found.loss
            run.offer(problem.solution_from(found.medoids.tolist()))
        if run.budget.exhausted:
            return


def textbook_model(problem: UncapacitatedLocation, run: Run, seconds: float) -> None:
    """The strong model in HiGHS, timed from when it has the arrays, so that no modelling counts against it.

    It reports its `seconds` until it was stopped at the optimum, or else all that it had.
    """
    solver = _loaded(problem, seconds)
    run.report(seconds=seconds)

    def offer(event: Any) -> None:
        if (elapsed := time.perf_counter() - started) <= seconds and not run.budget.exhausted:
            is_open = np.asarray(event.data_out.mip_solution[: problem.n_sites]) > 0.5
            run.offer(problem.solution_from(np.flatnonzero(is_open).tolist()))
            if run.budget.exhausted:
                run.report(seconds=elapsed)

    solver.cbMipImprovingSolution.subscribe(offer)
    solver.cbMipInterrupt.subscribe(lambda event: event.interrupt(run.budget.exhausted))
    started = time.perf_counter()
    solver.run()


def _loaded(problem: UncapacitatedLocation, seconds: float) -> Any:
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
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": float(seconds)}
    for option, value in options.items():
        solver.setOptionValue(option, value)
    solver.addVars(columns, np.zeros(columns), np.ones(columns))
    solver.changeColsCost(n * n, np.arange(n, columns), problem.service_cost.ravel())
    solver.changeColsIntegrality(n, np.arange(n), np.full(n, highspy.HighsVarType.kInteger))
    lower, upper = (np.r_[np.ones(n), np.full(n * n, side), p] for side in (-np.inf, 0))
    solver.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    return solver
