"""What `solve` and `verify` return."""

import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from lrmodels.problems.base import Problem, Solution

Status = Literal["optimal", "feasible", "infeasible", "unknown", "rejected"]


def relative_gap(cost: float | None, lower_bound: float | None) -> float | None:
    """(cost − lower bound) / |cost|, or None where that is not known or not defined."""
    if cost is None or lower_bound is None:
        return None
    if cost == lower_bound:
        return 0.0
    return (cost - lower_bound) / abs(cost) if cost else None


class Progress(NamedTuple):
    """The best cost and bound at one moment of a run."""

    seconds: float
    cost: float | None
    lower_bound: float | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """An answer with the evidence for it. What is not known is None."""

    instance: str
    method: str
    status: Status
    """`optimal` and `infeasible` are proved. `rejected` comes from `verify` alone."""
    cost: float | None = None
    """As the checker computed it."""
    lower_bound: float | None = None
    seconds: float = 0.0
    """Wall time, without `compile_seconds`."""
    seed: int | None = None
    solution: Solution | None = field(default=None, repr=False)
    components: Mapping[str, float] = field(default_factory=dict, repr=False)
    """The parts of the cost."""
    violations: tuple[str, ...] = ()
    """Why the checker rejected the solution given to `verify`, or one that the method offered."""
    notes: tuple[str, ...] = ()
    """What the reader should know, such as why the problem is infeasible."""
    stopped_by: str | None = field(default=None, repr=False)
    """`time`, `iterations`, `interrupt`, `proof` or `target-gap`; None if the method ended by itself."""
    iterations: int = field(default=0, repr=False)
    compile_seconds: float = field(default=0.0, repr=False)
    parameters: Mapping[str, Any] = field(default_factory=dict, repr=False)
    statistics: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """Figures of the method's own."""
    trace: tuple[Progress, ...] = field(default=(), repr=False)
    """Cost and bound at each improvement."""
    versions: Mapping[str, str] = field(default_factory=dict, repr=False)
    problem: Problem | None = field(default=None, repr=False, compare=False)
    """What was solved, which has the names. A result that is read from a file has none."""

    @property
    def gap(self) -> float | None:
        """How far above optimal the cost can be at most, as a share of the cost."""
        return relative_gap(self.cost, self.lower_bound)

    def _repr_html_(self) -> str:
        """Jupyter's way to a summary. The view is named, as a catalog names code, since it imports this."""
        return pkgutil.resolve_name("lrmodels.views.summary:as_html")(self)
