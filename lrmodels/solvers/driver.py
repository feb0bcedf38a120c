"""Runs a formulation as a method: builds it, solves it, and reports what holds for the problem."""

import math
from functools import partial

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC

from lrmodels.methods.run import Run
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.values import show
from lrmodels.solvers.backend import RELATIVE_GAP, Listener, Options, Outcome
from lrmodels.solvers.cut_loop import CutLoop
from lrmodels.solvers.deadline import within
from lrmodels.solvers.formulation import Formulation, Model


def run_formulation(formulation: Formulation, problem: Problem, run: Run) -> Model | None:
    """Solves the MIP, or its LP relaxation where only a bound is wanted.

    Returns the model, with the values of the last solve, or None if there was no time to solve it.
    """
    budget, started = run.budget, run.budget.elapsed
    with PauseGC():  # the collector would take as long as the building
        model = within(budget, lambda: formulation.build(problem, run.parameters))
        if model is not None:
            translator = _Translator(formulation, problem, model, run)
            separate = formulation.separate and partial(formulation.separate, problem, model)
            listener = Listener(translator.offer, translator.prove)
            loop = CutLoop(model, _options(formulation, run), separate, listener)
            loop.load(budget)
    built = budget.elapsed
    run.report(solver=run.solver, build_seconds=built - started)
    if model is None or loop.dimensions is None:
        run.note("the run ended while the model was being built")
        return None
    run.report(**loop.dimensions._asdict())
    try:
        outcome = loop.solve_relaxation(budget) if run.bound_only else loop.solve(budget, translator.start)
    finally:
        run.report(nodes=loop.nodes, cuts=loop.cuts, rounds=loop.rounds, solve_seconds=budget.elapsed - built)
    translator.conclude(outcome)
    return model


def _options(formulation: Formulation, run: Run) -> Options:
    return Options(
        solver=run.solver,
        threads=run.workers,
        seed=run.seed,
        gap=max(run.record.target_gap or 0.0, RELATIVE_GAP),
        log=getattr(run.parameters, "log", False),
        many_columns=formulation.many_columns,
    )


class _Translator:
    """Between the model's values and bounds, and the problem's solutions and bounds."""

    def __init__(self, formulation: Formulation, problem: Problem, model: Model, run: Run) -> None:
        self._formulation, self._problem, self._model, self._run = formulation, problem, model, run
        self._restriction: str | None = getattr(model, "restriction", None)
        self._last: Solution | None = None

    def start(self) -> bool:
        """Sets the variables to the best solution so far."""
        if self._run.best is None or self._formulation.to_values is None:
            return False
        for variable in self._model.component_data_objects(pyo.Var):
            if not variable.fixed:
                variable.set_value(0, skip_validation=True)
        fixed = [(v, v.value) for v in self._model.component_data_objects(pyo.Var) if v.fixed]
        placed = self._formulation.to_values(self._problem, self._model, self._run.best) is not False
        for variable, value in fixed:
            variable.set_value(value, skip_validation=True)
        if not placed:
            self._run.note("the model has no place for the start, so the solver began without it")
        return placed

    def offer(self, _: float) -> None:
        self._last = self._formulation.to_solution(self._problem, self._model)
        self._run.record.offer(self._last, tentative=True)  # `conclude` reports the last one, if it is bad

    def prove(self, bound: float) -> None:
        if self._restriction:
            return
        if bound == math.inf:
            self._run.prove_infeasible("the solver proves that the model has no solution")
        else:
            self._run.record.prove_by_solver(bound)

    def conclude(self, outcome: Outcome) -> None:
        """Says how the model fared, and where that is not how the problem did."""
        run, bound = self._run, outcome.bound if math.isfinite(outcome.bound) else None
        run.report(model_status=outcome.status, model_objective=outcome.objective, model_bound=bound)
        if self._last is not None and outcome.objective is not None:
            cost = run.offer(self._last)
            if cost is not None and not math.isclose(cost, outcome.objective, rel_tol=1e-5, abs_tol=1e-9):
                valued = f"the model values its solution at {outcome.objective:.9g}"
                run.note(f"{valued}, and the checker at {cost:.9g}")
        if bound is not None:
            self.prove(bound)
        if self._restriction:
            reached = "" if bound is None else f", with a bound of {show(bound)}"
            run.note(
                f"{self._restriction}, so the model's status ({outcome.status}{reached}) "
                "need not hold for the problem"
            )
        elif run.bound_only and outcome.status == "stopped":
            run.note("the run ended before the LP relaxation was solved")
