"""How a Pyomo formulation becomes a method. Importing this does not load Pyomo."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from lrmodels.methods.run import Run
from lrmodels.problems.base import Problem, Solution
from lrmodels.problems.memory import require_memory

Model: TypeAlias = Any
"""A Pyomo `ConcreteModel`. Pyomo has no type annotations."""


@dataclass(frozen=True, kw_only=True)
class Formulation:
    """The `function` of a `Method` of kind "model".

    The model minimises, and its optimum must be the problem's, or below it: its bounds are reported as the
    problem's. A model that may cut off the optimum says why in a text attribute, `model.restriction`.
    """

    build: Callable[[Any, Any], Model]
    """`build(problem, parameters)` gives the model."""
    to_solution: Callable[[Any, Model], Solution]
    """`to_solution(problem, model)` reads the variables' values."""
    to_values: Callable[[Any, Model, Any], bool] | None = None
    """`to_values(problem, model, solution)` sets the variables, which are all 0 before, for a warm start.
    It returns False if the model has no place for this solution."""
    separate: Callable[[Any, Model], Iterable[Any]] | None = None
    """`separate(problem, model)` gives the lazy constraints that the variables' values violate.
    On whole values it must find one if there is any."""
    many_columns: bool = False
    """Whether HiGHS should first leave out the integer variables of high reduced cost."""

    def __call__(self, problem: Problem, run: Run) -> None:
        from lrmodels.solvers.driver import run_formulation

        run_formulation(self, problem, run)


@dataclass(frozen=True)
class ModelParameters:
    """The parameters that the models share. `ulp` is strong unless told otherwise, and has its own."""

    strengthened: bool = False
    """Add the well-known valid inequalities that the model's page of the manual lists."""
    log: bool = False
    """Show the solver's log on standard error."""


def require_model_memory(name: str, columns: float, rows: float, nonzeros: float) -> None:
    """Refuses a model that Pyomo and the solver could not hold together."""
    what = f"the {name} model, with about {columns:,.0f} variables and {rows:,.0f} constraints,"
    require_memory(model_bytes(columns, rows, nonzeros), what, "auto fits")


def model_bytes(columns: float, rows: float, nonzeros: float) -> float:
    """The memory of a model in Pyomo and in HiGHS, before any branching."""
    return 1500 * columns + 1500 * rows + 250 * nonzeros
