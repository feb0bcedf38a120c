"""HiGHS, through Pyomo's persistent interface.

Pyomo hands over the model and its cuts. The solve is started here, on the highspy object inside, because
Pyomo's own `solve` cannot be stopped, says nothing until it ends, and passes only part of a warm start.
"""

import math
import queue
import sys
import threading
import time
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.contrib.solver.solvers.highs import Highs as PyomoHighs

from lrmodels.errors import InputError, MethodError
from lrmodels.methods.budget import Budget
from lrmodels.solvers.backend import (
    RELATIVE_GAP,
    Dimensions,
    Listener,
    Options,
    Outcome,
    cost_scale,
    set_values,
    the_objective,
)
from lrmodels.solvers.deadline import PATIENCE_SECONDS, SOLVER_THREAD
from lrmodels.solvers.formulation import Model

_Status = highspy.HighsModelStatus
_LIMITS = (_Status.kTimeLimit, _Status.kIterationLimit, _Status.kSolutionLimit, _Status.kInterrupt)
_LARGEST_INT = 2**31 - 1
_POLL_SECONDS = 0.1


class Highs:
    """A `Backend`."""

    def __init__(self, model: Model, options: Options) -> None:
        self._model = model
        self._pyomo = PyomoHighs(treat_fixed_vars_as_params=False)
        self._pyomo.set_instance(pyo.ConcreteModel())  # creates the highspy object, which `load` fills
        self._highs: Any = self._pyomo._solver_model
        self._events: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._stop = False
        self._bound = -math.inf
        self._set(
            output_flag=options.log,
            log_to_console=False,
            threads=options.threads,
            random_seed=options.seed % _LARGEST_INT,
            mip_rel_gap=RELATIVE_GAP,  # a wider gap is seen by the listener, which stops the budget
            mip_abs_gap=0.0,
        )
        if options.log:
            self._highs.cbLogging.subscribe(lambda event: sys.stderr.write(event.message))
        self._highs.cbSimplexInterrupt.subscribe(self._on_pause)
        self._highs.cbIpmInterrupt.subscribe(self._on_pause)
        self._highs.cbMipInterrupt.subscribe(self._on_mip_pause)
        self._highs.cbMipImprovingSolution.subscribe(self._on_solution)

    def load(self) -> Dimensions:
        self._variables = list(self._model.component_data_objects(pyo.Var))
        rows = list(self._model.component_data_objects(pyo.Constraint, active=True))
        objective = the_objective(self._model)
        if next(self._model.component_data_objects(pyo.SOSConstraint, active=True), None) is not None:
            raise InputError("HiGHS takes no SOS constraints")
        try:
            self._pyomo.add_variables(self._variables)
            self._pyomo.add_constraints(rows)
            self._pyomo.set_objective(objective)
        except IncompatibleModelError as error:
            raise InputError(f"the model must be linear: {error}") from None
        if self._highs.getHessianNumNz():
            raise InputError("the model must be linear, and its objective is quadratic")
        if (self._highs.getNumRow(), self._highs.getNumCol()) != (len(rows), len(self._variables)):
            raise InputError("HiGHS refuses the model: a coefficient is too large, or a variable is foreign")
        self._highs.passHessian(
            highspy.HighsHessian()
        )  # Pyomo leaves one of zeros, which the log would mention
        lp = self._highs.getLp()
        self._columns = np.arange(lp.num_col_, dtype=np.int32)
        self._scale = cost_scale(lp.col_cost_)
        self._highs.changeColsCost(lp.num_col_, self._columns, self._scale * np.array(lp.col_cost_))
        self._highs.changeObjectiveOffset(self._scale * lp.offset_)
        self._set(infinite_cost=math.inf)
        self._integer = np.array([variable.is_integer() for variable in self._variables])
        return Dimensions(lp.num_row_, lp.num_col_, self._highs.getNumNz())

    def add(self, rows: Sequence[Any]) -> None:
        self._pyomo.add_constraints(list(rows))

    def solve_relaxation(self, budget: Budget) -> Outcome:
        # For an LP, HiGHS holds the limit against all its runs together.
        self._set(solve_relaxation=True, time_limit=self._highs.getRunTime() + budget.seconds_left)
        if not self._run(budget, Listener()) or self._status() in _LIMITS:
            return Outcome("stopped")
        if self._status() == _Status.kInfeasible:
            return Outcome("infeasible", math.inf)
        objective = self._load_final()
        return Outcome("optimal", objective, objective)

    def solve(self, budget: Budget, listener: Listener, warm: bool) -> Outcome:
        if not self._integer.any():
            outcome = self.solve_relaxation(budget)
            if outcome.objective is not None:
                listener.solution(outcome.objective)
            return outcome
        nodes = int(min(budget.iterations_left, _LARGEST_INT))
        self._set(solve_relaxation=False, time_limit=budget.seconds_left, mip_max_nodes=nodes)
        self._highs.clearSolver()  # or it would take the last LP solution for a start
        if warm:
            start = highspy.HighsSolution()
            start.col_value = self._values()
            self._highs.setSolution(start)
        if not self._run(budget, listener):
            return Outcome("stopped", self._bound)
        info = self._highs.getInfo()
        nodes = max(info.mip_node_count, 0)
        if self._status() == _Status.kInfeasible:
            return Outcome("infeasible", math.inf, None, nodes)
        objective = None
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            objective = self._load_final()
            listener.solution(objective)
        if self._status() == _Status.kOptimal:
            return Outcome("optimal", info.mip_dual_bound / self._scale, objective, nodes)
        # A solve that is stopped before it has begun leaves a bound of 0 in `info`.
        bound = info.mip_dual_bound / self._scale if nodes else self._bound
        return Outcome("stopped", bound, objective, nodes)

    def _run(self, budget: Budget, listener: Listener) -> bool:
        """Runs HiGHS on a thread, so that this one sees Ctrl-C. False if it had to be left behind."""
        self._stop, self._bound, give_up = False, -math.inf, math.inf
        # No daemon: Python would end it at exit from inside a callback, which aborts the process.
        threading.Thread(target=self._work, name=SOLVER_THREAD).start()
        try:
            while time.monotonic() < give_up:
                try:
                    if (event := self._events.get(timeout=_POLL_SECONDS)) is None:
                        return True
                    set_values(self._variables, event[1])
                    listener.solution(event[0])
                except queue.Empty:
                    pass
                listener.bound(self._bound)
                if budget.seconds_left == 0 and not self._stop:
                    self._stop, give_up = True, time.monotonic() + PATIENCE_SECONDS
            return False
        finally:
            self._stop = True

    def _work(self) -> None:
        try:
            self._highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(False)
            self._events.put(None)

    def _on_pause(self, event: Any) -> None:
        event.interrupt(self._stop)

    def _on_mip_pause(self, event: Any) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            self._bound = max(self._bound, event.data_out.mip_dual_bound / self._scale)
        event.interrupt(self._stop)

    def _on_solution(self, event: Any) -> None:
        found = event.data_out
        self._events.put((found.objective_function_value / self._scale, found.mip_solution.tolist()))

    def _status(self) -> Any:
        status = self._highs.getModelStatus()
        if status not in (_Status.kOptimal, _Status.kInfeasible, *_LIMITS):
            raise MethodError(f"HiGHS ended with the status {self._highs.modelStatusToString(status)!r}")
        return status

    def _values(self) -> list[float]:
        return [variable.value or 0.0 for variable in self._variables]

    def _load_final(self) -> float:
        set_values(self._variables, self._highs.getSolution().col_value)
        return self._highs.getInfo().objective_function_value / self._scale

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise MethodError(f"HiGHS refuses the value {value} for its option {name}")
