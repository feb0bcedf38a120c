"""`branch-and-cut`. docs/methods/branch-and-cut.md says why each step is valid."""

from bounds.routing.edges.capacities import capacities_of
from bounds.routing.edges.packing.search import PackingSearch
from bounds.routing.edges.scope import bytes_needed, is_packing
from bounds.routing.edges.tree import Tree
from bounds.routing.options import Hints
from bounds.routing.proof import Proof
from lrmodels.methods.run import Run
from lrmodels.problems.memory import require_memory
from lrmodels.problems.routing.problem import LocationRouting

_PACKING_SHARE = 0.9
_BYTES_A_SECOND = 3e8
"""About the pace of setting up, which cannot be broken off."""


def bound(problem: LocationRouting, run: Run, hints: Hints | None = None) -> None:
    """An iteration is one round of the LP, or one step of the search for a packing."""
    require_memory(bytes_needed(problem), f"branch-and-cut on {problem.n_customers:,} customers", "auto fits")
    if run.budget.exhausted:
        return
    capacities, proof = capacities_of(problem, run.budget), Proof(problem, run)
    if (
        is_packing(problem)
        and PackingSearch(problem, capacities, proof, run.budget.share(_PACKING_SHARE)).explore()
    ):
        return
    if bytes_needed(problem) > _BYTES_A_SECOND * (run.budget.seconds_left + 0.5):
        run.note("the time is too short for branch-and-cut to set up its LP")
    elif not run.budget.exhausted:
        Tree(problem, capacities, proof, run, hints or Hints()).explore()
