"""HiGHS on arrays, for engines and bounds that solve many programs and cannot wait for Pyomo."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from lrmodels.errors import MethodError
from lrmodels.methods.budget import Budget
from lrmodels.problems.values import Floats, Ints
from lrmodels.solvers.highs_core import Runner, as_indices, lp_time_limit, set_options, set_start, spread
from lrmodels.solvers.linear import compressed
from lrmodels.solvers.scaling import scale_near_100, typical_size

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
        self._runner, self._is_mip = Runner(self._highs), bool(np.size(integer))
        self._scale = scale_near_100(typical_size(cost))
        exact = {"mip_rel_gap": 1e-8, "mip_abs_gap": 0.0, "infinite_cost": math.inf}
        self.set(**{"output_flag": False, "threads": 1} | exact | options)
        self._highs.addVars(len(cost), np.zeros(len(cost)), upper)
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), self._scale * cost)
        columns = as_indices(integer)
        self._highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))

    def set(self, **options: Any) -> None:
        set_options(self._highs, **options)

    def add_rows(self, lower: ArrayLike, upper: Floats, *terms: tuple[Ints, Ints, ArrayLike]) -> None:
        """One row for each entry of `upper`. A term is (rows from 0, columns, coefficients)."""
        rows, columns = (np.concatenate([term[part] for term in terms]) for part in (0, 1))
        entries = np.concatenate([np.broadcast_to(term[2], len(term[0])) for term in terms], dtype=float)
        count = len(upper)
        starts, columns, entries = compressed(count, rows, columns, entries)
        sparse = len(entries), as_indices(starts[:-1]), as_indices(columns), entries
        if (
            count
            and self._highs.addRows(count, spread(lower, count), upper, *sparse) == highspy.HighsStatus.kError
        ):
            raise MethodError("HiGHS refuses a row: the quantities are too far apart")

    def limit(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """New bounds. An LP is then solved from its last basis."""
        count = np.size(columns)
        self._highs.changeColsBounds(count, as_indices(columns), spread(lower, count), spread(upper, count))

    def solve(self, budget: Budget, start: Floats | None = None) -> Answer:
        """Returns when the budget's time ends. The program must not be used again after that."""
        if (seconds := budget.seconds_left) == 0:
            return Answer(None, -math.inf)
        self.set(time_limit=seconds if self._is_mip else lp_time_limit(self._highs, seconds))
        if start is not None:
            set_start(self._highs, start)
        if not self._runner.run(budget):
            return Answer(None, self._runner.bound / self._scale)
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        if status == _Status.kInfeasible:
            return Answer(None, math.inf)
        is_optimal = status == _Status.kOptimal
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = (
            np.array(self._highs.getSolution().col_value) if is_optimal or (found and self._is_mip) else None
        )
        if not is_optimal:
            return Answer(values, self._runner.bound / self._scale)
        bound = info.mip_dual_bound if self._is_mip else info.objective_function_value
        return Answer(values, bound / self._scale)
