"""What a method is given, and through which it reports."""

from dataclasses import dataclass
from typing import Any

from lrmodels.methods.budget import Budget
from lrmodels.methods.record import Record
from lrmodels.problems.base import Solution

DEFAULT_SOLVER = "highs"


@dataclass(frozen=True, kw_only=True)
class Run:
    """The second argument of every method: `def method(problem, run)`."""

    budget: Budget
    seed: int
    workers: int
    """The most cores that the method may keep busy."""
    parameters: Any
    """An instance of the method's parameter dataclass, or None if it has none."""
    record: Record
    bound_only: bool = False
    """Whether the caller wants a lower bound, and has no use for a solution."""
    solver: str = DEFAULT_SOLVER
    """The solver of a Pyomo model."""

    @property
    def best(self) -> Solution | None:
        """The best checked solution so far. When the method begins, this is the user's start."""
        return self.record.solution

    def offer(self, solution: Solution) -> float | None:
        """Reports a solution. Returns the checker's cost, or None if the checker rejects it."""
        return self.record.offer(solution)

    def prove(self, lower_bound: float) -> None:
        """Reports a lower bound, which must be valid for the whole problem."""
        self.record.prove(lower_bound)

    def prove_infeasible(self, reason: str) -> None:
        """Reports that the problem is proved to have no solution, and why."""
        self.record.prove_infeasible(reason)

    def note(self, text: str) -> None:
        """Adds a sentence to the result for its reader."""
        if text not in self.record.notes:
            self.record.notes.append(text)

    def report(self, **statistics: object) -> None:
        """Adds figures of the method's own to the result."""
        self.record.statistics.update(statistics)
