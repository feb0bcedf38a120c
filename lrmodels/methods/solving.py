"""`solve` and `verify`: every method is run through here, which is where the promises are kept."""

import dataclasses
import math
import os
import platform
import sys
from collections.abc import Callable, Mapping
from importlib.metadata import version

from lrmodels.errors import InputError
from lrmodels.methods import clock
from lrmodels.methods.budget import Budget
from lrmodels.methods.interrupts import stop_on_ctrl_c
from lrmodels.methods.method import Method, resolve
from lrmodels.methods.parameters import make_parameters
from lrmodels.methods.record import Record
from lrmodels.methods.registry import MethodLike, find_method
from lrmodels.methods.result import Progress, Result
from lrmodels.methods.run import Run
from lrmodels.problems import values
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.checker import check, why_infeasible

DEFAULT_TIME_LIMIT = 10.0


def solve(
    problem: Problem,
    method: MethodLike = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    target_gap: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    start: Solution | None = None,
    parameters: Mapping[str, object] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The best checked solution that the method finds. Ctrl-C returns the best one so far.

    Args:
        method: a name, a `Method`, or a function `(problem)` or `(problem, run)` that returns a solution.
        time_limit: seconds for the whole call. The default is 10, or no limit if `iterations` is given.
        iterations: with the same seed, the same number gives the same solution.
        target_gap: stop as soon as the proven gap is this small; 0.01 is 1%.
        workers: the most cores to use. The default is all that the process may use.
        start: a feasible solution. The result is never worse.
        parameters: values for the method's parameters, by name.
        progress: called at each improvement of cost or bound.
    """
    _require_problem(problem)
    compiled_before = clock.compile_seconds()
    budget = _budget(time_limit, iterations)
    seed = values.whole("the seed", seed)
    workers = _cores() if workers is None else values.whole("workers", workers, least=1)
    if target_gap is not None:
        target_gap = values.number("the target gap", target_gap)
    record = Record(problem, budget, target_gap, progress)
    chosen = find_method(problem, method)
    if start is not None and record.offer(start) is None:
        raise InputError(f"the start is not feasible: {'; '.join(record.violations[:3])}")

    settings = None
    with stop_on_ctrl_c(budget):
        settings = make_parameters(chosen.name, resolve(chosen.parameters), parameters or {})
        if reason := why_infeasible(problem):
            record.prove_infeasible(reason)
        else:
            run = Run(budget=budget, seed=seed, workers=workers, parameters=settings, record=record)
            chosen.call(problem, run)
    return Result(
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


def verify(problem: Problem, solution: Solution, *, time_limit: float | None = None) -> Result:
    """Checks anyone's solution: its status is `rejected` if there are `violations`.

    `time_limit` is the most seconds to spend on a bound, where the problem's type has one; 0 only checks.
    """
    _require_problem(problem)
    budget = _budget(time_limit, None)
    verdict = check(problem, solution)
    return Result(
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


def delegate(name: str, problem: Problem, run: Run, fraction: float = 1.0) -> None:
    """Lets another method work on the same record, with its defaults and that fraction of what is left."""
    method: Method = find_method(problem, name)
    settings = make_parameters(name, resolve(method.parameters), {})
    method.call(problem, dataclasses.replace(run, budget=run.budget.share(fraction), parameters=settings))


def _require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            f"expected a problem, such as `lrmodels.read` returns, not a {type(problem).__name__}"
        )


def _budget(time_limit: float | None, iterations: int | None) -> Budget:
    count = math.inf if iterations is None else values.whole("iterations", iterations)
    if time_limit is None:
        return Budget(DEFAULT_TIME_LIMIT if iterations is None else math.inf, count)
    return Budget(values.number("the time limit", time_limit), count)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _versions() -> dict[str, str]:
    loaded = [name for name in ("numpy", "numba") if name in sys.modules]
    libraries = {name: sys.modules[name].__version__ for name in loaded}
    return {"lrmodels": version("lrmodels"), "python": platform.python_version()} | libraries
