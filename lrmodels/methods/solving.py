"""`solve`, `bound` and `verify`: every method is run through here, which is where the promises are kept."""

import dataclasses
import math
import os
import platform
import sys
from collections.abc import Callable, Mapping
from functools import cache
from importlib.metadata import version

from lrmodels.errors import InputError
from lrmodels.methods import clock
from lrmodels.methods.budget import Budget
from lrmodels.methods.interrupts import stop_on_ctrl_c
from lrmodels.methods.method import Method, resolve
from lrmodels.methods.parameters import make_parameters
from lrmodels.methods.record import Record
from lrmodels.methods.registry import MethodLike, find_method, list_methods
from lrmodels.methods.result import Progress, Result
from lrmodels.methods.run import DEFAULT_SOLVER, Run
from lrmodels.problems import values
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.checker import check, why_infeasible

DEFAULT_TIME_LIMIT = 10.0
START_SHARE = 0.2
"""The part of the budget that a method given as `start` may use."""

_version = cache(version)  # it reads files


def solve(
    problem: Problem,
    method: MethodLike = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    target_gap: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    start: Solution | MethodLike | None = None,
    parameters: Mapping[str, object] | None = None,
    solver: str = DEFAULT_SOLVER,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best checked solution that the method finds. Ctrl-C returns the best one so far.

    Args:
        method: a name, a `Method`, a model from `build_model`, or a function `(problem)` or
            `(problem, run)` that returns a solution.
        time_limit: seconds for the whole call. The default is 10, or no limit if `iterations` is given.
        iterations: with the same seed, the same number gives the same solution.
        target_gap: stop as soon as the proven gap is this small; 0.01 is 1%.
        workers: the most cores to use. The default is all that the process may use.
        start: a feasible solution, or a method that gets a fifth of the budget. The result is never worse.
        parameters: values for the method's parameters, by name.
        solver: for a model: "highs", "cbc", or any other that Pyomo finds installed.
        progress: called at each improvement of cost or bound.
    """
    return _execute(
        problem,
        method,
        time_limit,
        iterations,
        target_gap,
        seed,
        workers,
        start,
        parameters,
        solver,
        progress,
    )


def bound(
    problem: Problem,
    method: MethodLike = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    start: Solution | MethodLike | None = None,
    parameters: Mapping[str, object] | None = None,
    solver: str = DEFAULT_SOLVER,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """A result whose `lower_bound` no solution can beat. The arguments are those of `solve`.

    A model's name gives its LP relaxation, and `auto` the best bound to be had in the time.
    """
    arguments = (time_limit, iterations, None, seed, workers, start, parameters, solver, progress)
    return _execute(problem, method, *arguments, bound_only=True)


def _execute(
    problem: Problem,
    method: MethodLike,
    time_limit: float | None,
    iterations: int | None,
    target_gap: float | None,
    seed: int,
    workers: int | None,
    start: Solution | MethodLike | None,
    parameters: Mapping[str, object] | None,
    solver: str,
    progress: Callable[[Progress], None] | None,
    *,
    bound_only: bool = False,
) -> Result:
    require_problem(problem)
    compiled_before = clock.compile_seconds()
    budget = _budget(time_limit, iterations)
    seed = values.whole("the seed", seed)
    workers = usable_cores() if workers is None else values.whole("workers", workers, least=1)
    if target_gap is not None:
        target_gap = values.number("the target gap", target_gap)
    record = Record(problem, budget, target_gap, progress)
    if as_method := getattr(method, "as_method", None):  # a model from `build_model`
        method, parameters = as_method(method, problem, start, parameters or {})
        start = None
    chosen = find_method(problem, method)
    _require_fit(problem, chosen, solver, bound_only=bound_only and isinstance(method, str))

    settings = None
    with stop_on_ctrl_c(budget):
        run = Run(budget=budget, seed=seed, workers=workers, parameters=None, record=record)
        if isinstance(start, Solution):  # at once, so that an early Ctrl-C keeps it
            take_start(start, problem, run)
        settings = make_parameters(chosen.name, resolve(chosen.parameters), parameters or {})
        if reason := why_infeasible(problem):
            record.prove_infeasible(reason)
        else:
            if start is not None and not isinstance(start, Solution):
                take_start(start, problem, run)
            run = dataclasses.replace(run, parameters=settings, bound_only=bound_only, solver=solver)
            chosen.call(problem, run)
    return Result(
        problem=problem,
        instance=problem.name,
        method=chosen.name,
        status=record.status,
        cost=record.cost,
        lower_bound=record.lower_bound,
        seconds=budget.elapsed,
        seed=seed,
        solution=record.solution,
        components=record.components,
        violations=record.violations,
        notes=tuple(record.notes),
        stopped_by=budget.stopped_by,
        iterations=budget.spent,
        compile_seconds=clock.compile_seconds() - compiled_before,
        parameters=dataclasses.asdict(settings) if settings else {},
        statistics=dict(record.statistics),
        trace=tuple(record.trace),
        versions=_versions(),
    )


def verify(
    problem: Problem,
    solution: Solution,
    *,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Checks anyone's solution: its status is `rejected` if there are `violations`.

    `time_limit` is the most seconds to spend on a bound; 0 only checks. The rest is as in `solve`.
    """
    require_problem(problem)
    budget = _budget(time_limit, None)
    workers = None if workers is None else values.whole("workers", workers, least=1)
    verdict = check(problem, solution)
    checked = Result(
        problem=problem,
        instance=problem.name,
        method="verify",
        status="rejected" if verdict.violations else "feasible",
        cost=verdict.cost,
        seconds=budget.elapsed,
        solution=solution,
        components={} if verdict.cost is None else verdict.components,
        violations=verdict.violations,
        versions=_versions(),
    )
    if verdict.violations or budget.exhausted:
        return checked
    return _with_gap(checked, problem, solution, budget, workers, progress)


def _with_gap(
    checked: Result,
    problem: Problem,
    solution: Solution,
    budget: Budget,
    workers: int | None,
    progress: Callable[[Progress], None] | None,
) -> Result:
    """Adds the best bound to be had in the time. Solution and cost stay the user's, whatever is found."""
    trace: list[Progress] = []

    def follow(moment: Progress) -> None:
        trace.append(moment._replace(cost=checked.cost))
        if progress:
            progress(trace[-1])

    try:
        proof = bound(
            problem, time_limit=budget.seconds_left, workers=workers, start=solution, progress=follow
        )
    except InputError as refusal:  # too large for memory, which must not cost the user the check
        return dataclasses.replace(checked, notes=(f"there is no bound: {refusal}",))
    record = Record(problem, Budget())
    record.offer(solution)
    if proof.lower_bound is not None:
        record.prove(proof.lower_bound)
    notes = proof.notes
    if record.status != "optimal" and proof.cost is not None and proof.cost != checked.cost:
        better = "the optimum is" if proof.status == "optimal" else "there is a solution that costs"
        notes += (f"{better} {values.show(proof.cost)}",)
    return dataclasses.replace(
        checked,
        status=record.status,
        lower_bound=record.lower_bound,
        seconds=budget.elapsed,
        notes=notes,
        stopped_by=proof.stopped_by,
        compile_seconds=proof.compile_seconds,
        trace=tuple(trace),
        versions=proof.versions,
    )


def delegate(
    name: MethodLike,
    problem: Problem,
    run: Run,
    fraction: float = 1.0,
    parameters: Mapping[str, object] | None = None,
) -> None:
    """Lets another method work on the same record, with that fraction of what is left."""
    method: Method = find_method(problem, name)
    settings = make_parameters(method.name, resolve(method.parameters), parameters or {})
    resolve(method.function)  # loading its libraries would use up a small share
    method.call(problem, dataclasses.replace(run, budget=run.budget.share(fraction), parameters=settings))


def take_start(start: Solution | MethodLike, problem: Problem, run: Run) -> None:
    """Puts a start on the record: a solution, or what a method finds in a part of the budget."""
    if isinstance(start, Solution):
        if run.offer(start) is None:
            raise InputError(f"the start is not feasible: {'; '.join(run.record.violations[:3])}")
        return
    if not isinstance(start, str | Method) and not callable(start):
        raise InputError(f"a start is a solution or a method, not a {type(start).__name__}")
    method = find_method(problem, start)
    if method.kind == "bound":
        raise InputError(f"{method.name} is a bound, and gives no solution to start from")
    delegate(method, problem, dataclasses.replace(run, bound_only=False, solver=DEFAULT_SOLVER), START_SHARE)
    run.record.statistics.clear()  # they would pass for those of the method that follows
    run.report(start=method.name, start_cost=run.record.cost)
    if run.best is None:
        run.note(f"{method.name} found no solution to start from")


def _require_fit(problem: Problem, method: Method, solver: str, *, bound_only: bool) -> None:
    def names(*kinds: str) -> str:
        return ", ".join(other.name for other in list_methods(problem) if other.kind in kinds) or "none"

    if not isinstance(solver, str):
        raise InputError(f"a solver is given by its name, not as {solver!r}")
    if solver != DEFAULT_SOLVER and method.kind != "model":
        raise InputError(f"only a model takes a solver, and {method.name} is none. Models: {names('model')}")
    if bound_only and method.kind in ("engine", "heuristic"):
        raise InputError(f"{method.name} gives no bound. These do: {names('default', 'bound', 'model')}")


def require_problem(problem: object) -> None:
    """Refuses anything else, such as a file's name."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, such as `lrmodels.read` returns, not a {type(problem).__name__}"
        )


def _budget(time_limit: float | None, iterations: int | None) -> Budget:
    count = math.inf if iterations is None else values.whole("iterations", iterations)
    if time_limit is None:
        return Budget(DEFAULT_TIME_LIMIT if iterations is None else math.inf, count)
    return Budget(values.number("the time limit", time_limit), count)


def usable_cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _versions() -> dict[str, str]:
    loaded = [name for name in ("numpy", "numba", "pyomo", "highspy", "pulp") if name in sys.modules]
    libraries: dict[str, str] = {name: _version(name) for name in loaded}
    return {"lrmodels": _version("lrmodels"), "python": platform.python_version(), **libraries}
