"""HiGHS on arrays, for engines and bounds that solve many programs and cannot wait for Pyomo."""

import math
import threading
import time
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from lrmodels.errors import MethodError
from lrmodels.methods.budget import Budget
from lrmodels.problems.values import Floats, Ints
from lrmodels.solvers.deadline import PATIENCE_SECONDS, SOLVER_THREAD

_POLL_SECONDS = 0.05
_Status = highspy.HighsModelStatus


class Answer(NamedTuple):
    values: Floats | None
    """Of the best solution found."""
    bound: float
    """On the program's optimum; infinite if it is infeasible."""


class Program:
    """Minimises over variables from 0 to their upper bounds. Rows are added a family at a time."""

    def __init__(self, cost: Floats, upper: Floats, integer: ArrayLike = (), **options: Any) -> None:
        self._highs: Any = highspy.Highs()
        self._stop, self._bound, self._is_mip = False, -math.inf, bool(np.size(integer))
        # Costs are brought near 100, where the absolute tolerances do no harm, by an exact factor.
        sizes = np.abs(cost[cost != 0])
        self._scale = 2.0 ** round(math.log2(100 / np.quantile(sizes, 0.25))) if len(sizes) else 1.0
        exact = {"mip_rel_gap": 1e-8, "mip_abs_gap": 0.0, "infinite_cost": math.inf}
        self.set(**{"output_flag": False, "threads": 1} | exact | options)
        self._highs.addVars(len(cost), np.zeros(len(cost)), upper)
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), self._scale * cost)
        columns = np.asarray(integer, dtype=np.int32)
        self._highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
        self._highs.cbMipInterrupt.subscribe(self._on_pause)

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise MethodError(f"HiGHS refuses the value {value} for its option {name}")

    def add_rows(self, lower: ArrayLike, upper: Floats, *terms: tuple[Ints, Ints, ArrayLike]) -> None:
        """One row for each entry of `upper`. A term is (rows from 0, columns, coefficients)."""
        rows, columns = (np.concatenate([term[part] for term in terms]) for part in (0, 1))
        entries = np.concatenate([np.broadcast_to(term[2], len(term[0])) for term in terms], dtype=float)
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(len(upper))).astype(np.int32)
        lowest = np.ascontiguousarray(np.broadcast_to(lower, len(upper)), dtype=float)
        sparse = len(order), starts, columns[order].astype(np.int32), entries[order]
        if (
            len(upper)
            and self._highs.addRows(len(upper), lowest, upper, *sparse) == highspy.HighsStatus.kError
        ):
            raise MethodError("HiGHS refuses a row: the quantities are too far apart")

    def limit(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """New bounds. An LP is then solved from its last basis."""
        chosen = np.asarray(columns, dtype=np.int32)
        bounds = (
            np.ascontiguousarray(np.broadcast_to(side, len(chosen)), dtype=float) for side in (lower, upper)
        )
        self._highs.changeColsBounds(len(chosen), chosen, *bounds)

    def solve(self, budget: Budget, start: Floats | None = None) -> Answer:
        """Returns when the budget's time ends. The program must not be used again after that."""
        if budget.seconds_left == 0:
            return Answer(None, -math.inf)
        # For an LP, HiGHS holds the limit against all its runs together.
        self.set(time_limit=budget.seconds_left + (0 if self._is_mip else self._highs.getRunTime()))
        if start is not None:
            solution = highspy.HighsSolution()
            solution.col_value = start
            self._highs.setSolution(solution)
        if not self._run(budget):
            return Answer(None, self._bound)
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status == _Status.kInfeasible:
            return Answer(None, math.inf)
        is_optimal = status == _Status.kOptimal
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = (
            np.array(self._highs.getSolution().col_value) if is_optimal or (found and self._is_mip) else None
        )
        if not is_optimal:
            return Answer(values, self._bound)
        bound = info.mip_dual_bound if self._is_mip else info.objective_function_value
        return Answer(values, bound / self._scale)

    def _run(self, budget: Budget) -> bool:
        """On a thread, so that this one sees Ctrl-C. False if it had to be left behind."""
        thread, give_up = threading.Thread(target=self._work, name=SOLVER_THREAD), math.inf
        self._stop = False
        thread.start()
        try:
            while thread.is_alive() and time.monotonic() < give_up:
                thread.join(_POLL_SECONDS)
                if budget.seconds_left == 0 and not self._stop:
                    self._stop, give_up = True, time.monotonic() + PATIENCE_SECONDS
            return not thread.is_alive()
        finally:
            self._stop = True

    def _work(self) -> None:
        try:
            self._highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(False)

    def _on_pause(self, event: Any) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            self._bound = max(self._bound, event.data_out.mip_dual_bound / self._scale)
        event.interrupt(self._stop)
